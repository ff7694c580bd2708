//! A line of text as large as fits a box.

use std::sync::Arc;

use super::blocks;
use super::letter::{ASCENDER, DESCENDER, Scale, Scribe, is_joining};
use super::outline::{self, Outline, Sprite, X, Y};
use crate::screen::{Cell, Part};

/// How narrow letters may become before the line gets lower too.
const NARROWEST: f32 = 0.8;
/// In ems: the width of a character that has only a picture.
const PICTURE_WIDTH: f32 = 0.6;
/// Up to this many pixels an em, letters on two colours are spaced by their ink.
const SMALL: f32 = 20.0;

/// A character's room, in ems.
#[derive(Clone, Copy)]
pub struct Room {
    advance: f32,
    above: f32,
    below: f32,
}

impl Room {
    pub fn of(cell: Cell, scribe: Scribe) -> Room {
        let Some(glyph) = scribe.glyph(cell.character) else {
            return Room { advance: PICTURE_WIDTH, above: ASCENDER, below: 0.0 };
        };
        let (top, bottom) = Outline::of(glyph).extent(Y);
        let mut room = Room { advance: outline::advance(glyph), above: -top, below: bottom };
        for mark in cell.marks.iter().filter_map(|c| scribe.glyph(c)) {
            let (top, bottom) = Outline::of(mark).extent(Y);
            let side = if bottom > 0.0 { &mut room.below } else { &mut room.above };
            *side += bottom - top + 0.06;
        }
        room
    }

    /// That of a line. Lines of digits and capitals all get the same, so that a figure that changes
    /// keeps its size and its place.
    pub fn of_line(rooms: impl Iterator<Item = Room>) -> Room {
        let line =
            rooms.fold(Room { advance: 0.0, above: ASCENDER, below: 0.0 }, |line, room| Room {
                advance: line.advance + room.advance,
                above: line.above.max(room.above),
                below: line.below.max(room.below),
            });
        Room { below: if line.below > 0.04 { line.below.max(DESCENDER) } else { 0.0 }, ..line }
    }

    /// The largest em that fits, in whole pixels across and down.
    pub fn largest(self, width: usize, height: usize) -> Size {
        let margin = (height / 10).max(1);
        let highest = height.saturating_sub(margin) as f32 / (self.above + self.below);
        let widest = width as f32 / self.advance.max(0.1);
        let down = highest.min(widest / NARROWEST) as usize;
        Size { across: down.min(widest as usize), down }
    }
}

/// The pixels of an em.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct Size {
    pub across: usize,
    pub down: usize,
}

impl Size {
    /// The next smaller, for a line that is too long.
    pub fn smaller(self) -> Size {
        let across = self.across.saturating_sub(self.across / 32 + 1);
        Size { across, down: self.down.min((across as f32 / NARROWEST) as usize) }
    }

    /// The rows above and below the baseline.
    pub fn rows(self, room: Room) -> (isize, isize) {
        let [above, below] = [room.above, room.below].map(|ems| (ems * self.down as f32).round());
        // Round letters pass the baseline by a little.
        (above as isize, (below as isize).max(self.down as isize / 64))
    }
}

/// A character's ink, and how far the next one stands from it.
pub struct Letter {
    pub sprite: Sprite,
    pub advance: isize,
}

impl Letter {
    pub fn new(cell: Cell, size: Size, scribe: Scribe) -> Arc<Letter> {
        let scale = Scale { across: size.across as f32, down: size.down as f32 };
        let Some(glyph) = scribe.glyph(cell.character) else {
            let width = ((PICTURE_WIDTH * scale.across).round() as usize).max(1);
            let height = ((ASCENDER * scale.down).round() as usize).max(1);
            let mask =
                blocks::draw(Cell { part: Part::Whole, ..cell }, width, height, scribe.glyphs);
            let sprite = Sprite { mask, left: 0, top: -(height as isize) };
            return Arc::new(Letter { sprite, advance: width as isize });
        };
        let joins = is_joining(cell.character);
        let exact = outline::advance(glyph) * scale.across;
        let advance = exact.round();
        let stretch = if joins && exact > 0.0 { advance / exact } else { 1.0 };
        let mut outline = Outline::of(glyph);
        outline.map(X, |x| x * scale.across * stretch);
        outline.map(Y, |y| y * scale.down);
        let boldness = scale.boldness(cell.style.bold);
        let letter = scribe.fill(outline, scale, glyph.typeface.is_pixelated);
        let ink = (letter.left, letter.mask.width + boldness);
        let anywhere = (isize::MIN, isize::MAX);
        let mut sprite = scribe.add_marks(letter, cell, scale, anywhere).emboldened(boldness);
        let mut advance = advance as isize + if joins { 0 } else { boldness as isize };
        if !scribe.is_smooth && !joins && scale.across <= SMALL && sprite.mask.width > 0 {
            let (left, width) = (ink.0, ink.1 as isize);
            // Digits keep one width.
            if cell.character.is_ascii_digit() || cell.part != Part::Whole {
                advance = advance.max(width + 1);
                sprite.left += (advance - 1 - width) / 2 - left;
            } else {
                advance = width + if size.across < 15 { 1 } else { 2 };
                sprite.left -= left;
            }
        }
        Arc::new(Letter { sprite, advance })
    }
}
