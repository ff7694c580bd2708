//! Closes the gap between what is wanted and what any display has. The driver owns only what was
//! sent. Whenever the wire has room, it borrows what is wanted and sends the cheapest next step.

mod arbiter;
mod arrival;
mod code_painter;
mod connection;
mod damage;
mod events;
mod jobs;
mod painter;
mod pattern;
mod pixel_painter;
mod placement;
mod progress;
mod queue;
mod raw;
mod route;
mod scrolling;
mod session;
mod settings;
mod slots;

pub use connection::{Driver, Found, Search};
pub use events::{Event, JobEntry, JobId, Mark, QueuedId, Wanted};
pub use painter::Preview;
pub use pattern::show_pattern;
pub use session::Session;
pub use settings::Settings;
pub use slots::plain;
