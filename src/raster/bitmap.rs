//! The pixels of characters.

use crate::screen::draw::{SIX_FROM_LEFT, SIX_FROM_RIGHT};
use crate::screen::{CursorStyle, Glyphs, Picture, font, slot_number};

/// The pixels of a cell, a row in each byte. Bits 4 to 0 are a picture's. Bit 5 is the column to
/// their left, which only a gapless display has.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Bitmap(pub [u8; 8]);

impl Bitmap {
    pub const WIDTH: usize = 6;
    pub const HEIGHT: usize = Picture::HEIGHT;

    /// A cell on a display that is handed pixels: its own picture, or else the nearest.
    pub fn of(cell: char, glyphs: &Glyphs) -> Bitmap {
        let drawn =
            |c: char| Some(bitmap(c, glyphs.get(c).or_else(|| font::pixel_picture(c))?, true));
        if slot_number(cell).is_some() {
            return drawn(cell).unwrap_or_default();
        }
        let nearest = || font::fallbacks(cell).into_iter().chain(['?']).find_map(drawn);
        drawn(cell).or_else(nearest).unwrap_or_default()
    }

    /// Counts from the top left, where column 0 is the sixth.
    pub fn is_lit(self, x: usize, y: usize) -> bool {
        x < Self::WIDTH && self.0.get(y).is_some_and(|row| row & (0x20 >> x) != 0)
    }

    /// Leaves the sixth column dark, as a gap to the cell before.
    pub fn apart(picture: Picture) -> Bitmap {
        Bitmap(picture.rows())
    }

    /// Repeats the picture's left column in the sixth, so that it touches the cell before.
    fn joined(picture: Picture) -> Bitmap {
        Bitmap(picture.rows().map(|row| row | (row & 0x10) << 1))
    }

    pub fn with_cursor(mut self, style: CursorStyle) -> Bitmap {
        if style.is_visible() {
            let top = if style.block { 0 } else { Picture::HEIGHT - 1 };
            self.0[top..].iter_mut().for_each(|row| *row |= 0x1f);
        }
        self
    }
}

/// How a character's picture fills its cell. On a gapless display, blocks and lines take all six
/// columns, so that bars, big digits and boxes are unbroken.
pub fn bitmap(c: char, picture: Picture, is_gapless: bool) -> Bitmap {
    let is_block_or_line = matches!(c, '\u{2500}'..='\u{259f}' | '\u{1fb00}'..='\u{1fbaf}');
    if !is_gapless || !is_block_or_line {
        return Bitmap::apart(picture);
    }
    let widened = six_columns(c, picture).filter(|_| font::picture(c) == Some(picture));
    widened.map_or(Bitmap::joined(picture), Bitmap)
}

/// The rows of the font's blocks that would be wrong with their left column repeated.
fn six_columns(c: char, picture: Picture) -> Option<[u8; 8]> {
    let width = |pieces: [char; 7], thinnest: char, thickest: char| {
        let piece = if c == thinnest {
            pieces[1]
        } else if c == thickest {
            pieces[5]
        } else {
            c
        };
        pieces.iter().position(|&other| other == piece)
    };
    let from_left = width(SIX_FROM_LEFT, '▏', '▉').map(|lit| [0x3f & !(0x3f >> lit); 8]);
    let from_right = width(SIX_FROM_RIGHT, '▕', '\u{1fb8b}').map(|lit| [0x3f >> (6 - lit); 8]);
    match c {
        // A shade repeats after two columns.
        '░'..='▓' => Some(picture.rows().map(|row| row | (row & 0x08) << 2)),
        // A quadrant is three columns.
        '▖'..='▟' => Some(picture.rows().map(|row| (row >> 4) * 0x38 + (row & 1) * 0x07)),
        _ => from_left.or(from_right),
    }
}
