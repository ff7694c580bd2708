//! Presets are refused before there is a display just as they would be on it.

use support::{Bench, Rehearsal, User};

use crate::{HEART, MODELS};

#[rustfmt::skip]
const FILES: &[&str] = &[
    "", "text", "text/more", "alert", "rows", "rows/1", "rows/01", "rows/3", "draw", "showing", "keys", "contrast",
    "brightness", "backlight", "color", "cursor", "wrap", "marquee_step", "gpo/1", "gpo/7", "pins", "leds/1", "baud",
    "chars/0", "chars/8", "chars/♥", "chars/bank", "keypad/debounce", "keypad/press", "keypad/clear", "nothing",
    "screens/main/priority", "screens/main/hold", "screens/main/knob", "screens/main/rows/2", "screens/other/text",
    "saved/splash", "saved/banks/0/7", "saved/banks/9/0", "onewire/28-000000000001/temperature", "info/model",
];

#[rustfmt::skip]
const VALUES: &[&str] = &[
    "", " \n", "1", "on\r\n", "300", "5", "17 1", "2s", "1ms", "gpo", "main", "input", "1\nnonsense\n", HEART, "0 10 31",
    "text 1 1 a\rnonsense",
];

/// Whether they are taken.
fn expect_one_verdict(model: &str, presets: &[(&str, &str)]) -> bool {
    let mut lcd = Bench::new(model);
    let display = lcd.core.panel.capabilities().clone();
    let mut rehearsal = Rehearsal::new(&display, false, lcd.now());
    let checked =
        presets.iter().try_for_each(|(file, value)| rehearsal.preset(file, value.as_bytes()));
    let applied = lcd.call(|core| {
        core.set_caller(User::Daemon);
        presets.iter().try_for_each(|(file, value)| core.preset(file, value))
    });
    assert_eq!(checked, applied, "{model}: {presets:?}");
    checked.is_ok()
}

#[test]
fn each_preset_is_checked_as_it_is_applied() {
    for model in MODELS {
        for file in FILES {
            for value in VALUES {
                expect_one_verdict(model, &[(file, value)]);
            }
        }
    }
}

#[test]
fn limits_and_earlier_presets_count_too() {
    let long = "x".repeat(5000);
    let scrolling: String =
        (1..=5).map(|n| format!("scroll {} 1 2 {}\n", 3 * n - 2, &long[..4000])).collect();
    let cases: [(&[(&str, &str)], bool); 8] = [
        (&[("rows/1", &long)], false),
        (&[("chars/0", &long)], false),
        (&[("draw", &scrolling)], false),
        (&[("keypad/map", "A up\nnonsense down\n")], false),
        (&[("pins", "keypad"), ("gpo/1", "on")], false),
        (&[("pins", "keypad"), ("gpo/1", "off")], true),
        (&[("text", "Hello"), ("showing", "main")], true),
        (&[("text", "Hello"), ("screens/main/priority", "hidden"), ("showing", "main")], false),
    ];
    for (presets, is_taken) in cases {
        assert_eq!(expect_one_verdict("LK162-12", presets), is_taken, "{presets:?}");
    }
}

#[test]
fn shapes_are_checked_as_they_are_drawn() {
    let good = "style bold red on #102030\nlabel 1 1 10 2 Hi\nmeter 1 3 10 1 40%\ngauge 12 1 6 4 40%\n\
                graph 1 4 10 1 10% 20%\nbox 0px 9px 60px 1px\nqr 1 1 11 8 x\n";
    let bad = ["style purpel", "meter 1 1 3 1 abc", "label 1 1 5", "image 1 1 4 4 nothing"];
    let verdict = |model: &str, lines: &str| {
        let mut lcd = crate::mount(model);
        let display = lcd.core.panel.capabilities().clone();
        let checked = Rehearsal::new(&display, false, lcd.now()).preset("draw", lines.as_bytes());
        assert_eq!(checked, lcd.call(|core| core.preset("draw", lines)), "{model}: {lines}");
        checked.is_ok()
    };
    for model in ["ssd1306", "fb"] {
        assert!(verdict(model, good));
        assert!(!verdict(model, "qr 1 1 1 1 hello"));
        assert!(!bad.iter().any(|lines| verdict(model, lines)));
    }
}
