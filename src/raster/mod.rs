//! Draws a view as pixels. It knows no display, and no display knows a font.

mod bitmap;
mod canvas;
mod dither;
mod image;
mod mask;
mod pattern;
mod renderer;
mod scale;
mod shapes;
mod text;

pub use crate::screen::rect::Rect;
pub use crate::screen::shapes::Grid;
pub use bitmap::{Bitmap, bitmap};
pub use canvas::{Canvas, Color};
pub use image::backdrop;
pub use pattern::pattern;
pub use renderer::Renderer;
pub use scale::{Extent, Run, Shrinker};
pub use text::Typesetter;
