//! One run that uses every kind of command, with a fault after byte N, for every N.

use std::ops::Range;

use support::sim::{Counters, Display, Interpretation, Memory, Spec, State};
use support::{Bench, Cable, Fault, Hints, Picture};

use crate::{MODELS, REFRESH, mount, ms, pixels, reconnect, scaled, spec};

const PROBE: [u8; 7] = [0x28, 0xa1, 0xb2, 0xc3, 0xd4, 0xe5, 0xf6];

/// A file that a model lacks is passed over, and one without a value is read. The levels of 254
/// and the capital letters after them would be commands to a display that missed their start.
const RUN: &[(&str, &str)] = &[
    ("text", "Grüße, 21°C\nW1 V2 9 @"),
    ("contrast", "254"),
    ("brightness", "254"),
    ("keypad/debounce", "1665ms"),
    ("rows/1", "W\x01 9 3 @"),
    ("chars/1", "12 10 8 13 1 2 3 4"),
    ("cursor_style", "both"),
    ("keypad/repeat", "on"),
    ("keypad/clear", "1"),
    ("backlight", "off"),
    ("backlight", "on"),
    ("gpo/1", "1"),
    ("gpo/2", "50ms"),
    ("gpo/3", "0"),
    ("text", "the first row\nthe second row\nthe third row\nthe fourth row"),
    ("text", "the second row\nthe third row\nthe fourth row\nthe fifth row"),
    ("draw", "clear\nhbar 13 2 8 90%\n"),
    ("saved/brightness", "64"),
    ("saved/cursor_style", "underline"),
    ("saved/splash", "Starting"),
    ("saved/banks/1/1", "1 2 3 4 5 6 7 8"),
    ("saved/gpo/3", "0"),
    ("saved/key_codes", "A B C D E F G H I J K L M N O P Q R S T U V W Y X"),
    ("saved/customer_data", "rack 4"),
    ("saved/serial_number", "0x1234 confirm"),
    ("saved/i2c_address", "0x29"),
    ("saved/lock", "0 confirm"),
    ("chars/bank", "2"),
    ("onewire", ""),
    ("onewire/28.A1B2C3D4E5F6/temperature", ""),
    ("baud", "9600"),
    ("baud", "2400"),
    ("text", "\x01 the end"),
];

fn cable(spec: &Spec, fault: Option<(u64, Fault)>) -> Cable {
    let mut cable = Cable::new(spec.clone());
    cable.display.attach_probe(PROBE, 21.5);
    cable.display.record();
    cable.fault = fault;
    cable
}

/// False if it was refused.
fn perform(lcd: &mut Bench, (file, value): (&str, &str)) -> bool {
    let result = match file {
        "onewire" => lcd.list(file).map(drop),
        _ if value.is_empty() => lcd.try_read(file).map(drop),
        _ => lcd.try_write(file, value),
    };
    // A document is saved after its close, and a pulse ends by itself.
    lcd.settle();
    lcd.pass(ms(60));
    lcd.settle();
    result.is_ok()
}

#[derive(Clone)]
struct Snapshot {
    pixels: Vec<Picture>,
    state: State,
    memory: Memory,
    counters: Counters,
}

fn snapshot(display: &Display) -> Snapshot {
    // Autoscroll is the painter's own tool, and may be left either way.
    let state = State { autoscroll: false, ..display.state().clone() };
    let (memory, counters) = (display.memory().clone(), display.counters());
    Snapshot { pixels: pixels(display), state, memory, counters }
}

/// The run without a fault.
struct Reference {
    /// After the mount, and after each step.
    snapshots: Vec<Snapshot>,
    /// A cut after these bytes leaves a save half sent, which no filler can cancel.
    half_sent: Vec<Range<u64>>,
}

fn reference(spec: &Spec) -> Reference {
    let mut lcd = mount(cable(spec, None), REFRESH);
    let mut snapshots = vec![snapshot(lcd.display())];
    for &step in RUN {
        let exists = lcd.call(|core| core.resolve(step.0).is_ok());
        assert_eq!(perform(&mut lcd, step), exists, "{step:?}");
        snapshots.push(snapshot(lcd.display()));
    }
    const SAVES: [u8; 10] = [0x33, 0x34, 0x39, 0x40, 0x91, 0x98, 0xa4, 0xc1, 0xc3, 0xd5];
    let (mut start, mut half_sent) = (0, Vec::new());
    for logged in lcd.cable.display.take_log() {
        let end = start + logged.bytes.len() as u64;
        if logged.bytes.get(1).is_some_and(|code| SAVES.contains(code) || *code == 0xcb) {
            half_sent.push(start + 2..end);
        }
        start = end;
    }
    Reference { snapshots, half_sent }
}

/// Runs until the fault has struck. Gives the step at which it did, and whether that was taken.
fn run_into_fault(lcd: &mut Bench) -> (usize, bool) {
    lcd.settle();
    let mut last = (0, true);
    for (index, &step) in RUN.iter().enumerate() {
        if lcd.cable.fault.is_none() {
            break;
        }
        last = (index + 1, perform(lcd, step));
    }
    assert_eq!(lcd.cable.fault, None);
    last
}

fn survive(spec: &Spec, reference: &Reference, fault: Fault, byte: u64) {
    let what = format!("{} {:?}, {fault:?} after byte {byte}", spec.name, spec.interpretation);
    let (mut lcd, (step, was_taken)) =
        match cable(spec, Some((byte, fault))).mount(&Hints::default(), REFRESH) {
            Ok(mut lcd) if lcd.cable.fault.is_some() || fault == Fault::PowerCycle => {
                let place = run_into_fault(&mut lcd);
                (lcd, place)
            }
            // A link that fails before the mount ends lcdfs, and it is started again.
            Ok(lcd) => (mount(lcd.cable, REFRESH), (0, true)),
            Err(failure) => (mount(failure.1, REFRESH), (0, true)),
        };
    let (before, after) =
        (&reference.snapshots[step.saturating_sub(1)], &reference.snapshots[step]);
    let mut wanted = if was_taken { after.clone() } else { before.clone() };
    let what = format!("{what}, in step {:?}", step.checked_sub(1).map(|step| RUN[step]));

    let mut extra_clicks = 0;
    match fault {
        _ if step == 0 && lcd.core.is_connected() && fault != Fault::PowerCycle => {}
        Fault::Unplug => assert!(reconnect(&mut lcd), "{what}: {}", lcd.status("state")),
        Fault::PowerCycle => {
            lcd.pass(REFRESH);
            // Output 1 and the shared pins have fallen back, and are set again.
            extra_clicks = 2;
        }
        Fault::Kill => {
            lcd = match lcd.cable.mount(&Hints::default(), REFRESH) {
                Ok(lcd) => lcd,
                Err(failure) => panic!("{what}: {}", failure.0),
            };
            let commands = lcd.display().counters().output_commands;
            lcd.settle();
            assert_eq!(lcd.display().counters().output_commands, commands, "{what}");
            wanted = reference.snapshots[1].clone();
            lcd.write(RUN[0].0, RUN[0].1);
            // What the new mount only assumes stays as the old one left it.
            let State { contrast, brightness, backlight, debounce, pins_are_outputs, .. } =
                *lcd.display().state();
            let outputs = lcd.display().state().outputs.clone();
            #[rustfmt::skip]
            let state = State { contrast, brightness, backlight, debounce, pins_are_outputs, outputs, ..wanted.state };
            wanted.state = state;
        }
    }
    lcd.settle();

    let found = snapshot(lcd.display());
    assert!(found.pixels == wanted.pixels, "{what}: {:?}", lcd.display().glass());
    assert_eq!(found.state, wanted.state, "{what}");
    assert!(
        found.counters.output_changes <= after.counters.output_changes + extra_clicks,
        "{what}"
    );
    assert!(found.counters.saves <= after.counters.saves, "{what}: a save too many");
    // Whatever ends a save that was cut, it locks nothing and switches nothing on.
    assert_eq!(found.memory.startup.lock, 0, "{what}");
    assert!(!found.memory.startup.outputs.contains(&true), "{what}");
    let is_half_sent = reference.half_sent.iter().any(|bytes| bytes.contains(&byte));
    if !(fault == Fault::Unplug && is_half_sent) {
        expect_old_or_new(&found.memory, &before.memory, &after.memory, fault, &what);
    }
}

/// The cursor's style is two saves, of which the first alone may have been made. A power cut goes
/// unseen, so it can also lose the first and let the second follow.
fn expect_old_or_new(found: &Memory, old: &Memory, new: &Memory, fault: Fault, what: &str) {
    let (mut first, mut second) = (old.clone(), old.clone());
    first.startup.underline = new.startup.underline;
    if fault == Fault::PowerCycle {
        second.startup.block = new.startup.block;
    }
    assert!([old, &first, &second, new].contains(&found), "{what}: {found:?}");
}

fn at_every_byte(fault: Fault) {
    for (index, model) in MODELS.into_iter().enumerate() {
        for interpretation in scaled(vec![Interpretation::all()[index * 3]], Interpretation::all())
        {
            let spec = Spec { interpretation, ..spec(model) };
            let reference = reference(&spec);
            let bytes = reference.snapshots[RUN.len()].counters.bytes;
            println!("{model}: {fault:?} within {bytes} bytes");
            // The quick form leaves out no byte of the first meeting, or of a short save.
            let is_delicate = |byte: &u64| {
                let mut saves = reference.half_sent.iter();
                *byte < 40 || saves.any(|save| save.contains(byte) && save.end - save.start < 4)
            };
            for byte in (1..=bytes).filter(|byte| byte % scaled(23, 1) == 0 || is_delicate(byte)) {
                survive(&spec, &reference, fault, byte);
            }
        }
    }
}

#[test]
fn the_glass_converges_after_an_unplug_at_any_byte() {
    at_every_byte(Fault::Unplug);
}

#[test]
fn the_glass_converges_after_a_power_cut_at_any_byte() {
    at_every_byte(Fault::PowerCycle);
}

#[test]
fn the_glass_converges_after_a_kill_at_any_byte() {
    at_every_byte(Fault::Kill);
}
