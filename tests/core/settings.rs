//! Contrast, brightness and the backlight, and how values are cut into writes.

use libc::{EINVAL, O_RDONLY, O_TRUNC};
use support::Bench;

use crate::{MODELS, ms, named, refused, spec, wire};

#[test]
fn settings_go_out_as_the_manuals_give_them() {
    let cases: &[(&str, &str, &str, &[u8], &str)] = &[
        ("LK162-12", "contrast", "140", &[254, 80, 140], "140"),
        ("LK162-12", "contrast", "\u{feff} 0X8c \r\n", &[254, 80, 140], "140"),
        ("LK162-12", "brightness", "50 %", &[254, 153, 128], "128"),
        ("LK162-12", "backlight", "Off", &[254, 70], "0"),
        ("LK162-12", "backlight", "TRUE", &[254, 66, 0, 254, 153, 255], "1"),
        ("LK162-12", "cursor_style", "underline", &[254, 74], "underline"),
        ("LK162-12", "keypad/debounce", "100ms", &[254, 85, 15], "98ms"),
        ("VK202-25", "brightness", "100%", &[254, 89, 3], "255"),
        ("VK202-25", "brightness", "0", &[254, 89, 0], "64"),
        ("VK204-25", "brightness", "100%", &[254, 89, 0], "255"),
        ("VK204-25", "brightness", "140", &[254, 89, 2], "128"),
        ("VK204-25", "gpo/6", "on", &[254, 87, 6], "1"),
        ("VK204-25", "gpo/1", "0", &[254, 86, 1], "0"),
        ("LK162-12", "gpo/7", "1", &[254, 37, 1, 254, 87, 7], "1"),
    ];
    for &(model, file, value, bytes, read_back) in cases {
        let mut lcd = Bench::new(model);
        assert_eq!(wire(&mut lcd, |lcd| lcd.write(file, value)), bytes, "{model}: {file}");
        assert_eq!(lcd.read(file), format!("{read_back}\n"));
    }
}

#[test]
fn every_setting_takes_back_what_it_gives() {
    for model in MODELS.into_iter().chain(["adafruit"]) {
        let mut lcd = Bench::with(spec(model), &named(model));
        let files = "text rows/1 alert alert_time contrast brightness backlight color idle_timeout idle_brightness showing keypad/paging cursor cursor_style wrap \
                     autoscroll marquee_step gpo/1 pins chars/0 baud keypad/map keypad/repeat keypad/debounce \
                     screens/main/priority screens/main/duration screens/main/expire saved/customer_data";
        let mut tried = 0;
        for file in files.split_whitespace() {
            if let Ok(value) = lcd.try_read(file) {
                lcd.write(file, &value);
                assert_eq!(lcd.try_read(file), Ok(value), "{file}");
                tried += 1;
            }
        }
        assert!(tried >= 19, "{model}: {tried}");
    }
}

#[test]
fn a_default_is_assumed_and_never_sent_but_the_first_write_always_is() {
    let mut lcd = Bench::new("LK162-12");
    assert_eq!(lcd.read("contrast"), "128\n");
    assert!(lcd.status("assumed").starts_with("contrast brightness backlight"));
    assert_eq!(wire(&mut lcd, |lcd| lcd.write("contrast", "128")), [254, 80, 128]);
    assert_eq!(wire(&mut lcd, |lcd| lcd.write("contrast", "128")), []);
    assert!(lcd.status("assumed").starts_with("brightness"));
}

#[test]
fn a_value_ends_at_a_newline_or_with_its_write() {
    let cases: [(&[&[u8]], &str); 4] = [
        (&[b"10", b"20", b"\n"], "20\n"),
        (&[b"10\n1", b"40\n"], "140\n"),
        (&[b"10\n\n \r\n"], "10\n"),
        (&[b"10\n20"], "20\n"),
    ];
    for (pieces, value) in cases {
        let mut lcd = Bench::new("LK162-12");
        lcd.write_pieces("contrast", O_TRUNC, pieces).unwrap();
        assert_eq!(lcd.read("contrast"), value);
    }
    let mut lcd = Bench::new("LK162-12");
    assert_eq!(lcd.try_write("contrast", "10\n300\n20\n"), Err(EINVAL));
    assert_eq!(lcd.read("contrast"), "10\n");
}

#[test]
fn each_bad_value_names_what_would_be_right() {
    let mut lcd = Bench::new("LK162-12");
    for (file, value, cure) in [
        ("contrast", "300", "300 is out of range; write 0 to 255, or 0% to 100%"),
        ("brightness", "dim", "0 to 255"),
        ("backlight", "maybe", "on or off"),
        ("backlight", "256", "2 to 255"),
        ("wrap", "2", "1 or 0"),
        ("cursor_style", "blink", "none, underline, block, both"),
        ("idle_timeout", "10", "with its unit"),
        ("marquee_step", "1ms", "10ms or more"),
        ("gpo/1", "2", "200ms"),
        ("gpo/1", "-5s", "0 to a year"),
        ("pins", "both", "keypad, gpo"),
        ("keypad/debounce", "2s", "1671ms"),
        ("baud", "4800", "1200, 2400, 9600 or 19200"),
    ] {
        refused(&mut lcd, file, value, EINVAL, cure);
    }
}

#[test]
fn errors_keeps_the_last_sixteen_and_the_log_is_spared() {
    let mut lcd = Bench::new("LK162-12");
    (300..1300).for_each(|value| _ = lcd.try_write("contrast", value.to_string()));
    let errors = lcd.read("errors");
    assert_eq!((errors.lines().count(), lcd.status("refusals")), (16, "1000".into()));
    assert!(errors.starts_with("1970-01-01T00:00:00Z contrast: 1284 is"));
    assert_eq!(lcd.log.len(), 20);
}

#[test]
fn the_backlight_takes_a_brightness_or_a_time() {
    let mut lcd = Bench::new("LK162-12");
    let light = |lcd: &mut Bench| {
        lcd.settle();
        (lcd.display().state().backlight, lcd.display().state().brightness)
    };
    for (value, expected) in [("0%", (false, 255)), ("40", (true, 40)), ("2s", (true, 40))] {
        lcd.write("backlight", value);
        assert_eq!(light(&mut lcd), expected, "{value}");
    }
    lcd.pass(ms(2000));
    assert_eq!((light(&mut lcd), lcd.read("backlight")), ((false, 40), "0\n".into()));
    lcd.write("backlight", "1s\non\n");
    lcd.pass(ms(5000));
    assert!(light(&mut lcd).0);
}

#[test]
fn idle_timeout_spares_the_glass_and_a_key_or_an_alert_wakes_it() {
    let mut lcd = Bench::new("VK204-25");
    let keys = lcd.open("keys", O_RDONLY).unwrap();
    lcd.write("idle_timeout", "1m");
    let wakers: [fn(&mut Bench); 2] = [|lcd| lcd.tap(b'A'), |lcd| lcd.write("alert", "!")];
    for wake in wakers {
        lcd.pass(ms(59_000));
        lcd.write("text", "text does not count");
        assert!(lcd.display().state().backlight);
        lcd.pass(ms(1100));
        assert!(!lcd.display().state().backlight);
        wake(&mut lcd);
        lcd.settle();
        assert!(lcd.display().state().backlight);
    }
    assert_eq!(lcd.lines(keys), ["A"]);
}

#[test]
fn idle_brightness_dims_until_a_key_and_never_brightens() {
    for (model, dimmed, full) in
        [("LK162-12", [254, 153, 64], [254, 153, 255]), ("VK202-25", [254, 89, 0], [254, 89, 3])]
    {
        let mut lcd = Bench::new(model);
        lcd.write("idle_brightness", "\u{feff}25 %\r\n");
        lcd.write("idle_timeout", "1s");
        let sent = wire(&mut lcd, |lcd| lcd.pass(ms(1500)));
        assert!(sent.windows(3).any(|command| command == dimmed), "{model}: {sent:?}");
        assert_eq!([lcd.read("backlight"), lcd.read("brightness")], ["1\n", "255\n"]);
        assert_eq!(wire(&mut lcd, |lcd| lcd.tap(b'A')), full);
        lcd.write("brightness", "10");
        assert_eq!(wire(&mut lcd, |lcd| lcd.pass(ms(1500))), []);
        lcd.write("idle_brightness", "OFF");
        assert_eq!([lcd.read("backlight"), lcd.read("idle_brightness")], ["0\n", "0\n"]);
        refused(&mut lcd, "idle_brightness", "256", EINVAL, "0 to 255");
    }
}

#[test]
fn a_display_that_saves_its_brightness_cannot_dim() {
    for model in ["adafruit", "VK204-25-USB"] {
        let mut lcd = Bench::with(spec(model), &named(model));
        assert_eq!(lcd.try_write("idle_brightness", "10"), Err(libc::ENOTSUP));
    }
}

#[test]
fn config_toml_has_only_the_settings_that_were_written() {
    let mut lcd = Bench::new("LK204-25");
    lcd.mkdir("screens", "other").unwrap();
    for (file, value) in [
        ("text", "Hi"),
        ("gpo/1", "1"),
        ("cursor", "2 2"),
        ("showing", "main"),
        ("saved/contrast", "9"),
        ("screens/other/wrap", "0"),
    ] {
        lcd.write(file, value);
    }
    assert_eq!(lcd.try_write("contrast", "999"), Err(EINVAL));
    assert_eq!(lcd.read("config.toml"), "[set]\n");
    lcd.write("backlight", "50%");
    lcd.write("idle_timeout", "1s");
    lcd.pass(ms(2000));
    assert_eq!(lcd.read("backlight"), "0\n");
    assert_eq!(
        lcd.read("config.toml"),
        "[set]\nbrightness = 128\nbacklight = 1\nidle_timeout = \"1s\"\n"
    );
}

#[test]
fn config_toml_has_no_setting_that_the_display_lacks() {
    let mut lcd = crate::mount("hd44780");
    lcd.write("backlight", "50%");
    assert_eq!(lcd.read("config.toml"), "[set]\nbacklight = 1\n");
}

/// A display that powers up in the middle of the command would take the level for a prefix.
#[test]
fn no_text_follows_a_level_of_254_directly() {
    let mut lcd = Bench::new("LK162-12");
    let sent = wire(&mut lcd, |lcd| {
        lcd.write("contrast", "254");
        lcd.write("text", "W");
    });
    assert_eq!(sent, [254, 80, 254, 254, 72, b'W']);
}

#[test]
fn the_screenshot_follows_the_brightness() {
    let mut lcd = Bench::new("LK162-12");
    let bright = lcd.try_read("screenshot.png").unwrap();
    lcd.write("brightness", "25%");
    assert_ne!(lcd.try_read("screenshot.png").unwrap(), bright);
}
