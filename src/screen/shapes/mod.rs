//! Shapes, which are not bound to cells.

mod layer;
mod layout;
mod shape;

pub use layer::{Layer, Piece};
pub use layout::{Bounds, Layout};
pub use shape::{Figure, Shape};
