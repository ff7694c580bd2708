//! Turns the pages of an alert that is too long for the glass.

use std::ops::Range;
use std::time::{Duration, Instant};

use super::field::beat;
use crate::text::Cell;

/// A page shows a second for each of its rows, and at least this long.
const SHORTEST_PAGE: Duration = Duration::from_secs(3);

#[derive(Debug)]
pub struct Pager {
    page_len: usize,
    reading_time: Duration,
    page_time: Duration,
    /// The alert's cells, without the blanks at its end.
    text: Vec<Cell>,
    /// The pages that are not blank, counted from 0.
    pages: Vec<usize>,
    started: Instant,
}

impl Pager {
    pub fn new(columns: usize, rows: usize, now: Instant) -> Pager {
        let reading_time = Duration::from_secs(rows as u64).max(SHORTEST_PAGE);
        Pager {
            page_len: (columns * rows).max(1),
            reading_time,
            page_time: reading_time,
            text: Vec::new(),
            pages: Vec::new(),
            started: now,
        }
    }

    /// Takes in the alert as it is now. A new text starts at its first page, but one that is
    /// written again or added to goes on. A `lifetime` of zero is for ever.
    pub fn follow(&mut self, cells: impl Iterator<Item = Cell>, lifetime: Duration, now: Instant) {
        let mut text: Vec<Cell> = cells.collect();
        while text.pop_if(|c| c.is_blank()).is_some() {}
        if self.pages.len() < 2 || !text.starts_with(&self.text) {
            self.started = now;
        }
        let pages = text.chunks(self.page_len).enumerate();
        let filled = pages.filter(|(_, page)| page.iter().any(|c| !c.is_blank()));
        self.pages = filled.map(|(number, _)| number).collect();
        self.text = text;
        self.page_time =
            if lifetime.is_zero() { self.reading_time } else { lifetime.min(self.reading_time) };
    }

    /// The alert has gone, so the same text would be a new one.
    pub fn forget(&mut self) {
        self.pages.clear();
    }

    /// When the round of the pages that runs at `time` is over. None if there is only one page.
    pub fn end_of_round(&self, time: Instant) -> Option<Instant> {
        let round = self.page_time * self.pages.len() as u32;
        (self.pages.len() > 1).then(|| beat(self.started, time.max(self.started), round).1)
    }

    /// The cells of the page that shows, and when it is turned.
    pub fn page(&self, now: Instant) -> (Range<usize>, Option<Instant>) {
        let (turns, next) = beat(self.started, now, self.page_time);
        let place = turns % self.pages.len().max(1) as u128;
        let start = self.pages.get(place as usize).map_or(0, |page| page * self.page_len);
        (start..start + self.page_len, (self.pages.len() > 1).then_some(next))
    }
}
