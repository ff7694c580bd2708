//! The language of `--page`: lines of `draw` with fields in them.

mod file;
mod marks;
mod parse;
mod printer;
mod watch;

pub use file::PageFile;
pub use marks::phrase;
pub use parse::Script;
pub use printer::Printer;
pub use watch::FileWatch;
