//! Pacing a serial line. It goes by the clock, since no adapter reports what its own buffer holds.

use std::time::{Duration, Instant};

use super::action::Action;
use super::pacer::Pacer;

/// The most that is ever on its way. An output never waits behind more text than this.
const MAX_IN_FLIGHT: u32 = 19;
/// Enough is sent ahead to ride out a late wake-up, and so little that a newer frame can overtake.
const SEND_AHEAD: Duration = Duration::from_millis(6);
/// Ten bits, and 1.5% to spare. At the wire's full rate, whatever a late write or a slow adapter
/// had queued would stay queued for as long as a flood lasts.
const BYTE_AT_ONE_BAUD: Duration = Duration::from_millis(10_150);

pub fn byte_time(baud: u32) -> Duration {
    BYTE_AT_ONE_BAUD / baud.max(1)
}

pub struct Line {
    baud: u32,
    free_at: Instant,
    actions: Vec<Action>,
}

impl Line {
    pub fn new(baud: u32, now: Instant) -> Line {
        Line { baud, free_at: now, actions: Vec::new() }
    }
}

impl Pacer for Line {
    /// The bytes of one turn go in one write.
    fn push(&mut self, now: Instant, action: Action, rest: Duration) {
        let time = byte_time(self.baud) * action.bytes_sent() as u32 + rest;
        self.free_at = self.free_at.max(now) + time;
        if let Action::SetSpeed(baud) = action {
            self.baud = baud;
        }
        match (self.actions.last_mut(), action) {
            (Some(Action::Write(pending)), Action::Write(bytes)) => pending.extend(bytes),
            (_, action) => self.actions.push(action),
        }
    }

    fn full_until(&self, now: Instant, len: usize) -> Option<Instant> {
        let (byte, len) = (byte_time(self.baud), len as u32);
        let window = SEND_AHEAD.clamp(byte * 4, byte * MAX_IN_FLIGHT);
        let in_flight = self.free_at.saturating_duration_since(now);
        // Waiting until a third has drained keeps wake-ups few.
        let refill_at = (window * 2 / 3).min(byte * MAX_IN_FLIGHT.saturating_sub(len));
        let is_full = in_flight + byte * len > window && in_flight > refill_at;
        is_full.then(|| self.free_at - refill_at)
    }

    fn free_at(&self, _: Instant) -> Instant {
        self.free_at
    }

    fn end_turn(&mut self, _: Instant) -> Vec<Action> {
        std::mem::take(&mut self.actions)
    }

    /// Over USB that can be sooner than the speed allows.
    fn note_acknowledgement(&mut self, now: Instant) {
        self.free_at = self.free_at.min(now);
    }
}
