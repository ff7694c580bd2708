//! The module: a controller, its pins, the glass that is wired to it, and a light.

use std::time::{Duration, Instant};

use super::controller::{Chip, Controller, Totals};
use super::spec::TftSpec;
use crate::sim::mounting::{Mounting, Sight};
use crate::sim::pixels::Pixels;
use crate::sim::simulated::{Connector, Controls, Counters, Description, Simulated};
use crate::sim::spi::{Reading, SpiModule};

pub struct Tft {
    spec: TftSpec,
    controller: Controller,
    is_lit: bool,
    counters: Counters,
}

impl Tft {
    pub fn new(spec: TftSpec) -> Tft {
        let controller = Controller::new(spec.glass.chip, spec.glass.ram, Totals::default());
        Tft { spec, controller, is_lit: true, counters: Counters::default() }
    }

    fn sight(&self) -> Sight {
        Sight::new(self.spec.glass.size, self.spec.mounting)
    }

    fn is_showing(&self) -> bool {
        let look = self.controller.look;
        look.is_awake && look.is_on && !look.is_partial
    }

    /// While it is showing. The glass of an ILI9341 has its columns wired from the right.
    fn color(&self, (x, y): (usize, usize)) -> [u8; 3] {
        let (glass, look) = (&self.spec.glass, &self.controller.look);
        let x = if glass.chip == Chip::Ili9341 { glass.size.0 - 1 - x } else { x };
        let [first, green, last] = self.controller.pixel(glass.origin.0 + x, glass.origin.1 + y);
        let (red, blue) = if look.is_bgr == glass.is_bgr { (first, last) } else { (last, first) };
        let negative = if look.is_inverse == glass.is_ips { 0 } else { 63 };
        let level = |level: u8| {
            let level = negative ^ if look.is_idle { level / 32 * 63 } else { level };
            level << 2 | level >> 4
        };
        [level(red), level(green), level(blue)]
    }

    fn is_set(&self, place: (usize, usize)) -> bool {
        self.color(place) != [0; 3]
    }
}

impl SpiModule for Tft {
    fn configure(&mut self, mode: u8, hertz: u32) {
        self.spec.pins.configure(mode, hertz);
    }

    fn set_line(&mut self, now: Instant, line: u32, is_high: bool) {
        if line == self.spec.light {
            self.controller.totals.changes += u64::from(self.is_lit != is_high);
            self.is_lit = is_high;
        }
        if self.spec.pins.set_line(now, line, is_high) {
            self.controller.reset(now);
        }
    }

    fn transfer(&mut self, now: Instant, bytes: &[u8]) -> Duration {
        match self.spec.pins.reading() {
            Reading::Commands => {
                bytes.iter().for_each(|&opcode| self.controller.take_command(now, opcode));
            }
            Reading::Data => self.controller.take_data(bytes),
            Reading::Nothing => self.controller.totals.dropped += bytes.len() as u64,
        }
        let time = self.spec.pins.transfer_time(bytes.len());
        self.counters.bytes += bytes.len() as u64;
        self.counters.bus_time += time;
        time
    }
}

impl Simulated for Tft {
    fn description(&self) -> Description {
        let Sight { columns, rows, .. } = self.sight();
        let (name, glow) = (self.spec.name, None);
        Description { name, columns, rows, cell_width: 6, has_gaps: false, slots: None, glow }
    }

    fn connector(&self) -> Connector {
        Connector::Spi
    }

    fn read_as(&mut self, columns: usize, rows: usize) {
        self.spec.mounting.grid = Some((columns, rows));
    }

    fn mount(&mut self, mounting: Mounting) {
        if let Some(spec) = TftSpec::mounted(self.spec.name, mounting) {
            *self = Tft::new(spec);
        }
    }

    fn advance(&mut self, _: Instant) {}

    fn next_deadline(&self) -> Option<Instant> {
        None
    }

    fn backlog(&self) -> usize {
        0
    }

    fn power_cycle(&mut self, _: Instant) {
        let glass = self.spec.glass;
        self.controller = Controller::new(glass.chip, glass.ram, self.controller.totals);
    }

    fn cut_wire(&mut self, _: Instant) {}

    fn spi(&mut self) -> Option<&mut dyn SpiModule> {
        Some(self)
    }

    fn glass(&self) -> Vec<String> {
        self.sight().text(|place| self.is_set(place))
    }

    fn pixels(&self, column: usize, row: usize) -> Pixels {
        self.sight().cell(column, row, |place| self.is_set(place))
    }

    /// A glass that is not driven lets the light through, unless it is IPS.
    fn rgb(&self) -> Option<Vec<Vec<[u8; 3]>>> {
        let blank = if self.is_lit && !self.spec.glass.is_ips { [255; 3] } else { [0; 3] };
        let shows = self.is_lit && self.is_showing();
        Some(self.sight().image(|place| if shows { self.color(place) } else { blank }))
    }

    fn cursor(&self) -> (usize, usize) {
        (1, 1)
    }

    fn glass_version(&self) -> u64 {
        self.controller.totals.changes
    }

    fn controls(&self) -> Controls {
        Controls { backlight: self.is_lit && self.is_showing(), ..Controls::default() }
    }

    /// A reset counts as a clear.
    fn counters(&self) -> Counters {
        let Totals { lacking, harmful, too_fast, dropped, resets, .. } = self.controller.totals;
        Counters { lacking, harmful, too_fast, dropped, clears: resets, ..self.counters }
    }
}
