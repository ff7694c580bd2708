//! Where a canvas differs from what was sent, as the rectangles that are cheapest to send.
//!
//! The glass is swept from the top, a page at a time. Each run of changed columns is a rectangle,
//! which is joined to its neighbour beside or above it wherever one costs no more than two.

use std::ops::Range;

use crate::device::BlitCosts;
use crate::raster::{Canvas, Rect};

/// What is sent in one go.
#[derive(Clone)]
pub struct Piece {
    /// The rows that are right once it has been sent.
    pub rows: Range<usize>,
    pub areas: Vec<Rect>,
}

pub struct Damage {
    costs: BlitCosts,
    sent: Canvas,
    /// For each row, whether it may differ. Only these are compared.
    is_dirty: Vec<bool>,
    /// The last piece that was found, and from which row. It is asked for again until the wire has room.
    found: Option<(usize, Piece)>,
}

impl Damage {
    /// Starts with no damage, as if `sent` had been.
    pub fn new(sent: Canvas, costs: BlitCosts) -> Damage {
        Damage { costs, is_dirty: vec![false; sent.bounds().height], sent, found: None }
    }

    /// The canvas has been drawn on here.
    pub fn add(&mut self, area: Rect) {
        self.is_dirty[area.y..area.bottom()].fill(true);
        self.found = None;
    }

    /// The first piece of damage from this row down.
    pub fn next_piece(&mut self, canvas: &Canvas, from: usize) -> Option<Piece> {
        if self.found.as_ref().is_none_or(|(row, _)| *row != from) {
            self.found = Some((from, self.find_piece(canvas, from)?));
        }
        self.found.as_ref().map(|(_, piece)| piece.clone())
    }

    fn find_piece(&mut self, canvas: &Canvas, from: usize) -> Option<Piece> {
        let Rect { width, height, .. } = canvas.bounds();
        let BlitCosts { page_height, largest_piece, .. } = self.costs;
        // Those that reach the last page, from left to right, and those that have ended above it.
        let mut open: Vec<Rect> = Vec::new();
        let mut ended: Vec<Rect> = Vec::new();
        let (mut is_changed, mut runs) = (Vec::new(), Vec::new());
        let mut spent = 0;
        let mut end = from;
        while end < height && (spent == 0 || spent + width * page_height <= largest_piece) {
            let page = Rect { x: 0, y: end, width, height: page_height.min(height - end) };
            end = page.bottom();
            self.compare(canvas, page, &mut is_changed);
            for columns in spans(&is_changed) {
                self.push_joined(
                    &mut runs,
                    Rect { x: columns.start, width: columns.len(), ..page },
                );
            }
            if runs.is_empty() && open.is_empty() {
                continue;
            }
            open.append(&mut runs);
            open.sort_by_key(|area| area.x);
            std::mem::swap(&mut open, &mut runs);
            for area in runs.drain(..) {
                self.push_joined(&mut open, area);
            }
            for area in open.extract_if(.., |area| area.bottom() < end) {
                self.push_joined(&mut ended, area);
            }
            spent = self.cost(&open) + self.cost(&ended);
        }
        for area in open {
            self.push_joined(&mut ended, area);
        }
        let whole = ended.iter().copied().reduce(Rect::union)?;
        let areas = if self.cost(&[whole]) <= self.cost(&ended) { vec![whole] } else { ended };
        Some(Piece { rows: whole.y..end, areas })
    }

    pub fn record(&mut self, canvas: &Canvas, piece: &Piece) {
        for &area in &piece.areas {
            self.sent.copy_from(canvas, area);
        }
        self.is_dirty[piece.rows.clone()].fill(false);
        self.found = None;
    }

    /// Marks the columns in which a page differs. `is_changed` is left empty if none does.
    fn compare(&mut self, canvas: &Canvas, page: Rect, is_changed: &mut Vec<bool>) {
        is_changed.clear();
        for y in page.y..page.bottom() {
            self.is_dirty[y] = self.is_dirty[y] && canvas.row(y) != self.sent.row(y);
            if self.is_dirty[y] {
                is_changed.resize(page.width, false);
                let pixels = canvas.row(y).iter().zip(self.sent.row(y));
                for (is_changed, (new, old)) in is_changed.iter_mut().zip(pixels) {
                    *is_changed |= new != old;
                }
            }
        }
    }

    /// Adds an area, which takes in those before it for as long as that costs no more.
    fn push_joined(&self, areas: &mut Vec<Rect>, mut area: Rect) {
        while let Some(last) =
            areas.pop_if(|last| self.cost(&[last.union(area)]) <= self.cost(&[*last, area]))
        {
            area = last.union(area);
        }
        areas.push(area);
    }

    fn cost(&self, areas: &[Rect]) -> usize {
        areas.iter().map(|area| self.costs.rectangle + area.width * area.height).sum()
    }
}

/// Where the flags are set.
fn spans(flags: &[bool]) -> impl Iterator<Item = Range<usize>> {
    let mut end = 0;
    std::iter::from_fn(move || {
        let start = end + count_leading(&flags[end..], false);
        end = start + count_leading(&flags[start..], true);
        (start < end).then_some(start..end)
    })
}

/// It takes eight at a time, since most runs are long.
fn count_leading(flags: &[bool], value: bool) -> usize {
    let eights = flags.as_chunks().0.iter().take_while(|&&eight| eight == [value; 8]).count();
    8 * eights + flags[8 * eights..].iter().take_while(|&&flag| flag == value).count()
}

#[cfg(test)]
mod tests;
