//! What decides when the actions of a wire go to its link.

use std::time::{Duration, Instant};

use super::action::Action;
use super::delivery::Delivery;
use crate::device::operation::Heard;

pub trait Pacer: Send {
    /// Queues an action, after which the link rests for this long.
    fn push(&mut self, now: Instant, action: Action, rest: Duration);

    /// When to ask again, unless `len` more bytes may be queued now.
    fn full_until(&self, now: Instant, len: usize) -> Option<Instant>;

    /// When the last byte that was queued has reached the display, or will.
    fn free_at(&self, now: Instant) -> Instant;

    /// Gives the actions that are due.
    fn end_turn(&mut self, now: Instant) -> Vec<Action>;

    /// Takes what has become of the last turn's actions.
    fn begin_turn(&mut self, _now: Instant, _delivery: Delivery) -> Option<Heard> {
        None
    }

    /// When a turn is next needed. None once the link has carried out all that was queued.
    fn next_turn(&self) -> Option<Instant> {
        None
    }

    /// How many actions have failed.
    fn losses(&self) -> u64 {
        0
    }

    /// The display has answered the last bytes, so they have arrived.
    fn note_acknowledgement(&mut self, _now: Instant) {}
}
