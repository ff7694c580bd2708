//! `lcdfs run`: any program as a page.

mod console;
mod draw_file;
mod drawing;
mod font;
mod grid;
mod page;
mod pager;
mod program;
mod pty;
mod report;
mod serve;
mod sketch;
mod stderr;
mod terminal;
mod terminfo;

pub use serve::{Job, run};
pub use sketch::Sketch;
