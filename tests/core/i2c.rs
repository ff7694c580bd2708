//! The driver's logic on an I²C bus.

use libc::O_RDONLY;
use support::sim::Spec;
use support::{Bench, Cable, Hints, NotFound};

use crate::{ms, named, refused, shown, spec};

fn on_bus(model: &str) -> Spec {
    Spec { i2c: true, ..spec(model) }
}

#[test]
fn new_firmware_is_identified_and_its_timing_kept() {
    let mut lcd = Bench::with(on_bus("VK204-25"), &Hints::default());
    let keys = lcd.open("keys", O_RDONLY).unwrap();
    lcd.write("text", "Grüße over I2C, and enough text to wrap");
    lcd.write("saved/customer_data", "on the bus");
    lcd.tap(b'C');
    assert_eq!(shown(&mut lcd), "Grüße over I2C, and|enough text to wrap");
    assert_eq!((lcd.status("generation"), lcd.lines(keys)), ("new".into(), vec!["C".into()]));
    assert_eq!(lcd.read("saved/customer_data"), "on the bus\n");
    assert_eq!((lcd.display().counters().too_fast, lcd.display().counters().lacking), (0, 0));
    refused(&mut lcd, "baud", "9600", libc::ENOTSUP, "serial port");
}

#[test]
fn old_firmware_needs_its_model_named() {
    let failure = Cable::new(on_bus("LK162-12")).mount(&Hints::default(), ms(0)).err().unwrap();
    assert_eq!(failure.0, NotFound::Silent);
    let mut lcd = Bench::with(on_bus("LK162-12"), &named("LK162-12"));
    lcd.write("text", "named");
    assert_eq!((shown(&mut lcd), lcd.status("link")), ("named".into(), "i2c, one-way".into()));
}

#[test]
fn all_buffered_keys_arrive_with_or_without_the_more_bit() {
    for no_more_bit in [false, true] {
        let mut spec = on_bus("VK202-25");
        spec.quirks.no_more_bit = no_more_bit;
        let mut lcd = Bench::with(spec, &named("VK202-25"));
        let keys = lcd.open("keys", O_RDONLY).unwrap();
        b"ABCDEFGHIJ".iter().for_each(|&key| lcd.cable.display.tap(lcd.cable.now, key));
        lcd.pass(ms(150));
        assert_eq!(lcd.lines(keys).concat(), "ABCDEFGHIJ");
    }
}

#[test]
fn keys_are_polled_only_while_someone_wants_them() {
    let mut lcd = Bench::with(on_bus("VK204-25"), &Hints::default());
    assert_eq!(lcd.core.deadline(), None);
    lcd.tap(b'Y');
    lcd.pass(ms(60_000));
    assert_eq!(lcd.read("next_key"), "");
    lcd.tap(b'N');
    assert_eq!(lcd.read("next_key"), "N\n");
    lcd.pass(ms(6000));
    assert_eq!(lcd.core.deadline(), None);
}

#[test]
fn the_mount_follows_a_change_of_address() {
    for model in ["VK204-25", "LK162-12"] {
        let mut lcd = Bench::with(on_bus(model), &named(model));
        lcd.write("saved/i2c_address", "0x31");
        lcd.write("text", "moved");
        assert_eq!((shown(&mut lcd), lcd.display().memory().i2c_address), ("moved".into(), 0x62));
    }
}

#[test]
fn raw_fetches_an_answer() {
    let mut lcd = Bench::with(on_bus("VK204-25"), &Hints::default());
    let raw = lcd.open("raw", libc::O_RDWR).unwrap();
    lcd.write_at(raw, 0, [254, 55]).unwrap();
    assert_eq!(lcd.wait(|core| core.read(raw, 0, 1, false)), Ok(vec![0x0f]));
}

#[test]
fn keys_are_polled_without_a_reader_for_paging_an_alert_or_the_idle_timeout() {
    for (file, value) in [("keypad/paging", "on"), ("alert", "Look"), ("idle_timeout", "1m")] {
        let mut lcd = Bench::with(on_bus("VK204-25"), &Hints::default());
        lcd.write("alert_time", "0");
        lcd.write(file, value);
        lcd.pass(ms(500));
        lcd.tap(b'A');
        lcd.pass(ms(500));
        assert_eq!(lcd.core.deadline().is_none(), file == "alert", "{file}");
        assert_eq!(shown(&mut lcd), "", "{file}");
    }
}
