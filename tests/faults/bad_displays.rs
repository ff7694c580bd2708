//! Displays that are mute, slow, deaf, babbling, noisy, or not the one that left.

use std::time::Duration;

use support::sim::{Display, Repeat, Spec, Timing};
use support::{Bench, Cable, Hints, NotFound};

use crate::{MODELS, REFRESH, mount, ms, pixels, reconnect, scaled, spec};

fn expect_no_harm(lcd: &Bench, saves: u64) {
    let counters = lcd.display().counters();
    assert_eq!((counters.saves, counters.output_commands), (saves, 0));
}

/// Nothing wakes the daemon for an hour.
fn expect_rest(lcd: &mut Bench) {
    lcd.pass(ms(15_000));
    let turns = lcd.turns;
    lcd.pass(Duration::from_secs(3600));
    assert_eq!(lcd.turns, turns);
}

fn expect_text_to_show(lcd: &mut Bench, text: &str) {
    lcd.write("text", text);
    lcd.pass(ms(4000));
    assert_eq!(lcd.display().glass()[0].trim_end(), text);
}

#[test]
fn a_mute_display_is_given_up_within_six_seconds() {
    let mut cable = Cable::new(spec("VK204-25"));
    cable.display.quirks_mut().mute = true;
    let start = cable.now;
    let (why, cable) = *cable.mount(&Hints::default(), REFRESH).err().unwrap();
    assert_eq!(why, NotFound::Silent);
    assert!(cable.now - start < ms(6000));
}

#[test]
fn a_display_that_falls_mute_fails_its_saves_and_still_shows_text() {
    for model in MODELS {
        let mut lcd = Bench::new(model);
        lcd.cable.display.quirks_mut().mute = true;
        let start = lcd.now();
        assert_eq!(lcd.try_write("saved/i2c_address", "0x29"), Err(libc::EIO));
        assert!(lcd.now() - start < ms(5000));
        assert_eq!(lcd.try_write("baud", "9600"), Err(libc::EIO));
        assert_eq!(lcd.status("state"), "not answering");
        expect_text_to_show(&mut lcd, "still here");
        expect_no_harm(&lcd, 0);
        expect_rest(&mut lcd);

        lcd.cable.display.quirks_mut().mute = false;
        lcd.write("saved/i2c_address", "0x29");
        assert_eq!(lcd.status("state"), "connected");
    }
}

#[test]
fn a_slow_display_loses_no_key_and_invents_none() {
    for model in MODELS {
        for delay in scaled(vec![450], (0..=450).step_by(25).collect()) {
            let timing = Timing { answer_delay: ms(delay), ..Timing::default() };
            let mut lcd = Bench::with(Spec { timing, ..spec(model) }, &Hints::default());
            let keys = lcd.open("keys", libc::O_RDONLY).unwrap();
            lcd.write("saved/splash", "slow");
            let pressed: Vec<u8> = b"AFKPBGLQCHMR".repeat(2);
            for &key in &pressed {
                lcd.tap(key);
                lcd.pass(ms(300));
            }
            lcd.settle();
            lcd.unplug();
            assert!(reconnect(&mut lcd));
            expect_rest(&mut lcd);
            assert_eq!(lcd.lines(keys).concat().as_bytes(), pressed, "{model}, {delay} ms");
            assert_eq!(lcd.read("errors"), "");
            expect_no_harm(&lcd, 1);
        }
    }
}

#[test]
fn a_display_that_is_deaf_after_a_save_says_so_and_goes_on_showing() {
    for model in MODELS {
        let mut lcd = Bench::new(model);
        lcd.cable.display.quirks_mut().deaf_after_save = true;
        let keys = lcd.open("keys", libc::O_RDONLY).unwrap();
        assert_eq!(lcd.try_write("saved/i2c_address", "0x29"), Err(libc::EIO));
        assert_eq!(lcd.status("state"), "not answering");
        expect_text_to_show(&mut lcd, "deaf");
        lcd.tap(b'A');
        assert_eq!(lcd.lines(keys), ["A"]);
        expect_no_harm(&lcd, 1);
        expect_rest(&mut lcd);
    }
}

#[test]
fn babble_is_not_taken_for_keys_or_answers() {
    for (model, i2c) in [(MODELS[0], false), (MODELS[2], false), (MODELS[2], true)] {
        let mut lcd = Bench::with(Spec { i2c, ..spec(model) }, &Hints::default());
        let keys = lcd.open("keys", libc::O_RDONLY).unwrap();
        lcd.cable.display.quirks_mut().babbles = true;
        lcd.pass(ms(1000));
        let at_the_onset = lcd.lines(keys).len();
        assert!(at_the_onset < 100, "{at_the_onset}");

        expect_text_to_show(&mut lcd, "over the din");
        assert_eq!(lcd.try_write("saved/i2c_address", "0x29"), Err(libc::EIO));
        assert_eq!(lcd.status("state"), "babbling");
        assert_eq!((lcd.lines(keys).len(), lcd.log.len()), (0, 2), "{:?}", lcd.log);
        expect_no_harm(&lcd, 0);

        lcd.cable.display.quirks_mut().babbles = false;
        lcd.pass(ms(3000));
        assert_eq!(lcd.status("state"), "connected");
        lcd.tap(b'A');
        // Over I²C the key may just have missed a poll.
        lcd.pass(ms(50));
        assert_eq!(lcd.lines(keys), ["A"], "{model}, I²C: {i2c}");
    }
}

#[test]
fn a_display_that_pleads_for_a_pause_without_end_is_not_obeyed() {
    let mut lcd = Bench::new("VK202-25");
    lcd.write("text", "a whole screen that takes many turns");
    for _ in 0..50 {
        let now = lcd.now();
        lcd.cable.display.emit(now, &[0xfe; 19]);
        lcd.pass(ms(10));
    }
    assert_eq!(lcd.display().glass()[1].trim_end(), "takes many turns");
}

#[test]
fn a_display_that_babbles_from_the_start_is_not_mounted() {
    for model in MODELS {
        let mut cable = Cable::new(spec(model));
        cable.display.quirks_mut().babbles = true;
        let cable = cable.mount(&Hints::default(), REFRESH).err().unwrap().1;
        let counters = cable.display.counters();
        assert_eq!((counters.saves, counters.output_commands), (0, 0));
    }
}

fn dressed(model: &str, refresh: Duration) -> Bench {
    let mut lcd = mount(Cable::new(spec(model)), refresh);
    lcd.write("chars/0", "0 10 31 31 14 4 0 0");
    lcd.write("text", "Dziękuję \0\nall is well");
    for (file, value) in [("cursor_style", "underline"), ("brightness", "128"), ("backlight", "1")]
    {
        lcd.write(file, value);
    }
    lcd.write("gpo/2", "1");
    lcd.write("gpo/3", "0");
    lcd.settle();
    lcd
}

#[test]
fn a_refresh_heals_cells_pictures_modes_and_outputs() {
    let noises: [&[u8]; 7] = [
        b"\x0cjunk\njunk\njunk\njunk\njunk",
        b"\xfeh",
        b"\xfeK\xfeS\xfeD\xfeQ",
        b"\xfeF\xfeO\xfe\x7e\x00",
        b"\xfeV\x02\xfeW\x03",
        b"\xfe\x93\x01",
        b"\xfeG\x03\x02",
    ];
    for (model, noise) in MODELS.into_iter().flat_map(|model| noises.map(|noise| (model, noise))) {
        let mut lcd = dressed(model, REFRESH);
        let look = |lcd: &Bench| {
            let display = lcd.display();
            (pixels(display), display.state().clone(), display.cursor(), display.counters().saves)
        };
        let (good, now) = (look(&lcd), lcd.now());
        lcd.cable.display.inject(now, noise);
        assert_ne!(look(&lcd), good, "the noise does nothing");
        lcd.pass(REFRESH);
        lcd.settle();
        assert_eq!(look(&lcd), good, "{model}: {}", noise.escape_ascii());
    }
}

#[test]
fn a_refresh_does_not_flicker_or_click() {
    for model in MODELS {
        let mut lcd = dressed(model, REFRESH);
        let (good, counters) = (pixels(lcd.display()), lcd.display().counters());
        lcd.cable.display.record_glass();
        lcd.pass(REFRESH * 2);
        lcd.settle();
        let history = lcd.cable.display.take_glass_history();
        assert!(history.len() > good.len() * 2, "it sent too little");
        assert!(history.iter().all(|glass| *glass == good), "{model}");
        assert_eq!(lcd.display().counters().output_changes, counters.output_changes);
    }
}

#[test]
fn a_refresh_faster_than_the_wire_holds_up_neither_text_nor_outputs() {
    let mut lcd = Cable::new(Spec { baud: 1200, ..spec("VK202-25") })
        .mount(&Hints::default(), ms(20))
        .ok()
        .unwrap();
    lcd.write("gpo/1", "1");
    expect_text_to_show(&mut lcd, "it gets through");
    lcd.write("gpo/2", "1");
    lcd.pass(ms(500));
    assert_eq!(lcd.display().state().outputs[..2], [true, true]);
}

#[test]
fn another_display_is_not_the_one_that_left() {
    let pairs =
        [("VK204-25", "LK162-12"), ("VK204-25", "VK204-25:old"), ("LK162-12", "LK162-12:new")];
    for (ours, other) in pairs {
        let mut lcd = dressed(ours, REFRESH);
        lcd.unplug();
        let stranger = Display::new(spec(other), lcd.now());
        let own = std::mem::replace(&mut lcd.cable.display, Box::new(stranger));
        let splash = lcd.display().glass();
        for _ in 0..10 {
            assert!(!reconnect(&mut lcd), "{other} was taken for {ours}");
        }
        assert!(lcd.status("state").contains("another display"), "{}", lcd.status("state"));
        assert_eq!((lcd.read("info/connected").trim(), lcd.log.len()), ("0", 2));
        lcd.pass(ms(100));
        assert_eq!(lcd.display().glass(), splash);
        assert!(lcd.display().state().auto_transmit);
        expect_no_harm(&lcd, 0);

        lcd.cable.display = own;
        assert!(reconnect(&mut lcd));
        assert_eq!(lcd.glass()[1].trim_end(), "all is well");
    }
}

#[test]
fn a_script_that_writes_through_an_unplug_causes_no_spin_and_no_flood() {
    let mut lcd = Bench::new("VK204-25");
    lcd.unplug();
    let turns = lcd.turns;
    for frame in 0..500 {
        lcd.try_write("text", format!("frame {frame}")).unwrap();
        assert_eq!(lcd.try_write("gpo/1", "1"), Err(libc::ENODEV));
        lcd.pass(ms(100));
    }
    assert_eq!(lcd.turns, turns);
    assert!(lcd.log.len() <= 22, "{:?}", lcd.log);
    let now = lcd.now();
    lcd.cable.display.power_cycle(now);
    assert!(reconnect(&mut lcd));
    assert_eq!(lcd.glass()[0].trim_end(), "frame 499");
    expect_no_harm(&lcd, 0);
}

#[test]
fn keys_that_were_held_back_at_an_unplug_do_not_turn_up_days_later() {
    let mut lcd = Bench::new("VK204-25");
    let keys = lcd.open("keys", libc::O_RDONLY).unwrap();
    lcd.write("saved/splash", "a save that takes a while");
    lcd.pass_until(|lcd| !lcd.display().state().auto_transmit);
    lcd.unplug();
    lcd.tap(b'A');
    lcd.pass(Duration::from_secs(86_400));
    assert!(reconnect(&mut lcd));
    lcd.list("onewire").unwrap();
    lcd.tap(b'B');
    assert_eq!(lcd.lines(keys), ["B"]);
    assert_eq!(lcd.display().state().repeat, Repeat::Off);
}

#[test]
fn a_thousand_frames_a_second_leave_no_backlog() {
    let mut lcd = Bench::new("VK204-25");
    for frame in 0..1000 {
        lcd.try_write("text", format!("{frame:04}").repeat(20)).unwrap();
        lcd.pass(ms(1));
    }
    // One whole screen takes 42 ms.
    lcd.pass(ms(70));
    assert_eq!(lcd.display().glass(), vec!["0999".repeat(5); 4]);
}

#[test]
fn stopping_waits_for_no_query_and_shows_the_goodbye() {
    let mut lcd = Bench::new("VK204-25");
    lcd.write("gpo/1", "1h");
    lcd.settle();
    lcd.cable.display.quirks_mut().mute = true;
    let bus = lcd.call(|core| core.resolve("onewire")).unwrap();
    lcd.call(|core| core.open_dir(bus)).unwrap();
    lcd.pass(ms(10));
    lcd.call(|core| core.panel.shut_down(Some("Goodbye")));
    assert!(lcd.core.must_go_on());
    lcd.pass(ms(100));
    assert!(!lcd.core.owes_commands() && lcd.core.is_drained());
    let state = lcd.display().state();
    assert!(!state.outputs[0] && state.auto_transmit);
    assert_eq!(lcd.display().glass()[0].trim_end(), "Goodbye");
}
