//! Displays that take no bytes for a while, or leave some questions unanswered.

use std::time::Duration;

use support::sim::{Quirks, Spec};
use support::{Bench, Cable};

use crate::{
    MODELS, expect_only_real_keys, mount, ms, open_keys, reconnect, scaled, spec, top_row,
};

fn busy_after_saves(model: &str, time: u64) -> Bench {
    let quirks = Quirks { busy_after_save: ms(time), ..Quirks::default() };
    mount(Cable::new(Spec { quirks, ..spec(model) }), Duration::ZERO)
}

fn busy_times() -> Vec<u64> {
    scaled(vec![50, 120, 200], (10..=250).step_by(5).collect())
}

#[test]
fn saves_in_a_row_all_stick_on_a_display_that_is_deaf_after_each() {
    for model in ["LK162-12", "LK204-25"] {
        for time in busy_times() {
            let what = format!("{model}, {time} ms");
            let mut lcd = busy_after_saves(model, time);
            let keys = open_keys(&mut lcd);
            lcd.write("text", "stays");
            let mut wanted = lcd.display().memory().startup.clone();
            for (file, value) in [("contrast", "70"), ("brightness", "80"), ("wrap", "0")] {
                assert_eq!(
                    lcd.try_write(&format!("saved/{file}"), value),
                    Ok(()),
                    "{what}: {file}"
                );
            }
            lcd.write("contrast", "33");
            lcd.pass(ms(3000));
            let state = lcd.display().state();
            assert_eq!((state.remember, state.contrast), (false, 33), "{what}");
            assert_eq!(top_row(lcd.display()), "stays", "{what}");
            expect_only_real_keys(&mut lcd, keys, &what);
            lcd.cable.display.power_cycle(lcd.cable.now);
            (wanted.contrast, wanted.brightness, wanted.wrap) = (70, 80, false);
            assert_eq!(*lcd.display().state(), wanted, "{what}");
        }
    }
}

#[test]
fn a_value_that_takes_two_commands_is_saved_whole() {
    for model in ["LK162-12", "VK204-25"] {
        for time in busy_times() {
            let mut lcd = busy_after_saves(model, time);
            for (style, wanted) in [("underline", (true, false)), ("block", (false, true))] {
                lcd.write("saved/cursor_style", style);
                let saved = &lcd.display().memory().startup;
                assert_eq!((saved.underline, saved.block), wanted, "{model}, {time} ms");
            }
            lcd.pass(ms(2000));
            let state = lcd.display().state();
            assert_eq!([state.remember, state.underline, state.block], [false; 3], "{time} ms");
        }
    }
}

#[test]
fn neither_text_nor_the_end_of_a_pulse_is_lost_after_a_save() {
    for model in MODELS {
        for time in busy_times() {
            let what = format!("{model}, {time} ms");
            let mut lcd = busy_after_saves(model, time);
            lcd.write("gpo/1", "100ms");
            lcd.write("saved/splash", "hello");
            lcd.write("text", "afterwards");
            lcd.write("saved/i2c_address", "0x29");
            lcd.pass(ms(2000));
            let display = lcd.display();
            assert!(String::from_utf8_lossy(&display.memory().splash).contains("hello"), "{what}");
            assert_eq!(top_row(display), "afterwards", "{what}");
            assert_eq!(
                (display.state().outputs[0], display.counters().saves),
                (false, 2),
                "{what}"
            );
        }
    }
}

#[test]
fn a_change_of_speed_survives_the_deafness_after_it() {
    for model in MODELS {
        for time in busy_times() {
            let mut lcd = busy_after_saves(model, time);
            lcd.write("baud", "9600");
            lcd.write("text", "slower");
            lcd.settle();
            let display = lcd.display();
            assert_eq!((display.baud(), display.counters().saves), (9600, 1), "{model}, {time} ms");
            assert_eq!(top_row(display), "slower", "{model}, {time} ms");
        }
    }
}

#[test]
fn saves_are_as_fast_on_a_display_that_answers_polls_only_while_it_holds_its_keys() {
    for model in MODELS {
        let [usual, odd] = [false, true].map(|polls_only_when_holding| {
            let quirks = Quirks { polls_only_when_holding, ..Quirks::default() };
            let mut lcd = mount(Cable::new(Spec { quirks, ..spec(model) }), Duration::ZERO);
            let keys = open_keys(&mut lcd);
            let start = lcd.now();
            (0x30..0x3A).for_each(|address| lcd.write("saved/i2c_address", address.to_string()));
            let time = lcd.now() - start;
            expect_only_real_keys(&mut lcd, keys, model);
            time
        });
        assert!(odd < usual * 3 / 2 + ms(1000), "{model}: {odd:?} against {usual:?}");
    }
}

#[test]
fn a_display_that_was_left_unwilling_to_name_itself_mounts_unharmed() {
    for baud in [19_200, 9600, 2400, 1200] {
        for backlight in [&b"\xFE\x46"[..], b"\xFE\x42\x00"] {
            let mut cable = Cable::new(Spec { baud, ..spec("LK202-24-USB") });
            cable.display.inject(cable.now, backlight);
            let mut lcd = mount(cable, Duration::ZERO);
            assert_eq!(
                lcd.read("info/model") + &lcd.read("baud"),
                format!("LK202-24-USB\n{baud}\n")
            );
            let keys = open_keys(&mut lcd);
            expect_only_real_keys(&mut lcd, keys, &format!("{baud} baud"));
            let counters = lcd.display().counters();
            assert_eq!((counters.saves, counters.output_commands), (0, 0), "{baud} baud");
        }
    }
}

#[test]
fn that_display_saves_after_a_backlight_command_and_keeps_its_text() {
    let mut lcd = Bench::new("LK202-24-USB");
    let keys = open_keys(&mut lcd);
    lcd.write("text", "stays");
    for (backlight, contrast) in [("0", 90), ("1", 91)] {
        lcd.write("backlight", backlight);
        lcd.pass(ms(200));
        lcd.write("saved/contrast", contrast.to_string());
        lcd.settle();
        let display = lcd.display();
        assert_eq!(
            (display.memory().startup.contrast, top_row(display)),
            (contrast, "stays".into())
        );
        assert_eq!(display.state().backlight, backlight == "1");
    }
    assert_eq!(lcd.status("state"), "connected");
    expect_only_real_keys(&mut lcd, keys, "after the saves");
}

#[test]
fn that_display_returns_after_a_replug_that_left_its_power_on() {
    let mut lcd = Bench::new("LK202-24-USB");
    lcd.write("backlight", "0");
    lcd.settle();
    lcd.unplug();
    lcd.write("text", "back");
    assert!(reconnect(&mut lcd));
    lcd.settle();
    assert_eq!((top_row(lcd.display()), lcd.display().counters().saves), ("back".into(), 0));
}

#[test]
fn a_backlight_that_is_switched_on_is_lit_whatever_brightness_was_left() {
    for model in ["LK162-12", "LK204-25", "LK204-7T-1U"] {
        for value in ["1", "on", "5s"] {
            let mut cable = Cable::new(spec(model));
            cable.display.inject(cable.now, b"\xFE\x99\x00");
            let mut lcd = mount(cable, Duration::ZERO);
            lcd.write("backlight", value);
            lcd.settle();
            let state = lcd.display().state();
            assert!(state.backlight && state.brightness > 0, "{model}, {value}");
            assert_eq!(lcd.read("brightness"), format!("{}\n", lcd.display().state().brightness));
            assert_eq!(lcd.display().counters().saves, 0);
        }
    }
}

#[test]
fn outputs_and_levels_heal_at_a_refresh_once_raw_is_closed() {
    for model in ["LK204-25", "LK162-12"] {
        let mut lcd = mount(Cable::new(spec(model)), ms(500));
        lcd.write("gpo/2", "1");
        lcd.write("contrast", "77");
        lcd.settle();
        lcd.write("raw", b"\xFEH");
        for _ in 0..2 {
            lcd.pass(ms(1000));
            lcd.cable.display.power_cycle(lcd.cable.now);
            lcd.pass(ms(2000));
            let state = lcd.display().state();
            assert_eq!((state.outputs[1], state.contrast), (true, 77), "{model}");
        }
    }
}
