//! The pins that every module on SPI has besides the bus: D/C and reset.

use std::time::{Duration, Instant};

/// A shorter pulse on the reset pin is taken for a glitch.
const SHORTEST_RESET: Duration = Duration::from_micros(10);

/// What a host can do to a module on SPI. Lines go by their numbers on the host's GPIO chip.
pub trait SpiModule {
    fn configure(&mut self, mode: u8, hertz: u32);
    fn set_line(&mut self, now: Instant, line: u32, is_high: bool);
    /// Gives the time for which the bytes hold the bus.
    fn transfer(&mut self, now: Instant, bytes: &[u8]) -> Duration;
}

/// What a module takes the bytes of a transfer for.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Reading {
    Commands,
    Data,
    /// It is held in reset, nothing drives D/C, or the mode has it sample between the bits.
    Nothing,
}

#[derive(Clone, Copy, Debug)]
pub struct SpiPins {
    dc_line: u32,
    reset_line: Option<u32>,
    /// Without it, the module works only if the clock idles high.
    pub has_chip_select: bool,
    dc: Option<bool>,
    in_reset_since: Option<Instant>,
    mode: u8,
    pub hertz: u32,
}

impl SpiPins {
    pub const fn new(dc_line: u32, reset_line: Option<u32>) -> SpiPins {
        SpiPins {
            dc_line,
            reset_line,
            has_chip_select: true,
            dc: None,
            in_reset_since: None,
            mode: 0,
            hertz: 500_000,
        }
    }

    pub(super) fn configure(&mut self, mode: u8, hertz: u32) {
        self.mode = mode;
        self.hertz = hertz;
    }

    /// True if this ends a reset.
    pub(super) fn set_line(&mut self, now: Instant, line: u32, is_high: bool) -> bool {
        if line == self.dc_line {
            self.dc = Some(is_high);
        }
        if Some(line) != self.reset_line {
            return false;
        }
        if !is_high {
            self.in_reset_since.get_or_insert(now);
            return false;
        }
        self.in_reset_since.take().is_some_and(|since| now - since >= SHORTEST_RESET)
    }

    pub(super) fn reading(&self) -> Reading {
        let is_in_step = self.mode == 3 || (self.mode == 0 && self.has_chip_select);
        match self.dc.filter(|_| is_in_step && self.in_reset_since.is_none()) {
            Some(true) => Reading::Data,
            Some(false) => Reading::Commands,
            None => Reading::Nothing,
        }
    }

    pub(super) fn transfer_time(&self, length: usize) -> Duration {
        Duration::from_secs(8 * length as u64) / self.hertz.max(1)
    }
}
