//! Each file, with a valid value of its own. A file that has no check here fails the suite.

use std::panic::{AssertUnwindSafe, catch_unwind, resume_unwind};

use libc::{O_RDONLY, O_WRONLY};
use support::HandleId;

use crate::rig::{
    Lcd, cells, controls, has, is_long_form, is_near, is_one_way, ms, number_in, on_every_mount,
    picture, put, set, shown, shows_cursor, size,
};
use crate::saved;

const PROBE: [u8; 7] = [0x28, 0xa1, 0xb2, 0xc3, 0xd4, 0xe5, 0xf6];
const SCREEN: &str = "screens/other";

#[test]
fn every_file_takes_a_valid_value_and_has_its_effect() {
    on_every_mount(|lcd| {
        lcd.cable.display.attach_probe(PROBE, 21.5);
        lcd.mkdir("screens", "other").unwrap();
        let mut paths = files_below(lcd, "");
        // The files of `main` are those at the top, and those of the other screen have its own.
        paths.retain(|path| {
            let twin = path.strip_prefix("screens/main/").map(|name| format!("{SCREEN}/{name}"));
            twin.is_none_or(|twin| !has(lcd, &twin))
        });
        if !is_long_form() {
            // Of the saved files that differ only in their numbers, the last stands for all.
            let kind = |path: &str| path.replace(|c: char| c.is_ascii_digit(), "");
            paths.reverse();
            paths.dedup_by(|a, b| a.starts_with("saved/") && kind(a) == kind(b));
            paths.reverse();
        }
        for path in paths {
            put(lcd, "text", "");
            if let Err(failure) = catch_unwind(AssertUnwindSafe(|| check(lcd, &path))) {
                eprintln!("in the check of {path}");
                resume_unwind(failure);
            }
        }
    });
}

fn files_below(lcd: &mut Lcd, dir: &str) -> Vec<String> {
    let mut files = Vec::new();
    for name in lcd.list(dir).unwrap() {
        let path = if dir.is_empty() { name } else { format!("{dir}/{name}") };
        let is_dir = lcd.call(|core| core.resolve(&path).unwrap().entry().is_dir);
        files.extend(if is_dir { files_below(lcd, &path) } else { vec![path] });
    }
    files
}

fn rgb(lcd: &mut Lcd) -> Vec<Vec<[u8; 3]>> {
    lcd.settle();
    lcd.display().rgb().unwrap()
}

fn ppm(rows: &[Vec<[u8; 3]>]) -> Vec<u8> {
    let header = format!("P6\n{} {}\n255\n", rows[0].len(), rows.len());
    [header.as_bytes(), rows.concat().as_flattened()].concat()
}

/// Each check leaves the modes as it found them.
fn check(lcd: &mut Lcd, path: &str) {
    let parts: Vec<&str> = path.split('/').collect();
    let (columns, rows) = size(lcd);
    match parts[..] {
        ["screens", "other", ref rest @ ..] => {
            put(lcd, &format!("{SCREEN}/text"), "other");
            check_screen(lcd, &format!("{SCREEN}/"), rest);
            put(lcd, &format!("{SCREEN}/text"), "");
        }
        ["saved", ref rest @ ..] => saved::check(lcd, path, rest),
        ["keypad", name] => check_keypad(lcd, path, name),
        ["alert" | "alert_time"] => {
            set(lcd, "alert_time", "2s");
            set(lcd, "alert", "alarm");
            assert_eq!(shown(lcd), "alarm");
            lcd.pass(ms(2500));
            assert_eq!(shown(lcd), "");
        }
        ["contrast"] => {
            for level in [64, 191] {
                set(lcd, path, &level.to_string());
                assert!(is_near(controls(lcd).contrast, level));
            }
        }
        ["brightness"] => {
            for level in [64, 255] {
                set(lcd, path, &level.to_string());
                assert!(is_near(controls(lcd).brightness, level));
            }
        }
        ["color"] => {
            for colour @ [red, green, blue] in [[255, 0, 255], [0, 255, 0]] {
                set(lcd, path, &format!("{red} {green} {blue}"));
                assert_eq!(controls(lcd).colour, Some(colour));
            }
        }
        ["backlight"] => switch(lcd, path, [false, true], |lcd| controls(lcd).backlight),
        ["idle_timeout"] => {
            set(lcd, path, "2s");
            lcd.pass(ms(2500));
            assert!(!controls(lcd).backlight);
            put(lcd, path, "0");
            put(lcd, "backlight", "1");
            assert!(controls(lcd).backlight);
        }
        ["idle_brightness"] => {
            put(lcd, "brightness", "255");
            set(lcd, path, "64");
            put(lcd, "idle_timeout", "2s");
            lcd.pass(ms(2500));
            assert!(controls(lcd).backlight && is_near(controls(lcd).brightness, 64));
            put(lcd, "idle_timeout", "0");
            assert!(is_near(controls(lcd).brightness, 255));
            put(lcd, path, "0");
        }
        ["showing"] => with_two_screens(lcd, |lcd| {
            for name in ["other", "main"] {
                set(lcd, path, name);
                assert_eq!(shown(lcd), name);
            }
        }),
        ["config.toml"] => {
            put(lcd, "alert_time", "7s");
            assert!(lcd.read(path).contains("\nalert_time = \"7s\"\n"));
        }
        ["screenshot.txt"] => {
            put(lcd, "text", "smile");
            assert_eq!(lcd.read(path), format!("smile{}", "\n".repeat(rows)));
        }
        ["marquee_step"] => {
            set(lcd, path, "2s");
            put(lcd, "rows/1", format!("<{}\n", "-".repeat(columns)));
            lcd.pass(ms(8000));
            assert!(shown(lcd).starts_with('<'));
            lcd.pass_until(|lcd| !shown(lcd).starts_with('<'));
        }
        ["gpo", _] => {
            if has(lcd, "pins") {
                put(lcd, "pins", "gpo");
            }
            switch(lcd, path, [true, false], |lcd| controls(lcd).outputs[number_in(path) - 1]);
            if has(lcd, "pins") {
                put(lcd, "pins", "keypad");
            }
        }
        ["leds", _] => {
            for (value, levels) in [("red", [100, 0]), ("green", [0, 100]), ("off", [0, 0])] {
                put(lcd, path, value);
                assert_eq!(controls(lcd).leds[number_in(path) - 1], levels);
            }
        }
        ["pins"] => {
            for value in ["gpo", "keypad"] {
                set(lcd, path, value);
                assert_eq!(controls(lcd).pins_are_outputs, value == "gpo");
            }
        }
        ["chars", "bank"] => {
            put(lcd, path, "2");
            put(lcd, "text", "\x03");
            assert!(cells(lcd)[0].shows(lcd.display().stored().banks[2][3]));
            put(lcd, "chars/0", picture(0).to_string());
        }
        ["chars", _] => {
            let number = number_in(path);
            set(lcd, path, &picture(number).to_string());
            put(lcd, "text", [number as u8]);
            assert!(cells(lcd)[0].shows(picture(number)));
        }
        ["baud"] => check_baud(lcd),
        ["onewire", _, "temperature"] => assert_eq!(lcd.read(path), "21.5\n"),
        ["raw"] => {
            // What lcdfs sent to paint a text paints it again, on any protocol.
            lcd.cable.writes.clear();
            put(lcd, "text", "again");
            let writes = std::mem::take(&mut lcd.cable.writes);
            put(lcd, "text", "");
            let raw = lcd.open(path, O_WRONLY).unwrap();
            writes.iter().for_each(|bytes| lcd.write_at(raw, 0, bytes).unwrap());
            lcd.settle();
            lcd.close(raw);
            assert_eq!(shown(lcd).replace('|', "").trim(), "again");
        }
        ["info", "model"] => {
            assert_eq!(lcd.read(path).trim_end(), lcd.display().description().name)
        }
        ["info", "columns"] => assert_eq!(lcd.read(path), format!("{columns}\n")),
        ["info", "rows"] => assert_eq!(lcd.read(path), format!("{rows}\n")),
        ["info", "width"] => assert_eq!(lcd.read(path), format!("{}\n", rgb(lcd)[0].len())),
        ["info", "height"] => assert_eq!(lcd.read(path), format!("{}\n", rgb(lcd).len())),
        ["info", "colors"] => {
            put(lcd, "image", "P3 1 1 1 1 0 0\n");
            let has_red = rgb(lcd).concat().contains(&[255, 0, 0]);
            assert_eq!(lcd.read(path), if has_red { "65536\n" } else { "2\n" });
            put(lcd, "image", "");
        }
        ["screenshot.ppm"] => {
            put(lcd, "text", "smile");
            assert!(lcd.try_read(path).unwrap() == ppm(&rgb(lcd)));
        }
        ["info", "connected"] => assert_eq!(lcd.read(path), "1\n"),
        ["info", "firmware" | "serial_number"] => {
            assert_eq!(lcd.read(path).split_whitespace().count(), 1);
        }
        ["status"] => assert_eq!(lcd.status("size"), format!("{columns}x{rows}")),
        ["errors"] => {
            assert_eq!(lcd.try_write("wrap", "perhaps"), Err(libc::EINVAL));
            assert!(lcd.last_error().starts_with("wrap: "));
        }
        ["help"] => assert!(lcd.read(path).contains("cursor_style")),
        ["screenshot.png"] => {
            let blank = lcd.try_read(path).unwrap();
            put(lcd, "text", "smile");
            assert!(blank.starts_with(b"\x89PNG") && lcd.try_read(path).unwrap() != blank);
        }
        _ => check_screen(lcd, "", &parts),
    }
}

/// The files of a screen. `dir` is empty or ends in a slash.
fn check_screen(lcd: &mut Lcd, dir: &str, parts: &[&str]) {
    let (path, text) = (&format!("{dir}{}", parts.join("/")), &format!("{dir}text"));
    let (columns, rows) = size(lcd);
    match *parts {
        ["text"] => {
            set(lcd, path, "Hello");
            assert_eq!(shown(lcd), "Hello");
        }
        ["rows", _] => {
            set(lcd, path, "a row\n");
            assert_eq!(lcd.glass()[number_in(path) - 1].trim_end(), "a row");
        }
        ["draw"] => {
            put(lcd, path, "clear\ntext 3 1 drawn\n");
            assert_eq!(shown(lcd), "  drawn");
            put(lcd, path, "clear\nblink 1 1 2 on\n");
            ["", "on"].into_iter().for_each(|glass| lcd.pass_until(|lcd| shown(lcd) == glass));
            put(lcd, path, "scroll 1 1 2 abc\n");
            lcd.pass_until(|lcd| shown(lcd) == "bc");
        }
        ["image"] => {
            put(lcd, text, "");
            let blank = rgb(lcd);
            let mut picture = blank.clone();
            for (y, row) in picture.iter_mut().enumerate() {
                row.iter_mut().step_by(2 + y % 5).for_each(|pixel| *pixel = [255; 3]);
            }
            put(lcd, path, ppm(&picture));
            assert!(rgb(lcd) == picture);
            put(lcd, path, "");
            assert!(rgb(lcd) == blank);
        }
        ["cursor" | "cursor_style"] => {
            set(lcd, &format!("{dir}cursor"), &format!("3 {rows}"));
            for style in ["underline", "block", "none"] {
                let file = format!("{dir}cursor_style");
                set(lcd, &file, style);
                assert!(shows_cursor(lcd, &file, style, (3, rows)), "{style}");
            }
        }
        ["wrap"] => {
            set(lcd, path, "words");
            put(lcd, text, "-".repeat(columns - 2) + " word");
            assert!(shown(lcd).ends_with("word"));
            switch(lcd, path, [false, true], |lcd| {
                put(lcd, text, "-".repeat(columns) + "x");
                shown(lcd).contains('x')
            });
        }
        ["autoscroll"] => switch(lcd, path, [false, true], |lcd| {
            put(lcd, text, "-\n".repeat(rows) + "x");
            shown(lcd).contains('x')
        }),
        ["keys"] => {
            let keys = open_keys(lcd, path);
            let name = tap_first_key(lcd);
            assert_eq!(lcd.lines(keys), [name]);
            lcd.close(keys);
        }
        ["next_key"] => {
            assert_eq!(lcd.read(path), "");
            let name = tap_first_key(lcd);
            assert_eq!(lcd.read(path), name + "\n");
        }
        ["priority" | "visible"] => {
            for (priority, glass, visible) in [("hidden", "", "0\n"), ("normal", "other", "1\n")] {
                set(lcd, &format!("{dir}priority"), priority);
                assert_eq!(shown(lcd), glass);
                assert_eq!(lcd.read(&format!("{dir}visible")), visible);
            }
        }
        ["duration"] => {
            set(lcd, path, "1s");
            put(lcd, "text", "main");
            lcd.pass_until(|lcd| shown(lcd) == "main");
            lcd.pass_until(|lcd| shown(lcd) == "other");
            let start = lcd.now();
            lcd.pass_until(|lcd| shown(lcd) == "main");
            assert!((ms(900)..ms(1100)).contains(&(lcd.now() - start)));
        }
        ["expire"] => {
            set(lcd, path, "1s");
            put(lcd, text, "soon gone");
            lcd.pass(ms(1500));
            assert_eq!(shown(lcd), "");
            put(lcd, path, "0");
        }
        ["long_enter"] => {
            let (code, key) = lcd.display().keypad().keys.swap_remove(0);
            let hold = lcd.open(&format!("{dir}hold"), O_WRONLY).unwrap();
            put(lcd, "keypad/map", format!("{key} enter"));
            put(lcd, "keypad/repeat", "on");
            set(lcd, &format!("{dir}priority"), "input");
            let keys = open_keys(lcd, &format!("{dir}keys"));
            // Whether or not there is an escape key, a held enter then gives one line.
            switch(lcd, path, [false, true], |lcd| {
                lcd.cable.display.press(lcd.cable.now, code);
                lcd.pass(ms(1500));
                lcd.cable.display.release(lcd.cable.now, code);
                lcd.pass(ms(200));
                lcd.lines(keys).len() == 1
            });
            [keys, hold].into_iter().for_each(|handle| lcd.close(handle));
            // A question stays on the glass for a moment.
            lcd.pass(ms(400));
            put(lcd, "keypad/map", "");
            put(lcd, "keypad/repeat", "off");
            lcd.mkdir("screens", "other").unwrap();
        }
        ["hold"] => {
            let hold = lcd.open(path, O_WRONLY).unwrap();
            assert_eq!(lcd.read(path), "1\n");
            lcd.close(hold);
            assert!(!has(lcd, SCREEN));
            lcd.mkdir("screens", "other").unwrap();
        }
        _ => panic!("the suite has no value for {path}; add a check for it"),
    }
}

fn check_keypad(lcd: &mut Lcd, path: &str, name: &str) {
    let (code, key) = lcd.display().keypad().keys.swap_remove(0);
    let keys = open_keys(lcd, if name == "events" { path } else { "keys" });
    match name {
        "events" => {
            tap_first_key(lcd);
            assert_eq!(lcd.lines(keys), [format!("press {key}"), format!("release {key}")]);
        }
        "map" => {
            put(lcd, path, format!("{key} renamed\n"));
            tap_first_key(lcd);
            assert_eq!(lcd.lines(keys), ["renamed"]);
            put(lcd, path, "");
        }
        "repeat" => switch(lcd, path, [true, false], |lcd| {
            lcd.cable.display.press(lcd.cable.now, code);
            lcd.pass(ms(1000));
            lcd.cable.display.release(lcd.cable.now, code);
            lcd.pass(ms(200));
            lcd.lines(keys).len() > 1
        }),
        "debounce" => {
            for time in [131, 52] {
                set(lcd, path, &format!("{time}ms"));
                assert_eq!(controls(lcd).debounce.map(|time| time.as_millis()), Some(time));
            }
        }
        "press" => {
            put(lcd, path, &key);
            assert_eq!(lcd.lines(keys), [key]);
        }
        "paging" => with_two_screens(lcd, |lcd| {
            put(lcd, "keypad/map", format!("{key} right\n"));
            switch(lcd, path, [true, false], |lcd| {
                put(lcd, "showing", "main");
                tap_first_key(lcd);
                shown(lcd) == "other"
            });
            assert_eq!(lcd.lines(keys), ["right"; 2]);
            put(lcd, "keypad/map", "");
        }),
        "turn" => assert_eq!(lcd.read(path), ""),
        "clear" => {
            tap_first_key(lcd);
            put(lcd, path, "1");
            assert_eq!(lcd.lines(keys), [""; 0]);
        }
        _ => panic!("the suite has no value for {path}; add a check for it"),
    }
    lcd.close(keys);
}

/// The speed changes on a serial line that answers, and is refused elsewhere.
fn check_baud(lcd: &mut Lcd) {
    let before = lcd.display().connector();
    let Some(usual) = before.baud().filter(|_| !is_one_way(lcd)) else {
        assert_eq!(lcd.try_write("baud", "19200"), Err(libc::ENOTSUP));
        return assert_eq!(lcd.display().connector(), before);
    };
    // A display need not have every speed, but it has one of these besides its usual one.
    let mut others = [9600, 19_200, 115_200].into_iter().filter(|&baud| baud != usual);
    let other = others.find(|baud| match lcd.try_write("baud", baud.to_string()) {
        Err(libc::EINVAL) => false,
        result => result.map(|()| true).unwrap(),
    });
    for baud in [other.unwrap(), usual] {
        set(lcd, "baud", &baud.to_string());
        put(lcd, "text", baud.to_string());
        assert_eq!((lcd.display().connector().baud(), shown(lcd)), (Some(baud), baud.to_string()));
    }
}

/// Each screen shows its name meanwhile.
fn with_two_screens(lcd: &mut Lcd, check: impl FnOnce(&mut Lcd)) {
    put(lcd, "text", "main");
    put(lcd, &format!("{SCREEN}/text"), "other");
    check(lcd);
    put(lcd, &format!("{SCREEN}/text"), "");
}

fn switch(lcd: &mut Lcd, path: &str, values: [bool; 2], is_on: impl Fn(&mut Lcd) -> bool) {
    for value in values {
        set(lcd, path, if value { "1" } else { "0" });
        assert_eq!(is_on(lcd), value);
    }
}

/// Opens a file of keys, and gives a display that must be polled the time for it.
fn open_keys(lcd: &mut Lcd, path: &str) -> HandleId {
    let keys = lcd.open(path, O_RDONLY).unwrap();
    lcd.pass(ms(200));
    assert_eq!(lcd.lines(keys), [""; 0]);
    keys
}

/// Gives its name.
fn tap_first_key(lcd: &mut Lcd) -> String {
    let (code, name) = lcd.display().keypad().keys.swap_remove(0);
    lcd.tap(code);
    lcd.pass(ms(200));
    name
}
