//! The blank that ends a spelling, as in `Bei `. It is there only to part that from a next word.

#[derive(Clone, Debug, Default)]
pub struct Gap {
    is_owed: bool,
    /// An odd number of `"` have gone by, so the next one closes.
    is_in_quotes: bool,
}

impl Gap {
    /// Passes on a character that was written as it is.
    pub fn written(&mut self, c: char, mut put: impl FnMut(char)) {
        self.part_from(c, &mut put);
        put(c);
    }

    /// Gives the blank that is owed before `c`, if any.
    pub fn part_from(&mut self, c: char, mut put: impl FnMut(char)) {
        if std::mem::take(&mut self.is_owed) && self.starts_word(c) {
            put(' ');
        }
        self.is_in_quotes ^= c == '"';
    }

    /// Passes on a character of a spelling.
    pub fn spelled(&mut self, c: char, put: impl FnMut(char)) {
        if c == ' ' {
            self.is_owed = true;
        } else {
            self.written(c, put);
        }
    }

    fn starts_word(&self, c: char) -> bool {
        match c {
            '"' => !self.is_in_quotes,
            '(' | '[' | '{' | '<' | '$' | '#' => true,
            _ => !(c.is_whitespace() || c.is_ascii_punctuation() || CLOSING.contains(c)),
        }
    }
}

/// The punctuation beyond ASCII that follows a word directly.
const CLOSING: &str = "，．：；！？）］｝％…”’»｡､｣";
