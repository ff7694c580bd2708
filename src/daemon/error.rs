//! Why a command ends early.

use crate::device::OptionError;
use crate::kernel::MountError;

/// Each sentence names its cause and its cure.
#[derive(Debug)]
pub enum Error {
    Failed(String),
    /// The user asked for something that cannot be right.
    WrongCall(String),
    /// A signal came before the mount was there.
    Stopped,
}

impl Error {
    /// Starts the sentence with the place that it is about.
    pub fn at(self, place: &str) -> Error {
        match self {
            Error::Failed(sentence) => Error::Failed(format!("{place} {sentence}")),
            Error::WrongCall(sentence) => Error::WrongCall(format!("{place} {sentence}")),
            Error::Stopped => Error::Stopped,
        }
    }
}

impl From<OptionError> for Error {
    fn from(error: OptionError) -> Error {
        Error::WrongCall(error.0)
    }
}

impl From<String> for Error {
    fn from(sentence: String) -> Error {
        Error::Failed(sentence)
    }
}

impl From<crate::fonts::FontError> for Error {
    fn from(error: crate::fonts::FontError) -> Error {
        Error::WrongCall(error.to_string())
    }
}

impl From<MountError> for Error {
    fn from(error: MountError) -> Error {
        Error::Failed(error.0)
    }
}

impl From<std::io::Error> for Error {
    fn from(error: std::io::Error) -> Error {
        Error::Failed(error.to_string())
    }
}
