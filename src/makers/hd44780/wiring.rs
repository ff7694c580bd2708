//! The words of `--wiring`. Each part of the display takes its own, and none may be left over.

use crate::device::{OptionError, wiring_words};

#[derive(Clone)]
pub struct Wiring {
    words: Vec<String>,
}

impl Wiring {
    pub fn new(text: &str) -> Wiring {
        Wiring { words: wiring_words(&text.to_lowercase()) }
    }

    /// Takes the first word that `read` understands.
    pub fn take<T>(&mut self, read: impl Fn(&str) -> Option<T>) -> Option<T> {
        let (place, value) = (0..).zip(&self.words).find_map(|(n, word)| Some((n, read(word)?)))?;
        self.words.remove(place);
        Some(value)
    }

    pub fn take_word(&mut self, wanted: &str) -> bool {
        self.take(|word| (word == wanted).then_some(())).is_some()
    }

    /// Refuses a word that is left over.
    pub fn finish(self, cure: &str) -> Result<(), OptionError> {
        self.words
            .first()
            .map_or(Ok(()), |word| Err(OptionError(format!("--wiring cannot take {word}; {cure}"))))
    }
}
