//! Faults, in virtual time. `LCDFS_STRESS=1` turns each quick test into its long form.

mod bad_displays;
mod crystalfontz;
mod deaf;
mod every_byte;
mod inputs;
mod jobs;
mod junk;
mod late_answers;
mod model;
mod servers;
mod sources;
mod speeds;
mod typing;

use std::time::Duration;

use support::sim::{Display, Spec};
use support::{Bench, Cable, HandleId, Hints, Picture};

/// The three models of the manuals.
const MODELS: [&str; 3] = ["LK162-12", "VK202-25", "VK204-25"];

const REFRESH: Duration = Duration::from_secs(60);

fn scaled<T>(quick: T, long: T) -> T {
    if std::env::var_os("LCDFS_STRESS").is_some() { long } else { quick }
}

fn spec(model: &str) -> Spec {
    Spec::named(model).unwrap()
}

const fn ms(count: u64) -> Duration {
    Duration::from_millis(count)
}

#[track_caller]
fn mount(cable: Cable, refresh: Duration) -> Bench {
    let mut lcd = match cable.mount(&Hints::default(), refresh) {
        Ok(lcd) => lcd,
        Err(failure) => panic!("{}", failure.0),
    };
    lcd.settle();
    lcd
}

/// As the daemon does, it tries more than once.
fn reconnect(lcd: &mut Bench) -> bool {
    (0..3).any(|_| {
        lcd.replug();
        lcd.core.is_connected()
    })
}

/// Lets time pass, and opens a lost link again twice a second.
fn pass_reconnecting(lcd: &mut Bench, time: Duration) {
    let end = lcd.now() + time;
    while lcd.now() < end {
        if !lcd.cable.is_open() {
            lcd.replug();
        }
        lcd.pass(ms(500));
    }
}

/// How long it takes until `is_so`.
fn time_until(lcd: &mut Bench, is_so: impl Fn(&Display) -> bool) -> Duration {
    let start = lcd.now();
    lcd.pass_until(|lcd| is_so(lcd.display()));
    lcd.now() - start
}

fn top_row(display: &Display) -> String {
    display.glass()[0].trim_end().to_owned()
}

fn open_keys(lcd: &mut Bench) -> HandleId {
    lcd.open("keys", libc::O_RDONLY).unwrap()
}

/// No key has come so far, and a real one still does.
#[track_caller]
fn expect_only_real_keys(lcd: &mut Bench, keys: HandleId, what: &str) {
    assert_eq!(lcd.lines(keys), [""; 0], "{what}");
    lcd.tap(b'B');
    lcd.pass(ms(1000));
    assert_eq!(lcd.lines(keys), ["B"], "{what}");
}

fn pixels(display: &Display) -> Vec<Picture> {
    let Spec { columns, rows, .. } = *display.spec();
    (0..columns * rows).map(|cell| display.picture(cell % columns, cell / columns)).collect()
}
