//! Text as pixels.

mod blocks;
mod cells;
mod hinting;
mod label;
mod letter;
mod order;
mod outline;
mod paint;
mod typesetter;

pub use order::arrange;
pub use paint::{blend, colors, paint};
pub use typesetter::Typesetter;
