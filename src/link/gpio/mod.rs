//! Lines of a GPIO chip. No line is requested but those that the user or the named board gave.

mod chip;
mod edges;
mod inputs;
mod keys;
mod link;
mod name;
mod outputs;

pub use inputs::InputLines;
pub use keys::{BadKeys, KeyLines, Switch};
pub use link::open;
pub use name::ChipName;
pub use outputs::OutputLines;
