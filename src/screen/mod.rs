//! What should be shown, as characters and pictures. Nothing here knows the wire.

pub mod charlcd;
mod decode;
pub mod draw;
mod drawing;
mod effort;
mod field;
pub mod font;
mod frame;
mod glyphs;
mod image;
pub mod line;
mod pager;
pub mod picture;
pub mod rect;
pub mod shapes;
mod stage;
pub mod stand_in;
mod surface;
mod terminal;

pub use crate::text::{Cell, Part, Rgb, Style, mended, text_of};
pub use crate::text::{
    Fonts, Glyph, MIN_HEIGHT_FOR_SCRIPTS, NON_JOINER, Spacing, TATWEEL, arabic_forms,
    is_wide_symbol, starts_on_right,
};
pub use decode::{decode, plain_lines};
pub use drawing::Drawing;
pub use effort::Effort;
pub use frame::{Frame, Point};
pub use glyphs::{Glyphs, numbered, slot_number};
pub use image::{Image, Rgba};
pub use picture::Picture;
pub use stage::{Direction, KnobNames, Priority, Rank, Screen, ScreenId, Stage, View};
pub use surface::{CursorStyle, Surface, Wrap};
pub use terminal::Terminal;
