//! `lcdfs stats`: the machine's figures, each page on a screen of its own.

mod field;
mod figure;
mod layout;
mod list;
mod pages;
mod readings;
mod serve;
mod sources;
mod template;
mod units;
mod value;

pub use list::list;
pub use pages::{Page, draw_with};
pub use serve::serve;
pub use template::Template;
pub use value::Degrees;
