//! Noticing a serial server that has stopped passing bytes on. Its kernel still acknowledges them,
//! so only an answer from the display shows that they arrive.

use std::time::{Duration, Instant};

use super::listener::{Listener, Shape};
use super::profile::Profile;
use super::questions::END_MARK;
use super::{keypad, remote};
use crate::device::{Heard, Wire};

const INTERVAL: Duration = Duration::from_secs(5);
const TRIES: u32 = 3;

/// It asks only after bytes have been sent, so an idle link stays idle.
#[derive(Debug, Default)]
pub struct Watchdog {
    /// How many bytes had been sent, and how many signs of life heard, at the last question.
    sent: u64,
    signs: u64,
    unanswered: u32,
    due: Option<Instant>,
}

impl Watchdog {
    /// None on a link that needs no watching, or cannot have it.
    pub fn new(profile: &Profile) -> Option<Watchdog> {
        (profile.transport.is_relayed() && profile.answers()).then(Watchdog::default)
    }

    /// Asks if that is due, and gives the link up once every try has gone unanswered.
    pub fn check(&mut self, wire: &mut Wire, listener: &mut Listener, profile: &Profile) {
        let signs = listener.signs_of_life();
        if std::mem::replace(&mut self.signs, signs) != signs {
            self.unanswered = 0;
            self.due = None;
        }
        if wire.bytes_sent() != self.sent {
            self.due.get_or_insert(wire.now() + INTERVAL);
        }
        if self.due.is_some_and(|due| due <= wire.now()) {
            if self.unanswered == TRIES {
                let why = "the server passes nothing on, or the display has lost its power";
                return wire.report(Heard::Gone(why.to_owned()));
            }
            let poll = keypad::poll(profile);
            remote::send(wire, &[poll.as_slice(), &END_MARK].concat());
            listener.expect_polls(poll.iter().len());
            listener.expect_answer(Shape::Empty);
            self.unanswered += 1;
            self.sent = wire.bytes_sent();
            self.due = Some(wire.now() + INTERVAL);
        }
        if let Some(due) = self.due {
            wire.wake_by(due);
        }
    }
}
