//! The commands that are ordinary users of the mounted files. They know nothing of the daemon.

pub mod ask;
mod cells;
mod dialog;
mod dialog_lock;
mod editor;
mod error;
mod follow;
mod keys;
pub mod lcdproc;
pub mod menu;
mod mount;
mod polling;
pub mod run;
pub mod stats;
mod trial;
pub mod view;

pub use error::{BadInput, Error};
pub use mount::Mount;
