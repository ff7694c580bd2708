//! `lcdfs lcdproc`: a server for the clients of LCDproc, protocol 0.3.
//!
//! `Server` is all of the protocol, without sockets, files or a clock. `serve` joins it to the
//! sockets, and `panel` to the mount.

mod canvas;
mod client;
mod commands;
mod menu;
mod panel;
mod rotation;
mod screen;
mod serve;
mod server;
#[cfg(test)]
mod tests;
mod widget;
mod words;

use std::time::Duration;

pub use serve::serve;
pub use server::{ClientId, Cursor, Layer, Server, Setup, View};

/// The protocol's unit of time.
const TICK: Duration = Duration::from_millis(125);

pub mod limits {
    pub const CLIENTS: usize = 64;
    /// In bytes.
    pub const LINE: usize = 8192;
    /// Frames in frames, and menus in menus.
    pub const DEPTH: usize = 16;

    // The rest are for each client.
    pub const SCREENS: usize = 64;
    pub const WIDGETS: usize = 1024;
    pub const MENU_ITEMS: usize = 1024;
    pub const KEYS: usize = 64;
    /// The characters of all its names and texts.
    pub const TEXT: usize = 128 << 10;
    /// The bytes of replies that it has not taken. Further ones are dropped.
    pub const BACKLOG: usize = 64 << 10;
}
