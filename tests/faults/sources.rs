//! What the vendor's manuals and sample code say of particular units and links.

use std::time::Duration;

use support::sim::{Quirks, Repeat, Spec};
use support::{Bench, Cable};

use crate::{MODELS, expect_only_real_keys, mount, ms, open_keys, reconnect, spec, top_row};

fn on_bus(model: &str, quirks: Quirks) -> Bench {
    mount(Cable::new(Spec { i2c: true, quirks, ..spec(model) }), Duration::ZERO)
}

#[test]
fn keys_come_over_i2c_from_a_unit_that_gives_them_only_when_polled() {
    for model in ["VK204-25", "LK204-7T-1U"] {
        for no_more_bit in [false, true] {
            let quirks =
                Quirks { sends_keys_only_by_serial: true, no_more_bit, ..Quirks::default() };
            let mut lcd = on_bus(model, quirks);
            let keys = open_keys(&mut lcd);
            lcd.cable.display.start_typing(lcd.cable.now, ms(125), b"ABCDEGH");
            lcd.pass(ms(1000));
            lcd.write("saved/brightness", "128");
            lcd.write("text", "typing goes on");
            lcd.pass(ms(1000));
            let typed = lcd.cable.display.stop_typing(lcd.cable.now);
            lcd.pass(ms(1000));
            assert_eq!(lcd.lines(keys).concat(), String::from_utf8(typed).unwrap(), "{model}");
        }
    }
}

#[test]
fn a_display_that_is_too_busy_to_acknowledge_is_tried_again() {
    for busy in [5, 200, 800] {
        let mut lcd = on_bus("VK204-25", Quirks { busy_after_save: ms(busy), ..Quirks::default() });
        let keys = open_keys(&mut lcd);
        lcd.write("saved/wrap", "0");
        lcd.pass(ms(1000));
        lcd.cable.display.stall(lcd.cable.now + ms(3), ms(busy));
        lcd.write("text", "every byte, once");
        lcd.pass(ms(3000));
        assert_eq!(top_row(lcd.display()), "every byte, once", "{busy} ms");
        assert_eq!(lcd.status("state") + &lcd.status("reconnects"), "connected0", "{busy} ms");
        assert_eq!((lcd.display().counters().saves, lcd.display().state().remember), (1, false));
        expect_only_real_keys(&mut lcd, keys, &format!("{busy} ms"));
    }
}

#[test]
fn a_display_that_never_acknowledges_is_away() {
    let mut lcd = on_bus("VK204-25", Quirks::default());
    lcd.cable.display.stall(lcd.cable.now, ms(5000));
    lcd.write("text", "later");
    lcd.pass(ms(5000));
    assert!(lcd.status("state").starts_with("away"));
    assert!(reconnect(&mut lcd));
    assert_eq!(lcd.glass()[0].trim_end(), "later");
}

#[test]
fn every_byte_over_i2c_gets_its_time() {
    let mut lcd = on_bus("VK204-25", Quirks::default());
    lcd.write("text", "Grüße, and a text that is long enough to fill more than two rows");
    lcd.write("saved/splash", "eighty bytes");
    lcd.pass(ms(3000));
    assert!(String::from_utf8_lossy(&lcd.display().memory().splash).contains("eighty bytes"));
    let counters = lcd.display().counters();
    assert_eq!((counters.crowded, counters.too_fast, counters.dropped), (0, 0, 0));
}

const ANSWER_BY_I2C: &[u8] = b"\xFE\xA0\x00";

#[test]
fn a_unit_last_used_over_i2c_mounts_on_a_serial_line() {
    for model in ["VK204-25", "LK204-25"] {
        for baud in [19_200, 9600, 115_200] {
            let mut cable = Cable::new(Spec { baud, ..spec(model) });
            cable.display.inject(cable.now, ANSWER_BY_I2C);
            let mut lcd = mount(cable, Duration::ZERO);
            assert_eq!(lcd.read("info/model") + &lcd.read("baud"), format!("{model}\n{baud}\n"));
            let keys = open_keys(&mut lcd);
            expect_only_real_keys(&mut lcd, keys, model);
            let counters = lcd.display().counters();
            assert_eq!((counters.saves, counters.output_commands), (0, 0), "{model} at {baud}");
        }
    }
}

#[test]
fn a_unit_that_answers_by_i2c_from_power_up_heals_at_a_refresh_and_at_a_replug() {
    let mut cable = Cable::new(spec("VK204-25"));
    cable.display.inject(cable.now, &[b"\xFE\x93\x01", ANSWER_BY_I2C, b"\xFE\x93\x00"].concat());
    let mut lcd = mount(cable, ms(2000));
    let keys = open_keys(&mut lcd);
    lcd.cable.display.power_cycle(lcd.cable.now);
    lcd.pass(ms(5000));
    expect_only_real_keys(&mut lcd, keys, "after a refresh");
    lcd.unplug();
    lcd.cable.display.power_cycle(lcd.cable.now);
    assert!(reconnect(&mut lcd));
    lcd.settle();
    expect_only_real_keys(&mut lcd, keys, "after a replug");
}

#[test]
fn an_exit_leaves_the_keypad_and_flow_control_as_at_power_up() {
    for model in MODELS {
        for goodbye in [None, Some("Goodbye")] {
            let mut lcd = Bench::new(model);
            lcd.write("keypad/repeat", "1");
            lcd.settle();
            lcd.call(|core| core.panel.shut_down(goodbye));
            lcd.settle();
            let state = lcd.display().state();
            let modes = (state.flow_control, state.repeat, state.auto_transmit);
            assert_eq!(modes, (None, Repeat::Off, true), "{model}");
            let counters = lcd.display().counters();
            assert_eq!((counters.saves, counters.lacking), (0, 0), "{model}");
        }
    }
}

#[test]
fn the_vk162_shares_its_pins_between_keypad_and_outputs() {
    let mut lcd = Bench::new("VK162-12");
    lcd.write("gpo/7", "1");
    lcd.settle();
    assert!(lcd.display().state().outputs[6]);
    assert_eq!(lcd.open("keys", libc::O_RDONLY).err(), Some(libc::EBUSY));
    lcd.write("pins", "keypad");
    lcd.settle();
    let keys = open_keys(&mut lcd);
    expect_only_real_keys(&mut lcd, keys, "as a keypad again");
}

#[test]
fn a_refresh_does_not_wear_a_vfd_that_saves_its_brightness() {
    let mut lcd = mount(Cable::new(spec("VK204-25-USB:old")), ms(1000));
    for (level, saves) in [(128, 1), (64, 2)] {
        lcd.write("brightness", level.to_string());
        lcd.pass(ms(20_000));
        assert_eq!(
            (lcd.display().state().brightness, lcd.display().counters().saves),
            (level, saves)
        );
    }
}

#[test]
fn a_refresh_still_heals_the_brightness_of_other_vfds() {
    for model in ["VK204-25", "VK202-25"] {
        let mut lcd = mount(Cable::new(spec(model)), ms(1000));
        lcd.write("brightness", "128");
        lcd.settle();
        lcd.cable.display.power_cycle(lcd.cable.now);
        lcd.pass(ms(3000));
        assert_eq!(lcd.display().state().brightness, 128, "{model}");
    }
}

#[test]
fn a_first_serial_number_is_taken_whatever_a_blank_one_reads_as() {
    for model in ["LK162-12", "VK202-25"] {
        for blank_serial_is_zero in [false, true] {
            let quirks = Quirks { blank_serial_is_zero, ..Quirks::default() };
            let mut lcd = mount(Cable::new(Spec { quirks, ..spec(model) }), Duration::ZERO);
            let keys = open_keys(&mut lcd);
            lcd.write("saved/serial_number", "0x4142 confirm");
            assert_eq!(lcd.try_write("saved/serial_number", "7 confirm"), Err(libc::EINVAL));
            assert_eq!(lcd.read("saved/serial_number"), "0x4142\n");
            expect_only_real_keys(&mut lcd, keys, model);
        }
    }
}

#[test]
fn a_serial_number_that_does_not_stick_is_refused() {
    let mut set_to_zero = Cable::new(spec("LK162-12"));
    set_to_zero.display.inject(set_to_zero.now, b"\xFE\x34\x00\x00");
    set_to_zero.now += ms(1000);
    let mut locked = Cable::new(spec("LK162-12"));
    locked.display.quirks_mut().memory_locked = true;
    for cable in [set_to_zero, locked] {
        let mut lcd = mount(cable, Duration::ZERO);
        let before = lcd.read("saved/serial_number");
        let result = lcd.try_write("saved/serial_number", "0x4142 confirm");
        assert!(matches!(result, Err(libc::EINVAL | libc::EIO)), "{result:?}");
        assert_eq!(lcd.read("saved/serial_number"), before);
    }
}
