//! Why the panel cannot do what it is asked.

use crate::device::Failure;

pub type Result<T> = std::result::Result<T, Error>;

/// A number is the limit that was reached.
#[derive(Clone, Debug, PartialEq)]
pub enum Error {
    Away,
    Stopping,
    Job(Failure),
    QueueFull(usize),

    ScreenGone,
    ScreenExists,
    ScreenIsBlank,
    ScreenIsOutranked,
    MainCannotBeHeld,
    InputNeedsHolder,
    /// The screen is another user's question.
    ScreenIsPrivate,
    /// It would change how another user's question works.
    QuestionIsOpen,
    TooManyScreens(usize),
    TooManyPictures(usize),

    PinsAreKeypad,
    PinsAreOutputs,

    /// The next save is allowed in this many seconds.
    TooManySaves(u64),
    TooManyReadings(usize),

    RawIsHeld,
    /// The display went away while this client held the raw wire.
    RawWasCut,
    JobIsRunning,
    TimedOutputIsRunning,
}
