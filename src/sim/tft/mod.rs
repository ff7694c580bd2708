//! Colour panels on SPI with an ST7789, ST7735 or ILI9341 controller, and the boards that carry them.

mod controller;
mod module;
mod spec;

use std::sync::Arc;

pub use module::Tft;
pub use spec::TftSpec;

use super::mounting::Mounting;
use super::variant::Variant;

pub(super) fn variants() -> Vec<Variant> {
    let variant = |product: &spec::Product| {
        let spec = TftSpec::mounted(product.name, Mounting::default())?;
        let wiring = (!product.is_board).then_some(("wiring", "dc=25,reset=27,light=24"));
        Some(Variant {
            model: product.name,
            suffixes: &[],
            options: [("model", product.name)].into_iter().chain(wiring).collect(),
            factory: Arc::new(move |_, _| Box::new(Tft::new(spec))),
        })
    };
    spec::PRODUCTS.iter().filter_map(variant).collect()
}
