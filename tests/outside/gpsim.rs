//! What gpsim's HD44780 makes of the bytes for a 16×2.

use crate::emulator::{Emulator, REFRESH, mount};
use support::workloads;

fn start() -> Emulator {
    Emulator::start("c++", "gpsim.cpp", &["-l:libgpsim_extras.so.0", "-l:libgpsim.so.0"])
}

fn padded(rows: [&str; 2]) -> Vec<u8> {
    rows.map(|row| format!("{row:16.16}")).concat().into_bytes()
}

#[test]
fn every_frame_of_the_text_workloads_is_in_its_memory() {
    let (mut lcd, mut gpsim) = (mount("hd44780"), start());
    for workload in &workloads::ALL[..6] {
        for frame in workload.frames() {
            let rows = [0, 1].map(|row| format!("{:.16}", frame[row]));
            lcd.write("rows/1", &rows[0]);
            lcd.write("rows/2", &rows[1]);
            assert_eq!(gpsim.follow(&mut lcd), padded([&rows[0], &rows[1]]), "{rows:?}");
        }
    }
}

#[test]
fn pictures_the_roms_letters_and_a_refresh_leave_the_text_in_place() {
    let (mut lcd, mut gpsim) = (mount("hd44780"), start());
    lcd.write("text", "é 21°C\nend");
    let held = gpsim.follow(&mut lcd);
    assert!(held[0] < 0x10, "{held:x?}");
    assert_eq!(held[1..], *b" 21\xdfC          end             ");
    lcd.pass(REFRESH);
    assert_eq!(gpsim.follow(&mut lcd), held);
}

#[test]
fn a_refresh_brings_it_back_into_step_after_half_a_byte() {
    let (mut lcd, mut gpsim) = (mount("hd44780"), start());
    for nibble in 0..16 {
        lcd.write("text", "before");
        gpsim.follow(&mut lcd);
        lcd.cable.writes.push(vec![nibble << 4, nibble << 4 | 0x04, nibble << 4]);
        lcd.write("text", "out of\nstep");
        assert_ne!(gpsim.follow(&mut lcd), padded(["out of", "step"]));
        lcd.pass(REFRESH);
        assert_eq!(gpsim.follow(&mut lcd), padded(["out of", "step"]), "{nibble}");
    }
}
