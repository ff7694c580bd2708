use super::Rig;
use crate::screen::font;
use crate::screen::picture::Picture;
use crate::sim::matrix_orbital::{Interpretation, Spec, Timing};

#[test]
fn each_model_tells_its_type_and_generation() {
    assert_eq!(Rig::new("lk162-12").send(b"\xFE\x37\xFE\x35"), [0x34, 0xFF, 0xFF]);
    assert_eq!(Rig::new("VK202-25").send(b"\xFE\x37"), [0x0E]);
    assert_eq!(Rig::new("VK204-25").send(b"\xFE\x37\xFE\x36"), [0x0F, 0x73]);
    assert_eq!(Rig::new("LK162-12:NEW").send(b"\xFE\x35").len(), 16);
    assert_eq!(Rig::new("adafruit").send(b"\xFE\x37"), []);
    assert!(Spec::named("LK162-12:newer").is_none());
}

#[test]
fn without_autoscroll_text_wraps_to_the_top_and_erases_nothing() {
    let mut rig = Rig::new("LK162-12");
    assert_eq!(rig.rows(), [" Matrix Orbital", "    LK162-12"]);
    rig.send(b"\xFE\x58Hello\xFE\x47\x0F\x02abJ");
    assert_eq!(rig.rows(), ["Jello", "              ab"]);
    assert_eq!(rig.lcd.cursor(), (2, 1));
}

#[test]
fn the_readings_differ_on_the_last_cell_the_line_feed_and_a_double_prefix() {
    for interpretation in Interpretation::all() {
        let mut rig = Rig::with("VK204-25", |spec| spec.interpretation = interpretation);
        rig.send(b"\x0C\xFE\x47\x14\x04x");
        assert_eq!(rig.lcd.counters().scrolls, u64::from(!interpretation.defers_scroll));
        rig.send(b"y");
        assert_eq!(rig.rows()[2..], ["                   x", "y"]);
        rig.send(b"\x0Cab\nc");
        assert_eq!(rig.rows()[1], if interpretation.line_feed_keeps_column { "  c" } else { "c" });
        rig.send(b"\x0C\xFE\xFEH");
        assert_eq!(rig.rows()[0], if interpretation.prefix_restarts { "" } else { "H" });
    }
}

#[test]
fn without_wrap_overflow_is_lost_or_skips_a_row() {
    let bytes = b"\xFE\x58\xFE\x44\xFE\x47\x14\x01ab";
    let (mut old, mut new) = (Rig::new("VK202-25"), Rig::new("VK204-25"));
    old.send(bytes);
    new.send(bytes);
    assert_eq!(old.rows(), ["                   a", ""]);
    assert_eq!(new.rows(), ["                   a", "", "b", ""]);
}

#[test]
fn redefining_a_slot_changes_the_cells_that_show_it() {
    let mut rig = Rig::new("LK162-12");
    rig.send(b"\xFE\x58\x01\xDF\x5C\xFE\x4E\x01\x01\x02\x03\x04\x05\x06\x07\xE8");
    assert_eq!(rig.lcd.picture(0, 0), Picture::new([1, 2, 3, 4, 5, 6, 7, 8]));
    assert_eq!(rig.rows()[0], "\u{E001}°¥");
    let version = rig.lcd.glass_version();
    rig.send(&[b"\xFE\x4E\x01", &font::picture('\\').unwrap().rows()[..]].concat());
    assert_eq!(rig.rows()[0], "\\°¥");
    assert!(rig.lcd.glass_version() > version);
}

#[test]
fn bars_and_digits_light_the_pixels_asked_for() {
    let lit = |bytes: &[u8]| -> u32 {
        let mut rig = Rig::new("LK162-12:new");
        rig.send(&[b"\xFE\x58", bytes].concat());
        let cells = (0..32).map(|cell| rig.lcd.picture(cell % 16, cell / 16));
        cells.flat_map(Picture::rows).map(u8::count_ones).sum()
    };
    assert_eq!(lit(b"\xFE\x76\xFE\x3D\x02\x0B"), 11 * 5);
    assert_eq!(lit(b"\xFE\x73\xFE\x3D\x02\x0B"), 11 * 2);
    assert_eq!(lit(b"\xFE\x68\xFE\x7C\x01\x01\x00\x04\xFE\x7C\x10\x02\x01\x03"), 7 * 8);
    // A seven: the top stroke of three cells, and the right column below it.
    assert_eq!(lit(b"\xFE\x6D\xFE\x6F\x01\x01\x07"), 15 * 2 + 5 * 14);
}

#[test]
fn a_lacking_command_prints_its_arguments() {
    for (model, opcode) in [("VK202-25", 0x93), ("VK204-25", 0x50), ("LK204-24-USB", 0xC0)] {
        let mut rig = Rig::new(model);
        rig.send(&[0xFE, 0x58, 0xFE, opcode, b'x']);
        assert_eq!((rig.rows()[0].as_str(), rig.lcd.counters().lacking), ("x", 1));
    }
}

#[test]
fn vfd_brightness_runs_as_each_manual_says() {
    for (model, brightness) in [("VK202-25", 64), ("VK204-25", 255)] {
        let mut rig = Rig::new(model);
        rig.send(b"\xFE\x59\x01\xFE\x59\x00");
        assert_eq!(rig.lcd.state().brightness, brightness);
    }
}

#[test]
fn only_what_was_saved_survives_a_power_cycle() {
    let mut rig = Rig::new("LK162-12");
    rig.send(b"\xFE\x93\x01\xFE\x51\xFE\x93\x00\xFE\x4A\xFE\x91\x40\xFE\x50\x41");
    rig.send(b"\xFE\x400123456789abcdefsecond          ");
    rig.lcd.power_cycle(rig.now);
    let state = rig.lcd.state();
    assert_eq!((state.autoscroll, state.underline, state.contrast), (true, false, 0x40));
    assert_eq!(rig.rows(), ["0123456789abcdef", "second"]);
    assert_eq!(rig.lcd.counters().saves, 3);
}

#[test]
fn the_serial_number_can_be_set_once() {
    assert_eq!(Rig::new("VK202-25").send(b"\xFE\x34ab\xFE\x34cd\xFE\x35"), b"ababab");
}

#[test]
fn the_lock_holds_text_and_commands_until_it_is_lifted() {
    let mut rig = Rig::new("VK204-25");
    assert_eq!(rig.send(b"\x0C\xFE\xCA\xF5\xA0\xC0no\xFE\x37\xFE\xCA\xF5\xA0\x00yes"), []);
    assert_eq!(rig.rows()[0], "yes");
}

#[test]
fn the_backlight_goes_out_after_its_minutes() {
    let mut rig = Rig::instant("LK162-12");
    rig.write(b"\xFE\x42\x02");
    rig.wait(119_999);
    assert!(rig.lcd.state().backlight);
    rig.wait(1);
    assert!(!rig.lcd.state().backlight);
}

#[test]
fn shared_pins_serve_keys_or_outputs_but_not_both() {
    let mut rig = Rig::new("LK162-12");
    rig.tap(b"A");
    assert_eq!(rig.send(b"\xFE\x57\x07"), b"A");
    assert!(!rig.lcd.state().outputs[6]);
    rig.send(b"\xFE\x25\x01\xFE\x57\x07\xFE\x57\x07");
    rig.tap(b"A");
    assert_eq!(rig.send(b""), []);
    assert!(rig.lcd.state().outputs[6]);
    assert_eq!(rig.lcd.counters().output_changes, 2);
}

#[test]
fn a_single_output_takes_no_number() {
    let mut rig = Rig::new("LCD2041");
    rig.send(b"\xFE\x58\xFE\x57x");
    assert_eq!((rig.lcd.state().outputs[0], rig.rows()[0].as_str()), (true, "x"));
}

#[test]
fn ten_keys_wait_to_be_polled() {
    let mut rig = Rig::new("VK202-25");
    rig.send(b"\xFE\x4F");
    rig.tap(b"ABCDEFGHIJK");
    assert_eq!(rig.send(&b"\xFE\x26".repeat(11)), b"\xC1\xC2\xC3\xC4\xC5\xC6\xC7\xC8\xC9J\0");
}

#[test]
fn a_held_key_repeats_or_reports_its_release() {
    let mut rig = Rig::instant("VK204-25");
    rig.send(b"\xFE\x7E\x00");
    rig.lcd.press(rig.now, b'P');
    assert_eq!(rig.wait(499), b"P");
    assert_eq!(rig.wait(401), b"PPP");
    rig.write(b"\xFE\x7E\x01");
    rig.lcd.release(rig.now, b'P');
    assert_eq!(rig.wait(1000), b"p");
    rig.send(&[&[0xFE, 0xD5][..], &(1..=50).collect::<Vec<u8>>()].concat());
    rig.tap(b"B");
    assert_eq!(rig.wait(0), [2, 27]);
}

#[test]
fn a_thermometer_reads_85_until_its_conversion_ends() {
    let mut rig = Rig::instant("VK204-25");
    assert_eq!(rig.send(b"\xFE\xC8\x02"), b"\x23\x2A\x01\x31\x02");
    rig.lcd.attach_probe([0x28, 1, 2, 3, 4, 5, 6], -10.125);
    rig.lcd.attach_probe([0x10, 1, 2, 3, 4, 5, 6], -0.5);
    let found = rig.send(b"\xFE\xC8\x02");
    assert_eq!((&found[..6], found[13], found[16]), (&b"\x23\x2A\x8A\x31\x00\x28"[..], 0, 0x0A));
    let read = |rig: &mut Rig, device: usize| {
        let rom = &found[14 * device + 5..][..8];
        rig.send(&[b"\xFE\xC8\x01\x03\x50\x48\x55", rom, b"\xBE"].concat())[5..].to_vec()
    };
    rig.send(b"\xFE\xC8\x01\x01\x10\x00\xCC\x44");
    rig.wait(749);
    assert_eq!(read(&mut rig, 0), b"\x50\x05\x4B\x46\x7F\xFF\x0C\x10\x1C\x00");
    rig.wait(1);
    assert_eq!(read(&mut rig, 0)[..2], [0x5E, 0xFF]);
    assert_eq!(read(&mut rig, 1)[..2], [0xFF, 0xFF]);
    rig.lcd.corrupt_probe([0x28, 1, 2, 3, 4, 5, 6]);
    assert_ne!(read(&mut rig, 0)[9], 0);
}

#[test]
fn the_adafruit_backpack_saves_without_being_asked() {
    let mut rig = Rig::new("adafruit");
    rig.send(b"\xFE\x58\xFE\x46\xFE\x42\x00\xFE\x99\xFFa\nb\rc");
    assert_eq!((rig.rows(), rig.lcd.counters().saves), (vec!["ab".into(), "c".into()], 0));
    rig.send(b"\xFE\x52\xFE\x52\xFE\x99\x10\xFE\xD0\x01\x02\x03");
    assert_eq!(rig.lcd.counters().saves, 4);
}

#[test]
fn no_bytes_break_any_model() {
    let mut seed = 7u32;
    let mut random = move || {
        seed = seed.wrapping_mul(1_664_525).wrapping_add(1_013_904_223);
        seed.to_be_bytes()[0]
    };
    for name in Spec::names() {
        for generation in ["old", "new"] {
            let model = format!("{name}:{generation}");
            let mut rig = Rig::with(&model, |spec| spec.timing = Timing::INSTANT);
            rig.lcd.attach_probe([0x28; 7], f32::NAN);
            for _ in 0..3000 {
                let bytes = [0xFE, random(), random() % 6, random(), random() % 24, random()];
                rig.lcd.inject(rig.now, &bytes);
            }
            let spec = rig.lcd.spec();
            let widths: Vec<_> = rig.lcd.glass().iter().map(|row| row.chars().count()).collect();
            assert_eq!(widths, vec![spec.columns; spec.rows]);
        }
    }
}
