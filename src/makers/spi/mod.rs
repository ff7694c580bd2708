//! What the families on SPI share.

mod port;
mod wiring;

pub use port::SpiPort;
pub use wiring::{SpiWiring, chip_in};
