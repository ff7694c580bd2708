//! `screens/` and `alert`.

use libc::{EINVAL, O_RDONLY, O_TRUNC, O_WRONLY};
use support::{Bench, HandleId};

use crate::{ms, refused, shown, wire};

fn with_screens(names: &[&str]) -> Bench {
    let mut lcd = Bench::new("VK202-25");
    for name in names {
        lcd.mkdir("screens", name).unwrap();
        lcd.write(&format!("screens/{name}/text"), format!("This is {name}"));
    }
    lcd
}

fn take_input(lcd: &mut Bench, name: &str) -> HandleId {
    let hold = lcd.open(&format!("screens/{name}/hold"), O_WRONLY | O_TRUNC).unwrap();
    lcd.write(&format!("screens/{name}/priority"), "input");
    hold
}

#[test]
fn the_top_level_files_are_the_main_screens() {
    let mut lcd = with_screens(&[]);
    lcd.write("rows/2", "one and the same");
    assert_eq!(lcd.read("screens/main/rows/2"), "one and the same\n");
    assert_eq!(lcd.remove("screens", "main"), Err(libc::EPERM));
    refused(&mut lcd, "screens/main/hold", "", EINVAL, "mkdir");
}

#[test]
fn equals_take_turns_and_a_change_costs_only_the_cells_that_differ() {
    let mut lcd = with_screens(&["a", "b", "c"]);
    lcd.write("screens/b/duration", "1s");
    lcd.pass(ms(100));
    for (name, time) in [("a", 4000), ("b", 1000), ("c", 4000), ("a", 4000)] {
        assert_eq!(shown(&mut lcd), format!("This is {name}"));
        assert_eq!(
            lcd.read(&format!("screens/{name}/visible")) + &lcd.read("screens/main/visible"),
            "1\n0\n"
        );
        assert!(wire(&mut lcd, |lcd| lcd.pass(ms(time))).len() <= 5);
    }
}

#[test]
fn the_highest_that_is_not_blank_shows() {
    let mut lcd = with_screens(&["a", "b"]);
    for (file, value, expected) in [
        ("b/priority", "Foreground", "This is b"),
        ("b/text", "\n", "This is a"),
        ("a/priority", "background", "This is a"),
        ("main/text", "main", "main"),
        ("main/priority", "hidden", "This is a"),
        ("a/priority", "hidden", ""),
    ] {
        lcd.write(&format!("screens/{file}"), value);
        assert_eq!((shown(&mut lcd).as_str(), lcd.core.deadline()), (expected, None));
    }
}

#[test]
fn a_screen_that_does_not_show_costs_nothing() {
    let mut lcd = with_screens(&["a", "b"]);
    lcd.write("screens/a/priority", "foreground");
    assert_eq!(
        wire(&mut lcd, |lcd| lcd.write("screens/b/rows/1", "a line that is long enough to scroll")),
        []
    );
    assert_eq!(lcd.core.deadline(), None);
}

#[test]
fn a_screen_expires_after_its_last_write() {
    let mut lcd = with_screens(&["a"]);
    lcd.write("screens/a/expire", "2s");
    lcd.pass(ms(1500));
    lcd.write("screens/a/draw", "text 1 2 alive");
    lcd.pass(ms(1500));
    assert_eq!(shown(&mut lcd), "This is a|alive");
    lcd.pass(ms(600));
    assert_eq!((shown(&mut lcd), lcd.read("screens/a/text")), (String::new(), "\n\n".into()));
}

#[test]
fn a_held_screen_goes_with_its_last_holder_and_its_readers_get_end_of_file() {
    let mut lcd = with_screens(&["a"]);
    refused(&mut lcd, "screens/a/priority", "input", EINVAL, "exec 3> hold");
    let holders = [take_input(&mut lcd, "a"), take_input(&mut lcd, "a")];
    let (keys, text) = (
        lcd.open("screens/a/keys", O_RDONLY).unwrap(),
        lcd.open("screens/a/text", O_WRONLY).unwrap(),
    );
    let reading = lcd.call(|core| core.read(keys, 0, 99, false));
    lcd.close(holders[0]);
    assert_eq!(shown(&mut lcd), "This is a");
    lcd.close(holders[1]);
    assert_eq!(
        (lcd.wait(|_| reading), lcd.list("screens").unwrap()),
        (Ok(Vec::new()), vec!["main".into()])
    );

    lcd.mkdir("screens", "a").unwrap();
    lcd.pass(ms(300));
    assert_eq!(
        (lcd.write_at(text, 0, "late"), shown(&mut lcd)),
        (Err(libc::ENOENT), String::new())
    );
}

#[test]
fn keys_go_to_the_screen_that_shows_and_to_an_input_screen_alone() {
    let mut lcd = with_screens(&["a", "pin", "newer"]);
    let files =
        ["keys", "screens/main/keys", "screens/a/keys", "screens/pin/keys", "screens/newer/keys"];
    let readers = files.map(|file| lcd.open(file, O_RDONLY).unwrap());
    lcd.settle();
    lcd.tap(b'A');
    let newer = take_input(&mut lcd, "newer");
    take_input(&mut lcd, "pin");
    lcd.settle();
    lcd.tap(b'B');
    lcd.write("alert", "Even now");
    lcd.tap(b'C');
    lcd.pass(ms(5000));
    lcd.tap(b'D');
    lcd.close(newer);
    assert_eq!(readers.map(|reader| lcd.lines(reader).concat()), ["A", "", "A", "BD", ""]);
}

#[test]
fn a_held_key_does_not_repeat_into_a_screen_that_is_covered() {
    let mut lcd = with_screens(&["menu"]);
    let keys = lcd.open("screens/menu/keys", O_RDONLY).unwrap();
    lcd.write("keypad/repeat", "on");
    take_input(&mut lcd, "menu");
    lcd.settle();
    lcd.cable.display.press(lcd.cable.now, b'A');
    lcd.pass(ms(100));
    lcd.write("alert", "Door open");
    lcd.pass(ms(2000));
    assert_eq!(lcd.lines(keys), ["A"]);
}

#[test]
fn a_key_that_waited_out_a_save_does_not_work_a_menu_that_came_up_meanwhile() {
    let mut lcd = with_screens(&["menu"]);
    lcd.write("screens/menu/priority", "hidden");
    let readers = ["keys", "screens/menu/keys"].map(|file| lcd.open(file, O_RDONLY).unwrap());
    lcd.settle();
    lcd.write("saved/splash", "Starting");
    lcd.pass(ms(20));
    lcd.cable.display.tap(lcd.cable.now, b'A');
    take_input(&mut lcd, "menu");
    assert_eq!(shown(&mut lcd), "This is menu");
    // A key right behind the answers to the save's polls may be one that was held back.
    lcd.pass(ms(100));
    lcd.tap(b'B');
    assert_eq!(readers.map(|reader| lcd.lines(reader).concat()), ["A", "B"]);
}

#[test]
fn an_alert_that_waits_for_a_key_outlasts_a_new_alert_time_but_not_a_new_alert() {
    let mut lcd = with_screens(&[]);
    for (file, value) in [("alert_time", "0"), ("alert", "Disk failed"), ("alert_time", "500ms")] {
        lcd.write(file, value);
    }
    lcd.pass(ms(2000));
    assert_eq!(shown(&mut lcd), "Disk failed");
    lcd.write("alert", "Next");
    lcd.pass(ms(600));
    assert_eq!(shown(&mut lcd), "");
}

#[test]
fn an_alert_covers_everything_for_its_time_and_a_new_one_replaces_it() {
    let mut lcd = with_screens(&["a"]);
    lcd.write("alert", "First\nalert\n");
    lcd.pass(ms(3000));
    lcd.write("alert", "Second\n");
    lcd.pass(ms(4900));
    assert_eq!(
        (shown(&mut lcd), lcd.read("alert"), lcd.read("screens/a/visible")),
        ("Second".into(), "Second\n\n".into(), "0\n".into())
    );
    lcd.pass(ms(200));
    assert_eq!((shown(&mut lcd), lcd.read("alert")), ("This is a".into(), String::new()));
    lcd.write("alert", "Third");
    lcd.write("alert", "");
    assert_eq!(shown(&mut lcd), "This is a");
}

#[test]
fn an_alert_without_a_time_stays_until_a_key_and_swallows_it() {
    let mut lcd = with_screens(&["a"]);
    let events = lcd.open("keypad/events", O_RDONLY).unwrap();
    lcd.write("alert_time", "0");
    lcd.write("alert", "Look");
    lcd.pass(ms(60_000));
    assert_eq!(shown(&mut lcd), "Look");
    lcd.tap(b'A');
    lcd.tap(b'B');
    assert_eq!(
        (shown(&mut lcd), lcd.lines(events)),
        ("This is a".into(), vec!["press B".into(), "release B".into()])
    );
}

#[test]
fn a_held_key_repeats_only_into_the_screen_that_it_was_pressed_for() {
    let mut lcd = with_screens(&["a", "b", "menu"]);
    let files = ["keys", "screens/a/keys", "screens/b/keys", "screens/menu/keys"];
    let readers = files.map(|file| lcd.open(file, O_RDONLY).unwrap());
    let counts_after = |lcd: &mut Bench, time| {
        lcd.pass(ms(time));
        readers.map(|reader| lcd.lines(reader).len())
    };
    lcd.write("keypad/repeat", "on");
    lcd.settle();
    lcd.cable.display.press(lcd.cable.now, b'K');
    assert_eq!(counts_after(&mut lcd, 600), [2, 2, 0, 0]);
    lcd.write("showing", "b");
    assert_eq!(counts_after(&mut lcd, 400), [2, 0, 0, 0]);
    lcd.write("alert_time", "0");
    lcd.write("alert", "Look");
    assert_eq!(counts_after(&mut lcd, 400), [0, 0, 0, 0]);
    lcd.write("alert", "");
    take_input(&mut lcd, "menu");
    assert_eq!(counts_after(&mut lcd, 400), [0, 0, 0, 0]);
    lcd.cable.display.release(lcd.cable.now, b'K');
    lcd.pass(ms(100));
    lcd.cable.display.press(lcd.cable.now, b'K');
    assert_eq!(counts_after(&mut lcd, 600), [0, 0, 0, 2]);
}

#[test]
fn a_held_key_turns_a_page_at_each_repeat_but_not_at_its_end() {
    for (repeat, time, showing) in [("on", 600, "c\n"), ("off", 10_500, "b\n")] {
        let mut lcd = with_screens(&["a", "b", "c"]);
        lcd.open("keypad/events", O_RDONLY).unwrap();
        lcd.write("screens/b/duration", "1m");
        lcd.write("keypad/map", "K right\n");
        lcd.write("keypad/paging", "on");
        lcd.write("keypad/repeat", repeat);
        lcd.settle();
        lcd.cable.display.press(lcd.cable.now, b'K');
        lcd.pass(ms(time));
        assert_eq!(lcd.read("showing"), showing);
    }
}
