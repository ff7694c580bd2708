//! OLED modules with an SSD1306 or an SH1106 controller, on I²C.

mod controller;
mod module;

use std::sync::Arc;

pub use controller::Chip;
pub use module::{Oled, OledSpec, Status};

use super::variant::Variant;

pub(super) fn variants() -> Vec<Variant> {
    let mut variants = Vec::new();
    for name in ["ssd1306", "ssd1306-32", "sh1106"] {
        let Some(usual) = OledSpec::named(name) else { continue };
        let large = if usual.height == 64 { "10x4" } else { "10x2" };
        variants.extend([
            variant(usual, &[], None),
            variant(OledSpec { scale: 2, ..usual }, &["large"], Some(("size", large))),
            variant(OledSpec { is_upside_down: true, ..usual }, &["flip"], Some(("flip", "on"))),
        ]);
    }
    variants
}

fn variant(
    spec: OledSpec,
    suffixes: &'static [&'static str],
    option: Option<(&'static str, &'static str)>,
) -> Variant {
    Variant {
        model: spec.name,
        suffixes,
        options: [("model", spec.name)].into_iter().chain(option).collect(),
        factory: Arc::new(move |now, _| Box::new(Oled::new(spec, now))),
    }
}
