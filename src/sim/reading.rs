//! Reads a cell of any size as the picture of 6×8 that stands for the same character.

use std::collections::HashMap;
use std::sync::{Arc, LazyLock, Mutex, PoisonError};

use super::pixels::Pixels;
use crate::raster::{Bitmap, Typesetter};
use crate::screen::draw::{SIX_FROM_LEFT, SIX_FROM_RIGHT};
use crate::screen::{Cell, Fonts, Glyphs, Style, font};

/// Which pixels of a cell are lit, row after row.
type Ink = Vec<bool>;
type Alphabet = HashMap<Ink, Bitmap>;

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Range {
    /// ASCII, lines and blocks.
    Usual,
    Other,
}

impl Range {
    fn cells(self) -> Vec<Cell> {
        let has_picture = |&c: &char| font::picture(c).is_some();
        let bars = SIX_FROM_LEFT.into_iter().chain(SIX_FROM_RIGHT);
        let bars = bars.map(|c| Cell::new(c).with_style(Style::BAR));
        match self {
            Range::Usual => {
                let blocks =
                    ('─'..='▟').chain('\u{1fb80}'..='\u{1fb8b}').chain('\u{e010}'..='\u{e017}');
                (' '..='~').chain(blocks.filter(has_picture)).map(Cell::new).chain(bars).collect()
            }
            Range::Other => {
                let all = ('\u{a1}'..='\u{2bff}').chain('\u{1f300}'..='\u{1faff}');
                all.filter(has_picture).map(Cell::new).collect()
            }
        }
    }
}

fn alphabet(range: Range, width: usize, height: usize) -> Arc<Alphabet> {
    type Known = HashMap<(Range, usize, usize), Arc<Alphabet>>;
    static KNOWN: LazyLock<Mutex<Known>> = LazyLock::new(Mutex::default);
    let learn = || {
        let glyphs = Glyphs::of_pixels(Fonts::default(), height);
        let mut alphabet = Alphabet::new();
        for is_smooth in [false, true] {
            let mut typesetter = Typesetter::new(is_smooth);
            typesetter.follow(&glyphs);
            for cell in range.cells() {
                let mask = typesetter.cell(cell, width, height);
                let mut bitmap = Bitmap::of(cell.character, &glyphs);
                if cell.style.framed {
                    bitmap.0[7] = 0;
                }
                alphabet
                    .entry(mask.coverage.iter().map(|&level| level > 0).collect())
                    .or_insert(bitmap);
            }
        }
        Arc::new(alphabet)
    };
    let mut known = KNOWN.lock().unwrap_or_else(PoisonError::into_inner);
    known.entry((range, width, height)).or_insert_with(learn).clone()
}

/// What is no character of the built-in font is taken for a picture of 5×8 that fills the cell.
pub fn read(width: usize, height: usize, is_lit: impl Fn(usize, usize) -> bool) -> Pixels {
    let dots = |columns: usize| {
        let dot = |x: usize, y: usize| {
            is_lit((2 * x + 1) * width / (2 * columns), (2 * y + 1) * height / 16)
        };
        let row = |y| (0..columns).fold(0, |bits, x| bits << 1 | u8::from(dot(x, y)));
        Pixels { width: 6, rows: std::array::from_fn(row) }
    };
    if (width, height) == (6, 8) {
        return dots(6);
    }
    let ink: Ink = (0..width * height).map(|index| is_lit(index % width, index / width)).collect();
    let find = |range| {
        let alphabet = alphabet(range, width, height);
        alphabet.get(&ink).copied().or_else(|| under_cursor(&ink, width, height, &alphabet))
    };
    let picture = dots(5);
    let is_picture = || {
        ink.iter().enumerate().all(|(index, &is_lit)| {
            let x = (2 * (index % width) + 1) * 5 / (2 * width);
            is_lit == picture.is_lit(1 + x, (2 * (index / width) + 1) * 8 / (2 * height))
        })
    };
    let bitmap =
        find(Range::Usual).or_else(|| (!is_picture()).then(|| find(Range::Other)).flatten());
    bitmap.map_or(picture, |bitmap| Pixels { width: 6, rows: bitmap.0 })
}

/// A character that is inverted by a block, or has a line along its bottom.
fn under_cursor(ink: &Ink, width: usize, height: usize, alphabet: &Alphabet) -> Option<Bitmap> {
    if let Some(bitmap) = alphabet.get(&ink.iter().map(|is_lit| !is_lit).collect::<Ink>()) {
        return Some(Bitmap(bitmap.0.map(|row| row ^ 0x3f)));
    }
    let mut bare = ink.clone();
    for row in bare.chunks_mut(width).skip(height - height / 8) {
        let line = &mut row[width / 6..];
        line.iter().all(|&is_lit| is_lit).then(|| line.fill(false))?;
    }
    let mut bitmap = *alphabet.get(&bare)?;
    bitmap.0[7] |= 0x1f;
    Some(bitmap)
}
