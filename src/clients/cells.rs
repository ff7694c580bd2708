//! From somebody's text to cells, which can do nothing but show.

use std::fmt::Write;

use unicode_width::UnicodeWidthChar;

use crate::fonts::{self, Library};
use crate::text::{AnyFont, Cell, Cluster, Font, Fonts, Parser, Part, Style, mended};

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
    /// The display is sent pixels, and so shows styles.
    has_styles: bool,
    /// The mount's fonts, if its cells are high enough for every script.
    outlines: Option<Fonts>,
}

impl DisplayFont {
    /// `value` gives a line of `status`. A display that has no ROM is sent pixels.
    pub fn of_status(value: impl Fn(&str) -> String) -> DisplayFont {
        let (rom, directories) = (value("rom"), value("font_directories"));
        let outlines = (!directories.is_empty()).then(|| Fonts {
            own: Some(value("font"))
                .filter(|path| path.starts_with('/'))
                .and_then(|path| fonts::open(path.as_ref()).ok()),
            system: Some(Library::of(std::env::split_paths(&directories).collect())),
        });
        DisplayFont { has_kana: matches!(&*rom, "a00" | ""), has_styles: rom.is_empty(), outlines }
    }

    /// For a character that has only one cell: a wide one is spelled.
    pub fn narrow(self, c: char) -> DisplayFont {
        DisplayFont { outlines: self.outlines.filter(|_| c.width() != Some(2)), ..self }
    }

    /// Marks the row of a menu's choice.
    pub fn highlight(self, row: &mut [Cell]) {
        for cell in row {
            *cell = self.styled(*cell, Style { inverse: true, ..cell.style });
        }
    }

    /// A display of characters would ignore the style, so it is not sent one.
    pub fn styled(self, cell: Cell, style: Style) -> Cell {
        if self.has_styles { cell.with_style(style) } else { cell }
    }
}

impl Font for DisplayFont {
    fn spelling(&self, c: char) -> Option<&'static str> {
        AnyFont.spelling(c)
    }

    fn has_kana(&self) -> bool {
        self.has_kana
    }

    fn has_outline(&self, c: char) -> bool {
        self.outlines.is_some_and(|fonts| fonts.has_outline(c))
    }
}

/// Escape sequences vanish, and a control character is a blank.
pub fn printable(text: &str) -> String {
    let mut printed = Printed(String::new());
    Parser::default().advance(&mut printed, text);
    printed.0
}

/// Lays what is printable of a text out in cells.
pub fn cells(text: &str, font: DisplayFont) -> Vec<Cell> {
    lay_out(printable(text).chars(), &font)
}

/// The cells that printable characters take.
pub fn lay_out(text: impl IntoIterator<Item = char>, font: &impl Font) -> Vec<Cell> {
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
pub fn frame<'a>(rows: impl IntoIterator<Item = &'a [Cell]>) -> String {
    let mut text = String::new();
    for row in rows {
        let mut style = Style::PLAIN;
        for (index, cell) in mended(row).enumerate() {
            if cell.style != style {
                style = cell.style;
                _ = write!(text, "{style}");
            }
            text.extend(cell.chars());
            if !cell.character.is_ascii() && cell.part != Part::Left && index + 1 < row.len() {
                _ = write!(text, "\x1b[{}G", index + 2);
            }
        }
        if style != Style::PLAIN {
            _ = write!(text, "{}", Style::PLAIN);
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
        crate::text::text_of(&cells(&decode(bytes), DisplayFont::default()))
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
