//! Seeing, turning and pressing a panel from afar, and turning it with its keys.

use libc::{EINVAL, ENODEV, EPERM, O_RDONLY, O_WRONLY, POLLPRI};
use support::Bench;

use crate::{HEART, ms, refused, shown};

/// Each screen shows its name.
fn with_screens(names: &[&str]) -> Bench {
    let mut lcd = Bench::new("LK204-25");
    for name in names {
        lcd.mkdir("screens", name).unwrap();
        lcd.write(&format!("screens/{name}/text"), name);
    }
    lcd
}

#[test]
fn showing_turns_among_the_highest_screens_and_starts_a_full_turn() {
    let mut lcd = with_screens(&["a", "b", "low", "Cd"]);
    lcd.write("screens/low/priority", "background");
    for (value, name) in [
        ("next", "b"),
        ("NEXT\r\n", "Cd"),
        ("next", "a"),
        ("previous", "Cd"),
        (" b ", "b"),
        ("cD", "Cd"),
    ] {
        lcd.pass(ms(3000));
        lcd.write("showing", value);
        assert_eq!([shown(&mut lcd), lcd.read("showing")], [name, &format!("{name}\n")]);
    }
    refused(&mut lcd, "showing", "low", EINVAL, "raise that screen's `priority`");
    refused(&mut lcd, "showing", "main", EINVAL, "write its text first");
    refused(&mut lcd, "showing", "nobody", EINVAL, "next or previous");
    lcd.pass(ms(4000));
    assert_eq!(lcd.read("showing"), "a\n");
}

#[test]
fn nothing_turns_away_from_an_input_screen_and_a_pressed_key_is_its_alone() {
    let mut lcd = with_screens(&["old", "pin"]);
    for name in ["old", "pin"] {
        lcd.open(&format!("screens/{name}/hold"), O_WRONLY).unwrap();
        lcd.write(&format!("screens/{name}/priority"), "input");
    }
    let [all, own] = ["keys", "screens/pin/keys"].map(|path| lcd.open(path, O_RDONLY).unwrap());
    lcd.write("keypad/paging", "on");
    lcd.write("keypad/press", "right\n");
    lcd.write("showing", "next");
    refused(&mut lcd, "showing", "old", EINVAL, "highest priority");
    assert_eq!(shown(&mut lcd), "pin");
    lcd.write("alert", "Covered");
    lcd.write("keypad/press", "enter\n");
    assert_eq!([lcd.lines(all), lcd.lines(own)], [vec![], vec!["C"]]);
}

#[test]
fn paging_turns_only_what_the_presser_saw_and_still_delivers_the_key() {
    let mut lcd = with_screens(&["a", "b", "c"]);
    let [all, own] = ["keys", "screens/a/keys"].map(|path| lcd.open(path, O_RDONLY).unwrap());
    let after = |lcd: &mut Bench, key| {
        lcd.settle();
        lcd.tap(key);
        lcd.read("showing").trim_end().to_owned()
    };
    ["a", "b", "c"].iter().for_each(|name| lcd.write(&format!("screens/{name}/duration"), "1h"));
    assert_eq!(after(&mut lcd, b'C'), "a");
    lcd.write("keypad/paging", "on");
    assert_eq!([b'C', b'D', b'D'].map(|key| after(&mut lcd, key)), ["b", "a", "c"]);
    assert_eq!([lcd.lines(all).concat(), lcd.lines(own).concat()], ["CCDD", "CCD"]);
    lcd.write("keypad/map", "C play\nK Right\n");
    assert_eq!([b'C', b'K'].map(|key| after(&mut lcd, key)), ["c", "a"]);
    lcd.write("alert", "Covered");
    assert_eq!(after(&mut lcd, b'K'), "a");
    lcd.write("idle_timeout", "1s");
    for (brightness, name) in [("0", "a"), ("10%", "b")] {
        lcd.write("idle_brightness", brightness);
        lcd.pass(ms(6000));
        assert_eq!([after(&mut lcd, b'K'), lcd.status("idle")], [name, "0"]);
    }
}

#[test]
fn a_pressed_key_acts_as_a_tap_and_a_bad_line_presses_nothing() {
    let mut lcd = Bench::new("LK204-25");
    let [keys, events] = ["keys", "keypad/events"].map(|path| lcd.open(path, O_RDONLY).unwrap());
    lcd.write("keypad/map", "K Grün\nL A\n");
    lcd.write("keypad/press", "\u{feff}b\r\n\n 0x1b \nGRÜN\nK\nA\nenter");
    assert_eq!(lcd.lines(keys), ["B", "0x1b", "Grün", "Grün", "A", "E"]);
    assert_eq!(lcd.lines(events)[..3], ["press B", "release B", "press 0x1b"]);
    for line in ["entre\nA\n", "A B\n", "256\n"] {
        refused(&mut lcd, "keypad/press", line, EINVAL, "as `keys` gives it");
    }
    for (file, value) in [("alert_time", "0"), ("alert", "Look"), ("idle_timeout", "1s")] {
        lcd.write(file, value);
    }
    lcd.pass(ms(2000));
    lcd.write("keypad/press", "B");
    // The key that lights the glass has not seen the alert.
    assert_eq!([shown(&mut lcd), lcd.read("backlight")], ["Look", "1\n"]);
    assert_eq!(lcd.lines(keys), ["B"]);
    lcd.write("keypad/press", "B");
    assert_eq!(shown(&mut lcd), "");
    assert_eq!(lcd.call(|core| core.preset("keypad/press", "B")).unwrap_err().errno, EPERM);
    lcd.unplug();
    assert_eq!(lcd.try_write("keypad/press", "B"), Err(ENODEV));
    assert_eq!(lcd.lines(keys), [""; 0]);
    assert_eq!(lcd.call(|core| core.resolve("keypad/press")).unwrap().entry().mode(), 0o200);
}

#[test]
fn both_screenshots_wake_a_poller_at_each_change_of_the_glass_and_at_no_other() {
    for path in ["screenshot.txt", "screenshot.png"] {
        let mut lcd = Bench::new("LK162-12");
        let id = lcd.open(path, O_RDONLY).unwrap();
        for (file, value, wakes) in [
            ("text", "I \x01", true),
            ("text", "I \x01", false),
            ("chars/1", HEART, true),
            ("chars/2", HEART, false),
            ("cursor", "1 2", false),
            ("cursor_style", "block", true),
            ("cursor", "2 2", true),
            ("backlight", "off", true),
            ("alert", "Look", true),
            ("text", "Covered", false),
        ] {
            lcd.wait(|core| core.read(id, 0, 1 << 20, false)).unwrap();
            lcd.write(file, value);
            let (node, _) = lcd.core.opening(id).unwrap();
            let events = lcd
                .call(|core| core.poll(id, Some(core.fingerprint(node, support::User::Owner))))
                .unwrap();
            assert_eq!(events & POLLPRI != 0, wakes, "{path} after {file} {value}");
        }
        assert_eq!(lcd.read("screenshot.txt"), "Look\n\n");
    }
}
