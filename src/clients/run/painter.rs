//! From a console's picture to what is written to `text`.

use std::time::{Duration, Instant};

use super::console::Picture;
use crate::clients::cells::frame;

/// The least time between two writes to the screen, so that a flood does not occupy the mount.
const PACE: Duration = Duration::from_millis(20);
/// After a clear, the old text stays this long where the new has not reached, so that
/// `clear; slow-command` does not flash.
const CLEAR_DELAY: Duration = Duration::from_secs(1);

pub struct Painter {
    is_dirty: bool,
    earliest: Instant,
    /// When the rest of the old text goes.
    clear_at: Option<Instant>,
}

impl Painter {
    pub fn new() -> Painter {
        Painter { is_dirty: false, earliest: Instant::now(), clear_at: None }
    }

    pub fn mark_dirty(&mut self) {
        self.is_dirty = true;
    }

    pub fn is_dirty(&self) -> bool {
        self.is_dirty
    }

    /// When `paint` is next needed.
    pub fn due(&self) -> Option<Instant> {
        self.is_dirty.then_some(self.earliest).or(self.clear_at)
    }

    /// The text for a screen that neither wraps nor scrolls.
    pub fn paint(&mut self, mut picture: Picture) -> String {
        let now = Instant::now();
        self.is_dirty = false;
        self.earliest = now + PACE;
        let left = self.clear_at.filter(|&end| end > now);
        self.clear_at = picture.is_new.then_some(now + CLEAR_DELAY).or(left);

        let (column, row) = picture.cursor;
        if self.clear_at.is_some() && row < picture.rows.len() {
            keep_what_is_reached(&mut picture);
        }
        let rows = frame(picture.rows.iter().map(Vec::as_slice));
        // A newline would blank the rest of the last row.
        let rows = rows.strip_suffix('\n').unwrap_or_default();
        let start = if picture.is_new { "\x0c" } else { "\x1b[H" };
        format!("{start}{rows}\x1b[{};{}H", row + 1, column + 1)
    }
}

/// Drops the blanks that follow both the text and the cursor.
fn keep_what_is_reached(Picture { rows, cursor: (column, row), .. }: &mut Picture) {
    let last_text = rows.iter().rposition(|cells| cells.iter().any(|c| !c.is_blank()));
    rows.truncate(last_text.unwrap_or(0).max(*row) + 1);
    let cursor = if rows.len() == *row + 1 { *column } else { 0 };
    if let Some(last) = rows.last_mut() {
        last.truncate(
            last.iter().rposition(|c| !c.is_blank()).map_or(0, |end| end + 1).max(cursor),
        );
    }
}
