//! The files of fonts: the user's own, and the system's.

mod file;
mod library;
mod names;

pub use file::{FontError, check, open};
pub use library::{Library, of_system};
