//! From somebody's bytes to characters that take one cell each, and can do nothing but show.

use std::fmt::Write;

use unicode_normalization::UnicodeNormalization;
use unicode_normalization::char::is_combining_mark;

/// What Windows calls Latin-1 has letters where the standard has control codes.
fn latin1(byte: u8) -> char {
    const WINDOWS: &str = "€\u{81}‚ƒ„…†‡ˆ‰Š‹Œ\u{8d}Ž\u{8f}\u{90}‘’“”•–—˜™š›œ\u{9d}žŸ";
    let letter = byte.checked_sub(0x80).and_then(|index| WINDOWS.chars().nth(index.into()));
    letter.unwrap_or(char::from(byte))
}

/// Reads UTF-8, and as Latin-1 whatever is not.
pub fn decode(bytes: &[u8]) -> String {
    let chunks = bytes.utf8_chunks();
    chunks.flat_map(|c| c.valid().chars().chain(c.invalid().iter().copied().map(latin1))).collect()
}

pub fn encode_latin1(text: &str) -> Vec<u8> {
    let byte = |c: char| u8::try_from(c).ok().or_else(|| (0x80..0xa0).find(|&b| latin1(b) == c));
    text.chars().map(|c| byte(c).unwrap_or(b'?')).collect()
}

struct Printed(String);

impl vte::Perform for Printed {
    fn print(&mut self, c: char) {
        self.0.push(c);
    }

    fn execute(&mut self, _: u8) {
        self.0.push(' ');
    }
}

fn takes_no_cell(c: char) -> bool {
    c.is_control()
        || is_combining_mark(c)
        || matches!(c, '\u{ad}' | '\u{200b}'..='\u{200f}' | '\u{2028}'..='\u{202e}')
        || matches!(c, '\u{2060}'..='\u{206f}' | '\u{feff}' | '\u{e0000}'..='\u{e0fff}')
}

/// The scripts after Cyrillic, which the display spells in Latin letters.
fn is_spelled(c: char) -> bool {
    matches!(c, '\u{530}'..='\u{1c7f}' | '\u{3001}'..='\u{d7ff}' | '\u{f900}'..='\u{fdff}')
        || matches!(c, '\u{fe70}'..='\u{fefc}' | '\u{ff01}'..='\u{ffdc}' | '\u{20000}'..='\u{3ffff}')
}

/// Escape sequences vanish, and a control character is a blank.
pub fn cells(text: &str) -> Vec<char> {
    let mut printed = Printed(String::new());
    vte::Parser::new().advance(&mut printed, text.as_bytes());
    let mut cells = Vec::with_capacity(printed.0.len());
    for c in printed.0.nfc() {
        match is_spelled(c).then(|| deunicode::deunicode_char(c)).flatten() {
            Some(spelling) => cells.extend(spelling.chars().filter(|c| !c.is_control())),
            None if takes_no_cell(c) => {}
            None => cells.push(c),
        }
    }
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

    fn shown(bytes: &[u8]) -> String {
        cells(&decode(bytes)).into_iter().collect()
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
    fn nothing_that_moves_the_cursor_gets_through() {
        assert_eq!(shown(b"a\nb\x0cc\x1b[2Jd\x1b[31me\x7f\xc2\x9b\x1b"), "a b cde ");
    }

    #[test]
    fn a_script_that_is_spelled_out_is_counted_as_its_spelling() {
        assert_eq!(shown("さくら Привет".as_bytes()), "sakura Привет");
    }
}
