//! Finding out what is there, and what is peculiar to single models.

use support::sim::{Spec, Timing};
use support::{Bench, Cable, Hints, NotFound};

use crate::{ms, named, refused, shown, spec, wire};

fn backpack() -> Bench {
    Bench::with(spec("adafruit"), &named("adafruit"))
}

fn failure(spec: Spec, hints: &Hints) -> (NotFound, Cable) {
    *Cable::new(spec).mount(hints, ms(0)).err().unwrap()
}

#[test]
fn a_file_exists_only_where_the_model_has_the_feature() {
    let expected = [
        ("LK162-12", "contrast pins gpo/7 keys saved/wrap saved/brightness saved/serial_number"),
        ("VK202-25", "keys saved/serial_number"),
        (
            "VK204-25",
            "rows/4 keys onewire chars/bank saved/wrap saved/brightness saved/gpo/1 saved/lock",
        ),
        ("LCD2041", "contrast rows/4 saved/brightness saved/serial_number"),
    ];
    let all = "contrast pins gpo/7 rows/4 keys onewire chars/bank saved/wrap saved/brightness saved/gpo/1 saved/serial_number saved/lock";
    for (model, files) in expected {
        let mut lcd = Bench::new(model);
        let found: Vec<&str> =
            all.split(' ').filter(|file| lcd.call(|core| core.resolve(file)).is_ok()).collect();
        assert_eq!(found.join(" "), files);
    }
}

#[test]
fn the_generation_is_told_although_the_id_is_the_same() {
    for generation in ["old", "new"] {
        assert_eq!(Bench::new(&format!("VK202-25:{generation}")).status("generation"), generation);
    }
    assert_eq!(Bench::new("VK204-25").read("info/firmware"), "7.3\n");
}

#[test]
fn an_id_that_does_not_settle_the_model_says_what_to_add() {
    let with_id = |id| Spec { id, ..spec("LK204-25") };
    for (id, cure) in [
        (0x3f, "--model LK162B-7T-USB or --model MOS-AL-202A"),
        (0x11, "--model OK202-25, unless it is a graphic GLC"),
        (0x50, "--size"),
        (0xab, "unknown id 0xab; give its size"),
        (0x72, "graphic module (GLK240128-25"),
    ] {
        let (not_found, cable) = failure(with_id(id), &Hints::default());
        assert!(not_found.to_string().contains(cure), "{not_found}");
        assert!(cable.display.state().auto_transmit);
    }
    let named_wrongly = failure(with_id(0x72), &named("LK204-25")).0.to_string();
    assert!(named_wrongly.contains("graphic module (GLK240128-25"), "{named_wrongly}");

    let sized = |size: &str| Hints::default().with("size", size);
    for (id, hints, model) in [
        (0x3f, sized("20x2"), "MOS-AL-202A"),
        (0xab, sized("20x4"), "generic"),
        (0x11, named("ok202-25"), "OK202-25"),
    ] {
        let mut lcd = Bench::with(with_id(id), &hints);
        lcd.write("text", "works");
        assert_eq!((shown(&mut lcd), lcd.status("model")), ("works".into(), model.into()));
    }
}

#[test]
fn silence_is_reported_within_six_seconds() {
    let mut mute = spec("VK204-25");
    mute.quirks.mute = true;
    let cable = Cable::new(mute.clone());
    let start = cable.now;
    let (not_found, cable) = *cable.mount(&Hints::default(), ms(0)).err().unwrap();
    assert!(
        not_found == NotFound::Silent && cable.now - start < ms(6000),
        "{:?}",
        cable.now - start
    );
    // Each of the nine speeds is asked twice before anything else is sent.
    assert!(cable.writes[..18].iter().all(|write| *write == [254, 55]));

    let mut lcd = Bench::with(mute, &named("VK204-25").with("one-way", "on"));
    assert!(!lcd.cable.writes.concat().contains(&55));
    refused(&mut lcd, "baud", "9600", libc::ENOTSUP, "one-way");
}

#[test]
fn a_unit_that_goes_deaf_after_a_backlight_command_is_identified_first() {
    let mut touchy = spec("LK162-12");
    touchy.quirks.deaf_after_backlight = true;
    let mut lcd = Cable::new(touchy).mount(&Hints::default(), ms(0)).ok().unwrap();
    lcd.core.preset("backlight", "on").unwrap();
    lcd.write("text", "known");
    assert_eq!((shown(&mut lcd), lcd.status("model")), ("known".into(), "LK162-12".into()));
    assert_eq!((lcd.try_write("baud", "9600"), lcd.display().baud()), (Err(libc::EIO), 19_200));
}

#[test]
fn remember_left_on_saves_nothing_at_a_mount() {
    for model in ["LK162-12", "VK204-25"] {
        let mut cable = Cable::new(spec(model));
        cable.display.inject(cable.now, &[254, 147, 1]);
        let mut lcd = cable.mount(&Hints::default(), ms(0)).ok().unwrap();
        lcd.settle();
        assert_eq!((lcd.display().counters().saves, lcd.display().state().remember), (0, false));
    }
}

#[test]
fn flow_control_keeps_a_slow_display_from_losing_bytes() {
    for model in ["LK162-12", "VK202-25"] {
        let timing = Timing { byte_time: ms(4), ..spec(model).timing };
        let mut lcd = Bench::with(Spec { timing, ..spec(model) }, &Hints::default());
        for n in 0..200 {
            lcd.write("text", format!("{n:04}").repeat(8));
            lcd.pass(ms(10));
        }
        lcd.pass(ms(1000));
        assert!(lcd.glass().concat().starts_with(&"0199".repeat(8)));
        assert_eq!((lcd.display().counters().dropped, lcd.status("keys")), (0, "0".into()));
    }
}

#[test]
fn a_vfd_that_runs_the_other_way_has_a_switch() {
    let mut lcd = Bench::with(spec("VK202-25"), &Hints::default().with("reverse-brightness", "on"));
    assert_eq!(wire(&mut lcd, |lcd| lcd.write("brightness", "100%")), [254, 89, 0]);
}

#[test]
fn an_old_single_output_takes_no_number() {
    let mut lcd = Bench::new("LCD2041");
    assert_eq!(wire(&mut lcd, |lcd| lcd.write("gpo/1", "1")), [254, 87]);
}

#[test]
fn the_7t_gets_its_brightness_again_with_its_backlight() {
    let mut lcd = Bench::new("LK204-7T-1U");
    lcd.write("brightness", "90");
    lcd.write("backlight", "off");
    assert_eq!(wire(&mut lcd, |lcd| lcd.write("backlight", "on")), [254, 66, 0, 254, 153, 90]);
}

#[test]
fn the_backpacks_eeprom_is_spared() {
    let mut lcd = Cable::new(spec("adafruit")).mount(&named("adafruit"), ms(1000)).ok().unwrap();
    lcd.write("text", "Grüße\nall day");
    lcd.pass(ms(5000));
    assert_eq!((shown(&mut lcd), lcd.display().counters().saves), ("Grüße|all day".into(), 0));

    lcd.write("color", "#FF8000");
    lcd.write("contrast", "200");
    lcd.write("text", "x".repeat(32));
    lcd.pass(ms(5000));
    assert_eq!((lcd.glass().concat(), lcd.read("color")), ("x".repeat(32), "255 128 0\n".into()));
    assert_eq!((lcd.display().state().colour, lcd.display().counters().saves), ([255, 128, 0], 3));
    let fade = (0..=255).find_map(|red| lcd.try_write("color", format!("{red}, 0, 0")).err());
    assert_eq!(fade, Some(libc::EDQUOT));
}

#[test]
fn the_backpacks_side_effects_are_undone() {
    let mut lcd = backpack();
    for (file, value) in [
        ("cursor_style", "both"),
        ("backlight", "off"),
        ("cursor_style", "underline"),
        ("color", "1 2 3"),
    ] {
        lcd.write(file, value);
        lcd.settle();
    }
    let state = lcd.display().state();
    assert_eq!((state.underline, state.block, state.backlight), (true, false, false));
}

#[test]
fn neither_the_backlight_nor_a_refresh_sends_the_backpack_a_level() {
    let mut lcd = Cable::new(spec("adafruit")).mount(&named("adafruit"), ms(1000)).ok().unwrap();
    lcd.write("contrast", "200");
    lcd.write("color", "1 2 3");
    let sent = crate::wire(&mut lcd, |lcd| {
        lcd.write("backlight", "on");
        lcd.pass(ms(2500));
    });
    assert!(!sent.windows(2).any(|it| matches!(it, [254, 0x50 | 0x98 | 0x99 | 0xd0])), "{sent:?}");
}
