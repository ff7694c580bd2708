//! The page of a program that runs again and again: its last output, a screenful at a time.

use std::time::{Duration, Instant};

use super::console::{Console, Layout};
use super::font::PageFont;
use super::grid::Size;
use super::page::{Page, ScreenFiles};
use super::pager::Pager;
use crate::clients::cells::frame;
use crate::clients::error::Result;
use crate::text::Cell;

/// The rest of a longer output is dropped.
const MAX_ROWS: usize = 1000;
/// A page shows a second for each of its rows, and at least as long as a screen's usual turn.
const SHORTEST_READING: Duration = Duration::from_secs(4);

type Rows = Vec<Vec<Cell>>;

pub struct Report {
    size: Size,
    /// The output of the run that has not ended yet.
    unfinished: Console,
    /// The output of the last run, if there was one.
    finished: Option<Console>,
    /// Those of its pages that are not blank, since a blank screen would get no more turns.
    pages: Vec<Rows>,
    /// Where the run has left the cursor, which counts only on a single page.
    cursor: (usize, usize),
    pager: Pager,
    /// Since when the screen has needed a write.
    dirty_since: Option<Instant>,
}

impl Report {
    pub fn new() -> Report {
        Report {
            size: (1, 1),
            unfinished: Console::keeping((1, 1), MAX_ROWS),
            finished: None,
            pages: Vec::new(),
            cursor: (0, 0),
            pager: Pager::default(),
            dirty_since: None,
        }
    }

    fn lay_out(&mut self, font: &PageFont) {
        let Some(console) = &mut self.finished else { return };
        self.cursor = console.picture(font).cursor;
        let rows = console.transcript(font);
        let has_text = |page: &&[Vec<Cell>]| page.iter().flatten().any(|cell| !cell.is_blank());
        let pages: Vec<Rows> = rows.chunks(self.size.1).filter(has_text).map(Vec::from).collect();
        if pages != self.pages {
            self.pager.replace(pages.len());
            self.pages = pages;
        }
        self.dirty_since = Some(Instant::now());
    }

    /// The text for a screen that neither wraps nor scrolls.
    fn text(&self) -> String {
        let mut rows = self.pages.get(self.pager.page()).cloned().unwrap_or_default();
        rows.resize(self.size.1, Vec::new());
        rows.iter_mut().for_each(|row| row.resize(self.size.0, Cell::BLANK));
        let rows = frame(rows.iter().map(Vec::as_slice));
        let (column, row) = self.cursor;
        format!("\x1b[H{}\x1b[{};{}H", rows.trim_end_matches('\n'), row + 1, column + 1)
    }
}

impl Page for Report {
    fn take(&mut self, output: &[u8], layout: Layout, font: &PageFont) -> String {
        self.unfinished.write(output, layout, font)
    }

    fn end_run(&mut self, font: &PageFont) {
        self.unfinished.finish(font);
        let next = Console::keeping(self.size, MAX_ROWS);
        self.finished = Some(std::mem::replace(&mut self.unfinished, next));
        self.lay_out(font);
    }

    fn start_again(&mut self, size: Size, font: &PageFont) {
        self.size = size;
        self.unfinished.resize(size);
        self.finished.iter_mut().for_each(|console| console.resize(size));
        self.pages.clear();
        self.pager = Pager::default();
        self.lay_out(font);
    }

    fn due(&self) -> Option<Instant> {
        self.dirty_since.or(self.pager.due())
    }

    fn follows_turn(&self) -> bool {
        self.pages.len() > 1
    }

    fn update(&mut self, files: &mut ScreenFiles, _: &PageFont) -> Result<()> {
        if self.dirty_since.take().is_some() {
            files.text.write(self.text().as_bytes())?;
        }
        if self.follows_turn() {
            files.turn.refresh()?;
            let reading_time = Duration::from_secs(self.size.1 as u64).max(SHORTEST_READING);
            let page_time = reading_time.min(files.turn.duration());
            if self.pager.advance(files.turn.is_visible(), page_time, Instant::now()) {
                files.text.write(self.text().as_bytes())?;
            }
        }
        Ok(())
    }
}
