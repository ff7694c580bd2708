//! What the server wants the display to show.

use std::time::Instant;

use super::client::ClientId;
use super::screen::Cursor;
use crate::text::Cell;

/// Where a view stands among the display's other screens.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Layer {
    Hidden,
    Background,
    Normal,
    Foreground,
    Input,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct View {
    pub layer: Layer,
    /// Whose screen it is. None for a menu.
    pub client: Option<ClientId>,
    /// As many as the display has, each of its width.
    pub rows: Vec<Vec<Cell>>,
    pub cursor: Option<Cursor>,
    /// None unless a client that shows has a wish.
    pub backlight: Option<bool>,
    /// `backlight` is a phase of blinking.
    pub blinks: bool,
    /// When to call `advance`, if nothing happens before.
    pub deadline: Option<Instant>,
}
