//! `status` and the log.

use support::{Bench, InputEvent};

use crate::ms;

#[test]
fn the_counters_count_bytes_presses_and_returns() {
    let mut lcd = Bench::new("VK204-25");
    let bytes_sent = |lcd: &mut Bench| lcd.status("bytes_sent").parse::<usize>().unwrap();
    let before = bytes_sent(&mut lcd);
    let sent = crate::wire(&mut lcd, |lcd| lcd.write("text", "Hello"));
    assert_eq!(bytes_sent(&mut lcd) - before, sent.len());
    b"ABC".iter().for_each(|&key| lcd.tap(key));
    lcd.unplug();
    lcd.replug();
    assert_eq!([lcd.status("keys"), lcd.status("reconnects")], ["3", "1"]);
    assert_eq!(lcd.log.last().unwrap(), "bench: the display is back");
}

#[test]
fn an_output_is_assumed_until_it_is_written() {
    let mut lcd = Bench::new("VK204-25");
    lcd.write("gpo/2", "0");
    lcd.write("gpo/5", "1");
    assert!(lcd.status("assumed").ends_with("debounce gpo/1 gpo/3 gpo/4 gpo/6"));
}

#[test]
fn a_display_that_speaks_again_is_no_longer_said_not_to_answer() {
    let mut lcd = Bench::new("VK204-25");
    lcd.cable.display.stall_at_next_save(ms(20_000));
    assert_eq!(lcd.try_write("saved/brightness", "64"), Err(libc::EIO));
    assert_eq!(lcd.status("state"), "not answering");
    lcd.pass(ms(20_000));
    assert_eq!(lcd.status("state"), "connected");
}

#[test]
fn an_input_device_that_stays_away_is_logged_once_for_each_reason() {
    let mut lcd = Bench::new("LCD2041");
    lcd.call(|core| core.panel.inputs.add("knob".to_owned(), false));
    for why in ["absent", "absent", "denied", "denied"] {
        lcd.call(|core| core.panel.hear_input(0, InputEvent::Went(why.to_owned())));
    }
    assert_eq!(lcd.status("input"), "knob, away (denied)");
    let line = |why| format!("bench: waiting for the keys of knob: {why}");
    assert_eq!(lcd.log, ["absent", "denied"].map(line));
}
