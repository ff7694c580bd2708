//! Keys from Linux's input devices and from GPIO lines: buttons, knobs, remote controls and keyboards.

mod open;
mod source;
mod translate;

pub use open::Unavailable;
pub use source::{KeySource, OpenKeys};
