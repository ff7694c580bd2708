//! The controller, by Hitachi's data sheet, with the slowest oscillator that it allows.
//!
//! A WS0010 follows Winstar's, and what its owners report. Where those leave room, it takes the
//! reading that is hardest on a driver: it never leaves 4-bit mode, and a clear keeps its address.

use std::time::{Duration, Instant};

use super::spec::Chip;

const CELLS: usize = 80;

fn deaf_after_power_up(chip: Chip) -> Duration {
    Duration::from_millis(if chip == Chip::Ws0010 { 500 } else { 40 })
}

/// The data sheet's times are for 270 kHz.
fn at_190_khz(micros: u64) -> Duration {
    Duration::from_micros(micros) * 270 / 190
}

/// The levels on its pins.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub struct Pins {
    pub rs: bool,
    pub rw: bool,
    pub e: bool,
    /// D4 to D7.
    pub nibble: u8,
}

/// All that decides how the memory shows. The default is the state after a reset.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Modes {
    pub is_on: bool,
    pub two_lines: bool,
    pub tall_font: bool,
    pub underline: bool,
    pub block: bool,
    /// How many places the display has been shifted to the left.
    pub shift: usize,
    /// Only a WS0010 has these three.
    pub shows_graphics: bool,
    pub is_unpowered: bool,
    pub font_table: u8,
}

#[derive(Clone, Copy, Default)]
pub struct Tally {
    /// Writes that came while it was busy. They are lost.
    pub too_soon: u64,
    /// Pins that moved along with E, or while it was high. The strobe counts all the same.
    pub unsteady: u64,
    pub clears: u64,
    /// Changes that could be seen.
    pub changes: u64,
}

pub struct Controller {
    chip: Chip,
    pub modes: Modes,
    pub tally: Tally,
    /// The next strobe goes unnoticed.
    pub misses_strobe: bool,
    ddram: [u8; CELLS],
    cgram: [u8; 64],
    address: u8,
    is_in_cgram: bool,
    counts_down: bool,
    shifts_on_write: bool,
    four_bits: bool,
    /// The first nibble of a byte.
    half: Option<u8>,
    /// How many of the last nibbles were instructions' zeros.
    zeros: u8,
    pins: Pins,
    open_pins: u8,
    busy_until: Instant,
}

impl Controller {
    /// Just powered, with these levels on its pins.
    pub fn new(chip: Chip, now: Instant, pins: Pins, open_pins: u8, tally: Tally) -> Controller {
        Controller {
            chip,
            modes: Modes { is_unpowered: chip == Chip::Ws0010, ..Modes::default() },
            tally: Tally { changes: tally.changes + 1, ..tally },
            misses_strobe: false,
            ddram: [b' '; CELLS],
            // A reset leaves this memory as it happens to be.
            cgram: std::array::from_fn(|index| (index * 37 + 11) as u8),
            address: 0,
            is_in_cgram: false,
            counts_down: false,
            shifts_on_write: false,
            four_bits: false,
            half: None,
            zeros: 0,
            pins,
            open_pins,
            busy_until: now + deaf_after_power_up(chip),
        }
    }

    pub fn set_pins(&mut self, now: Instant, new: Pins) {
        let old = std::mem::replace(&mut self.pins, new);
        let is_unsteady = (old.e || new.e) && (old.rs, old.rw) != (new.rs, new.rw);
        let has_fallen = old.e && !new.e;
        let data_moved = has_fallen && !old.rw && old.nibble != new.nibble;
        self.tally.unsteady += u64::from(is_unsteady || data_moved);
        if has_fallen && !std::mem::take(&mut self.misses_strobe) {
            self.strobe(now, old);
        }
    }

    /// What happens as E falls.
    pub fn strobe(&mut self, now: Instant, pins: Pins) {
        if !pins.rw && self.refuses(now) {
            return;
        }
        let is_zero = !pins.rs && !pins.rw && pins.nibble == 0;
        self.zeros = if is_zero { self.zeros.saturating_add(1) } else { 0 };
        if self.chip == Chip::Ws0010 && self.four_bits && self.zeros >= 5 {
            return self.half = Some(0);
        }
        let byte = match self.half.take() {
            Some(high) => high << 4 | pins.nibble,
            None if self.four_bits => return self.half = Some(pins.nibble),
            None => pins.nibble << 4 | self.open_pins,
        };
        match (pins.rw, pins.rs) {
            (false, rs) => self.write(now, rs, byte),
            (true, true) => self.step(!self.counts_down),
            (true, false) => {}
        }
    }

    /// What it puts on D4 to D7, while it is being read.
    pub fn output(&self, now: Instant) -> Option<u8> {
        let byte = match (self.pins.rs, self.is_in_cgram) {
            (false, _) => u8::from(now < self.busy_until) << 7 | self.address,
            (true, true) => self.cgram[usize::from(self.address)],
            (true, false) => self.index().map_or(b' ', |index| self.ddram[index]),
        };
        let nibble = if self.half.is_some() { byte & 0xf } else { byte >> 4 };
        (self.pins.rw && self.pins.e).then_some(nibble)
    }

    fn refuses(&mut self, now: Instant) -> bool {
        self.tally.too_soon += u64::from(now < self.busy_until);
        now < self.busy_until
    }

    /// A whole byte. It is lost if the last is not done yet.
    pub fn write(&mut self, now: Instant, is_data: bool, byte: u8) {
        if self.refuses(now) {
            return;
        }
        let before = self.look();
        let busy = if is_data {
            at_190_khz(self.store(byte))
        } else if self.chip == Chip::Ws0010 {
            self.execute_on_ws0010(byte)
        } else {
            at_190_khz(self.execute(byte))
        };
        self.busy_until = now + busy;
        self.tally.changes += u64::from(self.look() != before);
    }

    fn look(&self) -> (Modes, [u8; CELLS], [u8; 64], Option<usize>) {
        let has_cursor = self.modes.underline || self.modes.block;
        (self.modes, self.ddram, self.cgram, self.index().filter(|_| has_cursor))
    }

    /// Gives the time that it takes, as does `execute`.
    fn store(&mut self, byte: u8) -> u64 {
        if self.is_in_cgram {
            self.cgram[usize::from(self.address)] = byte;
        } else if let Some(index) = self.index() {
            self.ddram[index] = byte;
        }
        if self.shifts_on_write && !self.is_in_cgram {
            self.shift(!self.counts_down);
        }
        self.step(!self.counts_down);
        41
    }

    fn execute(&mut self, byte: u8) -> u64 {
        let bit = |number: u8| byte >> number & 1 != 0;
        match byte {
            0x00 => {}
            0x01..=0x03 => {
                if byte == 0x01 {
                    self.ddram = [b' '; CELLS];
                    self.counts_down = false;
                    self.tally.clears += 1;
                }
                self.address = 0;
                self.is_in_cgram = false;
                self.modes.shift = 0;
                return 1520;
            }
            0x04..=0x07 => {
                self.counts_down = !bit(1);
                self.shifts_on_write = bit(0);
            }
            0x08..=0x0f => {
                self.modes = Modes { is_on: bit(2), underline: bit(1), block: bit(0), ..self.modes }
            }
            0x10..=0x17 => self.step(bit(2)),
            0x18..=0x1f => self.shift(!bit(2)),
            0x20..=0x3f => {
                self.four_bits = !bit(4);
                self.modes.two_lines = bit(3);
                self.modes.tall_font = bit(2) && !bit(3);
            }
            0x40..=0x7f => {
                self.address = byte & 0x3f;
                self.is_in_cgram = true;
            }
            0x80.. => {
                self.address = byte & 0x7f;
                self.is_in_cgram = false;
            }
        }
        37
    }

    fn execute_on_ws0010(&mut self, byte: u8) -> Duration {
        match byte {
            0x01 => {
                let address = self.address;
                self.execute(byte);
                self.address = address;
                return Duration::from_micros(6200);
            }
            0x13 | 0x17 | 0x1b | 0x1f => {
                self.modes.shows_graphics = byte & 0x08 != 0;
                self.modes.is_unpowered = byte & 0x04 == 0;
            }
            0x20..=0x3f => {
                let had_four_bits = self.four_bits;
                self.execute(byte);
                self.four_bits |= had_four_bits;
                self.modes.font_table = byte & 3;
            }
            _ => return at_190_khz(self.execute(byte)),
        }
        at_190_khz(37)
    }

    /// Whether an OLED's pixels shine.
    pub fn glows(&self) -> bool {
        self.modes.is_on && !self.modes.is_unpowered
    }

    fn shift(&mut self, left: bool) {
        self.modes.shift = (self.modes.shift + if left { 1 } else { CELLS - 1 }) % CELLS;
    }

    fn step(&mut self, up: bool) {
        let mask = if self.is_in_cgram { 0x3f } else { 0x7f };
        self.address = match self.index() {
            Some(index) => {
                let next = (index + if up { 1 } else { CELLS - 1 }) % CELLS;
                (if self.modes.two_lines { next / 40 * 0x40 + next % 40 } else { next }) as u8
            }
            None => self.address.wrapping_add(if up { 1 } else { 0xff }) & mask,
        };
    }

    /// The cell of the memory that the address counter points at, if any.
    pub fn index(&self) -> Option<usize> {
        match (self.modes.two_lines, usize::from(self.address)) {
            _ if self.is_in_cgram => None,
            (false, address @ 0x00..=0x4f) | (true, address @ 0x00..=0x27) => Some(address),
            (true, address @ 0x40..=0x67) => Some(address - 0x40 + 40),
            _ => None,
        }
    }

    /// The cell of the memory that shows at a place in a line. None if that line is not driven.
    pub fn index_at(&self, (line, place): (usize, usize)) -> Option<usize> {
        let length = if self.modes.two_lines { CELLS / 2 } else { CELLS };
        let index = line * length + (place + self.modes.shift) % length;
        // An OLED's text is read whether it shines or not, as is an LCD's without its light.
        let is_on = self.modes.is_on || self.chip == Chip::Ws0010;
        (is_on && !self.modes.shows_graphics && index < CELLS).then_some(index)
    }

    pub fn code(&self, index: usize) -> u8 {
        self.ddram[index]
    }

    /// For a code below 10.
    pub fn picture_rows(&self, code: u8) -> [u8; 8] {
        std::array::from_fn(|row| self.cgram[usize::from(code % 8) * 8 + row] & 0x1f)
    }
}
