//! What simavr's SSD1306 makes of the bytes for a 128×64 panel.

use crate::emulator::{Emulator, Lcd, REFRESH, mount};
use support::workloads;

struct Panel {
    is_on: bool,
    contrast: u8,
    /// By page and column.
    memory: Vec<u8>,
}

fn start() -> Emulator {
    Emulator::start("cc", "simavr.c", &["-I/usr/include/simavr", "-lsimavrparts", "-lsimavr"])
}

fn follow(simavr: &mut Emulator, lcd: &mut Lcd) -> Panel {
    let held = simavr.follow(lcd);
    Panel { is_on: held[0] == 1, contrast: held[1], memory: held[2..].to_vec() }
}

/// The cells that our own simulator shows, as they would lie in the memory.
fn simulated_memory(lcd: &Lcd) -> Vec<u8> {
    let page = |row| {
        let cells = (0..21).map(move |column| lcd.display().pixels(column, row));
        let columns = cells.flat_map(|cell| {
            (0..6).map(move |x| (0..8).map(|y| u8::from(cell.is_lit(x, y)) << y).sum())
        });
        [0].into_iter().chain(columns).chain([0])
    };
    (0..8).flat_map(page).collect()
}

#[test]
fn a_bar_lights_its_own_pixels_and_no_others() {
    let (mut lcd, mut simavr) = (mount("ssd1306"), start());
    lcd.write("draw", "hbar 3 6 10 40px\n");
    let mut wanted = vec![0; 1024];
    wanted[5 * 128 + 13..][..40].fill(0x7f);
    assert_eq!(follow(&mut simavr, &mut lcd).memory, wanted);
}

#[test]
fn it_agrees_with_our_simulator_on_every_frame_of_the_text_workloads_and_after_a_refresh() {
    let (mut lcd, mut simavr) = (mount("ssd1306"), start());
    for workload in &workloads::ALL[..6] {
        for frame in workload.frames() {
            lcd.write("text", workloads::text(&frame));
            assert!(follow(&mut simavr, &mut lcd).memory == simulated_memory(&lcd), "{frame:?}");
            assert!(lcd.glass()[0].starts_with(&frame[0]));
        }
        lcd.pass(REFRESH);
        assert!(follow(&mut simavr, &mut lcd).memory == simulated_memory(&lcd));
    }
}

#[test]
fn it_takes_the_brightness_and_sleeps_and_wakes() {
    let (mut lcd, mut simavr) = (mount("ssd1306"), start());
    for (file, value, wanted) in [
        ("text", "on", (true, 64)),
        ("brightness", "200", (true, 200)),
        ("backlight", "off", (false, 200)),
        ("backlight", "on", (true, 200)),
    ] {
        lcd.write(file, value);
        let panel = follow(&mut simavr, &mut lcd);
        assert_eq!((panel.is_on, panel.contrast), wanted, "{file} {value}");
    }
}
