//! From somebody's text to characters that take one cell each, and can do nothing but show.

use std::fmt::Write;

use crate::text::{AnyFont, Cluster, Font, Parser};

struct Printed(String);

impl vte::Perform for Printed {
    fn print(&mut self, c: char) {
        self.0.push(c);
    }

    fn execute(&mut self, _: u8) {
        self.0.push(' ');
    }
}

/// What a client knows of a display's font. The default holds for any display.
#[derive(Clone, Copy, Default)]
pub struct DisplayFont {
    has_kana: bool,
}

impl DisplayFont {
    /// `rom` is that line of `status`. A display that has none is sent pixels, and so shows kana.
    pub fn of_rom(rom: &str) -> DisplayFont {
        DisplayFont { has_kana: matches!(rom, "a00" | "") }
    }
}

impl Font for DisplayFont {
    fn spelling(&self, c: char) -> Option<&'static str> {
        AnyFont.spelling(c)
    }

    fn has_kana(&self) -> bool {
        self.has_kana
    }
}

/// Lays text out in cells. Escape sequences vanish, and a control character is a blank.
pub fn cells(text: &str, font: DisplayFont) -> Vec<char> {
    let mut printed = Printed(String::new());
    Parser::default().advance(&mut printed, text);
    lay_out(printed.0.chars(), &font)
}

/// The cells that printable characters take.
pub fn lay_out(text: impl IntoIterator<Item = char>, font: &impl Font) -> Vec<char> {
    let mut cells = Vec::new();
    let mut cluster = Cluster::default();
    for c in text {
        // Each of a flag's two letters gets a cell, so that it reads as the country's code.
        if matches!(c, '🇦'..='🇿') {
            cluster.flush(font, |cell| cells.push(cell));
        }
        cluster.push(c, font, |cell| cells.push(cell));
    }
    cluster.flush(font, |cell| cells.push(cell));
    cells
}

/// What to write to a `text` that neither wraps nor scrolls. Each cell lands in its own column,
/// even after a character that the display joins to its neighbour or spells out.
pub fn frame<'a>(rows: impl IntoIterator<Item = &'a [char]>) -> String {
    let mut text = String::new();
    for row in rows {
        for (index, &c) in row.iter().enumerate() {
            text.push(c);
            if !c.is_ascii() && index + 1 < row.len() {
                _ = write!(text, "\x1b[{}G", index + 2);
            }
        }
        text.push('\n');
    }
    text
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::text::decode;

    fn shown(bytes: &[u8]) -> String {
        cells(&decode(bytes), DisplayFont::default()).into_iter().collect()
    }

    #[test]
    fn every_spelling_of_a_letter_takes_one_cell() {
        for bytes in
            ["\u{feff}Müller €".as_bytes(), "Mu\u{308}ller €".as_bytes(), b"M\xfcller \x80"]
        {
            assert_eq!(shown(bytes), "Müller €");
        }
    }

    #[test]
    fn what_a_screen_shows_in_one_cell_or_none_is_counted_so() {
        assert_eq!(shown("a\u{61c}👨\u{200d}👩b".as_bytes()), "a👨b");
    }

    #[test]
    fn each_braille_pattern_keeps_its_cell() {
        let patterns: String = ('\u{2800}'..='\u{28ff}').collect();
        assert_eq!(shown(patterns.as_bytes()), patterns);
    }

    #[test]
    fn nothing_that_moves_the_cursor_gets_through() {
        assert_eq!(shown(b"a\nb\x0cc\x1b[2Jd\x1b[31me\x7f\xc2\x9b\x1b"), "a b cde ");
    }

    #[test]
    fn a_script_that_is_spelled_out_is_counted_as_its_spelling() {
        assert_eq!(shown("さくら Привет".as_bytes()), "sakura Привет");
    }
}
