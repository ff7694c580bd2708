//! OLED modules with an SSD1306, SSD1309, SH1106 or SH1107 controller, on I²C or SPI.

mod controller;
mod module;

use std::sync::Arc;

pub use controller::Chip;
pub use module::{Oled, OledSpec, Status};

use super::mounting::Mounting;
use super::variant::Variant;

pub(super) fn variants() -> Vec<Variant> {
    let usual = Mounting::default();
    let flipped = Mounting { quarter_turns: 2, ..usual };
    let glass = |model, suffixes: &'static [&'static str], width, height| {
        let mounting = Mounting { pixels: Some((width, height)), ..usual };
        variant(model, mounting, suffixes, Some(("pixels", suffixes[0])))
    };
    let with_large = |model, size, rows| {
        let large = Mounting { grid: Some((10, rows)), ..usual };
        [
            variant(model, usual, &[], None),
            variant(model, large, &["large"], Some(("size", size))),
            variant(model, flipped, &["flip"], Some(("flip", "on"))),
        ]
    };
    let mut variants = Vec::new();
    variants.extend(with_large("ssd1306", "10x4", 4));
    variants.extend([
        glass("ssd1306", &["96x16"], 96, 16),
        glass("ssd1306", &["72x40"], 72, 40),
        glass("ssd1306", &["64x48"], 64, 48),
        glass("ssd1306", &["64x32"], 64, 32),
        variant(
            "ssd1306",
            Mounting { quarter_turns: 1, ..usual },
            &["rotate"],
            Some(("rotate", "90")),
        ),
    ]);
    variants.extend(with_large("ssd1306-32", "10x2", 2));
    variants.push(variant("ssd1309", usual, &[], None));
    variants.extend(with_large("sh1106", "10x4", 4));
    variants.extend([
        glass("sh1106", &["72x40"], 72, 40),
        variant("sh1107", usual, &[], None),
        glass("sh1107", &["128x128"], 128, 128),
    ]);
    variants.extend(["ssd1306", "sh1106", "sh1107"].map(on_spi));
    variants.into_iter().flatten().collect()
}

fn on_spi(model: &'static str) -> Option<Variant> {
    let spec = OledSpec::named(model)?;
    Some(Variant {
        factory: Arc::new(move |now, _| Box::new(Oled::on_spi(spec, now))),
        ..variant(model, Mounting::default(), &["spi"], Some(("wiring", "dc=25,reset=27")))?
    })
}

fn variant(
    model: &'static str,
    mounting: Mounting,
    suffixes: &'static [&'static str],
    option: Option<(&'static str, &'static str)>,
) -> Option<Variant> {
    let spec = OledSpec::mounted(model, mounting)?;
    Some(Variant {
        model,
        suffixes,
        options: [("model", model)].into_iter().chain(option).collect(),
        factory: Arc::new(move |now, _| Box::new(Oled::new(spec, now))),
    })
}
