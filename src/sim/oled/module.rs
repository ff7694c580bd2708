//! The module: a controller, its I²C or SPI port, and the glass that is wired to it.

use std::collections::VecDeque;
use std::time::{Duration, Instant};

use super::controller::{Chip, Controller, Totals};
use crate::sim::mounting::{Mounting, Sight};
use crate::sim::pixels::Pixels;
use crate::sim::simulated::{
    Connector, Controls, Counters, Description, Simulated, transaction_time,
};
use crate::sim::spi::{Reading, SpiModule, SpiPins};

const FASTEST_BUS: u32 = 400_000;
const FASTEST_SPI: u32 = 10_000_000;
/// A host that does not wait for the bus gets no further ahead than this.
const MAX_UNDER_WAY: usize = 16_384;

#[derive(Clone, Copy, Debug)]
pub struct OledSpec {
    pub name: &'static str,
    pub chip: Chip,
    /// As the controller addresses the glass.
    pub width: usize,
    pub height: usize,
    pub address: u8,
    pub hertz: u32,
    pub mounting: Mounting,
}

/// Each model's glasses, the usual one first.
const GLASSES: &[(&str, Chip, usize, usize)] = &[
    ("ssd1306", Chip::Ssd1306, 128, 64),
    ("ssd1306", Chip::Ssd1306, 128, 32),
    ("ssd1306", Chip::Ssd1306, 96, 16),
    ("ssd1306", Chip::Ssd1306b, 72, 40),
    ("ssd1306", Chip::Ssd1306, 64, 48),
    ("ssd1306", Chip::Ssd1306, 64, 32),
    ("ssd1306-32", Chip::Ssd1306, 128, 32),
    ("ssd1309", Chip::Ssd1309, 128, 64),
    ("sh1106", Chip::Sh1106, 128, 64),
    ("sh1106", Chip::Sh1106, 72, 40),
    ("sh1107", Chip::Sh1107, 64, 128),
    ("sh1107", Chip::Sh1107, 128, 128),
];

impl OledSpec {
    pub fn named(name: &'static str) -> Option<OledSpec> {
        OledSpec::mounted(name, Mounting::default())
    }

    /// The tall glass of an SH1107 lies on its side, unless it is asked for as 64×128.
    pub fn mounted(name: &'static str, mut mounting: Mounting) -> Option<OledSpec> {
        if name == "sh1107" && matches!(mounting.pixels, None | Some((128, 64))) {
            mounting.pixels = Some((64, 128));
            mounting.quarter_turns += 1;
        }
        let &(_, chip, width, height) = GLASSES.iter().find(|&&(model, _, width, height)| {
            model == name && mounting.pixels.is_none_or(|pixels| pixels == (width, height))
        })?;
        Some(OledSpec { name, chip, width, height, address: 0x3C, hertz: 100_000, mounting })
    }
}

/// What a read gives. No data sheet promises the status byte over I²C, and clones differ.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Status {
    True,
    Fixed(u8),
    Unacknowledged,
}

/// What the port takes the next byte for.
#[derive(Clone, Copy)]
enum NextByte {
    /// It has not heard its address since it powered up.
    Deaf,
    Control,
    /// With `is_single`, another control byte follows this one byte.
    Payload {
        is_data: bool,
        is_single: bool,
    },
}

struct Arrival {
    time: Instant,
    byte: u8,
    is_first: bool,
}

pub struct Oled {
    spec: OledSpec,
    controller: Controller,
    next_byte: NextByte,
    under_way: VecDeque<Arrival>,
    bus_free_at: Instant,
    counters: Counters,
    pub status: Status,
    /// None on I²C.
    pins: Option<SpiPins>,
}

impl Oled {
    pub fn new(spec: OledSpec, now: Instant) -> Oled {
        Oled {
            spec,
            controller: Controller::new(spec.chip, Totals::default()),
            next_byte: NextByte::Deaf,
            under_way: VecDeque::new(),
            bus_free_at: now,
            counters: Counters::default(),
            status: Status::True,
            pins: None,
        }
    }

    /// With D/C on line 25, and reset on 27.
    pub fn on_spi(spec: OledSpec, now: Instant) -> Oled {
        Oled { pins: Some(SpiPins::new(25, Some(27))), ..Oled::new(spec, now) }
    }

    /// Every pixel as it is seen, by row from the top. All are dark while the panel sleeps.
    pub fn image(&self) -> Vec<Vec<bool>> {
        self.sight().image(|place| self.controller.glows() && self.is_set(place))
    }

    fn sight(&self) -> Sight {
        Sight::new((self.spec.width, self.spec.height), self.spec.mounting)
    }

    /// Most glasses are wired from their bottom right, to the pads in the middle, and to the two
    /// sides' pads in turn. The strips of 128×32 and 96×16 use one side, and the last segments.
    fn is_set(&self, (x, y): (usize, usize)) -> bool {
        let OledSpec { chip, width, height, .. } = self.spec;
        if chip == Chip::Sh1107 {
            return self.controller.drives_sh1107(y, x + (128 - width) / 2);
        }
        let (x, y) = (width - 1 - x, height - 1 - y);
        if width >= 4 * height {
            return self.controller.drives(x + chip.segments() - width, y);
        }
        let common = if chip == Chip::Sh1106 { y + (64 - height) / 2 } else { y };
        self.controller.drives(x + (chip.segments() - width) / 2, common / 2 + common % 2 * 32)
    }

    /// Takes the bus for a transaction, and gives its start.
    fn hold_bus(&mut self, now: Instant, length: usize) -> Instant {
        let (start, time) = (self.bus_free_at.max(now), transaction_time(self.spec.hertz, length));
        self.bus_free_at = start + time;
        self.counters.bus_time += time;
        self.counters.too_fast += u64::from(self.spec.hertz > FASTEST_BUS);
        start
    }

    fn take(&mut self, Arrival { time, byte, is_first }: Arrival) {
        self.controller.advance(time);
        self.counters.bytes += 1;
        self.next_byte = match if is_first { NextByte::Control } else { self.next_byte } {
            NextByte::Deaf => {
                self.counters.dropped += 1;
                NextByte::Deaf
            }
            NextByte::Control => {
                NextByte::Payload { is_data: byte & 0x40 != 0, is_single: byte >= 0x80 }
            }
            payload @ NextByte::Payload { is_data, is_single } => {
                if is_data {
                    self.controller.take_data(byte);
                } else {
                    self.controller.take_command(time, byte);
                }
                if is_single { NextByte::Control } else { payload }
            }
        };
    }
}

impl SpiModule for Oled {
    fn configure(&mut self, mode: u8, hertz: u32) {
        self.pins.iter_mut().for_each(|pins| pins.configure(mode, hertz));
    }

    fn set_line(&mut self, now: Instant, line: u32, is_high: bool) {
        if self.pins.as_mut().is_some_and(|pins| pins.set_line(now, line, is_high)) {
            self.power_cycle(now);
        }
    }

    fn transfer(&mut self, now: Instant, bytes: &[u8]) -> Duration {
        let Some(pins) = self.pins else { return Duration::ZERO };
        self.advance(now);
        for &byte in bytes {
            match pins.reading() {
                Reading::Commands => self.controller.take_command(now, byte),
                Reading::Data => self.controller.take_data(byte),
                Reading::Nothing => self.counters.dropped += 1,
            }
        }
        let time = pins.transfer_time(bytes.len());
        self.counters.bytes += bytes.len() as u64;
        self.counters.bus_time += time;
        self.counters.too_fast += u64::from(pins.hertz > FASTEST_SPI);
        time
    }
}

impl Simulated for Oled {
    fn description(&self) -> Description {
        Description {
            name: self.spec.name,
            columns: self.sight().columns,
            rows: self.sight().rows,
            cell_width: 6,
            has_gaps: false,
            slots: None,
            glow: Some([200, 235, 255]),
        }
    }

    fn connector(&self) -> Connector {
        if self.pins.is_some() {
            return Connector::Spi;
        }
        Connector::I2c { address: self.spec.address, hertz: self.spec.hertz }
    }

    fn mount(&mut self, mounting: Mounting) {
        if let Some(spec) = OledSpec::mounted(self.spec.name, mounting) {
            *self = Oled { pins: self.pins, ..Oled::new(spec, self.bus_free_at) };
        }
    }

    fn advance(&mut self, now: Instant) {
        let due = self.under_way.partition_point(|arrival| arrival.time <= now);
        for _ in 0..due.max(self.under_way.len().saturating_sub(MAX_UNDER_WAY)) {
            if let Some(arrival) = self.under_way.pop_front() {
                self.take(arrival);
            }
        }
        self.controller.advance(now);
    }

    fn next_deadline(&self) -> Option<Instant> {
        let byte = self.under_way.front().map(|arrival| arrival.time);
        byte.into_iter().chain(self.controller.next_scroll()).min()
    }

    fn backlog(&self) -> usize {
        self.under_way.len()
    }

    fn power_cycle(&mut self, now: Instant) {
        self.advance(now);
        self.controller = Controller::new(self.spec.chip, self.controller.totals);
        self.next_byte = NextByte::Deaf;
    }

    fn cut_wire(&mut self, now: Instant) {
        self.advance(now);
        self.under_way.clear();
        self.bus_free_at = now;
    }

    fn i2c_write(&mut self, now: Instant, address: u8, bytes: &[u8]) -> bool {
        self.advance(now);
        if address != self.spec.address {
            return false;
        }
        let (start, hertz) = (self.hold_bus(now, bytes.len()), self.spec.hertz.max(1));
        self.under_way.extend(bytes.iter().zip(0..).map(|(&byte, index)| {
            // The start, the address and this byte come before its acknowledgement.
            let time = start + Duration::from_secs(1 + 9 * (index + 2)) / hertz;
            Arrival { time, byte, is_first: index == 0 }
        }));
        true
    }

    fn i2c_read(&mut self, now: Instant, address: u8, count: usize) -> Option<Vec<u8>> {
        self.advance(now);
        let status = match self.status {
            Status::True => self.controller.status(),
            Status::Fixed(byte) => byte,
            Status::Unacknowledged => return None,
        };
        (address == self.spec.address).then(|| {
            self.hold_bus(now, count);
            vec![status; count]
        })
    }

    fn spi(&mut self) -> Option<&mut dyn SpiModule> {
        if self.pins.is_some() { Some(self) } else { None }
    }

    fn glass(&self) -> Vec<String> {
        self.sight().text(|place| self.is_set(place))
    }

    fn pixels(&self, column: usize, row: usize) -> Pixels {
        self.sight().cell(column, row, |place| self.is_set(place))
    }

    fn rgb(&self) -> Option<Vec<Vec<[u8; 3]>>> {
        let row = |row: Vec<bool>| row.into_iter().map(|lit| [u8::from(lit) * 255; 3]).collect();
        Some(self.image().into_iter().map(row).collect())
    }

    fn cursor(&self) -> (usize, usize) {
        (1, 1)
    }

    fn glass_version(&self) -> u64 {
        self.controller.totals.changes
    }

    fn controls(&self) -> Controls {
        let (backlight, brightness) = (self.controller.glows(), Some(self.controller.contrast()));
        Controls { backlight, brightness, ..Controls::default() }
    }

    fn counters(&self) -> Counters {
        let Totals { lacking, harmful, scrolls, .. } = self.controller.totals;
        Counters { lacking, harmful, scrolls, ..self.counters }
    }
}
