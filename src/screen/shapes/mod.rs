//! Shapes, which are not bound to cells.

mod amount;
mod layer;
mod layout;
mod qr;
mod shape;

pub use amount::Amount;
pub use layer::{Layer, Load, Piece};
pub use layout::{Bounds, Layout};
pub use qr::{QrCode, QrError};
pub use shape::{Align, Figure, Pen, Shape};
