//! The loop that joins the link, the core and the kernel.

mod buttons;
mod channel;
pub mod claims;
mod contact;
mod error;
mod handover;
mod inputs;
mod log_queue;
mod options;
mod pending_offs;
mod presets;
mod ready;
mod reopen;
mod resume;
mod serve;
mod signals;
mod start;

pub use buttons::Buttons;
pub use contact::{contact, is_display};
pub use error::Error;
pub use handover::Handover;
pub use log_queue::LogQueue;
pub use options::{Options, Place, gpio_chip};
pub use presets::{Preset, widest_capabilities};
pub use ready::{Background, tell_systemd};
pub use signals::Signals;
pub use start::{Ending, mount, serve};
