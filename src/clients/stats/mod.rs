//! `lcdfs stats`: the machine's figures, each page on a screen of its own.

mod background;
mod figure;
mod layout;
mod machine;
mod netlink;
mod network;
mod pages;
mod readings;
mod sensors;
mod serve;
mod template;
mod units;

pub use pages::{Page, draw_with};
pub use serve::serve;
pub use template::Template;
