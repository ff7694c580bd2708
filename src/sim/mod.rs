//! Simulated displays: bytes in, pixels out. Each family has a folder, and the rest is shared.
//!
//! A family decodes by its manuals, with tables of its own. If it shared the driver's opcodes, one
//! wrong number would pass every test.

pub mod crystalfontz;
pub mod framebuffer;
pub mod hd44780;
pub mod matrix_orbital;
mod mounting;
pub mod oled;
mod pixels;
mod port;
mod pty;
mod reading;
mod simulated;
mod spi;
pub mod tft;
mod thermometer;
pub mod turing;
mod uart;
mod variant;
mod view;

pub use mounting::Mounting;
pub use pixels::Pixels;
pub use port::Port;
pub use simulated::{
    Connector, Controls, Counters, Description, Keypad, Simulated, Stored, VideoMemory,
    transaction_time,
};
pub use spi::SpiModule;
pub use thermometer::Thermometer;
pub use variant::Variant;
pub use view::View;

/// The one list of the families. Each gives a model's usual variant before its others.
const FAMILIES: &[fn() -> Vec<Variant>] = &[
    matrix_orbital::variants,
    hd44780::variants,
    oled::variants,
    crystalfontz::variants,
    framebuffer::variants,
    turing::variants,
    tft::variants,
];

/// Every model of every family, with each firmware and connector that it has.
pub fn variants() -> Vec<Variant> {
    FAMILIES.iter().flat_map(|family| family()).collect()
}

/// What is simulated when the user names no model.
pub const USUAL_MODEL: &str = "VK204-25";

/// The names that there are instead.
#[derive(Debug, thiserror::Error)]
pub enum NotSimulated {
    #[error("the simulator has these: {}", .0.join(", "))]
    Model(Vec<&'static str>),
    #[error("the simulator has this model as {}", .0.join(", "))]
    Variant(Vec<String>),
}

/// The first variant of this name.
pub fn find(name: &str) -> Result<Variant, NotSimulated> {
    let variants = variants();
    variants.iter().find(|variant| variant.is_called(name)).cloned().ok_or_else(|| {
        let model = name.split(':').next().unwrap_or(name);
        let own: Vec<&Variant> = variants.iter().filter(|it| it.is_called(model)).collect();
        let Some(Variant { model, .. }) = own.first() else {
            let mut models: Vec<&str> = Vec::new();
            for Variant { model, .. } in &variants {
                if !models.contains(model) {
                    models.push(model);
                }
            }
            return NotSimulated::Model(models);
        };
        let mut names = vec![model.to_string()];
        for suffix in own.iter().flat_map(|variant| variant.suffixes) {
            let name = format!("{model}:{suffix}");
            if !names.contains(&name) {
                names.push(name);
            }
        }
        NotSimulated::Variant(names)
    })
}
