//! From bytes, cut anywhere, to the characters that take a cell each.

use unicode_normalization::UnicodeNormalization;
use unicode_normalization::char::is_combining_mark;
use unicode_segmentation::UnicodeSegmentation;

use super::{Glyphs, font, numbered};

/// Reads UTF-8, and as Latin-1 whatever is not.
#[derive(Clone, Debug, Default)]
pub struct Decoder {
    /// The start of a character whose rest has not come yet: three bytes at most.
    unfinished: Vec<u8>,
}

impl Decoder {
    pub fn feed(&mut self, bytes: &[u8], text: &mut String) {
        let joined;
        let bytes = if self.unfinished.is_empty() {
            bytes
        } else {
            joined = [&std::mem::take(&mut self.unfinished), bytes].concat();
            &joined
        };
        let mut chunks = bytes.utf8_chunks().peekable();
        while let Some(chunk) = chunks.next() {
            text.push_str(chunk.valid());
            let may_go_on =
                || str::from_utf8(chunk.invalid()).is_err_and(|e| e.error_len().is_none());
            if chunks.peek().is_none() && may_go_on() {
                self.unfinished = chunk.invalid().to_vec();
            } else {
                text.extend(chunk.invalid().iter().map(|&byte| latin1(byte)));
            }
        }
    }

    pub fn finish(&mut self, text: &mut String) {
        text.extend(self.unfinished.drain(..).map(latin1));
    }
}

/// What Windows calls Latin-1 has letters where the standard has control codes.
fn latin1(byte: u8) -> char {
    const WINDOWS: &str = "€\u{81}‚ƒ„…†‡ˆ‰Š‹Œ\u{8d}Ž\u{8f}\u{90}‘’“”•–—˜™š›œ\u{9d}žŸ";
    let letter = byte.checked_sub(0x80).and_then(|index| WINDOWS.chars().nth(index.into()));
    letter.unwrap_or(char::from(byte))
}

/// Decodes bytes that are all there.
pub fn decode(bytes: &[u8]) -> String {
    let (mut decoder, mut text) = (Decoder::default(), String::new());
    decoder.feed(bytes, &mut text);
    decoder.finish(&mut text);
    text
}

/// Drops byte-order marks, and ends every line with a line feed alone.
pub fn plain_lines(text: &str) -> String {
    text.replace('\u{feff}', "").replace("\r\n", "\n").replace('\r', "\n")
}

/// The cell for a control byte that names a user's picture.
pub fn control_cell(byte: u8) -> Option<char> {
    (byte < 8).then(|| numbered(usize::from(byte)))
}

/// Format characters, byte-order marks among them, which take no cell.
fn is_invisible(c: char) -> bool {
    c.is_control()
        || matches!(c, '\u{ad}' | '\u{61c}' | '\u{200b}'..='\u{200f}' | '\u{2028}'..='\u{202e}')
        || matches!(c, '\u{2060}'..='\u{206f}' | '\u{fe00}'..='\u{fe0f}' | '\u{feff}')
        || matches!(c, '\u{e0000}'..='\u{e0fff}')
}

/// What a reader takes for one character: a base, and the marks that have followed it so far.
#[derive(Clone, Debug, Default)]
pub struct Cluster(String);

impl Cluster {
    /// Marks beyond this many bytes are dropped, so that a flood of them costs nothing.
    const MAX_LEN: usize = 32;

    /// Takes `c`. If it starts a new cluster, the old one's cells go to `put` first.
    pub fn push(&mut self, c: char, glyphs: &Glyphs, put: impl FnMut(char)) {
        if c.is_ascii() || !self.is_continued_by(c) {
            self.flush(glyphs, put);
        }
        if self.0.len() < Self::MAX_LEN {
            self.0.push(c);
        }
    }

    fn is_continued_by(&mut self, c: char) -> bool {
        let len = self.0.len();
        self.0.push(c);
        let continued = self.0.graphemes(true).nth(1).is_none();
        self.0.truncate(len);
        continued
    }

    pub fn flush(&mut self, glyphs: &Glyphs, mut put: impl FnMut(char)) {
        match *self.0.as_bytes() {
            [] => {}
            [byte @ b' '..=b'~'] => put(char::from(byte)),
            _ => self.lay_out(glyphs, put),
        }
        self.0.clear();
    }

    fn lay_out(&self, glyphs: &Glyphs, mut put: impl FnMut(char)) {
        let visible = || self.0.nfc().filter(|&c| !is_invisible(c));
        let Some(base) = visible().next() else { return };
        if !glyphs.has(base) && font::spelling(base).is_some() {
            // In the scripts that are spelled, marks are vowels.
            visible().filter_map(font::spelling).flat_map(str::chars).for_each(put);
        } else if !is_combining_mark(base) {
            put(base);
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn what_is_not_utf8_is_latin1() {
        assert_eq!(decode(b"Gr\xfc\xdfe \xc3\xa9 \x80 caf\xe9"), "Grüße é € café");
    }

    #[test]
    fn a_character_may_come_a_byte_at_a_time() {
        let (mut decoder, mut text) = (Decoder::default(), String::new());
        for byte in "🔔€é".bytes() {
            decoder.feed(&[byte], &mut text);
        }
        assert_eq!(text, "🔔€é");
    }
}
