//! A mistake in what the user has typed or stored, and how errors become exit statuses.

use crate::clients;
use crate::daemon::Error;
use crate::files::Refusal;

/// The sentence names the cause and the cure.
#[derive(Debug, PartialEq, thiserror::Error)]
#[error("{0}")]
pub struct UsageError(String);

impl UsageError {
    pub fn new(why: impl ToString) -> UsageError {
        UsageError(why.to_string())
    }
}

pub fn refuse<T>(why: impl ToString) -> Result<T, UsageError> {
    Err(UsageError::new(why))
}

/// Arguments go through the parsers of the files' values, so that both take the same.
impl From<Refusal> for UsageError {
    fn from(refusal: Refusal) -> UsageError {
        UsageError(refusal.sentence)
    }
}

impl From<UsageError> for Error {
    fn from(error: UsageError) -> Error {
        Error::WrongCall(error.0)
    }
}

impl From<clients::Error> for Error {
    fn from(error: clients::Error) -> Error {
        Error::Failed(error.to_string())
    }
}
