//! The panel as a tree of files: names, values, handles and waits, without any I/O. It translates,
//! and holds no state of the display. `Core` states the order of calls.

mod access;
mod chardev;
mod chars;
mod config;
mod content;
mod core;
mod draw;
mod entry;
mod escape;
mod handles;
mod help;
mod intake;
mod journal;
mod key_map;
mod keypad;
mod keys;
mod leds;
mod levels;
mod listing;
mod locks;
mod mtimes;
mod names;
mod node;
mod order;
mod outputs;
mod picture;
mod refusal;
mod report;
mod request;
mod saved;
mod screens;
mod screenshot;
mod settle;
mod table;
mod text;
mod tree;
pub mod values;
mod waits;
mod writer;
mod writing;

pub use self::core::Core;
pub use chardev::DeviceFile;
pub use content::Fingerprint;
pub use escape::escaped;
pub use handles::HandleId;
pub use locks::{Lock, LockMode, LockOwner, Span};
pub use node::Node;
pub use refusal::Refusal;
pub use waits::{Outcome, Ticket};

pub use crate::panel::{Setup, User};
