//! What a screen adds to the decoding of text: its font, and the users' pictures.

use super::font;
use super::glyphs::{Glyphs, numbered};
use crate::text::Font;
pub use crate::text::{Cluster, Decoder, Parser, decode, plain_lines};

/// The cell for a control byte that names a user's picture.
pub fn control_cell(byte: u8) -> Option<char> {
    (byte < 8).then(|| numbered(usize::from(byte)))
}

impl Font for Glyphs {
    fn spelling(&self, c: char) -> Option<&'static str> {
        font::spelling(c)
    }

    fn is_redefined(&self, c: char) -> bool {
        self.has(c)
    }

    fn has_kana(&self) -> bool {
        self.has_kana
    }

    fn has_outline(&self, c: char) -> bool {
        Glyphs::has_outline(self, c)
    }
}

#[test]
fn what_a_client_spells_takes_the_same_cells_on_a_screen() {
    let differs = |&c: &char| {
        let on_screen = font::spelling(c).map_or(1, str::len);
        crate::text::AnyFont.spelling(c).is_some_and(|spelling| spelling.len() != on_screen)
    };
    assert_eq!(('\0'..=char::MAX).filter(differs).collect::<String>(), "");
}
