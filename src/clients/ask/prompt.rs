//! A question's words, broken into lines, and into pages that take turns.

use std::time::{Duration, Instant};

use crate::clients::cells::{DisplayFont, cells};
use crate::text::{Cell, Part};

/// A page stands this long for each of its rows.
const READING_TIME: Duration = Duration::from_millis(1500);

pub struct Prompt {
    lines: Vec<Vec<Cell>>,
    height: usize,
    page: usize,
    turned: Instant,
}

impl Prompt {
    pub fn new(text: &str, font: DisplayFont, width: usize, height: usize) -> Prompt {
        let lines = text.trim().lines().flat_map(|line| fold(&cells(line, font), width.max(1)));
        Prompt { lines: lines.collect(), height, page: 0, turned: Instant::now() }
    }

    fn pages(&self) -> usize {
        self.lines.len().div_ceil(self.height).max(1)
    }

    /// Every page has the same number of rows, so that what stands under them keeps its place.
    pub fn page(&self) -> Vec<Vec<Cell>> {
        let line = |row| self.lines.get(self.page * self.height + row).cloned().unwrap_or_default();
        (0..self.height.min(self.lines.len())).map(line).collect()
    }

    pub fn turn(&mut self, is_forward: bool) {
        self.page = (self.page + if is_forward { 1 } else { self.pages() - 1 }) % self.pages();
        self.turned = Instant::now();
    }

    /// Turns the page if its time is up, and says when the next one's will be.
    pub fn advance(&mut self) -> Option<Instant> {
        let time = READING_TIME * self.height as u32;
        if self.turned.elapsed() >= time {
            self.turn(true);
        }
        (self.pages() > 1).then(|| self.turned + time)
    }
}

/// Breaks at blanks, and inside a word only if that is longer than a line.
fn fold(mut rest: &[Cell], width: usize) -> Vec<Vec<Cell>> {
    let mut lines = Vec::new();
    while let Some(start) = rest.iter().position(|c| !c.is_blank()) {
        rest = &rest[start..];
        // A wide character is not parted.
        let is_wide = rest.get(width).is_some_and(|cell| cell.part == Part::Right);
        let full = if is_wide && width > 1 { width - 1 } else { width };
        let blank = |head: &[Cell]| head.iter().rposition(|c| c.is_blank()).unwrap_or(full);
        let (line, after) = rest.split_at(rest.get(..=width).map_or(rest.len(), blank));
        lines.push(line.to_vec());
        rest = after;
    }
    lines
}
