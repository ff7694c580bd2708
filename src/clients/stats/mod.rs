//! `lcdfs stats`: the machine's figures, each page on a screen of its own.

mod area;
mod field;
mod figure;
mod glass;
mod layout;
mod list;
mod pages;
mod readings;
mod script;
mod serve;
mod shown;
mod sources;
mod template;
mod units;
mod value;

pub use field::Field;
pub use layout::draw_with;
pub use list::list;
pub use pages::Page;
pub use script::{PageFile, Script};
pub use serve::{print, serve};
pub use shown::Source;
pub use sources::raid::{md, zfs};
pub use template::Template;
pub use value::{Degrees, Measure};
