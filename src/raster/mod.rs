//! Draws a view as pixels. It knows no display, and no display knows a font.

mod bitmap;
mod canvas;
mod grid;
mod renderer;

use crate::screen::rect;
pub use bitmap::{Bitmap, bitmap};
pub use canvas::{Canvas, Color};
pub use grid::Grid;
pub use rect::Rect;
pub use renderer::Renderer;
