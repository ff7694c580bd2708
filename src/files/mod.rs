//! The panel as a tree of files: names, values, handles and waits, without any I/O. It translates,
//! and holds no state of the display. `Core` states the order of calls.

mod apply;
mod change;
mod core;
mod formats;
mod groups;
mod handles;
mod journal;
mod pictures;
mod refusal;
mod rehearsal;
mod settle;
mod shots;
mod tree;
pub mod values;
mod waits;

pub use self::core::Core;
pub use formats::MAX_BYTES as MAX_PICTURE_BYTES;
pub use groups::screenshot::Maker;
pub use handles::HandleId;
pub use handles::chardev::DeviceFile;
pub use handles::locks::{Lock, LockMode, LockOwner, Span};
pub use pictures::decoding::Decoding;
pub use refusal::Refusal;
pub use rehearsal::Rehearsal;
pub use tree::content::Fingerprint;
pub use tree::node::Node;
pub use values::escape::escaped;
pub use waits::{Outcome, Ticket};

pub use crate::panel::{Setup, User};
