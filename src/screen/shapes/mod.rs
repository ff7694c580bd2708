//! Shapes, which are not bound to cells.

mod amount;
mod grid;
mod layer;
mod qr;
mod shape;

pub use amount::Amount;
pub use grid::{Bounds, Grid};
pub use layer::{Layer, Load, Piece};
pub use qr::{QrCode, QrError};
pub use shape::{Align, Figure, Pen, Shape};
