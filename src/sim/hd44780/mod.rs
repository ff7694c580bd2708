//! HD44780 displays on I²C and on GPIO lines, at the level of the controller's pins and its timing.

mod board;
mod controller;
mod display;
mod glass;
mod light;
mod mcp;
mod rom;
mod spec;
mod wired;

use std::sync::Arc;

pub use controller::{Modes, Tally};
pub use display::Display;
pub use spec::{Board, Chip, LightChip, Rom, Spec, Wires};
pub use wired::Wired;

use super::variant::Variant;

pub(super) fn variants() -> Vec<Variant> {
    let on = Spec::on;
    let common = |columns, rows| Spec { columns, rows, ..on(Board::Pcf8574(Wires::COMMON)) };
    let lit_by = |chip, address| on(Board::Aip31068(Some((chip, address))));
    vec![
        variant(common(16, 2), &["16x2"], &[]),
        variant(common(20, 4), &["20x4"], &[("size", "20x4")]),
        variant(common(16, 4), &["16x4"], &[("size", "16x4")]),
        variant(common(40, 2), &["40x2"], &[("size", "40x2")]),
        variant(common(8, 2), &["8x2"], &[("size", "8x2")]),
        variant(Spec { is_split: true, ..common(16, 1) }, &["16x1"], &[("size", "16x1")]),
        variant(common(16, 1), &["one-line"], &[("size", "16x1"), ("wiring", "one-line")]),
        variant(
            Spec { rom: Rom::A02, ..on(Board::Pcf8574(Wires::MJKDZ)) },
            &["a02"],
            &[("rom", "a02"), ("wiring", "mjkdz")],
        ),
        wired(20, &["gpio"], "20x4", "rs=25,rw=5,e=24,d4=23,d5=17,d6=18,d7=22,light=4"),
        wired(40, &["40x4"], "40x4", "rs=25,e=24,e2=6,d4=23,d5=17,d6=18,d7=22,light=4"),
        variant(on(Board::Mcp23008(Wires::ADAFRUIT)), &[], &[]),
        variant(on(Board::PiPlate), &[], &[]),
        variant(lit_by(LightChip::Pca9633, 0x62), &[], &[("wiring", "pca9633:0x62")]),
        variant(Spec { chip: Chip::Ws0010, ..common(16, 2) }, &["16x2"], &[]),
        variant(Spec { chip: Chip::Ws0010, ..common(20, 4) }, &["20x4"], &[("size", "20x4")]),
        Variant {
            model: "ws0010",
            suffixes: &["gpio"],
            options: vec![("model", "ws0010"), ("wiring", "rs=25,e=24,d4=23,d5=17,d6=18,d7=22")],
            factory: Arc::new(|now, _| Box::new(Wired::with_chip(Chip::Ws0010, 16, 2, now))),
        },
    ]
}

fn variant(
    spec: Spec,
    suffixes: &'static [&'static str],
    options: &[(&'static str, &'static str)],
) -> Variant {
    Variant {
        model: spec.model(),
        suffixes,
        options: [&[("model", spec.model())], options].concat(),
        factory: Arc::new(move |now, _| Box::new(Display::new(spec, now))),
    }
}

fn wired(
    columns: usize,
    suffixes: &'static [&'static str],
    size: &'static str,
    wiring: &'static str,
) -> Variant {
    Variant {
        model: "hd44780",
        suffixes,
        options: vec![("model", "hd44780"), ("size", size), ("wiring", wiring)],
        factory: Arc::new(move |now, _| Box::new(Wired::new(columns, 4, now))),
    }
}
