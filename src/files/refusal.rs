//! Errors, each an errno and a sentence.

use super::values::escape::escaped;
use crate::device::Failure;
use crate::files::formats;
use crate::panel::Error;

pub type Result<T> = std::result::Result<T, Refusal>;

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Refusal {
    pub errno: i32,
    /// The cause and the cure. Empty where the errno is an ordinary answer and no mistake.
    pub sentence: String,
    /// The input may be the start of something right, if its writer has not finished.
    pub may_be_unfinished: bool,
}

impl Refusal {
    pub fn new(errno: i32, sentence: impl Into<String>) -> Refusal {
        Refusal { errno, sentence: sentence.into(), may_be_unfinished: false }
    }

    pub fn quiet(errno: i32) -> Refusal {
        Refusal::new(errno, "")
    }

    pub fn invalid(sentence: impl Into<String>) -> Refusal {
        Refusal::new(libc::EINVAL, sentence)
    }

    pub fn unfinished(self) -> Refusal {
        Refusal { may_be_unfinished: true, ..self }
    }
}

impl From<formats::Error> for Refusal {
    fn from(error: formats::Error) -> Refusal {
        use formats::Error::*;
        let errno = match error {
            NoPicture | OtherFormat { .. } | Damaged { .. } | CutShort(_) => libc::EINVAL,
            TooManyBytes | TooManyPixels(..) | TooMuchMemory => libc::EFBIG,
            NoThread => libc::EAGAIN,
        };
        Refusal::new(errno, error.to_string())
    }
}

impl From<Error> for Refusal {
    fn from(error: Error) -> Refusal {
        use libc::{EAGAIN, EBUSY, EDQUOT, EEXIST, EINVAL, EIO, ENODEV, ENOENT, ENOSPC, ENOTSUP};
        let new = |errno, sentence: &str| Refusal::new(errno, sentence);
        match error {
            Error::Away => {
                new(ENODEV, "the display is away; try again when info/connected reads 1")
            }
            Error::Stopping => new(ENODEV, "lcdfs is stopping; try again when it is back"),
            Error::Job(Failure::Unsupported(why)) => new(ENOTSUP, &why),
            Error::Job(Failure::Invalid(why)) => new(EINVAL, &why),
            Error::Job(Failure::Faulty(why) | Failure::Lost(why)) => new(EIO, &why),
            Error::Job(Failure::NoAnswer) => {
                new(EIO, "the display did not answer in time; check its cable and power")
            }
            Error::QueueFull(max) => {
                new(EAGAIN, &format!("{max} changes are waiting for the wire; slow down"))
            }
            Error::ScreenGone => {
                new(ENOENT, "this screen has been removed; make it again with mkdir")
            }
            Error::ScreenExists => new(EEXIST, ""),
            Error::ScreenIsBlank => {
                new(EINVAL, "that screen is blank, so it gets no turn; write its text first")
            }
            Error::ScreenIsOutranked => new(
                EINVAL,
                "only the screens of the highest priority take turns; raise that screen's `priority`",
            ),
            Error::MainCannotBeHeld => new(
                EINVAL,
                "main cannot be removed, so it cannot be held; mkdir a screen of your own",
            ),
            Error::InputNeedsHolder => new(
                EINVAL,
                "only a held screen may be input, lest it outlive its program; first `exec 3> hold`",
            ),
            Error::ScreenIsPrivate => new(
                libc::EACCES,
                "this screen is another user's question; it is theirs and root's while it is input",
            ),
            Error::QuestionIsOpen => new(
                libc::EACCES,
                "this would change another user's question; try again when it has been answered",
            ),
            Error::TooManyScreens(max) => {
                new(ENOSPC, &format!("there are {max} screens already; rmdir one"))
            }
            Error::TooManyPictures(max) => {
                new(ENOSPC, &format!("there are {max} created characters already; rm one"))
            }
            Error::PinsAreKeypad => {
                new(EBUSY, "the keypad is using the pins; to give it up, write gpo to `pins`")
            }
            Error::PinsAreOutputs => new(
                EBUSY,
                "the outputs are using the pins; to give them up, write keypad to `pins`",
            ),
            Error::TooManySaves(wait) => new(
                EDQUOT,
                &format!("too many saves would wear the display's memory out; wait {wait} s"),
            ),
            Error::TooManyReadings(max) => {
                new(EAGAIN, &format!("{max} readings are under way; try again"))
            }
            Error::RawIsHeld => {
                new(EBUSY, "a program holds `raw`; try again when it has closed it")
            }
            Error::RawWasCut => {
                new(ENODEV, "the display went away while this was open; open it again")
            }
            Error::JobIsRunning => {
                new(EBUSY, "a save or a query is running; try again when it has ended")
            }
            Error::TimedOutputIsRunning => {
                new(EBUSY, "a timed output is running; try again when it has ended")
            }
        }
    }
}

/// A user's words, short and safe enough for one line of a log.
pub fn quoted(text: &str) -> String {
    const MAX: usize = 40;
    let start = escaped(&text.chars().take(MAX).collect::<String>());
    format!("\"{start}{}\"", if text.chars().nth(MAX).is_some() { "..." } else { "" })
}
