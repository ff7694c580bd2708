//! Lines of a GPIO chip. No line is requested but those that the user or the named board gave.

mod chip;
mod name;
mod outputs;

pub use name::ChipName;
pub use outputs::OutputLines;
