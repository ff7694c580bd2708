//! The state behind the files, without any I/O. Each part has private fields and its own timers.
//! `Panel` joins them, and states the order of calls.

mod advance;
mod connection;
mod error;
mod image_names;
mod keys;
mod layered;
mod leds;
mod levels;
mod outputs;
mod quota;
mod raw;
mod saves;
mod screens;
mod state;
mod thermometers;
mod timed;
mod tracked;
mod users;

pub use connection::{MAX_QUEUED, Setup};
pub use error::Error;
pub use keys::names::{KeyNames, NAVIGATION, WriteNumber};
pub use keys::ring::{KeyFilter, Motion};
pub use leds::Percents;
pub use levels::{LevelChange, Levels};
pub use quota::Quota;
pub use raw::RAW_BUFFER;
pub use saves::Saves;
pub use screens::{Screens, SurfaceId, lay_out};
pub use state::{Panel, Report};
pub use timed::Timed;
pub use users::{ClientId, Requester, User};
