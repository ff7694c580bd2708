//! Faults, in virtual time. `LCDFS_STRESS=1` turns each quick test into its long form.

mod bad_displays;
mod every_byte;
mod inputs;
mod junk;
mod model;
mod speeds;

use std::time::Duration;

use lcdfs::bench::sim::{Display, Spec};
use lcdfs::bench::{Bench, Cable, Hints, Picture};

/// The three models of the manuals.
const MODELS: [&str; 3] = ["LK162-12", "VK202-25", "VK204-25"];

const REFRESH: Duration = Duration::from_secs(60);

fn scaled<T>(quick: T, long: T) -> T {
    if std::env::var_os("LCDFS_STRESS").is_some() { long } else { quick }
}

fn spec(model: &str) -> Spec {
    Spec::named(model).unwrap()
}

fn ms(count: u64) -> Duration {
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

fn pixels(display: &Display) -> Vec<Picture> {
    let Spec { columns, rows, .. } = *display.spec();
    (0..columns * rows).map(|cell| display.picture(cell % columns, cell / columns)).collect()
}
