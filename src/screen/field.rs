//! A part of a row that scrolls or blinks.

use std::ops::Range;
use std::sync::Arc;
use std::time::{Duration, Instant};

use super::line::Marquee;
use crate::text::Cell;

/// How long a blinking field is lit, and how long it is dark.
const BLINK: Duration = Duration::from_millis(500);

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Movement {
    Scroll(Marquee),
    Blink { started: Instant },
}

/// The frame's cells hold the start of its text.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Field {
    /// Counted through the whole frame.
    pub cells: Range<usize>,
    pub movement: Movement,
}

impl Field {
    /// Whether it moves the same way in the same place, whenever it was started.
    pub fn is_like(&self, other: &Field) -> bool {
        self.cells == other.cells && self.line() == other.line()
    }

    /// The whole text, if it scrolls.
    pub fn line(&self) -> Option<&Arc<[Cell]>> {
        match &self.movement {
            Movement::Scroll(marquee) => Some(marquee.line()),
            Movement::Blink { .. } => None,
        }
    }

    /// Changes a frame's cells to what shows at `now`, and returns when that next changes.
    pub fn show(&self, cells: &mut [Cell], now: Instant, step: Duration) -> Option<Instant> {
        let cells = cells.get_mut(self.cells.clone())?;
        match &self.movement {
            Movement::Scroll(marquee) => marquee.show(cells, now, step),
            Movement::Blink { started } => {
                let (blinks, next) = beat(*started, now, BLINK);
                if blinks % 2 == 1 {
                    cells.fill(Cell::BLANK);
                }
                Some(next)
            }
        }
    }
}

/// How many steps have passed since `start`, and when the next one has. `step` is not zero.
pub fn beat(start: Instant, now: Instant, step: Duration) -> (u128, Instant) {
    let (elapsed, step) = (now.saturating_duration_since(start).as_nanos(), step.as_nanos());
    (elapsed / step, now + Duration::from_nanos((step - elapsed % step) as u64))
}
