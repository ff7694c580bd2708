//! `lcdfs lcdproc`: a server for the clients of LCDproc, protocol 0.3.
//!
//! `Server` is all of the protocol, without sockets, files or a clock. `serve` joins it to the
//! sockets, and `presenter` to the mount.

mod backlight;
mod canvas;
mod charset;
mod client;
mod commands;
mod digits;
mod keypad;
pub mod limits;
mod menu;
mod outputs;
mod presenter;
mod rotation;
mod screen;
mod serve;
mod server;
mod view;
mod widget;
mod words;

pub use canvas::TICK;
pub use charset::Charset;
pub use client::ClientId;
pub use serve::serve;
pub use server::{Server, Setup};
pub use view::Layer;
