//! When a scene reaches the glass, and checks that it is still there. Keys go by that, and not by
//! what is wanted.

use std::time::{Duration, Instant};

use super::events::{Event, Mark};
use crate::device::Poll;

/// The wire's clock may be this far behind, since USB and TCP carry bytes faster than their speed says.
const CLOCK_LAG: Duration = Duration::from_millis(15);

#[derive(Clone, Copy, PartialEq, Eq)]
enum Step {
    Wanted,
    Begun,
    Whole,
}

/// One scene's way to the glass.
pub struct Arrival {
    pub scene: u64,
    /// How far the sending had come when it was first wanted.
    pub mark: Mark,
    wanted_at: Instant,
    step: Step,
}

impl Arrival {
    pub fn new(scene: u64, mark: Mark, now: Instant) -> Arrival {
        Arrival { scene, mark, wanted_at: now, step: Step::Wanted }
    }

    /// Something that changes the glass has been sent.
    pub fn begin(&mut self) -> Option<Event> {
        (self.step == Step::Wanted).then(|| {
            self.step = Step::Begun;
            Event::Painting
        })
    }

    /// The display has all of it, once the wire has carried the last byte at `carried_at`.
    pub fn end(&mut self, carried_at: Instant) -> Option<Event> {
        let before = std::mem::replace(&mut self.step, Step::Whole);
        // The key that has called for this scene has the same time, and came before it.
        let earliest = self.wanted_at + Duration::from_nanos(1);
        let time = carried_at.max(earliest + CLOCK_LAG) - CLOCK_LAG;
        (before != Step::Whole).then_some(Event::Painted(time))
    }
}

/// How far a check of the glass has come.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub enum Check {
    #[default]
    Over,
    Due,
    Begun,
}

impl Check {
    /// What the device is to ask next. A check that is due begins with that.
    pub fn next_poll(&mut self, wants_keys: bool) -> Poll {
        if *self == Check::Due {
            *self = Check::Begun;
            Poll::Now
        } else if wants_keys {
            Poll::Keys
        } else {
            Poll::Nothing
        }
    }
}
