//! The pixels of one cell, and the character that a picture looks like.

use std::collections::HashMap;
use std::sync::LazyLock;

use crate::screen::draw::{SIX_FROM_LEFT, SIX_FROM_RIGHT};
use crate::screen::font;
use crate::screen::picture::Picture;

/// Eight rows of five or six pixels. In each row, bit 0 is the rightmost pixel.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Pixels {
    pub width: usize,
    pub rows: [u8; 8],
}

impl Pixels {
    /// Counts from the top left. Whatever lies outside the cell is dark.
    pub fn is_lit(self, x: usize, y: usize) -> bool {
        x < self.width && self.rows.get(y).is_some_and(|row| row >> (self.width - 1 - x) & 1 != 0)
    }

    /// Whether it is this picture. A sixth column must be dark, and may lie on either side.
    pub fn shows(self, picture: Picture) -> bool {
        (0..=self.width.saturating_sub(Picture::WIDTH))
            .any(|shift| self.rows == picture.rows().map(|row| row << shift))
    }

    /// The character that a cell of six pixels looks like, or else U+E000.
    pub fn character(self) -> char {
        let is_bar = |row: u8| self.rows[..7] == [row; 7] && [0, row].contains(&self.rows[7]);
        let bar = (0..=6).find_map(|lit| match 0x3f >> (6 - lit) {
            ones if is_bar(ones << (6 - lit)) => Some(SIX_FROM_LEFT[lit]),
            ones => is_bar(ones).then_some(SIX_FROM_RIGHT[lit]),
        });
        let picture = Picture::new(self.rows);
        let ascii = || {
            ('!'..='~')
                .find(|&c| [font::picture(c), font::pixel_picture(c)].contains(&Some(picture)))
        };
        bar.or_else(ascii).unwrap_or_else(|| slot_character(0, picture))
    }
}

impl From<Picture> for Pixels {
    fn from(picture: Picture) -> Pixels {
        Pixels { width: Picture::WIDTH, rows: picture.rows() }
    }
}

/// The character that a slot looks like, or else U+E000 plus its number.
pub fn slot_character(slot: u8, picture: Picture) -> char {
    static BY_PICTURE: LazyLock<HashMap<Picture, char>> = LazyLock::new(|| {
        // The rest of ASCII comes last: a host has no need to load it into a slot.
        let candidates = ['\\', '~']
            .into_iter()
            .chain('\u{A1}'..='\u{30FF}')
            .chain('\u{FF61}'..='\u{FFFD}')
            .chain('\u{1F300}'..='\u{1FBFF}')
            .chain('!'..='}');
        let mut map = HashMap::from([(Picture::BLANK, ' ')]);
        for character in candidates {
            if let Some(picture) = font::picture(character) {
                map.entry(picture).or_insert(character);
            }
        }
        map
    });
    let private = char::from_u32(0xE000 + u32::from(slot)).unwrap_or(char::REPLACEMENT_CHARACTER);
    BY_PICTURE.get(&picture).copied().unwrap_or(private)
}
