//! `gpo/` and `pins`.

use libc::{EBUSY, O_RDONLY};
use support::Bench;

use crate::{begin, ms, refused, wire};

fn is_on(lcd: &Bench, number: usize) -> bool {
    lcd.display().state().outputs[number - 1]
}

#[test]
fn changes_go_out_in_order_and_none_is_merged() {
    let mut lcd = Bench::new("VK204-25");
    let sent = wire(&mut lcd, |lcd| {
        lcd.write("gpo/1", "1\n0\n0\n");
        lcd.write("gpo/2", "1");
    });
    assert_eq!(sent, [254, 87, 1, 254, 86, 1, 254, 86, 1, 254, 87, 2]);
}

#[test]
fn a_new_duration_restarts_the_timer_without_a_click_and_a_plain_value_cancels_it() {
    let mut lcd = Bench::new("VK204-25");
    for _ in 0..3 {
        lcd.write("gpo/1", "200ms");
        lcd.pass(ms(190));
    }
    assert_eq!((is_on(&lcd, 1), lcd.display().counters().output_changes), (true, 1));
    lcd.pass(ms(20));
    assert_eq!((is_on(&lcd, 1), lcd.read("gpo/1")), (false, "0\n".into()));
    lcd.write("gpo/1", "200ms\non\n");
    lcd.pass(ms(1000));
    assert!(is_on(&lcd, 1));
}

#[test]
fn a_timer_starts_when_its_on_is_sent() {
    let mut lcd = Bench::new("VK204-25");
    lcd.write("gpo/2", "0\n".repeat(60));
    lcd.write("gpo/1", "50ms");
    lcd.pass_until(|lcd| is_on(lcd, 1));
    let on_at = lcd.now();
    lcd.pass_until(|lcd| !is_on(lcd, 1));
    assert!((ms(43)..ms(53)).contains(&(lcd.now() - on_at)), "{:?}", lcd.now() - on_at);
}

#[test]
fn while_the_display_is_away_timers_run_on_and_only_off_is_taken() {
    let mut lcd = Bench::new("VK204-25");
    [("gpo/1", "1s"), ("gpo/2", "1"), ("gpo/3", "1")]
        .iter()
        .for_each(|(file, value)| lcd.write(file, value));
    lcd.settle();
    lcd.unplug();
    refused(&mut lcd, "gpo/4", "1", libc::ENODEV, "away");
    lcd.write("gpo/2", "off");
    lcd.pass(ms(1000));
    lcd.cable.display.inject(lcd.cable.now, &[254, 87, 6]);
    lcd.replug();
    lcd.settle();
    assert_eq!(lcd.display().state().outputs, [false, false, true, false, false, true]);
}

#[test]
fn the_first_output_takes_the_shared_pins_and_only_pins_gives_them_back() {
    let mut lcd = Bench::new("LK162-12");
    assert_eq!(lcd.read("pins"), "keypad\n");
    lcd.write("gpo/7", "1");
    lcd.settle();
    assert_eq!((is_on(&lcd, 7), lcd.read("pins")), (true, "gpo\n".into()));
    assert_eq!(lcd.open("keys", O_RDONLY), Err(EBUSY));
    assert!(lcd.last_error().contains("`pins`"));

    lcd.write("pins", "keypad");
    lcd.settle();
    assert_eq!((is_on(&lcd, 7), lcd.read("gpo/7")), (false, "0\n".into()));
    lcd.tap(b'F');
    assert_eq!(lcd.read("keys"), "F\n");
}

#[test]
fn an_output_that_pins_turned_off_during_an_unplug_is_off_on_return() {
    let mut lcd = Bench::new("LK162-12");
    lcd.write("gpo/1", "1");
    lcd.settle();
    lcd.unplug();
    lcd.write("pins", "keypad");
    lcd.write("pins", "gpo");
    lcd.replug();
    lcd.settle();
    assert_eq!((is_on(&lcd, 1), lcd.read("gpo/1")), (false, "0\n".into()));
}

#[test]
fn once_keys_have_been_read_an_output_must_be_asked_for() {
    let mut lcd = Bench::new("LK162-12");
    assert_eq!(lcd.read("next_key"), "");
    refused(&mut lcd, "gpo/1", "1", EBUSY, "`pins`");
    assert_eq!(wire(&mut lcd, |lcd| lcd.write("gpo/1", "0")), []);
    lcd.write("pins", "GPO");
    lcd.write("gpo/1", "1");
    lcd.settle();
    assert!(is_on(&lcd, 1));
}

#[test]
fn a_timed_output_ends_on_time_amid_a_long_write_to_another() {
    let mut lcd = Bench::new("VK204-25");
    lcd.write("gpo/2", "500ms");
    lcd.pass_until(|lcd| is_on(lcd, 2));
    let (on_at, id) = (lcd.now(), lcd.open("gpo/1", libc::O_WRONLY).unwrap());
    lcd.call(|core| core.write(id, 0, &b"1\n0\n".repeat(2000))).unwrap();
    lcd.pass_until(|lcd| !is_on(lcd, 2));
    assert!(lcd.now() - on_at < ms(700), "{:?}", lcd.now() - on_at);
    lcd.pass_until(|lcd| lcd.display().counters().output_changes == 4002);
}

#[test]
fn a_writer_that_waits_for_room_learns_that_the_display_has_gone() {
    let mut lcd = Bench::new("VK204-25");
    let id = lcd.open("gpo/1", libc::O_WRONLY).unwrap();
    let written = lcd.call(|core| core.write(id, 0, &b"1\n0\n".repeat(100))).unwrap();
    let support::Outcome::Pending(ticket) = written.outcome() else { panic!("no wait") };
    lcd.unplug();
    assert_eq!(lcd.result(ticket), Some(Err(libc::ENODEV)));
}

#[test]
fn an_off_goes_past_a_save_after_200_ms_but_never_past_its_own_on() {
    let mut lcd = Bench::new("VK204-25");
    lcd.write("gpo/1", "1");
    lcd.settle();
    lcd.cable.display.quirks_mut().mute = true;
    let (start, save) = (lcd.now(), begin(&mut lcd, "saved/brightness", "64"));
    lcd.pass(ms(20));
    lcd.cable.writes.clear();
    lcd.write("gpo/2", "1\n0\n");
    lcd.write("gpo/1", "0");
    lcd.pass_until(|lcd| !is_on(lcd, 1));
    assert!((ms(200)..ms(220)).contains(&(lcd.now() - start)), "{:?}", lcd.now() - start);
    assert_eq!(lcd.result(save), None);
    lcd.settle();
    let sent = lcd.cable.writes.concat();
    let changes: Vec<_> = sent.windows(3).filter(|it| matches!(it, [254, 86 | 87, _])).collect();
    assert_eq!(changes, [[254, 86, 1], [254, 87, 2], [254, 86, 2], [254, 86, 1]]);
}
