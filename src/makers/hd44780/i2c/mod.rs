//! The boards that put the chip on an I²C bus.

pub mod aip31068;
pub mod buttons;
pub mod expander;
pub mod light;
pub mod pins;

use std::time::Duration;

/// A bus that does not tell its speed may be this fast.
const FAST_MODE: u32 = 400_000;

/// Eight bits and an acknowledgement.
pub fn byte_time(bus_hertz: Option<u32>) -> Duration {
    Duration::from_secs(9) / bus_hertz.unwrap_or(FAST_MODE).max(1)
}
