//! Keys from input devices, among the display's own.

use lcdfs::internals::daemon::Preset;
use libc::{EINVAL, O_RDONLY};
use support::{Bench, HandleId, InputEvent, Key, presets_in};

use crate::{ms, refused, shown, wire};

/// With two input devices.
fn mounted(model: &str) -> Bench {
    let mut lcd = Bench::new(model);
    lcd.call(|core| {
        ["/dev/input/a", "/dev/input/b"].map(|path| core.panel.inputs.add(path.to_owned(), false))
    });
    lcd
}

fn hear(lcd: &mut Bench, device: usize, event: InputEvent) {
    lcd.call(|core| core.panel.hear_input(device, event));
}

fn press(lcd: &mut Bench, device: usize, name: &'static str) {
    hear(lcd, device, InputEvent::Press(Key::Named(name)));
}

fn tap(lcd: &mut Bench, name: &'static str) {
    press(lcd, 0, name);
    hear(lcd, 0, InputEvent::Release(Key::Named(name)));
}

#[test]
fn a_display_without_keys_gains_the_key_files_and_hears_nothing_of_them() {
    assert!(Bench::new("LCD2041").list("keypad").is_err());
    let mut lcd = mounted("LCD2041");
    assert_eq!(
        lcd.list("keypad").unwrap(),
        ["events", "map", "repeat", "paging", "press", "turn", "clear"]
    );
    assert!(lcd.read("help").contains("next_key"));
    let sent = wire(&mut lcd, |lcd| {
        lcd.write("keypad/repeat", "on");
        tap(lcd, "up");
        lcd.write("keypad/clear", "1");
        tap(lcd, "7");
        assert_eq!(lcd.read("screens/main/next_key"), "7\n");
    });
    assert_eq!(sent, []);
}

#[test]
fn the_map_tells_letters_and_digits_from_the_keypads_codes() {
    let mut lcd = mounted("VK204-25");
    let keys = lcd.open("keys", O_RDONLY).unwrap();
    lcd.write("keypad/map", "A pad\na board\n1 one\n0x01 code\nPlayPause = pause\n");
    assert_eq!(lcd.read("keypad/map"), "0x01 code\nA pad\n1 one\na board\nplaypause pause\n");
    lcd.tap(b'A');
    lcd.settle();
    ["a", "1", "playpause", "b"].into_iter().for_each(|name| tap(&mut lcd, name));
    assert_eq!(lcd.lines(keys), ["pad", "board", "one", "pause", "b"]);
    refused(&mut lcd, "keypad/map", "entre ok\n", EINVAL, "is not a key");

    let mut lcd = mounted("LCD2041");
    lcd.write("keypad/map", "A left\n");
    assert_eq!(lcd.read("keypad/map"), "a left\n");
}

#[test]
fn a_held_key_repeats_until_its_own_device_goes_or_drops_events() {
    for end in [InputEvent::Went("unplugged".to_owned()), InputEvent::Overrun] {
        let mut lcd = mounted("LCD2041");
        let events = lcd.open("keypad/events", O_RDONLY).unwrap();
        lcd.write("keypad/repeat", "on");
        press(&mut lcd, 0, "up");
        press(&mut lcd, 1, "down");
        hear(&mut lcd, 1, InputEvent::Release(Key::Named("up")));
        hear(&mut lcd, 1, end);
        lcd.pass(ms(750));
        let lines = ["press up", "press down", "release down", "repeat up", "repeat up"];
        assert_eq!(lcd.lines(events), lines);
    }
}

#[test]
fn a_key_ends_an_alert_but_not_while_the_display_is_away() {
    let mut lcd = mounted("LCD2041");
    let events = lcd.open("keypad/events", O_RDONLY).unwrap();
    press(&mut lcd, 0, "up");
    lcd.unplug();
    tap(&mut lcd, "down");
    lcd.write("alert_time", "0");
    lcd.write("alert", "Look");
    tap(&mut lcd, "enter");
    lcd.replug();
    assert_eq!(shown(&mut lcd).trim_matches(['|', ' ']), "Look");
    tap(&mut lcd, "enter");
    assert_eq!(shown(&mut lcd), "");
    assert_eq!(lcd.lines(events), ["press up", "release up"]);
}

#[test]
fn navigation_has_a_dash_for_each_key_that_nothing_gives() {
    let mut lcd = mounted("LCD2041");
    let keys = ["up", "down", "enter", "f1"].map(Key::Named);
    hear(&mut lcd, 1, InputEvent::Came(keys.to_vec()));
    assert_eq!(lcd.status("navigation"), "up down - - enter -");
    lcd.write("keypad/map", "f1 Escape\n");
    assert_eq!(lcd.status("navigation"), "up down - - enter escape");
    assert_eq!(mounted("VK204-25").status("navigation"), "B H D C E A");
}

#[test]
fn a_key_map_for_all_displays_gives_each_the_keys_that_it_can_have() {
    let config = "[set.keypad.map]\nA = 'up'\nplaypause = 'enter'\nB = 'down'\n";
    let mut preset = presets_in(config).unwrap().remove(0);
    for (mut lcd, map) in [
        (Bench::new("VK204-25"), "A up\nB down\n"),
        (mounted("VK204-25"), "A up\nB down\nplaypause enter\n"),
    ] {
        lcd.call(|core| Preset::apply_all(std::slice::from_ref(&preset), core)).unwrap();
        assert_eq!(lcd.read("keypad/map"), map);
    }
    preset.is_for_all = false;
    assert!(
        Bench::new("VK204-25")
            .call(|core| Preset::apply_all(std::slice::from_ref(&preset), core))
            .is_err()
    );
    assert!(presets_in(&config.replace("playpause", "playpaws")).is_err());
}

/// Shows a question whose `long_enter` is on, and gives its keys.
fn question(lcd: &mut Bench) -> HandleId {
    let keys = crate::sight::ask(lcd, "menu", "Reboot?");
    lcd.write("screens/menu/long_enter", "on");
    lcd.write("keypad/repeat", "on");
    lcd.settle();
    keys
}

fn hold(lcd: &mut Bench, name: &'static str, millis: u64) {
    press(lcd, 0, name);
    lcd.pass(ms(millis));
    hear(lcd, 0, InputEvent::Release(Key::Named(name)));
    lcd.settle();
}

#[test]
fn a_long_enter_is_escape_while_no_key_is() {
    let mut lcd = mounted("LCD2041");
    let (keys, all) = (question(&mut lcd), lcd.open("keypad/events", O_RDONLY).unwrap());
    for (millis, line) in [(0, "enter"), (950, "enter"), (1050, "escape"), (15_000, "escape")] {
        hold(&mut lcd, "enter", millis);
        assert_eq!(lcd.lines(keys), [line], "{millis}");
    }
    hold(&mut lcd, "down", 750);
    assert_eq!(lcd.lines(keys), ["down"; 3]);

    hear(&mut lcd, 1, InputEvent::Came(vec![Key::Named("escape")]));
    hold(&mut lcd, "enter", 1500);
    hold(&mut lcd, "escape", 1500);
    assert_eq!(lcd.lines(keys), ["enter", "escape"]);
    hear(&mut lcd, 1, InputEvent::Went("unplugged".to_owned()));
    lcd.write("keypad/map", "playpause Enter\n");
    hold(&mut lcd, "playpause", 1500);
    assert_eq!(lcd.lines(keys), ["escape"]);
    assert!(lcd.lines(all).is_empty());
}

#[test]
fn a_knob_that_slips_while_it_is_pushed_does_not_change_the_choice() {
    let mut lcd = mounted("LCD2041");
    let keys = question(&mut lcd);
    for (millis, lines) in [(200, ["enter", "down"]), (1100, ["down", "escape"])] {
        press(&mut lcd, 0, "enter");
        tap(&mut lcd, "down");
        lcd.pass(ms(100));
        assert!(lcd.lines(keys).is_empty());
        lcd.pass(ms(millis));
        hear(&mut lcd, 0, InputEvent::Release(Key::Named("enter")));
        lcd.settle();
        assert_eq!(lcd.lines(keys), lines);
    }
}

#[test]
fn an_enter_that_was_pressed_unseen_or_never_let_go_does_nothing() {
    let mut lcd = mounted("LCD2041");
    press(&mut lcd, 0, "enter");
    let keys = question(&mut lcd);
    lcd.pass(ms(2000));
    hear(&mut lcd, 0, InputEvent::Release(Key::Named("enter")));
    for end in [InputEvent::Went("unplugged".to_owned()), InputEvent::Overrun] {
        press(&mut lcd, 1, "enter");
        lcd.pass(ms(300));
        hear(&mut lcd, 1, end);
        lcd.pass(ms(2000));
    }
    tap(&mut lcd, "up");
    lcd.settle();
    assert_eq!(lcd.lines(keys), ["up"]);
}

#[test]
fn a_keypad_of_letters_has_a_long_enter_once_it_has_reported_a_release() {
    let mut lcd = Bench::new("VK204-25");
    lcd.write("keypad/map", "A up\nB down\nC enter\n");
    let keys = crate::sight::ask(&mut lcd, "menu", "Reboot?");
    lcd.write("screens/menu/long_enter", "on");
    lcd.settle();
    for line in ["enter", "escape"] {
        lcd.cable.display.press(lcd.cable.now, b'C');
        lcd.pass(ms(1500));
        assert_eq!(lcd.lines(keys), [line]);
        lcd.cable.display.release(lcd.cable.now, b'C');
        lcd.settle();
    }
    lcd.tap(b'C');
    lcd.settle();
    assert_eq!(lcd.lines(keys), ["enter"]);
}

#[test]
fn a_button_with_a_name_of_the_users_own_can_be_renamed() {
    let mut lcd = mounted("LCD2041");
    lcd.call(|core| core.panel.inputs.buttons = vec![Key::Named("big-red")]);
    lcd.write("keypad/map", "Big-Red enter\n");
    assert_eq!(lcd.read("keypad/map"), "big-red enter\n");
    assert_eq!(lcd.try_write("keypad/map", "big-blue enter\n"), Err(EINVAL));
    let keys = lcd.open("keys", O_RDONLY).unwrap();
    tap(&mut lcd, "big-red");
    assert_eq!(lcd.lines(keys), ["enter"]);
}
