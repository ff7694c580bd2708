//! A simulated display: bytes in, pixels out.
//!
//! It decodes by the manuals, with tables of its own. If it shared the driver's opcodes, one wrong
//! number would pass every test.

mod cells;
mod display;
mod graphics;
mod onewire;
mod opcodes;
mod port;
mod pty;
mod rom;
mod spec;
mod state;
#[cfg(test)]
mod tests;
mod uart;
mod view;

pub use display::{Display, Logged};
pub use port::Port;
pub use spec::{Firmware, Generation, Glass, Quirks, Reading, Spec, Timing};
pub use state::{Counters, Memory, Repeat, State};
pub use view::View;
