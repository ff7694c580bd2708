//! `keys`, `next_key` and `keypad/`.

use libc::{EINVAL, O_RDONLY, O_TRUNC};
use support::sim::{Spec, Timing};
use support::{Bench, Hints};

use crate::{ms, refused, spec};

#[test]
fn an_unread_key_waits_five_seconds_for_the_next_handle() {
    let mut lcd = Bench::new("VK204-25");
    lcd.tap(b'A');
    lcd.pass(ms(5000));
    lcd.tap(b'B');
    lcd.tap(b'C');
    lcd.pass(ms(4000));
    assert_eq!([(); 3].map(|()| lcd.read("next_key")), ["B\n", "C\n", ""]);
}

#[test]
fn a_read_gives_one_line_at_most_also_a_byte_at_a_time() {
    let mut lcd = Bench::new("VK204-25");
    let keys = lcd.open("keys", O_RDONLY).unwrap();
    b"AB".iter().for_each(|&key| lcd.tap(key));
    let mut read = |size| lcd.wait(|core| core.read(keys, 0, size, true));
    assert_eq!(
        [read(1), read(99), read(99), read(99)],
        [Ok(b"A".into()), Ok(b"\n".into()), Ok(b"B\n".into()), Err(libc::EAGAIN)]
    );
}

#[test]
fn a_handle_that_falls_far_behind_loses_the_oldest_and_is_counted() {
    let mut lcd = Bench::new("VK204-25");
    let keys = lcd.open("keys", O_RDONLY).unwrap();
    (0..1030).for_each(|n| lcd.tap(b'A' + (n % 25) as u8));
    let lines = lcd.lines(keys);
    assert_eq!((lines.len(), lines[0].as_str(), lcd.status("keys_lost")), (1024, "G", "6".into()));
}

#[test]
fn any_code_appears_and_can_be_named() {
    let mut lcd = Bench::new("VK204-25");
    let keys = lcd.open("keys", O_RDONLY).unwrap();
    lcd.write("keypad/map", "\u{feff}# the panel\r\na  Up\r\n0x1B = escape\r\nP #");
    lcd.append("keypad/map", "B volume down\n");
    assert_eq!(lcd.read("keypad/map"), "0x1b escape\nA Up\nB volume down\nP #\n");
    [b'A', b'B', b'C', 0x1b, b'a', 0x90, 0xfe, 0xff].iter().for_each(|&key| lcd.tap(key));
    assert_eq!(lcd.lines(keys), ["Up", "volume down", "C", "escape", "0x61", "0x90"]);
}

#[test]
fn a_map_applies_whole_or_not_at_all() {
    let mut lcd = Bench::new("VK204-25");
    lcd.write("keypad/map", "A up\n");
    refused(&mut lcd, "keypad/map", "up A\n", EINVAL, "is not a key");
    assert_eq!(lcd.write_pieces("keypad/map", O_TRUNC, &[b"B down\n", b"C\n"]), Err(EINVAL));
    assert_eq!(lcd.read("keypad/map"), "A up\n");
    lcd.write("keypad/map", "");
    assert_eq!(lcd.read("keypad/map"), "");
}

#[test]
fn a_held_key_repeats_after_half_a_second_five_times_a_second() {
    let mut lcd = Bench::new("VK202-25");
    let (keys, events) =
        (lcd.open("keys", O_RDONLY).unwrap(), lcd.open("keypad/events", O_RDONLY).unwrap());
    for (repeat, repeats) in [("off", 0), ("on", 3)] {
        lcd.write("keypad/repeat", repeat);
        lcd.settle();
        lcd.cable.display.press(lcd.cable.now, b'K');
        lcd.pass(ms(1050));
        lcd.cable.display.release(lcd.cable.now, b'K');
        lcd.pass(ms(1000));
        assert_eq!(
            lcd.lines(events),
            [&["press K"][..], &vec!["repeat K"; repeats], &["release K"]].concat()
        );
        assert_eq!(lcd.lines(keys), vec!["K"; repeats + 1]);
    }
}

#[test]
fn a_held_key_ends_after_ten_seconds_or_with_the_link() {
    let endings: [fn(&mut Bench); 2] = [|lcd| lcd.pass(ms(10_000)), Bench::unplug];
    for end in endings {
        let mut lcd = Bench::new("VK204-25");
        let events = lcd.open("keypad/events", O_RDONLY).unwrap();
        lcd.settle();
        lcd.cable.display.press(lcd.cable.now, b'K');
        lcd.pass(ms(100));
        end(&mut lcd);
        assert_eq!(lcd.lines(events), ["press K", "release K"]);
        lcd.cable.display.release(lcd.cable.now, b'K');
        lcd.pass(ms(100));
        assert_eq!(lcd.lines(events), [""; 0]);
    }
}

#[test]
fn clear_drops_unread_keys_here_and_in_the_display() {
    let mut lcd = Bench::new("VK204-25");
    let keys = lcd.open("keys", O_RDONLY).unwrap();
    lcd.tap(b'A');
    assert_eq!(crate::wire(&mut lcd, |lcd| lcd.write("keypad/clear", "1")), [254, 69]);
    lcd.tap(b'B');
    assert_eq!(lcd.lines(keys), ["B"]);
}

/// The USB model's id is also the letter of a key.
#[test]
fn keys_pressed_at_any_moment_of_a_query_are_neither_lost_nor_taken_for_its_answer() {
    for (model, answer_delay) in [("VK204-25-USB", 25), ("VK202-25", 25), ("VK204-25", 450)] {
        for (moment, has_more_bit) in (0..80).map(|n| (n * n * answer_delay, n % 2 == 0)) {
            let timing = Timing { answer_delay: ms(answer_delay), ..spec(model).timing };
            let mut spec = Spec { timing, ..spec(model) };
            spec.quirks.no_more_bit = !has_more_bit;
            let mut lcd = Bench::with(spec, &Hints::default());
            let keys = lcd.open("keys", O_RDONLY).unwrap();
            lcd.write("rows/1", "a line that is long enough to scroll");
            let file = lcd.open("saved/i2c_address", libc::O_WRONLY).unwrap();
            let outcome = lcd.call(|core| core.write(file, 0, b"0x30")).unwrap().outcome();
            lcd.pass(std::time::Duration::from_micros(moment));
            b"XAX".iter().for_each(|&key| lcd.tap(key));
            assert_eq!(lcd.wait(|_| Ok(outcome)), Ok(Vec::new()));
            lcd.pass(ms(1000));
            assert_eq!(lcd.lines(keys), ["X", "A", "X"], "{model} at {moment} µs");
        }
    }
}

#[test]
fn a_reader_that_keeps_up_loses_nothing_and_releases_push_no_press_out() {
    let mut lcd = Bench::new("VK204-25");
    let (keys, events) =
        (lcd.open("keys", O_RDONLY).unwrap(), lcd.open("keypad/events", O_RDONLY).unwrap());
    for _ in 0..3 {
        lcd.write("keypad/press", "A\n".repeat(1000));
        assert_eq!((lcd.lines(keys).len(), lcd.lines(events).len()), (1000, 2000));
    }
    assert_eq!(lcd.status("keys_lost"), "0");
}
