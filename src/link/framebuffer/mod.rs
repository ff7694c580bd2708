//! A framebuffer, with its light and the console that may be on it. None is opened but the one that
//! the user has named.

mod backlight;
mod calls;
mod console;
mod mapping;
mod name;
mod open;

pub use backlight::share_backlight;
pub use console::give_console_back;
pub use name::FramebufferName;
pub use open::{open, take_console_off};
