//! Pacing a link that has no speed: each action is over when its call returns, or when the
//! port has drained.

use std::time::{Duration, Instant};

use super::action::Action;
use super::delivery::Delivery;
use super::pacer::Pacer;
use crate::device::operation::Heard;

/// The link asks for a turn when a hold-up ends, so this is only a fallback.
const HOLD_UP_POLL: Duration = Duration::from_millis(500);

pub struct Blocking {
    /// The port has a buffer. It is drained after each turn, so that a newer frame can overtake.
    drains: bool,
    actions: Vec<Action>,
    /// The link has actions, and has not confirmed them yet.
    is_unconfirmed: bool,
    /// The rest after what is queued or unconfirmed.
    rest: Duration,
    rests_until: Instant,
}

impl Blocking {
    pub fn new(now: Instant) -> Blocking {
        Blocking {
            drains: false,
            actions: Vec::new(),
            is_unconfirmed: false,
            rest: Duration::ZERO,
            rests_until: now,
        }
    }

    pub fn with_drain(now: Instant) -> Blocking {
        Blocking { drains: true, ..Blocking::new(now) }
    }
}

impl Pacer for Blocking {
    fn push(&mut self, _: Instant, action: Action, rest: Duration) {
        self.actions.push(action);
        self.rest += rest;
    }

    fn full_until(&self, now: Instant, _: usize) -> Option<Instant> {
        self.next_turn()
            .or((self.rests_until > now).then_some(self.rests_until))
            .map(|at| at.max(now))
    }

    fn free_at(&self, now: Instant) -> Instant {
        now
    }

    fn end_turn(&mut self, _: Instant) -> Vec<Action> {
        if self.drains && !self.actions.is_empty() {
            self.actions.push(Action::Drain);
        }
        self.is_unconfirmed |= !self.actions.is_empty();
        std::mem::take(&mut self.actions)
    }

    fn begin_turn(&mut self, now: Instant, delivery: Delivery) -> Option<Heard> {
        match delivery {
            Delivery::Done if self.is_unconfirmed => {
                self.is_unconfirmed = false;
                self.rests_until = now + std::mem::take(&mut self.rest);
                None
            }
            Delivery::Done => None,
            Delivery::HeldUp => {
                self.rests_until = now + HOLD_UP_POLL;
                None
            }
            Delivery::Failed(why) | Delivery::Unfit(why) => Some(Heard::Gone(why)),
        }
    }

    fn next_turn(&self) -> Option<Instant> {
        (self.is_unconfirmed || !self.actions.is_empty()).then_some(self.rests_until)
    }
}
