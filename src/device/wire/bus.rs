//! Pacing a bus. The link confirms each turn's transactions, and only then gets more.

use std::collections::VecDeque;
use std::time::{Duration, Instant};

use super::action::{Action, Burst};
use super::delivery::{Delivery, Health};
use super::pacer::Pacer;
use crate::device::operation::Heard;

/// No burst holds the bus for longer, so that other chips get their turn.
const LONGEST_BURST: Duration = Duration::from_millis(10);
/// How often a transaction that is held up is looked after.
const HOLD_UP_POLL: Duration = Duration::from_millis(2);

/// How long a burst holds the bus.
#[derive(Clone, Copy)]
pub struct Timing {
    pub hertz: u32,
    /// The clock cycles of each byte.
    pub byte: usize,
    /// The clock cycles of each transaction, besides its bytes.
    pub frame: usize,
}

impl Timing {
    /// The clock cycles that the bursts of one turn may take.
    fn turn(self) -> usize {
        (LONGEST_BURST * self.hertz).as_secs() as usize
    }

    fn cycles(self, action: &Action) -> usize {
        match action {
            Action::Burst(_) => self.frame + self.byte * action.bytes_sent(),
            Action::Gpio(call) => (call.time() * self.hertz).as_secs() as usize,
            _ => 0,
        }
    }
}

/// An action that has not begun, and how long the bus must rest after it.
struct Transaction {
    action: Action,
    rest: Duration,
}

pub struct Bus {
    timing: Timing,
    rests_until: Instant,
    transactions: VecDeque<Transaction>,
    /// The rest after the transactions that the link has, and has not confirmed yet. It counts from
    /// the turn in which it does.
    pending_rest: Option<Duration>,
    /// Some transaction that is not confirmed yet changes the display.
    has_open_changes: bool,
    health: Health,
}

impl Bus {
    pub fn new(timing: Timing, now: Instant) -> Bus {
        Bus {
            timing,
            rests_until: now,
            transactions: VecDeque::new(),
            pending_rest: None,
            has_open_changes: false,
            health: Health::default(),
        }
    }

    fn is_flushed(&self) -> bool {
        self.transactions.is_empty() && self.pending_rest.is_none()
    }

    /// A burst joins the one before it where it can, and is cut where it would hold the bus too long.
    fn push_burst(&mut self, Burst { chip, header, mut bytes }: Burst, rest: Duration) {
        if let Some(Transaction { action, rest: Duration::ZERO }) = self.transactions.back()
            && let Action::Burst(last) = action
            && (last.chip, last.header) == (chip, header)
            // A burst without bytes chooses a register, which joining would not do.
            && !(bytes.is_empty() || last.bytes.is_empty())
        {
            bytes = [&last.bytes[..], &bytes].concat();
            self.transactions.pop_back();
        }
        let longest = self.timing.turn().saturating_sub(self.timing.frame) / self.timing.byte;
        let longest = longest.saturating_sub(header.as_slice().len()).max(1);
        while bytes.len() > longest {
            let action =
                Action::Burst(Burst { chip, header, bytes: bytes.drain(..longest).collect() });
            self.transactions.push_back(Transaction { action, rest: Duration::ZERO });
        }
        let action = Action::Burst(Burst { chip, header, bytes });
        self.transactions.push_back(Transaction { action, rest });
    }
}

impl Pacer for Bus {
    fn push(&mut self, _: Instant, action: Action, rest: Duration) {
        self.has_open_changes |= action.changes_display();
        match action {
            Action::Burst(burst) => self.push_burst(burst, rest),
            action => self.transactions.push_back(Transaction { action, rest }),
        }
    }

    fn full_until(&self, now: Instant, len: usize) -> Option<Instant> {
        let queued: usize = self.transactions.iter().map(|it| self.timing.cycles(&it.action)).sum();
        let fits = queued == 0 || queued + self.timing.byte * len <= self.timing.turn();
        (!fits || self.free_at(now) > now).then(|| self.rests_until.max(now))
    }

    fn free_at(&self, now: Instant) -> Instant {
        if self.is_flushed() {
            return self.rests_until;
        }
        let rests = self.transactions.iter().map(|transaction| transaction.rest);
        self.rests_until.max(now) + rests.chain(self.pending_rest).sum()
    }

    fn end_turn(&mut self, now: Instant) -> Vec<Action> {
        let (timing, mut actions, mut cycles) = (self.timing, Vec::new(), 0);
        while self.rests_until <= now
            && self.pending_rest.is_none_or(|rest| rest.is_zero())
            && let Some(next) = self.transactions.front().map(|next| timing.cycles(&next.action))
            && (cycles == 0 || (self.health.has_delivered && cycles + next <= timing.turn()))
            && let Some(Transaction { action, rest }) = self.transactions.pop_front()
        {
            cycles += next;
            if let Action::Burst(burst) = &action {
                burst.trace();
            }
            actions.push(action);
            self.pending_rest = Some(rest);
        }
        if self.is_flushed() && self.rests_until <= now {
            self.health.note_idleness();
        }
        actions
    }

    fn begin_turn(&mut self, now: Instant, delivery: Delivery) -> Option<Heard> {
        let rest = self.pending_rest?;
        match delivery {
            Delivery::Done => {
                self.pending_rest = None;
                self.rests_until = now + rest;
                self.has_open_changes &= !self.transactions.is_empty();
                self.health.note_success(now).then_some(Heard::WasDeaf)
            }
            Delivery::HeldUp => {
                self.health.note_hold_up(now);
                self.rests_until = now + HOLD_UP_POLL;
                None
            }
            // What was queued behind a failed transaction counted on it.
            Delivery::Failed(why) => {
                let has_lost_changes = std::mem::take(&mut self.has_open_changes);
                self.transactions.clear();
                self.pending_rest = None;
                self.rests_until = now + self.health.note_failure(has_lost_changes);
                if self.health.is_hopeless() {
                    Some(Heard::Gone(why))
                } else {
                    has_lost_changes.then_some(Heard::Stale)
                }
            }
            Delivery::Unfit(why) => Some(Heard::Gone(why)),
        }
    }

    fn next_turn(&self) -> Option<Instant> {
        (!self.is_flushed()).then_some(self.rests_until)
    }

    fn losses(&self) -> u64 {
        self.health.losses
    }
}
