//! How fast each kind of link takes bytes. A link hands its `Pacing` over when it is opened.

use std::time::Instant;

use super::blocking::Blocking;
use super::bus::{Bus, Timing};
use super::line::Line;
use super::pacer::Pacer;

/// What an I²C bus that does not tell its speed is taken to run at.
const USUAL_HERTZ: u32 = 100_000;
/// For timeouts on a link that has no speed in baud.
pub const USUAL_BAUD: u32 = 19_200;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Pacing {
    /// A serial line whose speed is ours to set.
    Serial {
        baud: u32,
    },
    /// A serial line behind a server, which has set its speed.
    Relayed {
        baud: u32,
    },
    /// A serial port on USB that ignores its speed, and holds the sender back instead.
    HeldBack {
        baud: u32,
    },
    I2c {
        hertz: Option<u32>,
    },
    /// Bare lines, whose steps carry their own times.
    Gpio,
    /// Each action is over when its call returns.
    Blocking,
}

impl Pacing {
    pub(super) fn pacer(self, now: Instant) -> Box<dyn Pacer> {
        match self {
            Pacing::Serial { baud } | Pacing::Relayed { baud } => Box::new(Line::new(baud, now)),
            // Each byte is acknowledged, and a transaction has a start, an address and a stop.
            Pacing::I2c { hertz } => {
                let timing = Timing { hertz: hertz.unwrap_or(USUAL_HERTZ), byte: 9, frame: 11 };
                Box::new(Bus::new(timing, now))
            }
            Pacing::HeldBack { .. } => Box::new(Blocking::with_drain(now)),
            // A cycle is a microsecond, and a byte takes about as long as a slow controller needs.
            Pacing::Gpio => {
                Box::new(Bus::new(Timing { hertz: 1_000_000, byte: 64, frame: 0 }, now))
            }
            Pacing::Blocking => Box::new(Blocking::new(now)),
        }
    }

    pub fn baud(self) -> u32 {
        match self {
            Pacing::Serial { baud } | Pacing::Relayed { baud } | Pacing::HeldBack { baud } => baud,
            _ => USUAL_BAUD,
        }
    }

    /// The speed of a bus that tells it.
    pub fn hertz(self) -> Option<u32> {
        if let Pacing::I2c { hertz } = self { hertz } else { None }
    }

    /// The same link at another speed. None if that is not ours to set.
    pub(super) fn at(self, baud: u32) -> Option<Pacing> {
        matches!(self, Pacing::Serial { .. }).then_some(Pacing::Serial { baud })
    }
}
