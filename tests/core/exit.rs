//! What may still happen once the exit has begun.

use libc::O_RDONLY;
use support::Bench;

use crate::{begin, ms};

#[test]
fn readers_end_and_neither_a_key_nor_an_on_is_taken() {
    let mut lcd = Bench::new("VK204-25");
    let keys = lcd.open("keys", O_RDONLY).unwrap();
    let reading = lcd.call(|core| core.read(keys, 0, 99, false));
    lcd.call(|core| core.panel.shut_down(None));
    assert_eq!(lcd.wait(|_| reading), Ok(Vec::new()));
    assert_eq!(lcd.try_write("gpo/1", "1s"), Err(libc::ENODEV));
    lcd.tap(b'A');
    assert_eq!((lcd.lines(keys).len(), lcd.display().counters().output_changes), (0, 0));
}

#[test]
fn only_an_off_or_a_save_that_is_being_sent_holds_the_exit_up() {
    let mut lcd = Bench::new("VK204-25");
    lcd.write("gpo/1", "1");
    assert!(!lcd.core.must_go_on());
    lcd.write("gpo/1", "0");
    assert!(lcd.core.must_go_on());
    lcd.settle();

    lcd.cable.display.quirks_mut().mute = true;
    begin(&mut lcd, "saved/brightness", "64\n128\n");
    lcd.pass(ms(100));
    lcd.call(|core| core.panel.shut_down(None));
    assert_eq!((lcd.core.owes_commands(), lcd.core.must_go_on()), (true, false));
    lcd.call(|core| core.panel.abandon_jobs());
    assert!(!lcd.core.owes_commands());
    lcd.settle();
    assert_eq!((lcd.display().counters().saves, lcd.display().state().auto_transmit), (0, true));
}
