//! Matrix Orbital's character displays, and Adafruit's serial backpack.

mod banks;
mod cells;
mod display;
mod graphics;
mod onewire;
mod opcodes;
mod rom;
mod spec;
mod state;
#[cfg(test)]
mod tests;

use std::sync::Arc;

pub use display::{Display, Logged};
pub use spec::{Firmware, Generation, Glass, Interpretation, Quirks, Spec, Timing};
pub use state::{Memory, Repeat, State};

use super::variant::Variant;

pub(super) fn variants() -> Vec<Variant> {
    let mut specs = Vec::new();
    for usual in Spec::names().into_iter().filter_map(Spec::named) {
        let other = format!("{}:{}", usual.name, if usual.is_old() { "new" } else { "old" });
        let other = Spec::named(&other).filter(|other| other.generation != usual.generation);
        let has_i2c = !usual.is_adafruit() && !usual.name.ends_with("USB");
        let serial: Vec<Spec> = [usual].into_iter().chain(other).collect();
        specs.extend(serial.clone());
        specs.extend(serial.into_iter().filter(|_| has_i2c).map(|spec| Spec { i2c: true, ..spec }));
    }
    specs.into_iter().map(variant).collect()
}

fn variant(spec: Spec) -> Variant {
    let (suffixes, options): (&[&str], _) = match spec.generation {
        // The backpack has one firmware, and answers nothing.
        _ if spec.is_adafruit() => (&["old", "new"], vec![("model", spec.name)]),
        // Old firmware answers only on a serial line.
        Generation::Old if spec.i2c => {
            (&["old"], vec![("model", spec.name), ("generation", "old")])
        }
        Generation::Old => (&["old"], Vec::new()),
        Generation::New => (&["new"], Vec::new()),
    };
    Variant {
        model: spec.name,
        suffixes,
        options,
        factory: Arc::new(move |now, baud| {
            Box::new(Display::new(Spec { baud: baud.unwrap_or(spec.baud), ..spec.clone() }, now))
        }),
    }
}
