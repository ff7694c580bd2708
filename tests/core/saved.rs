//! `saved/` and `baud`.

use libc::{EINVAL, EIO, ENOTSUP};
use support::sim::Repeat;
use support::{Bench, Hints, Outcome, Picture};

use crate::{HEART, MODELS, begin, ms, named, refused, shown, spec, wire};

fn power_cycle(lcd: &mut Bench) {
    lcd.settle();
    lcd.cable.display.power_cycle(lcd.cable.now);
}

#[test]
fn values_saved_in_a_row_are_all_there_at_power_up_and_the_live_ones_stay() {
    for model in ["LK162-12", "VK204-25"] {
        let mut lcd = Bench::new(model);
        lcd.write("text", "live");
        lcd.settle();
        let live = lcd.display().state().clone();
        lcd.write("saved/splash", "Café\r\nopen\r\n");
        for (file, value) in [
            ("brightness", "50%"),
            ("backlight", "off"),
            ("cursor_style", "underline"),
            ("wrap", "off"),
            ("autoscroll", "on"),
            ("debounce", "131ms"),
            ("repeat", "on"),
            ("auto_transmit", "off"),
            ("i2c_address", "0x2a"),
        ] {
            lcd.write(&format!("saved/{file}"), value);
        }
        assert_eq!(shown(&mut lcd), "live");
        assert_eq!(lcd.display().state(), &live);

        power_cycle(&mut lcd);
        let (state, counters) = (lcd.display().state(), lcd.display().counters());
        assert_eq!(
            (state.brightness, state.backlight, state.underline, state.block),
            (128, false, true, false)
        );
        assert_eq!(
            (state.wrap, state.autoscroll, state.debounce, state.auto_transmit),
            (false, true, 20, false)
        );
        assert_eq!(
            (state.repeat, state.remember, lcd.display().memory().i2c_address),
            (Repeat::Resend, false, 0x54)
        );
        assert_eq!((counters.dropped, counters.lacking, counters.saves), (0, 0, 11));
        assert_eq!(shown(&mut lcd), "Cafe|open");
    }
}

#[test]
fn a_saved_contrast_leaves_the_live_one_as_its_file_says() {
    let mut lcd = Bench::new("LK162-12");
    lcd.write("saved/contrast", "200");
    lcd.settle();
    assert_eq!((lcd.display().state().contrast, lcd.read("contrast")), (128, "128\n".into()));
    power_cycle(&mut lcd);
    assert_eq!(lcd.display().state().contrast, 200);
}

#[test]
fn a_splash_fills_any_glass_and_shows_the_pictures_of_bank_0() {
    let mut lcd = Bench::new("LK404-25");
    lcd.write("saved/banks/0/1", HEART);
    lcd.write("saved/splash", "x".repeat(159) + "\x01");
    refused(&mut lcd, "saved/splash", "1\n2\n3\n4\n5\n", EINVAL, "4 rows of 40");
    power_cycle(&mut lcd);
    assert_eq!(lcd.glass().concat(), "x".repeat(159) + "♥");
    assert_eq!(lcd.display().memory().banks[0][1], Picture::new([0, 10, 31, 31, 14, 4, 0, 0]));
}

#[test]
fn an_output_saved_as_on_does_not_move_now() {
    let mut lcd = Bench::new("VK204-25");
    lcd.write("saved/gpo/2", "on");
    assert_eq!(lcd.display().counters().output_changes, 0);
    power_cycle(&mut lcd);
    assert_eq!(lcd.display().state().outputs[..3], [false, true, false]);
}

#[test]
fn key_codes_are_saved_with_their_releases() {
    let mut lcd = Bench::new("VK204-25");
    let codes: Vec<String> = (0x21..0x21 + 25).map(|code| format!("{code:#x}")).collect();
    lcd.write("saved/key_codes", codes.join(", "));
    lcd.settle();
    assert_eq!(
        (lcd.display().memory().key_down[24], lcd.display().memory().key_up[24]),
        (0x39, 0x59)
    );
    refused(&mut lcd, "saved/key_codes", "A 0xfe\n", EINVAL, "0x7d");
}

#[test]
fn a_serial_number_needs_confirming_and_is_set_once() {
    let mut lcd = Bench::new("LK162-12");
    let keys = lcd.open("keys", libc::O_RDONLY).unwrap();
    refused(&mut lcd, "saved/serial_number", "0x4142", EINVAL, "confirm");
    lcd.write("saved/serial_number", "0x4142 CONFIRM");
    assert_eq!(lcd.display().memory().serial_number, Some([0x41, 0x42]));
    assert_eq!(
        lcd.read("saved/serial_number") + &lcd.read("info/serial_number"),
        "0x4142\n0x4142\n"
    );
    refused(&mut lcd, "saved/serial_number", "7 confirm", EINVAL, "cannot be changed");
    assert_eq!(lcd.lines(keys), [""; 0]);
}

#[test]
fn customer_data_reads_back_and_a_lock_needs_confirming() {
    let mut lcd = Bench::new("VK204-25");
    lcd.write("saved/customer_data", "Rack 4, Büro\n");
    assert_eq!(lcd.read("saved/customer_data"), "Rack 4, Büro\n");
    refused(&mut lcd, "saved/customer_data", "seventeen letters", EINVAL, "16 bytes");
    refused(&mut lcd, "saved/lock", "16", EINVAL, "confirm");
    refused(&mut lcd, "saved/lock", "3 confirm", EINVAL, "8, 16, 64 and 128");
    assert_eq!(lcd.try_read("saved/lock"), Err(libc::EACCES));
    for (value, level) in [("0x58 confirm", 0x58), ("0 confirm", 0)] {
        lcd.write("saved/lock", value);
        assert_eq!(lcd.display().memory().startup.lock, level);
    }
}

#[test]
fn a_value_just_saved_is_not_saved_again_and_a_loop_meets_the_quota() {
    let mut lcd = Bench::new("LK162-12");
    lcd.write("saved/contrast", "0");
    assert_eq!(wire(&mut lcd, |lcd| lcd.write("saved/contrast", "0x00")), []);
    let saved = (1..255)
        .take_while(|level| lcd.try_write("saved/contrast", level.to_string()).is_ok())
        .count();
    assert!((99..=103).contains(&saved), "{saved}");
    refused(&mut lcd, "baud", "9600", libc::EDQUOT, "wait");
    lcd.pass(ms(10_000));
    lcd.write("baud", "9600");
}

#[test]
fn each_generation_changes_speed_by_its_own_codes() {
    let cases: [(&str, &[u32]); 3] = [
        (MODELS[0], &[1200, 2400, 9600, 19_200]),
        (MODELS[1], &[9600]),
        (MODELS[2], &[1200, 2400, 115_200, 977, 14_400, 153_800, 4800]),
    ];
    for (model, speeds) in cases {
        let mut lcd = Bench::new(model);
        for &baud in speeds {
            lcd.write("baud", baud.to_string());
            assert_eq!(wire(&mut lcd, |lcd| lcd.write("baud", baud.to_string())), []);
            lcd.write("text", format!("at {baud}"));
            assert_eq!(
                (shown(&mut lcd), lcd.read("baud")),
                (format!("at {baud}"), format!("{baud}\n"))
            );
            assert!(lcd.display().memory().baud.abs_diff(baud) * 100 < baud * 3);
        }
        assert_eq!(lcd.display().counters().saves, speeds.len() as u64);
    }
}

#[test]
fn a_speed_change_that_does_not_take_fails_and_leaves_the_display_working() {
    let mut lcd = Bench::new("VK204-25");
    lcd.write("text", "still here");
    lcd.cable.display.quirks_mut().ignores_speed_change = true;
    lcd.cable.writes.clear();
    assert_eq!(lcd.try_write("baud", "9600"), Err(EIO));
    assert!(lcd.last_error().contains("19200 baud instead"));
    assert_eq!((shown(&mut lcd), lcd.read("baud")), ("still here".into(), "19200\n".into()));
    assert_eq!(lcd.cable.writes.iter().filter(|write| write.starts_with(&[254, 57])).count(), 1);
}

#[test]
fn with_the_generation_in_doubt_the_speed_stays_until_it_is_named() {
    let mut doubtful = spec("VK202-25");
    doubtful.quirks.no_serial_answer = true;
    let mut lcd = Bench::with(doubtful.clone(), &Hints::default());
    refused(&mut lcd, "baud", "9600", ENOTSUP, "--generation");
    let mut lcd = Bench::with(doubtful, &Hints::default().with("generation", "old"));
    lcd.write("baud", "9600");
    assert_eq!(lcd.display().baud(), 9600);
}

#[test]
fn each_place_remembers_its_own_value_until_a_replug_or_raw_bytes() {
    let save_all = |lcd: &mut Bench| {
        let before = lcd.display().counters().saves;
        for file in ["gpo/1", "gpo/2", "wrap"] {
            lcd.write(&format!("saved/{file}"), "1");
        }
        for file in ["0/1", "0/2", "1/1"] {
            lcd.write(&format!("saved/banks/{file}"), HEART);
        }
        lcd.settle();
        lcd.display().counters().saves - before
    };
    let mut lcd = Bench::new("VK204-25");
    assert_eq!([save_all(&mut lcd), save_all(&mut lcd)], [6, 0]);
    lcd.unplug();
    lcd.replug();
    assert_eq!(save_all(&mut lcd), 6);
    lcd.write("raw", "x");
    assert_eq!(save_all(&mut lcd), 6);
}

#[test]
fn a_second_writer_of_a_value_waits_for_the_save_that_is_under_way() {
    let mut lcd = Bench::new("LK204-25");
    begin(&mut lcd, "saved/brightness", "64");
    begin(&mut lcd, "saved/contrast", "7");
    lcd.write("saved/contrast", "7");
    assert_eq!((lcd.display().memory().startup.contrast, lcd.display().counters().saves), (7, 2));
}

#[test]
fn a_speed_that_is_taken_back_before_it_has_begun_ends_as_last_written() {
    let mut lcd = Bench::new("VK204-25");
    begin(&mut lcd, "baud", "9600");
    lcd.write("baud", "19200");
    lcd.settle();
    assert_eq!((lcd.display().baud(), lcd.read("baud")), (19200, "19200\n".into()));
}

#[test]
fn a_save_that_timed_out_behind_others_is_not_made_until_it_is_written_again() {
    let mut slow = spec("LK204-25");
    slow.timing.answer_delay = ms(400);
    let mut lcd = Bench::with(slow, &Hints::default());
    begin(&mut lcd, "saved/contrast", &(1..60).map(|n| format!("{n}\n")).collect::<String>());
    assert_eq!(lcd.try_write("saved/brightness", "64"), Err(EIO));
    assert!(lcd.last_error().contains("too busy"), "{}", lcd.last_error());
    lcd.settle();
    assert_eq!(lcd.display().memory().startup.brightness, 255);
    lcd.write("saved/brightness", "64");
    assert_eq!(lcd.display().memory().startup.brightness, 64);
}

#[test]
fn saves_that_wait_behind_an_unanswered_one_fail_with_it() {
    let mut lcd = Bench::new("LK204-25");
    lcd.cable.display.quirks_mut().mute = true;
    let [first, second] = ["saved/contrast", "saved/brightness"].map(|it| begin(&mut lcd, it, "7"));
    assert_eq!(lcd.wait(|_| Ok(Outcome::Pending(first))), Err(EIO));
    assert_eq!(lcd.result(second), Some(Err(EIO)));
}

#[test]
fn the_wait_that_the_quota_asks_for_is_long_enough() {
    let mut lcd = Bench::with(spec("adafruit"), &named("adafruit"));
    (0..100).for_each(|level| lcd.write("contrast", level.to_string()));
    lcd.pass(ms(2500));
    refused(&mut lcd, "contrast", "200", libc::EDQUOT, " 8 s");
    lcd.pass(ms(8000));
    lcd.write("contrast", "200");
}

#[test]
fn only_a_change_of_a_level_that_wears_the_memory_counts_against_the_quota() {
    for file in ["contrast", "brightness"] {
        let fade =
            |lcd: &mut Bench| (0..200).find_map(|n| lcd.try_write(file, n.to_string()).err());
        assert_eq!(fade(&mut Bench::new("LK204-25")), None);
        let mut backpack = Bench::with(spec("adafruit"), &named("adafruit"));
        (0..200).for_each(|_| backpack.write(file, "7"));
        assert_eq!(fade(&mut backpack), Some(libc::EDQUOT));
    }
}
