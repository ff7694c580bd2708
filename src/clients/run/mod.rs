//! `lcdfs run`: any program as a page.

mod console;
mod font;
mod grid;
mod painter;
mod program;
mod pty;
mod serve;
mod stderr;
mod terminfo;

pub use serve::{Job, run};
