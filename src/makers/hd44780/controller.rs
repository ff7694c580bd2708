//! Where the controllers differ that take the HD44780's instructions.

use std::time::Duration;

/// The data sheet's 41 µs for a character and 1.52 ms for a clear hold at 270 kHz. Its slowest
/// oscillator runs at 190 kHz.
pub const BUSY: Duration = Duration::from_micros(59);
/// After the first and the second function set of a start by instructions.
pub const BUSY_STARTING: [Duration; 2] = [Duration::from_millis(5), Duration::from_micros(150)];

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Controller {
    Hd44780,
    /// That of Winstar's character OLEDs.
    Ws0010,
}

impl Controller {
    /// How long a clear, or a move home, keeps it busy.
    pub const fn busy_clearing(self) -> Duration {
        match self {
            Controller::Hd44780 => Duration::from_micros(2200),
            Controller::Ws0010 => Duration::from_micros(6200),
        }
    }

    /// How long it is deaf after power-up. The HD44780's data sheet asks for 40 ms.
    pub const fn power_up(self) -> Duration {
        match self {
            Controller::Hd44780 => Duration::from_millis(50),
            Controller::Ws0010 => Duration::from_millis(500),
        }
    }
}
