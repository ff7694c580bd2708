//! Noticing that a chip on I²C has lost its power and got it back. It acknowledges as before, and
//! shows nothing until it is set up again.
//!
//! It is asked only when something is about to be sent, so an idle display costs nothing.

use std::time::{Duration, Instant};

use crate::device::{Action, Burst, Heard, Wire};

/// A shorter pause between two writes is unlikely to hide a power cut, since a write that falls into
/// one fails.
const QUIET: Duration = Duration::from_millis(50);
/// A stream of frames without such a pause is held up for a question this often.
const INTERVAL: Duration = Duration::from_secs(1);
/// After this, a display that cannot be asked is sent everything again.
const LONG_QUIET: Duration = Duration::from_secs(3);

/// Bits that read as `value` for as long as the chip keeps its power.
#[derive(Clone, Copy)]
pub struct Witness {
    pub register: Option<u8>,
    pub mask: u8,
    pub value: u8,
}

#[derive(Clone, Copy, Default, PartialEq, Eq)]
enum Trust {
    #[default]
    Trusted,
    /// Its last answer was bad, so it is asked again once the display has been set up.
    Doubted,
    OnTrial,
    /// It has given no answer or a wrong one just after a set-up, as some clones do.
    Useless,
}

#[derive(Default)]
pub struct PowerWatch {
    trust: Trust,
    /// None until something is sent, which then is everything.
    checked_at: Option<Instant>,
    sent_at: Option<Instant>,
    /// The wire's count of failed transactions at the last check.
    losses: u64,
    is_check_wanted: bool,
    question: Option<Witness>,
    /// The question is being asked for the second time.
    is_retrying: bool,
    /// `Disturbed` after a power cut, and `Stale` if that cannot be known.
    finding: Option<Heard>,
}

impl PowerWatch {
    /// Whether the device may write now. If not, `listen` will have the finding in a later turn.
    /// The question goes first because a write destroys the evidence on a PCF8574.
    pub fn may_send(&mut self, wire: &mut Wire, witness: Option<Witness>) -> bool {
        if self.ask_if_due(wire, witness) {
            return false;
        }
        let has_no_witness = witness.is_none() || self.trust == Trust::Useless;
        if has_no_witness && (wire.losses() != self.losses || self.quiet(wire) >= LONG_QUIET) {
            self.finding = Some(Heard::Stale);
            wire.wake_by(wire.now());
            return false;
        }
        self.note_write(wire);
        true
    }

    /// Called before `may_send`, this has a write that follows a long pause go first, and everything
    /// else after it.
    pub fn put_off_healing(&mut self, wire: &mut Wire) {
        if self.quiet(wire) >= LONG_QUIET {
            wire.report(Heard::StaleAfterChanges);
            self.note_write(wire);
        }
    }

    /// For a write that needs no question.
    pub fn note_write(&mut self, wire: &Wire) {
        self.sent_at = Some(wire.now());
    }

    /// True if a question is due. It is asked as soon as the bus is empty.
    pub fn ask_if_due(&mut self, wire: &mut Wire, witness: Option<Witness>) -> bool {
        let Some(witness) = witness.filter(|_| self.trust != Trust::Useless) else { return false };
        let checked_at = *self.checked_at.get_or_insert(wire.now());
        let is_due = self.is_check_wanted
            || wire.losses() != self.losses
            || self.quiet(wire) >= QUIET
            || wire.now() - checked_at >= INTERVAL;
        if is_due {
            self.ask(wire, witness);
        }
        is_due
    }

    fn quiet(&self, wire: &Wire) -> Duration {
        let last_use = self.sent_at.map_or(wire.now(), |sent_at| sent_at.max(wire.free_at()));
        wire.now().saturating_duration_since(last_use)
    }

    /// Has the display asked before the next write, however soon that comes.
    pub fn want_check(&mut self) {
        self.is_check_wanted = true;
    }

    pub fn is_asking(&self) -> bool {
        self.question.is_some()
    }

    /// To be called in every turn, with the witness only while the display is fully set up.
    pub fn listen(&mut self, wire: &mut Wire, witness: Option<Witness>) -> Option<Heard> {
        if let Some(question) = self.question.take_if(|_| wire.is_flushed()) {
            let answer = wire.take_all_input().pop();
            self.is_retrying = answer.is_none() && !self.is_retrying;
            if self.is_retrying {
                self.ask(wire, question);
                return None;
            }
            self.judge(question, answer);
        } else if self.finding.is_none() {
            let is_due = self.trust == Trust::Doubted && wire.losses() == self.losses;
            if let Some(witness) = witness.filter(|_| is_due && wire.is_flushed()) {
                self.trust = Trust::OnTrial;
                self.ask(wire, witness);
            }
            return None;
        }
        self.is_check_wanted = false;
        self.checked_at = Some(wire.now());
        self.sent_at = Some(wire.now());
        self.losses = wire.losses();
        self.finding.take()
    }

    /// It waits for an empty bus, so that no write is dropped with a read that fails.
    fn ask(&mut self, wire: &mut Wire, witness: Witness) {
        if !wire.is_flushed() {
            return;
        }
        if witness.register.is_some() {
            wire.burst(Burst::i2c(witness.register, &[]), Duration::ZERO);
        }
        wire.transact(Action::Read(1), Duration::ZERO);
        self.question = Some(witness);
    }

    fn judge(&mut self, witness: Witness, answer: Option<u8>) {
        if answer.is_some_and(|byte| byte & witness.mask == witness.value) {
            self.trust = Trust::Trusted;
        } else if self.trust == Trust::OnTrial {
            self.trust = Trust::Useless;
            self.finding = Some(Heard::Stale);
        } else {
            self.trust = Trust::Doubted;
            self.finding = Some(if answer.is_some() { Heard::Disturbed } else { Heard::Stale });
        }
    }
}
