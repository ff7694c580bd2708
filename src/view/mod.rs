//! A display in a terminal, for the simulator and for `lcdfs view`.

mod draw;
pub mod keys;
mod shrink;
mod snapshot;
mod terminal;

#[cfg(test)]
pub use draw::Window;
pub use draw::{printed, screen};
pub use snapshot::{Colour, Glass, Palette, Snapshot};
pub use terminal::{Input, Terminal};
