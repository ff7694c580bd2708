//! A colour controller: its commands, its memory, and the time that it needs.

use std::time::{Duration, Instant};

/// After a reset or a wake, before any command.
const BUSY: Duration = Duration::from_millis(5);
/// After a reset, before a wake.
const SETTLING: Duration = Duration::from_millis(120);

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Chip {
    St7789,
    St7735,
    Ili9341,
}

impl Chip {
    /// How many arguments a command may have. None if the chip lacks it.
    fn arguments(self, opcode: u8) -> Option<usize> {
        use Chip::*;
        Some(match (self, opcode) {
            (_, 0x00 | 0x01 | 0x10..=0x13 | 0x20 | 0x21 | 0x28 | 0x29 | 0x34 | 0x38 | 0x39) => 0,
            (_, 0x26 | 0x35 | 0x36 | 0x3A) => 1,
            (_, 0x2A | 0x2B) => 4,
            (_, 0x2C) => usize::MAX,
            (St7789, 0xB7 | 0xBB | 0xC0 | 0xC3 | 0xC4 | 0xC6) => 1,
            (St7789, 0xC2 | 0xD0) => 2,
            (St7789, 0xB2) => 5,
            (St7789, 0xE0 | 0xE1) => 14,
            (St7735, 0xB4 | 0xC1 | 0xC5) => 1,
            (St7735, 0xC2..=0xC4) => 2,
            (St7735, 0xB1 | 0xB2 | 0xC0) => 3,
            (St7735, 0xB3) => 6,
            (St7735, 0xE0 | 0xE1) => 16,
            (Ili9341, 0xC0 | 0xC1 | 0xC7 | 0xF2 | 0xF7) => 1,
            (Ili9341, 0xB1 | 0xC5 | 0xEA) => 2,
            (Ili9341, 0xCF | 0xE8 | 0xEF) => 3,
            (Ili9341, 0xB6 | 0xED) => 4,
            (Ili9341, 0xCB) => 5,
            (Ili9341, 0xE0 | 0xE1) => 15,
            _ => return None,
        })
    }
}

/// The registers that change what is seen at once.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub struct Look {
    pub is_awake: bool,
    pub is_on: bool,
    pub is_inverse: bool,
    pub is_bgr: bool,
    /// Only the top bit of each colour shows.
    pub is_idle: bool,
    /// No rows have been given to the partial mode, so none shows in it.
    pub is_partial: bool,
}

#[derive(Clone, Copy, Default)]
pub struct Totals {
    pub changes: u64,
    pub lacking: u64,
    pub harmful: u64,
    pub too_fast: u64,
    pub dropped: u64,
    pub resets: u64,
}

pub struct Controller {
    chip: Chip,
    columns: usize,
    rows: usize,
    /// Row after row, six bits a colour.
    ram: Vec<[u8; 3]>,
    pub look: Look,
    address_mode: u8,
    bytes_a_pixel: usize,
    /// The first and the last address, in x and in y.
    window: [(usize, usize); 2],
    pointer: (usize, usize),
    opcode: u8,
    /// Its arguments so far, or the start of a pixel.
    arguments: Vec<u8>,
    reset_at: Option<Instant>,
    busy_until: Option<Instant>,
    pub totals: Totals,
}

impl Controller {
    /// As it powers up, with noise in its memory.
    pub fn new(chip: Chip, (columns, rows): (usize, usize), totals: Totals) -> Controller {
        let noise =
            [[9, 40, 63], [63, 2, 17], [0, 0, 0], [30, 63, 5], [63, 63, 63], [1, 0, 0], [0; 3]];
        Controller {
            chip,
            columns,
            rows,
            ram: noise.repeat((columns * rows).div_ceil(noise.len())),
            look: Look::default(),
            address_mode: 0,
            bytes_a_pixel: 3,
            window: [(0, columns - 1), (0, rows - 1)],
            pointer: (0, 0),
            opcode: 0,
            arguments: Vec::new(),
            reset_at: None,
            busy_until: None,
            totals: Totals { changes: totals.changes + 1, ..totals },
        }
    }

    pub fn reset(&mut self, now: Instant) {
        let totals = Totals { resets: self.totals.resets + 1, ..self.totals };
        *self = Controller::new(self.chip, (self.columns, self.rows), totals);
        self.reset_at = Some(now);
        self.busy_until = Some(now + BUSY);
    }

    pub fn pixel(&self, column: usize, row: usize) -> [u8; 3] {
        self.ram[row * self.columns + column]
    }

    /// A command ends the one before it, finished or not.
    pub fn take_command(&mut self, now: Instant, opcode: u8) {
        let is_unsettled = opcode == 0x11 && self.reset_at.is_some_and(|at| now < at + SETTLING);
        let is_busy = self.busy_until.is_some_and(|until| now < until);
        self.totals.too_fast += u64::from(is_busy || is_unsettled);
        self.totals.lacking += u64::from(self.chip.arguments(opcode).is_none());
        self.opcode = opcode;
        self.arguments.clear();
        let before = self.look;
        match opcode {
            0x01 => self.reset(now),
            0x10 | 0x11 => self.look.is_awake = opcode == 0x11,
            0x12 | 0x13 => self.look.is_partial = opcode == 0x12,
            0x20 | 0x21 => self.look.is_inverse = opcode == 0x21,
            0x28 | 0x29 => self.look.is_on = opcode == 0x29,
            0x2C => self.pointer = (self.window[0].0, self.window[1].0),
            0x38 | 0x39 => self.look.is_idle = opcode == 0x39,
            _ => {}
        }
        if self.look.is_awake != before.is_awake {
            self.busy_until = Some(now + BUSY);
        }
        self.totals.changes += u64::from(self.look != before);
    }

    pub fn take_data(&mut self, bytes: &[u8]) {
        if self.opcode == 0x2C {
            return self.take_pixels(bytes);
        }
        let Some(most) = self.chip.arguments(self.opcode) else { return };
        for &byte in bytes {
            if self.arguments.len() == most {
                self.totals.harmful += 1;
                return;
            }
            self.arguments.push(byte);
            self.run();
        }
    }

    fn run(&mut self) {
        match (self.opcode, &self.arguments[..]) {
            (0x2A | 0x2B, &[a, b, c, d]) => {
                let word = |high, low| usize::from(u16::from_be_bytes([high, low]));
                self.window[usize::from(self.opcode - 0x2A)] = (word(a, b), word(c, d));
            }
            (0x36, &[mode]) => {
                let is_bgr = mode & 0x08 != 0;
                self.totals.changes += u64::from(self.look.is_bgr != is_bgr);
                self.look.is_bgr = is_bgr;
                self.address_mode = mode;
            }
            (0x3A, &[format]) => self.bytes_a_pixel = if format & 7 == 5 { 2 } else { 3 },
            _ => {}
        }
    }

    fn take_pixels(&mut self, bytes: &[u8]) {
        let all = [&self.arguments, bytes].concat();
        let pixels = all.chunks_exact(self.bytes_a_pixel);
        self.arguments = pixels.remainder().to_vec();
        for pixel in pixels {
            let (first, second) = (pixel[0], pixel[1]);
            self.store(if let [_, _, third] = *pixel {
                [first >> 2, second >> 2, third >> 2]
            } else {
                // Five bits become six by repeating the top one.
                let (red, blue) = (first >> 3, second & 31);
                [red << 1 | red >> 4, (first & 7) << 3 | second >> 5, blue << 1 | blue >> 4]
            });
        }
    }

    /// A pixel outside the memory is ignored.
    fn store(&mut self, color: [u8; 3]) {
        let (x, y) = self.pointer;
        let (column, row) = if self.address_mode & 0x20 == 0 { (x, y) } else { (y, x) };
        if column < self.columns && row < self.rows {
            let column =
                if self.address_mode & 0x40 == 0 { column } else { self.columns - 1 - column };
            let row = if self.address_mode & 0x80 == 0 { row } else { self.rows - 1 - row };
            let pixel = &mut self.ram[row * self.columns + column];
            if *pixel != color {
                *pixel = color;
                self.totals.changes += 1;
            }
        } else {
            self.totals.dropped += self.bytes_a_pixel as u64;
        }
        let [(left, right), (top, bottom)] = self.window;
        self.pointer = if x < right {
            (x + 1, y)
        } else if y < bottom {
            (left, y + 1)
        } else {
            (left, top)
        };
    }
}
