//! The controller: its commands, its RAM, and the lines that it drives.
//!
//! Where the data sheets leave room, it takes the reading that is hardest on a driver.

use std::time::{Duration, Instant};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Chip {
    Ssd1306,
    /// On a glass that has no resistor for its current, so the chip must use its own.
    Ssd1306b,
    Ssd1309,
    Sh1106,
    Sh1107,
}

impl Chip {
    pub(super) fn segments(self) -> usize {
        if self == Chip::Sh1106 { 132 } else { 128 }
    }

    /// How many bytes follow a command's first.
    fn arguments(self, opcode: u8) -> usize {
        use Chip::*;
        match (self, opcode) {
            (Sh1107, 0xDA) => 0,
            (_, 0x81 | 0xA8 | 0xD3 | 0xD5 | 0xD9 | 0xDA | 0xDB) => 1,
            (Sh1106 | Sh1107 | Ssd1306b, 0xAD) | (Sh1107, 0xDC) => 1,
            (Sh1106 | Sh1107, _) => 0,
            (Ssd1306 | Ssd1306b, 0x23 | 0x8D | 0xD6) | (Ssd1309, 0xFD) | (_, 0x20) => 1,
            (_, 0x21 | 0x22 | 0xA3) => 2,
            (Ssd1309, 0x26 | 0x27 | 0x29 | 0x2A) => 7,
            (_, 0x29 | 0x2A) => 5,
            (_, 0x26 | 0x27) => 6,
            _ => 0,
        }
    }
}

/// One scan of 64 rows, at the oscillator's usual speed.
const FRAME: Duration = Duration::from_micros(9_340);

/// The registers that change what is seen at once.
#[derive(Clone, Copy, PartialEq, Eq)]
struct Look {
    is_on: bool,
    has_pump: bool,
    has_current: bool,
    contrast: u8,
    /// The clock, the precharge, the deselect level and the pump's voltage.
    drive: [u8; 4],
    lights_all: bool,
    is_inverse: bool,
    /// Fading out and blinking both count as dark.
    fades: bool,
    zooms: bool,
    multiplex: usize,
    offset: usize,
    start_line: usize,
    /// The rows at the top that the start line leaves in place.
    fixed_rows: usize,
    scans_backwards: bool,
    alternates_pads: bool,
    swaps_pads: bool,
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Mode {
    Horizontal,
    Vertical,
    Page,
}

/// A pointer into the RAM, and the range in which it goes round.
#[derive(Clone, Copy)]
struct Pointer {
    at: usize,
    first: usize,
    last: usize,
}

impl Pointer {
    fn over(first: u8, last: u8) -> Pointer {
        Pointer { at: first.into(), first: first.into(), last: last.into() }
    }

    /// True if it has gone round.
    fn step(&mut self, end: usize) -> bool {
        let is_last = self.at == self.last;
        self.at = if is_last { self.first } else { (self.at + 1) % end };
        is_last
    }
}

#[derive(Clone, Copy)]
struct Scroll {
    is_leftward: bool,
    pages: (usize, usize),
    rows_a_step: usize,
    interval: Duration,
}

pub struct Controller {
    chip: Chip,
    /// By page and segment.
    ram: [[u8; 132]; 16],
    look: Look,
    /// It applies to what is written from then on.
    mirrors_columns: bool,
    mode: Mode,
    column: Pointer,
    page: Pointer,
    /// Where read-modify-write began.
    return_column: Option<usize>,
    scroll: Scroll,
    next_scroll: Option<Instant>,
    /// A command that lacks arguments. It outlasts its transaction.
    unfinished: Vec<u8>,
    is_locked: bool,
    pub totals: Totals,
}

#[derive(Clone, Copy, Default)]
pub struct Totals {
    pub changes: u64,
    pub lacking: u64,
    pub harmful: u64,
    pub scrolls: u64,
}

impl Controller {
    /// As it powers up, with noise in its RAM.
    pub fn new(chip: Chip, totals: Totals) -> Controller {
        let is_sh1106 = chip == Chip::Sh1106;
        let noise = |at: usize| ((at as u32 + 1).pow(2).wrapping_mul(0x9E37_79B9) >> 24) as u8;
        Controller {
            chip,
            ram: std::array::from_fn(|page| std::array::from_fn(|x| noise(page * 132 + x))),
            look: Look {
                is_on: false,
                has_pump: !matches!(chip, Chip::Ssd1306 | Chip::Ssd1306b),
                has_current: chip != Chip::Ssd1306b,
                contrast: if is_sh1106 { 0x80 } else { 0x7F },
                drive: if is_sh1106 { [0x50, 0x22, 0x35, 2] } else { [0x80, 0x22, 0x20, 0] },
                lights_all: false,
                is_inverse: false,
                fades: false,
                zooms: false,
                multiplex: if chip == Chip::Sh1107 { 128 } else { 64 },
                offset: 0,
                start_line: 0,
                fixed_rows: 0,
                scans_backwards: false,
                alternates_pads: true,
                swaps_pads: false,
            },
            mirrors_columns: false,
            mode: Mode::Page,
            column: Pointer::over(0, 127),
            page: Pointer::over(0, 7),
            return_column: None,
            scroll: Scroll { is_leftward: false, pages: (0, 7), rows_a_step: 0, interval: FRAME },
            next_scroll: None,
            unfinished: Vec::new(),
            is_locked: false,
            totals: Totals { changes: totals.changes + 1, ..totals },
        }
    }

    pub fn glows(&self) -> bool {
        self.look.is_on && self.look.has_pump && self.look.has_current && !self.look.fades
    }

    pub fn contrast(&self) -> u8 {
        self.look.contrast
    }

    /// Bit 6 is set while the display is off.
    pub fn status(&self) -> u8 {
        let id = match self.chip {
            Chip::Sh1106 => 8,
            Chip::Sh1107 => 7,
            _ => 6,
        };
        u8::from(!self.look.is_on) << 6 | id
    }

    /// Whether the pixel between a segment's pad and a row's pad is lit while the panel glows.
    pub fn drives(&self, segment: usize, pad: usize) -> bool {
        let look = &self.look;
        let pad = if look.swaps_pads { pad ^ 32 } else { pad };
        let common = if look.alternates_pads { pad % 32 * 2 + pad / 32 } else { pad };
        let place = if look.scans_backwards { 63 + look.multiplex - common } else { common };
        let line = (place + look.offset) % 64;
        let row = if look.zooms { line / 2 } else { line };
        let row = if row < look.fixed_rows { row } else { (row + look.start_line) % 64 };
        let bit = self.ram[row / 8][segment] >> (row % 8) & 1 == 1;
        line < look.multiplex && (look.lights_all || bit != look.is_inverse)
    }

    /// The same for an SH1107, whose pages run along its segments and whose columns are its lines.
    pub fn drives_sh1107(&self, segment: usize, common: usize) -> bool {
        let look = &self.look;
        let row = if self.mirrors_columns { 127 - segment } else { segment };
        let place = if look.scans_backwards { 127 + look.multiplex - common } else { common };
        let line = (place + look.offset) % 128;
        let bit = self.ram[row / 8][(line + look.start_line) % 128] >> (row % 8) & 1 == 1;
        line < look.multiplex && (look.lights_all || bit != look.is_inverse)
    }

    pub fn take_data(&mut self, byte: u8) {
        if self.is_locked {
            return;
        }
        self.totals.harmful += u64::from(self.next_scroll.is_some());
        let (segments, at) = (self.chip.segments(), self.column.at);
        if at < segments {
            let is_mirrored = self.mirrors_columns && self.chip != Chip::Sh1107;
            let segment = if is_mirrored { segments - 1 - at } else { at };
            let old = std::mem::replace(&mut self.ram[self.page.at][segment], byte);
            self.totals.changes += u64::from(old != byte);
        }
        match (self.chip, self.mode) {
            (Chip::Sh1106, _) => self.column.at = segments.min(at + 1),
            (Chip::Sh1107, Mode::Vertical) => self.page.at = (self.page.at + 1) % 16,
            (_, Mode::Page) => _ = self.column.step(segments),
            (_, Mode::Horizontal) => _ = self.column.step(segments) && self.page.step(8),
            (_, Mode::Vertical) => _ = self.page.step(8) && self.column.step(segments),
        }
    }

    pub fn take_command(&mut self, now: Instant, byte: u8) {
        self.unfinished.push(byte);
        if self.unfinished.len() > self.chip.arguments(self.unfinished[0]) {
            let (command, before) = (std::mem::take(&mut self.unfinished), self.look);
            let is_known = match (self.chip, &command[..]) {
                (Chip::Ssd1309, &[0xFD, lock]) => {
                    self.is_locked = lock & 4 != 0;
                    true
                }
                _ if self.is_locked => true,
                (Chip::Sh1107, _) => self.run_sh1107(&command) || self.run_shared(&command),
                (Chip::Sh1106, _) => self.run_shared(&command) || self.run_sh1106(&command),
                _ => self.run_shared(&command) || self.run_ssd1306(now, &command),
            };
            self.totals.lacking += u64::from(!is_known);
            self.totals.changes += u64::from(self.look != before);
        }
    }

    /// False if it is not one that all the controllers have.
    fn run_shared(&mut self, command: &[u8]) -> bool {
        let (look, low_bit) = (&mut self.look, command[0] & 1 == 1);
        let (column, low_nibble) = (&mut self.column.at, usize::from(command[0] & 0x0F));
        match *command {
            [0x00..=0x1F | 0xB0..=0xB7] if self.mode != Mode::Page => {}
            [0x00..=0x0F] => *column = *column & 0xF0 | low_nibble,
            [0x10..=0x1F] => *column = *column & 0x0F | low_nibble << 4,
            [0xB0..=0xB7] => self.page.at = low_nibble,
            [line @ 0x40..=0x7F] if self.chip != Chip::Sh1107 => {
                look.start_line = usize::from(line & 0x3F)
            }
            [0x81, contrast] => look.contrast = contrast,
            [0xA0 | 0xA1] => self.mirrors_columns = low_bit,
            [0xA4 | 0xA5] => look.lights_all = low_bit,
            [0xA6 | 0xA7] => look.is_inverse = low_bit,
            [0xA8, ratio] => look.multiplex = usize::from(ratio & 0x3F) + 1,
            [0xAE | 0xAF] => look.is_on = low_bit,
            [direction @ 0xC0..=0xCF] => look.scans_backwards = direction & 8 != 0,
            [0xD3, offset] => look.offset = usize::from(offset & 0x3F),
            [0xD5, clock] => look.drive[0] = clock,
            [0xD9, precharge] => look.drive[1] = precharge,
            [0xDB, level] => look.drive[2] = level,
            [0xDA, pads] => {
                look.alternates_pads = pads & 0x10 != 0;
                look.swaps_pads = pads & 0x20 != 0 && self.chip != Chip::Sh1106;
            }
            [0xE3] => {}
            _ => return false,
        }
        true
    }

    fn run_ssd1306(&mut self, now: Instant, command: &[u8]) -> bool {
        match *command {
            [0x20, mode] => {
                let modes = [Mode::Horizontal, Mode::Vertical, Mode::Page, self.mode];
                self.mode = modes[usize::from(mode & 3)];
            }
            // The window cannot be set in page mode, though it still holds there.
            [0x21 | 0x22, _, _] if self.mode == Mode::Page => {}
            [0x21, first, last] => self.column = Pointer::over(first & 0x7F, last & 0x7F),
            [0x22, first, last] => self.page = Pointer::over(first & 7, last & 7),
            [0x23, fade] => self.look.fades = fade & 0x20 != 0,
            [opcode @ (0x26 | 0x27 | 0x29 | 0x2A), _, first, speed, last, rows, ..] => {
                self.scroll = Scroll {
                    is_leftward: matches!(opcode, 0x27 | 0x2A),
                    pages: (usize::from(first & 7), usize::from(last & 7)),
                    rows_a_step: if opcode >= 0x29 { usize::from(rows & 0x3F) } else { 0 },
                    interval: FRAME * [5, 64, 128, 256, 3, 4, 25, 2][usize::from(speed & 7)],
                };
            }
            [0x2E] => self.next_scroll = None,
            [0x2F] => self.next_scroll = Some(now + self.scroll.interval),
            [0x8D, pump] => self.look.has_pump = pump & 4 != 0,
            [0xAD, reference] => self.look.has_current = reference & 0x10 != 0,
            [0xA3, fixed, _] => self.look.fixed_rows = usize::from(fixed & 0x3F),
            [0xD6, zoom] => self.look.zooms = zoom & 1 != 0,
            _ => return false,
        }
        true
    }

    fn run_sh1106(&mut self, command: &[u8]) -> bool {
        match *command {
            [voltage @ 0x30..=0x33] => self.look.drive[3] = voltage & 3,
            // The data sheet allows it only while the panel is off.
            [0xAD, _] if self.look.is_on => self.totals.harmful += 1,
            [0xAD, pump @ (0x8A | 0x8B)] => self.look.has_pump = pump == 0x8B,
            [0xAD, _] => self.look.has_pump = false,
            [0xE0] => self.return_column = Some(self.column.at),
            [0xEE] => self.column.at = self.return_column.take().unwrap_or(self.column.at),
            _ => return false,
        }
        true
    }

    fn run_sh1107(&mut self, command: &[u8]) -> bool {
        let (look, column) = (&mut self.look, &mut self.column.at);
        match *command {
            [low @ 0x00..=0x0F] => *column = *column & 0x70 | usize::from(low),
            [high @ 0x10..=0x1F] => *column = *column & 0x0F | usize::from(high & 7) << 4,
            [0x20] => self.mode = Mode::Page,
            [0x21] => self.mode = Mode::Vertical,
            [0xA8, ratio] => look.multiplex = usize::from(ratio & 0x7F) + 1,
            // Modules bring their own converter.
            [0xAD, _] => {}
            [page @ 0xB0..=0xBF] => self.page.at = usize::from(page & 0x0F),
            [0xD3, offset] => look.offset = usize::from(offset & 0x7F),
            [0xDC, line] => look.start_line = usize::from(line & 0x7F),
            [0xE0 | 0xEE] => return self.run_sh1106(command),
            _ => return false,
        }
        true
    }

    pub fn next_scroll(&self) -> Option<Instant> {
        self.next_scroll
    }

    /// Scrolling moves the RAM's contents, so they stay moved when it stops.
    pub fn advance(&mut self, now: Instant) {
        while let Some(due) = self.next_scroll.filter(|&due| due <= now) {
            let Scroll { is_leftward, pages: (first, last), rows_a_step, interval } = self.scroll;
            for page in self.ram.iter_mut().take(last + 1).skip(first) {
                page[..128].rotate_left(if is_leftward { 127 } else { 1 });
            }
            self.look.start_line = (self.look.start_line + rows_a_step) % 64;
            self.next_scroll = Some(due + interval);
            self.totals.scrolls += 1;
            self.totals.changes += 1;
        }
    }
}
