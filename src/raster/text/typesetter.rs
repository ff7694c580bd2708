//! Draws text at any size, and remembers what it has drawn.

use std::collections::HashMap;
use std::hash::Hash;
use std::sync::Arc;

use super::blocks;
use super::cells::{self, Metrics};
use super::label::{Letter, Room, Size};
use super::letter::Scribe;
use super::order::arrange_line;
use crate::raster::bitmap::Bitmap;
use crate::raster::mask::Mask;
use crate::screen::{
    Cell, Glyphs, MIN_HEIGHT_FOR_SCRIPTS, Part, Spacing, Style, is_wide_symbol, line,
};

/// What each cache may hold, in bytes. When it is full, it starts again.
const CACHE_SIZE: usize = 192 * 1024;
/// What an entry costs beside its pixels.
const ENTRY_SIZE: usize = 128;

#[derive(Clone)]
struct Cache<K, V> {
    entries: HashMap<K, V>,
    size: usize,
}

impl<K: Hash + Eq, V: Clone> Cache<K, V> {
    fn new() -> Self {
        Cache { entries: HashMap::new(), size: 0 }
    }

    /// `make` gives a value and the number of its pixels.
    fn get(&mut self, key: K, make: impl FnOnce() -> (V, usize)) -> V {
        if let Some(value) = self.entries.get(&key) {
            return value.clone();
        }
        let (value, pixels) = make();
        if self.size + pixels > CACHE_SIZE {
            *self = Cache::new();
        }
        self.size += pixels + ENTRY_SIZE;
        self.entries.insert(key, value.clone());
        value
    }
}

#[derive(Clone)]
pub struct Typesetter {
    is_smooth: bool,
    /// What the caches were filled from.
    glyphs: Glyphs,
    metrics: Option<Metrics>,
    cells: Cache<Cell, Arc<Mask>>,
    rooms: Cache<Cell, Room>,
    letters: Cache<(Cell, Size), Arc<Letter>>,
}

/// A cell without the part of its style that leaves its ink the same.
fn ink_of(cell: Cell) -> Cell {
    Cell {
        style: Style { bold: cell.style.bold, framed: cell.style.framed, ..Style::PLAIN },
        ..cell
    }
}

impl Typesetter {
    /// Without `is_smooth`, each pixel of a mask is either full or empty.
    pub fn new(is_smooth: bool) -> Typesetter {
        Typesetter {
            is_smooth,
            glyphs: Glyphs::default(),
            metrics: None,
            cells: Cache::new(),
            rooms: Cache::new(),
            letters: Cache::new(),
        }
    }

    pub fn is_smooth(&self) -> bool {
        self.is_smooth
    }

    /// Takes the pictures and fonts that are drawn from now on.
    pub fn follow(&mut self, glyphs: &Glyphs) {
        let glyphs = glyphs.for_text();
        if glyphs != self.glyphs {
            *self = Typesetter { glyphs, ..Typesetter::new(self.is_smooth) };
        }
    }

    pub(super) fn metrics(&mut self, width: usize, height: usize) -> Metrics {
        if let Some(known) = self.metrics.filter(|m| (m.width, m.height) == (width, height)) {
            return known;
        }
        self.cells = Cache::new();
        *self.metrics.insert(Metrics::new(width, height, &self.glyphs))
    }

    /// The ink of a cell of that size.
    pub fn cell(&mut self, cell: Cell, width: usize, height: usize) -> Arc<Mask> {
        let metrics = self.metrics(width, height);
        self.cells.get(ink_of(cell), || {
            (Arc::new(cells::draw(cell, metrics, self.is_smooth, &self.glyphs)), width * height)
        })
    }

    /// One line of text, as large as fits. The mask is no larger than the box, and is cut on the
    /// right if even the smallest text is too long. Centre it vertically.
    pub fn line(
        &mut self,
        text: &str,
        is_bold: bool,
        width: usize,
        height: usize,
        glyphs: &Glyphs,
    ) -> Mask {
        self.follow(glyphs);
        let lay_out = |glyphs: &Glyphs| -> Vec<Cell> {
            let style = Style { bold: is_bold, ..Style::PLAIN };
            let cells = arrange_line(&line::cells(text, glyphs)).into_iter().take(width);
            cells.filter(|cell| cell.part != Part::Right).map(|c| Cell { style, ..c }).collect()
        };
        let high = glyphs.at_height(height);
        let cells = lay_out(&high);
        let has_scripts = cells.iter().any(|cell| {
            cell.character >= '\u{530}'
                && !is_wide_symbol(cell.character)
                && high.has_outline(cell.character)
        });
        let smallest = match (has_scripts, self.is_smooth) {
            (true, _) => MIN_HEIGHT_FOR_SCRIPTS - 2,
            (false, true) => 8,
            (false, false) => 10,
        };
        self.outlined(&cells, smallest, has_scripts, (width, height), &high)
            .unwrap_or_else(|| small(&cells, width, height, &high))
    }

    /// None if an em of `smallest` does not fit, unless `is_forced`.
    fn outlined(
        &mut self,
        cells: &[Cell],
        smallest: usize,
        is_forced: bool,
        (width, height): (usize, usize),
        glyphs: &Glyphs,
    ) -> Option<Mask> {
        // The caches serve labels of every height, so the scribe always looks in every font.
        let glyphs = &glyphs.at_height(MIN_HEIGHT_FOR_SCRIPTS);
        let is_smooth = self.is_smooth;
        let scribe =
            Scribe { glyphs, spacing: Spacing::Proportional, is_smooth, prefers_pixels: false };
        let rooms = cells.iter().map(|&cell| self.rooms.get(cell, || (Room::of(cell, scribe), 0)));
        let room = Room::of_line(rooms);
        let mut size = room.largest(width, height);
        let least = smallest.min(room.largest(usize::MAX, height).down).max(1);
        let (letters, length) = loop {
            let is_least = size.down < smallest;
            if is_least && !is_forced {
                return None;
            } else if is_least {
                size = Size { across: least, down: least };
            }
            let mut letter = |&cell: &Cell| {
                self.letters.get((cell, size), || {
                    let letter = Letter::new(cell, size, scribe);
                    let pixels = letter.sprite.mask.coverage.len();
                    (letter, pixels)
                })
            };
            let letters: Vec<Arc<Letter>> = cells.iter().map(&mut letter).collect();
            let length = letters.iter().map(|letter| letter.advance).sum::<isize>() as usize;
            if length <= width || is_least {
                break (letters, length);
            }
            size = size.smaller();
        };
        let (above, below) = size.rows(room);
        let above = letters.iter().map(|letter| -letter.sprite.top).fold(above, isize::max);
        let below = letters.iter().map(|letter| letter.sprite.bottom()).fold(below, isize::max);
        let mut mask = Mask::new(length.min(width), height.min((above + below) as usize));
        let mut x = 0;
        for Letter { sprite, advance } in letters.iter().map(Arc::as_ref) {
            mask.add(&sprite.mask, (x + sprite.left).max(0), above + sprite.top);
            x += advance;
        }
        Some(mask)
    }
}

/// A line in the pictures of 5×8.
fn small(cells: &[Cell], width: usize, height: usize, glyphs: &Glyphs) -> Mask {
    let mut mask = Mask::new(width.min(cells.len() * Bitmap::WIDTH), height.min(Bitmap::HEIGHT));
    for (&cell, left) in cells.iter().zip((0..mask.width).step_by(Bitmap::WIDTH)) {
        let picture = blocks::draw(cell, Bitmap::WIDTH, Bitmap::HEIGHT, glyphs);
        mask.add(&cells::styled(picture, cell, glyphs), left as isize, 0);
    }
    mask
}
