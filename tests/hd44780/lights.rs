//! The chips that light an AiP31068.

use support::sim::Simulated;
use support::sim::hd44780::{Board, LightChip, Spec};

use crate::rig::{await_refresh, cable, hints, mount, mount_on, ms, put};

#[test]
fn a_blink_that_another_program_has_left_on_a_pca9633_ends() {
    let spec = Spec::on(Board::Aip31068(Some((LightChip::Pca9633, 0x62))));
    let mut cable = cable(spec);
    // As Grove's library sets it up, and then blinks once a second.
    for write in [[0x00, 0x00], [0x08, 0xff], [0x01, 0x20], [0x07, 0x17], [0x06, 0x7f]] {
        assert!(cable.display.i2c_write(cable.now, 0x62, &write));
    }
    cable.now += ms(10);
    let lcd = mount_on(cable, &hints(spec, &[("wiring", "pca9633:0x62")]));
    assert_eq!(lcd.display().controls().colour, Some([255; 3]));
}

#[test]
fn dfrobots_light_at_0x30_has_its_own_set_up_and_its_levels_end_at_192() {
    let spec = Spec::on(Board::Aip31068(Some((LightChip::Dfrobot, 0x30))));
    let mut lcd = mount(spec, &[("wiring", "dfrobot:0x30")]);
    lcd.cable.writes.clear();
    put(&mut lcd, "color", "255 85 0");
    assert_eq!(lcd.cable.writes, [[0x06, 192], [0x07, 64], [0x08, 0]]);
    assert_eq!(lcd.display().controls().colour, Some([255, 85, 0]));
    lcd.cable.display.power_cycle(lcd.cable.now);
    await_refresh(&mut lcd);
    assert_eq!(lcd.display().controls().colour, Some([255, 85, 0]));
    assert_eq!(lcd.display().counters().harmful, 0);
}
