//! A module whose pins are wired straight to GPIO lines, with the data sheet's timing at 3 V.

use std::time::{Duration, Instant};

use super::controller::{Controller, Pins, Tally};
use super::glass::Glass;
use super::spec::{Chip, Rom};
use crate::sim::{Connector, Controls, Counters, Description, Pixels, Simulated};

const ADDRESS_SETUP: Duration = Duration::from_nanos(60);
const ADDRESS_HOLD: Duration = Duration::from_nanos(20);
const DATA_SETUP: Duration = Duration::from_nanos(195);
const DATA_HOLD: Duration = Duration::from_nanos(10);
const ENABLE_WIDTH: Duration = Duration::from_nanos(450);
const ENABLE_CYCLE: Duration = Duration::from_nanos(1000);

/// The lines that every such module is wired to.
const RS: u32 = 25;
const RW: u32 = 5;
const DATA: [u32; 4] = [23, 17, 18, 22];
const LIGHT: u32 = 4;
/// Of the upper controller, and of the lower one if there is one.
const ENABLES: [u32; 2] = [24, 6];

#[derive(Clone, Copy)]
struct Line {
    is_high: bool,
    moved_at: Instant,
    rose_at: Instant,
}

pub struct Wired {
    chip: Chip,
    columns: usize,
    rows: usize,
    controllers: Vec<Controller>,
    lines: [Line; 32],
    counters: Counters,
    light_changes: u64,
}

impl Wired {
    /// It has two controllers if one cannot hold its cells. All its lines start low.
    pub fn new(columns: usize, rows: usize, now: Instant) -> Wired {
        Wired::with_chip(Chip::Hd44780, columns, rows, now)
    }

    pub fn with_chip(chip: Chip, columns: usize, rows: usize, now: Instant) -> Wired {
        let fresh = |_| Controller::new(chip, now, Pins::default(), 0xf, Tally::default());
        Wired {
            chip,
            columns,
            rows,
            controllers: (0..(columns * rows).div_ceil(80)).map(fresh).collect(),
            lines: [Line { is_high: false, moved_at: now, rose_at: now }; 32],
            counters: Counters::default(),
            light_changes: 0,
        }
    }

    fn face(&self) -> Glass<'_> {
        let (columns, rows) = (self.columns, self.rows);
        Glass { columns, rows, is_split: false, rom: Rom::A00, controllers: &self.controllers }
    }

    fn line(&self, number: u32) -> Line {
        self.lines[number as usize]
    }

    fn enables(&self) -> &'static [u32] {
        &ENABLES[..self.controllers.len()]
    }

    fn pins(&self, enable: u32) -> Pins {
        let is_high = |number| self.line(number).is_high;
        let nibble = (0..4).map(|bit| u8::from(is_high(DATA[bit])) << bit).sum();
        Pins { rs: is_high(RS), rw: is_high(RW), e: is_high(enable), nibble }
    }

    /// Whether the data sheet lets this line go to this level now.
    fn is_in_time(&self, now: Instant, number: u32, is_high: bool) -> bool {
        let is_still = |number: u32, time: Duration| now - self.line(number).moved_at >= time;
        let has_held =
            |time| self.enables().iter().all(|&e| self.line(e).is_high || is_still(e, time));
        match number {
            LIGHT => true,
            RS | RW => has_held(ADDRESS_HOLD),
            _ if DATA.contains(&number) => has_held(DATA_HOLD),
            _ if is_high => {
                [RS, RW].iter().all(|&line| is_still(line, ADDRESS_SETUP))
                    && now - self.line(number).rose_at >= ENABLE_CYCLE
            }
            _ => {
                is_still(number, ENABLE_WIDTH)
                    && DATA.iter().all(|&line| is_still(line, DATA_SETUP))
            }
        }
    }

    fn set_line(&mut self, now: Instant, number: u32, is_high: bool) {
        let is_wired = [&[RS, RW, LIGHT], &DATA[..], self.enables()].concat().contains(&number);
        // A display that is read puts its 5 V on the lines.
        self.counters.harmful += u64::from(!is_wired || (number == RW && is_high));
        if !is_wired || self.line(number).is_high == is_high {
            return;
        }
        self.counters.too_fast += u64::from(!self.is_in_time(now, number, is_high));
        self.light_changes += u64::from(number == LIGHT);
        let rose_at = if is_high { now } else { self.line(number).rose_at };
        self.lines[number as usize] = Line { is_high, moved_at: now, rose_at };
        for (index, &enable) in self.enables().iter().enumerate() {
            let pins = self.pins(enable);
            self.controllers[index].set_pins(now, pins);
        }
    }

    fn total(&self, count: impl Fn(Tally) -> u64) -> u64 {
        self.controllers.iter().map(|controller| count(controller.tally)).sum()
    }
}

impl Simulated for Wired {
    fn description(&self) -> Description {
        let name = if self.chip == Chip::Ws0010 { "ws0010" } else { "hd44780" };
        let (columns, rows) = (self.columns, self.rows);
        Description {
            name,
            columns,
            rows,
            cell_width: 5,
            has_gaps: true,
            slots: Some(8),
            glow: (self.chip == Chip::Ws0010).then_some([255, 220, 60]),
        }
    }

    fn connector(&self) -> Connector {
        Connector::Gpio
    }

    fn advance(&mut self, _: Instant) {}

    fn next_deadline(&self) -> Option<Instant> {
        None
    }

    fn backlog(&self) -> usize {
        0
    }

    fn power_cycle(&mut self, now: Instant) {
        for (index, &enable) in self.enables().iter().enumerate() {
            let (pins, tally) = (self.pins(enable), self.controllers[index].tally);
            self.controllers[index] = Controller::new(self.chip, now, pins, 0xf, tally);
        }
    }

    fn cut_wire(&mut self, _: Instant) {}

    fn set_lines(&mut self, now: Instant, levels: &[(u32, bool)]) {
        self.counters.bytes += 1;
        levels.iter().for_each(|&(number, is_high)| self.set_line(now, number, is_high));
    }

    fn glass(&self) -> Vec<String> {
        self.face().text()
    }

    fn pixels(&self, column: usize, row: usize) -> Pixels {
        self.face().pixels(column, row)
    }

    fn cursor(&self) -> (usize, usize) {
        self.face().cursor()
    }

    fn glass_version(&self) -> u64 {
        self.total(|tally| tally.changes) + self.light_changes
    }

    fn controls(&self) -> Controls {
        let shown = || self.controllers.iter().map(|it| it.modes).filter(|modes| modes.is_on);
        Controls {
            backlight: if self.chip == Chip::Ws0010 {
                self.controllers[0].glows()
            } else {
                self.line(LIGHT).is_high
            },
            underline: shown().any(|modes| modes.underline),
            block: shown().any(|modes| modes.block),
            ..Controls::default()
        }
    }

    fn counters(&self) -> Counters {
        let too_fast = self.counters.too_fast + self.total(|tally| tally.too_soon + tally.unsteady);
        Counters { too_fast, clears: self.controllers[0].tally.clears, ..self.counters }
    }
}
