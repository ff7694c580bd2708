//! The families of displays, a folder each. `families.rs` is the one list of them.

mod crystalfontz;
mod families;
mod framebuffer;
mod hd44780;
mod look;
mod lookup;
mod matrix_orbital;
mod oled;
mod power;
mod roms;
mod rules;
mod spi;

mod tft;
mod turing;

pub use families::{
    aliases, answers_over_i2c, comes_on_spi, factory_address, is_display, is_known_by_serial,
    is_usual_address, letters, maker_of, model_named, model_on_usb, model_with_serial, models,
    must_be_named, why_not,
};
pub use framebuffer::light_in;
pub use look::Look;
pub use lookup::Lookup;
pub use roms::ROMS;
pub use spi::chip_in;
pub use tft::board_of;
