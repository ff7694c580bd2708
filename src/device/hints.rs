//! What the user says about a display, before a family has parsed it.

use std::str::FromStr;

use super::model::{Model, Size};

/// The options that describe a display. They override what the display says.
#[derive(Clone, Debug, Default)]
pub struct Hints {
    pub model: Option<&'static Model>,
    pub words: Words,
}

impl Hints {
    /// Adds an option, as its flag would.
    pub fn with(mut self, name: &'static str, value: impl ToString) -> Hints {
        self.words.set(name, Some(value.to_string()), GivenIn::CommandLine);
        self
    }
}

/// Where an option was given.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum GivenIn {
    CommandLine,
    /// A config file or fstab, with the place that a message starts with.
    Stored(String),
}

/// Options that cannot be carried out. The sentence names the cause and the cure.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("{0}")]
pub struct OptionError(pub String);

impl From<String> for OptionError {
    fn from(sentence: String) -> OptionError {
        OptionError(sentence)
    }
}

#[derive(Clone, Debug)]
struct Word {
    name: &'static str,
    /// None for a switch that is off, which is kept to override one that is on.
    value: Option<String>,
    source: GivenIn,
}

/// Options by the names of their flags. A family takes its own, and none may be left over.
#[derive(Clone, Debug, Default)]
pub struct Words {
    words: Vec<Word>,
    notes: Vec<String>,
}

impl Words {
    pub fn set(&mut self, name: &'static str, value: Option<String>, source: GivenIn) {
        self.remove(name);
        self.words.push(Word { name, value, source });
    }

    /// Lets the options of `later` override these.
    pub fn extend(&mut self, later: Words) {
        for word in later.words {
            self.set(word.name, word.value, word.source);
        }
        self.notes.extend(later.notes);
    }

    pub fn is_empty(&self) -> bool {
        self.words.is_empty()
    }

    pub fn has(&self, name: &str) -> bool {
        self.names().any(|own| own == name)
    }

    /// The options that have not been taken.
    pub fn names(&self) -> impl Iterator<Item = &'static str> {
        self.words.iter().filter(|word| word.value.is_some()).map(|word| word.name)
    }

    fn remove(&mut self, name: &str) -> Option<Word> {
        let place = self.words.iter().position(|word| word.name == name)?;
        Some(self.words.remove(place))
    }

    pub fn take_switch(&mut self, name: &str) -> bool {
        self.remove(name).is_some_and(|word| word.value.is_some())
    }

    pub fn take<T: FromStr>(&mut self, name: &str) -> Result<Option<T>, OptionError> {
        self.take_with(name, |value| value.parse().ok())
    }

    pub fn take_with<T>(
        &mut self,
        name: &str,
        read: impl FnOnce(&str) -> Option<T>,
    ) -> Result<Option<T>, OptionError> {
        let Some(value) = self.remove(name).and_then(|word| word.value) else { return Ok(None) };
        let unknown = || OptionError(format!("--{name} cannot take {value}; see --help"));
        read(&value).map(Some).ok_or_else(unknown)
    }

    /// Takes `--size` for a display of characters.
    pub fn take_size(&mut self) -> Result<Option<Size>, OptionError> {
        let check = |size: Size| {
            size.of_characters()
                .map_err(|why| OptionError(format!("--size cannot take {size}; {why}")))
        };
        self.take("size")?.map(check).transpose()
    }

    /// Takes an option that would have no effect, and without which the display works as meant.
    pub fn take_needless(&mut self, name: &str, why: &str) -> Result<(), OptionError> {
        match self.remove(name).filter(|word| word.value.is_some()) {
            Some(word) => self.needless(&format!("--{name}"), why, &word.source),
            None => Ok(()),
        }
    }

    /// On the command line such an option is refused. A stored one only gets a note, since nobody
    /// is there to mend it.
    pub fn needless(
        &mut self,
        option: &str,
        why: &str,
        source: &GivenIn,
    ) -> Result<(), OptionError> {
        let GivenIn::Stored(place) = source else {
            return Err(OptionError(format!("{why}; leave out {option}")));
        };
        let name = option.trim_start_matches('-');
        self.notes.push(format!("{place} {name} is ignored, since {why}; leave it out"));
        Ok(())
    }

    /// A line for the log about each stored option that has no effect.
    pub fn into_notes(self) -> Vec<String> {
        self.notes
    }
}
