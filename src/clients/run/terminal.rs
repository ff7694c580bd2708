//! The page of a program that keeps running: its terminal, as it is now.

use std::time::{Duration, Instant};

use super::console::{Console, Layout, Picture};
use super::font::PageFont;
use super::grid::Size;
use super::page::{PACE, Page, ScreenFiles};
use crate::clients::cells::frame;
use crate::clients::error::Result;

/// After a clear, the old text stays this long where the new has not reached, so that
/// `clear; slow-command` does not flash.
const CLEAR_DELAY: Duration = Duration::from_secs(1);

pub struct Terminal {
    console: Console,
    has_output: bool,
    is_dirty: bool,
    earliest: Instant,
    /// When the rest of the old text goes.
    clear_at: Option<Instant>,
}

impl Terminal {
    pub fn new() -> Terminal {
        Terminal {
            console: Console::new((1, 1)),
            has_output: false,
            is_dirty: false,
            earliest: Instant::now(),
            clear_at: None,
        }
    }

    /// The text for a screen that neither wraps nor scrolls.
    fn paint(&mut self, mut picture: Picture) -> String {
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

impl Page for Terminal {
    fn take(&mut self, output: &[u8], layout: Layout, font: &PageFont) -> String {
        self.has_output = true;
        self.is_dirty = true;
        self.console.write(output, layout, font)
    }

    fn end_run(&mut self, font: &PageFont) {
        self.console.finish(font);
        self.is_dirty = self.has_output;
    }

    fn start_again(&mut self, size: Size, _: &PageFont) {
        self.console.resize(size);
        self.is_dirty = self.has_output;
    }

    fn due(&self) -> Option<Instant> {
        self.is_dirty.then_some(self.earliest).or(self.clear_at)
    }

    fn update(&mut self, files: &mut ScreenFiles, font: &PageFont) -> Result<()> {
        if self.due().is_none_or(|due| Instant::now() < due) {
            return Ok(());
        }
        let picture = self.console.picture(font);
        files.text.write(self.paint(picture).as_bytes())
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
