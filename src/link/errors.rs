//! The errors of a link, and words for them.

use std::io;

/// Why a link cannot be opened, or is lost. It names the cause, and the cure where one is known.
#[derive(Debug, PartialEq, Eq, thiserror::Error)]
#[error("{0}")]
pub struct LinkError(String);

impl LinkError {
    pub fn new(sentence: impl Into<String>) -> LinkError {
        LinkError(sentence.into())
    }

    /// Adds a cure, unless it has one.
    pub fn or_cure(self, cure: &str) -> LinkError {
        if self.0.contains(';') { self } else { LinkError(format!("{self}; {cure}")) }
    }
}

impl From<io::Error> for LinkError {
    fn from(error: io::Error) -> LinkError {
        LinkError(describe(&error))
    }
}

/// An error in the system's words, without its number.
pub fn describe(error: &io::Error) -> String {
    error.raw_os_error().map_or_else(
        || error.to_string(),
        |errno| nix::errno::Errno::from_raw(errno).desc().to_owned(),
    )
}
