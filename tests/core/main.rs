//! What each file does, judged by the simulator's glass, in virtual time and without a mount.

mod architecture;
mod chars;
mod devices;
mod draw;
mod draw_shapes;
mod draw_turns;
mod exit;
mod fields;
mod i2c;
mod images;
mod input;
mod kana;
mod keypad;
mod languages;
mod lcdproc;
mod leds;
mod lingering;
mod onewire;
mod outputs;
mod pages;
mod presets;
mod privacy;
mod raw;
mod remote;
mod rows;
mod saved;
mod screens;
mod settings;
mod shapes;
mod sight;
mod status;
mod text;
mod typeface;
mod words;

use std::time::{Duration, Instant};

use proptest::test_runner::{Config, RngSeed};
use support::sim::{self, Simulated, Spec};
use support::{Bench, Cable, Hints, Outcome, Ticket, model_named};

/// The three models of the manuals.
const MODELS: [&str; 3] = ["LK162-12", "VK202-25", "VK204-25"];

const HEART: &str = "0 10 31 31 14 4 0 0\n";

fn spec(model: &str) -> Spec {
    Spec::named(model).unwrap()
}

fn named(model: &str) -> Hints {
    Hints { model: model_named(model), ..Hints::default() }
}

/// A model of any family, by the simulator's name for it.
fn mount(model: &str) -> Bench<dyn Simulated> {
    let now = Instant::now();
    let cable = Cable::to(sim::find(model).unwrap().build(now, None), now);
    cable.mount(&named(model), Duration::from_secs(60)).ok().unwrap()
}

fn ms(count: u64) -> Duration {
    Duration::from_millis(count)
}

fn seeded(cases: u32) -> Config {
    Config { cases, rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..Config::default() }
}

/// The glass without trailing blanks or blank rows, its rows between `|`.
fn shown(lcd: &mut Bench) -> String {
    let rows: Vec<String> = lcd.glass().iter().map(|row| row.trim_end().to_owned()).collect();
    rows.join("|").trim_end_matches('|').to_owned()
}

/// The bytes that `act` causes on the wire.
fn wire(lcd: &mut Bench, act: impl FnOnce(&mut Bench)) -> Vec<u8> {
    lcd.settle();
    lcd.cable.writes.clear();
    act(lcd);
    lcd.settle();
    lcd.cable.writes.concat()
}

/// Starts a write that has to wait, and leaves it waiting.
#[track_caller]
fn begin(lcd: &mut Bench, path: &str, lines: &str) -> Ticket {
    let id = lcd.open(path, libc::O_WRONLY).unwrap();
    let outcome = lcd.call(|core| core.write(id, 0, lines.as_bytes())).unwrap().outcome();
    let Outcome::Pending(ticket) = outcome else { panic!("{path} did not wait") };
    ticket
}

/// The write must fail, send nothing, and leave a sentence with `cure` in it.
#[track_caller]
fn refused(lcd: &mut Bench, path: &str, value: &str, errno: i32, cure: &str) {
    let sent =
        wire(lcd, |lcd| assert_eq!(lcd.try_write(path, value), Err(errno), "{path}: {value}"));
    let sentence = lcd.last_error();
    assert!(sentence.starts_with(path) && sentence.contains(cure), "{value}: {sentence}");
    assert_eq!(sent, [], "{path}: {value}");
}
