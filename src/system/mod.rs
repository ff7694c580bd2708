//! What the C library would be asked, answered alike by a static build and by any other.

mod clock;
mod names;
mod signals;

pub use clock::{local_time, now};
pub use names::{addresses_of, group_id, group_name};
pub use signals::ignore_reserved_signal;
