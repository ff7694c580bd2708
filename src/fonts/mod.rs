//! The files of fonts: the user's own, and the system's.

mod file;
mod library;
mod names;

pub use file::open;
pub use library::{Library, of_system};
