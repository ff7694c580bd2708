//! How much the clients may have.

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
