//! What should be shown, as characters and pictures. Nothing here knows the wire.

mod cell;
pub mod charlcd;
mod decode;
pub mod draw;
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
mod surface;
mod terminal;

pub use cell::Cell;
pub use decode::{decode, plain_lines};
pub use frame::{Frame, Point};
pub use glyphs::{Glyphs, numbered, slot_number};
pub use image::{Image, Rgba};
pub use picture::Picture;
pub use stage::{Direction, KnobNames, Priority, Rank, Screen, ScreenId, Stage, View};
pub use surface::{CursorStyle, Surface, Wrap};
pub use terminal::Terminal;
