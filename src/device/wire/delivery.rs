//! What the link says of the actions that it was given, and when a bus is given up.

use std::time::{Duration, Instant};

/// What has become of the actions of the last turn.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub enum Delivery {
    #[default]
    Done,
    /// The display is busy, and the link keeps trying.
    HeldUp,
    /// A transaction has failed for this reason, and those behind it were dropped. Nobody knows how
    /// much of it arrived.
    Failed(String),
    /// The link works, but would garble commands. No display is accepted on it.
    Unfit(String),
}

/// The bus rests for this long after a failed transaction, and longer after each further one.
const AFTER_FAILURE: Duration = Duration::from_millis(2);
/// The display is away at this many failed writes with no recovery between them.
const MAX_FAILURES: u32 = 6;
/// A bus that never falls idle has recovered after this many turns without a failure.
const TURNS_TO_RECOVER: u32 = 32;
/// A display that was deaf for this long may have been without power.
const LONGEST_BUSY: Duration = Duration::from_millis(100);

/// How a bus has fared.
#[derive(Debug, Default)]
pub(super) struct Health {
    /// All failed transactions, reads included.
    pub losses: u64,
    /// Until a first transaction has been carried out, a failure means that no chip is there.
    pub has_delivered: bool,
    failures: u32,
    good_turns: u32,
    held_up_since: Option<Instant>,
}

impl Health {
    /// True if the display was deaf for so long that it may have restarted.
    pub fn note_success(&mut self, now: Instant) -> bool {
        self.has_delivered = true;
        self.good_turns = self.good_turns.saturating_add(1);
        if self.good_turns >= TURNS_TO_RECOVER {
            self.failures = 0;
        }
        self.held_up_since.take().is_some_and(|since| now - since >= LONGEST_BUSY)
    }

    pub fn note_hold_up(&mut self, now: Instant) {
        self.held_up_since.get_or_insert(now);
    }

    /// Gives the time for which the bus is to rest. A failed read alone never ends a link, since
    /// some clones take writes only.
    pub fn note_failure(&mut self, has_lost_writes: bool) -> Duration {
        self.losses += 1;
        self.good_turns = 0;
        self.failures += u32::from(has_lost_writes);
        AFTER_FAILURE * self.failures.pow(2).max(1)
    }

    /// Whether the last failure ends the link.
    pub fn is_hopeless(&self) -> bool {
        !self.has_delivered || self.failures >= MAX_FAILURES
    }

    /// The driver has nothing more to send, so what was lost has been made good.
    pub fn note_idleness(&mut self) {
        if self.good_turns > 0 {
            self.failures = 0;
        }
    }
}
