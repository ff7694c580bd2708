//! What the daemon and its clients must agree on about text: how bytes become characters, which
//! cells those take, and what bars and big digits are made of.

pub mod blocks;
mod cell;
mod cluster;
mod decode;
mod escapes;
mod fonts;
mod gap;
mod kana;
mod scripts;
mod spelling;
mod style;

pub use cell::{Cell, Marks, Part, mended, starts_on_right, text_of};
pub use cluster::{Cluster, Font, NON_JOINER};
pub use decode::{Decoder, decode, decode_file, plain_lines};
pub use escapes::Parser;
pub use fonts::{Fonts, Glyph, MIN_HEIGHT_FOR_SCRIPTS, Spacing, SystemFonts, Typeface};
pub use kana::is_kana;
pub use scripts::{TATWEEL, arabic_forms, is_wide_symbol};
pub use spelling::{AnyFont, spelling};
pub use style::{Rgb, Style};
