//! One run of writes, with a fault after byte N, for every N. The quick form takes a sample,
//! and so does the long one where there are very many.

use std::cell::Cell;

use support::Fault;
use support::sim::{Controls, Counters, Pixels, Stored, Variant};

use crate::rig::{
    Lcd, REFRESH, await_refresh, cable, cells, controls, has, hints, is_long_form, is_one_way,
    mount, on_every_variant, put,
};

/// How many bytes the quick form tries on each variant. Each variant gets other ones.
const SAMPLES: u64 = 5;
/// The long form sends each variant about this many bytes at most, in all its runs.
const LONG_FORM_BYTES: u64 = 40_000_000;

/// A file that a model lacks is passed over.
const RUN: &[(&str, &str)] = &[
    ("text", "Grüße, 21°C\nW1 V2 9 @"),
    ("contrast", "254"),
    ("brightness", "254"),
    ("color", "255 0 255"),
    ("chars/1", "12 10 8 13 1 2 3 4"),
    ("cursor_style", "underline"),
    ("backlight", "off"),
    ("backlight", "on"),
    ("gpo/1", "1"),
    ("leds/2", "green"),
    ("text", "the first row\nthe second row\nthe third row\nthe fourth row"),
    ("draw", "clear\nhbar 1 1 8 90%\ntext 1 1 \u{E001}é\n"),
];

#[derive(Debug, PartialEq)]
struct Outcome {
    cells: Vec<Pixels>,
    controls: Controls,
    stored: Stored,
}

/// The run without a fault.
struct Reference {
    /// The cells after the mount, and after each step.
    frames: Vec<Vec<Pixels>>,
    outcome: Outcome,
    counters: Counters,
}

fn reference(variant: &Variant) -> Reference {
    let mut lcd = mount(cable(variant), variant);
    let mut frames = vec![cells(&lcd)];
    for &step in RUN {
        perform(&mut lcd, step);
        frames.push(cells(&lcd));
    }
    Reference { frames, outcome: outcome(&lcd), counters: lcd.display().counters() }
}

fn outcome(lcd: &Lcd) -> Outcome {
    // Autoscroll is the painter's own tool, and may be left either way.
    let controls = Controls { autoscroll: None, ..controls(lcd) };
    Outcome { cells: cells(lcd), controls, stored: lcd.display().stored() }
}

fn perform(lcd: &mut Lcd, (file, value): (&str, &str)) {
    if has(lcd, file) {
        put(lcd, file, value);
    }
}

/// Mounts and runs until the fault has struck. Gives the number of steps done.
fn run_into_fault(variant: &Variant, fault: Fault, byte: u64) -> (Lcd, usize) {
    let mut cable = cable(variant);
    cable.fault = Some((byte, fault));
    let mut lcd = match cable.mount(&hints(variant), REFRESH) {
        Ok(lcd) if lcd.cable.fault.is_some() || fault == Fault::PowerCycle => lcd,
        // A link that fails before the mount ends lcdfs, and it is started again.
        Ok(lcd) => mount(lcd.cable, variant),
        Err(failure) => mount(failure.1, variant),
    };
    lcd.settle();
    let mut done = 0;
    while lcd.cable.fault.is_some() {
        perform(&mut lcd, RUN[done]);
        // The cable notices a fault after the last byte only when it next looks.
        lcd.step(lcd.now());
        done += 1;
    }
    (lcd, done)
}

/// Gives the byte after which the fault has struck.
fn survive(variant: &Variant, fault: Fault, byte: u64, wanted: &Reference) -> u64 {
    let what = format!("{fault:?} after byte {byte}");
    let (mut lcd, mut done) = run_into_fault(variant, fault, byte);
    let struck_at = lcd.cable.struck_at;
    match fault {
        Fault::Unplug => {
            // As the daemon does, it tries more than once.
            for _ in 0..3 {
                if !lcd.cable.is_open() {
                    lcd.replug();
                }
            }
            assert_eq!(lcd.read("info/connected"), "1\n", "{what}");
        }
        Fault::PowerCycle => await_refresh(&mut lcd),
        Fault::Kill => {
            lcd = mount(lcd.cable, variant);
            done = 0;
            if is_one_way(&mut lcd) {
                // A cut command swallows the new mount's first ones, and no answer reveals it.
                await_refresh(&mut lcd);
            }
        }
    }
    lcd.settle();
    assert!(cells(&lcd) == wanted.frames[done], "{what}: {:?}", lcd.display().glass());
    RUN[done..].iter().for_each(|&step| perform(&mut lcd, step));
    let mut found = outcome(&lcd);
    if fault == Fault::PowerCycle && wanted.counters.saves > 0 {
        // Where each level is a save, a refresh does not repeat it, so a cut can lose one.
        let Controls { contrast, brightness, colour, .. } = wanted.outcome.controls;
        found.controls = Controls { contrast, brightness, colour, ..found.controls };
    }
    assert_eq!(found, wanted.outcome, "{what}");

    let (counters, usual) = (lcd.display().counters(), wanted.counters);
    assert_eq!(counters.harmful, 0, "{what}");
    // After a power cut, the output and the pins that it shares are set again.
    let extra = if fault == Fault::PowerCycle { 2 } else { 0 };
    assert!(counters.output_changes <= usual.output_changes + extra, "{what}");
    // Only a display that saves its levels by itself saves anything in this run.
    assert!(counters.saves <= 2 * usual.saves, "{what}: {} saves", counters.saves);
    struck_at
}

fn at_every_byte(fault: Fault) {
    let (variants, runs) = (Cell::new(0), Cell::new(0));
    on_every_variant(|variant, number| {
        variants.set(variants.get() + 1);
        let wanted = reference(variant);
        let bytes = wanted.counters.bytes;
        let samples = if is_long_form() { LONG_FORM_BYTES / bytes } else { SAMPLES };
        let stride = bytes.div_ceil(samples);
        let mut struck_at = 0;
        for byte in (1 + number % stride..=bytes).step_by(stride as usize) {
            // The rest of that transaction would give the same run.
            if byte <= struck_at {
                continue;
            }
            struck_at = survive(variant, fault, byte, &wanted);
            runs.set(runs.get() + 1);
        }
    });
    println!("{fault:?}: {} runs on {} variants", runs.get(), variants.get());
}

#[test]
fn the_display_recovers_from_an_unplug_at_any_byte() {
    at_every_byte(Fault::Unplug);
}

#[test]
fn the_display_recovers_from_a_power_cut_at_any_byte() {
    at_every_byte(Fault::PowerCycle);
}

#[test]
fn the_display_recovers_from_a_kill_at_any_byte() {
    at_every_byte(Fault::Kill);
}
