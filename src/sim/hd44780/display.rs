//! A whole module on its bus: each byte arrives at its own time.

use std::collections::VecDeque;
use std::time::{Duration, Instant};

use super::board::{Arrival, Chips};
use super::controller::{Controller, Modes, Pins, Tally};
use super::glass::Glass;
use super::spec::{Board, Chip, Spec};
use crate::sim::pixels::Pixels;
use crate::sim::{Connector, Controls, Counters, Description, Keypad, Simulated, transaction_time};

/// The Pi Plate's buttons. A button's code is its pin.
const BUTTONS: [(u8, &str); 5] = [(3, "up"), (2, "down"), (4, "left"), (1, "right"), (0, "enter")];
const NO_BUTTON: u8 = 0xff;

/// A quick finger: how long it takes to come down, how long it stays, and its pause between taps.
const TAP_START: Duration = Duration::from_millis(10);
const TAP_LENGTH: Duration = Duration::from_millis(60);
const TAP_GAP: Duration = Duration::from_millis(60);

pub struct Display {
    spec: Spec,
    chips: Chips,
    controller: Controller,
    arrivals: VecDeque<Arrival>,
    bus_free_at: Instant,
    /// A bit for each button that is down.
    buttons: u8,
    /// The presses and releases of taps that are still to come.
    taps: VecDeque<(Instant, u8, bool)>,
    next_tap: Instant,
    counters: Counters,
    light_changes: u64,
}

impl Display {
    pub fn new(spec: Spec, now: Instant) -> Display {
        let chips = Chips::new(spec.board);
        Display {
            spec,
            controller: Controller::new(
                spec.chip,
                now,
                chips.pins(),
                spec.open_pins,
                Tally::default(),
            ),
            chips,
            arrivals: VecDeque::new(),
            bus_free_at: now,
            buttons: 0,
            taps: VecDeque::new(),
            next_tap: now,
            counters: Counters::default(),
            light_changes: 0,
        }
    }

    pub fn modes(&self) -> Modes {
        self.controller.modes
    }

    pub fn tally(&self) -> Tally {
        self.controller.tally
    }

    /// The code that a cell shows. Column and row count from 0.
    pub fn code(&self, column: usize, row: usize) -> u8 {
        self.face().code(column, row)
    }

    /// Noise on E, which the controller takes for a write of this nibble.
    pub fn stray_nibble(&mut self, now: Instant, is_data: bool, nibble: u8) {
        self.advance(now);
        self.controller.strobe(now, Pins { rs: is_data, nibble: nibble & 0xf, ..Pins::default() });
    }

    /// The controller misses the next nibble.
    pub fn lose_nibble(&mut self) {
        self.controller.misses_strobe = true;
    }

    /// A dip in the supply restarts the controller, and leaves the other chips as they are.
    pub fn reset_controller(&mut self, now: Instant) {
        self.advance(now);
        let tally = self.controller.tally;
        self.controller =
            Controller::new(self.spec.chip, now, self.chips.pins(), self.spec.open_pins, tally);
    }

    /// Takes the bus for a transaction. Gives its start, unless the address is not acknowledged.
    fn begin(&mut self, now: Instant, address: u8, length: usize) -> Option<Instant> {
        self.advance(now);
        let is_light = matches!(self.spec.board, Board::Aip31068(Some((_, own))) if own == address);
        if address != self.spec.address && !is_light {
            return None;
        }
        let (start, time) = (now.max(self.bus_free_at), transaction_time(self.spec.hertz, length));
        self.bus_free_at = start + time;
        self.counters.bus_time += time;
        Some(start)
    }

    fn move_button(&mut self, code: u8, is_down: bool) {
        let bit = 1u8.checked_shl(code.into()).unwrap_or(0);
        self.buttons = if is_down { self.buttons | bit } else { self.buttons & !bit };
    }

    fn face(&self) -> Glass<'_> {
        let Spec { columns, rows, is_split, rom, .. } = self.spec;
        Glass { columns, rows, is_split, rom, controllers: std::slice::from_ref(&self.controller) }
    }
}

impl Simulated for Display {
    fn description(&self) -> Description {
        let Spec { chip, columns, rows, .. } = self.spec;
        let (name, slots) = (self.spec.model(), Some(8));
        let glow = (chip == Chip::Ws0010).then_some([255, 220, 60]);
        Description { name, columns, rows, cell_width: 5, has_gaps: true, slots, glow }
    }

    fn connector(&self) -> Connector {
        Connector::I2c { address: self.spec.address, hertz: self.spec.hertz }
    }

    fn advance(&mut self, now: Instant) {
        while let Some(&arrival) = self.arrivals.front().filter(|arrival| arrival.time <= now) {
            self.arrivals.pop_front();
            let light = self.chips.light();
            self.chips.write(&mut self.controller, arrival);
            self.light_changes += u64::from(self.chips.light() != light);
            self.counters.harmful += u64::from(self.chips.is_overdriven());
            self.counters.bytes += 1;
        }
        while let Some(&(_, code, is_down)) = self.taps.front().filter(|tap| tap.0 <= now) {
            self.taps.pop_front();
            self.move_button(code, is_down);
        }
    }

    fn next_deadline(&self) -> Option<Instant> {
        self.arrivals.front().map(|arrival| arrival.time)
    }

    fn backlog(&self) -> usize {
        self.arrivals.len()
    }

    fn power_cycle(&mut self, now: Instant) {
        self.advance(now);
        self.chips = Chips::new(self.spec.board);
        self.reset_controller(now);
    }

    fn cut_wire(&mut self, now: Instant) {
        self.advance(now);
        self.arrivals.clear();
    }

    fn i2c_write(&mut self, now: Instant, address: u8, bytes: &[u8]) -> bool {
        let Some(start) = self.begin(now, address, bytes.len()) else { return false };
        let (hertz, is_for_light) = (self.spec.hertz, address != self.spec.address);
        self.arrivals.extend(bytes.iter().enumerate().map(|(index, &byte)| {
            // A byte takes effect as it is acknowledged, one bit before a stop would end.
            let time = start + transaction_time(hertz, index + 1) - Duration::from_secs(1) / hertz;
            Arrival { time, is_for_light, is_first: index == 0, byte }
        }));
        true
    }

    fn i2c_read(&mut self, now: Instant, address: u8, count: usize) -> Option<Vec<u8>> {
        let start = self.begin(now, address, count)?;
        self.advance(start);
        let output = self.controller.output(start);
        let bytes: Option<Vec<u8>> =
            (0..count).map(|_| self.chips.read(output, self.buttons)).collect();
        self.counters.harmful += u64::from(bytes.is_none());
        bytes
    }

    fn keypad(&self) -> Keypad {
        if self.spec.board != Board::PiPlate {
            return Keypad::default();
        }
        let [up, down, left, right, enter] = BUTTONS.map(|button| button.0);
        let keys = BUTTONS.map(|(code, name)| (code, name.to_owned())).to_vec();
        Keypad { keys, navigation: [up, down, left, right, enter, NO_BUTTON] }
    }

    fn press(&mut self, now: Instant, code: u8) {
        self.advance(now);
        self.move_button(code, true);
    }

    fn release(&mut self, now: Instant, code: u8) {
        self.advance(now);
        self.move_button(code, false);
    }

    fn tap(&mut self, now: Instant, code: u8) {
        let start = self.next_tap.max(now + TAP_START);
        self.taps.extend([(start, code, true), (start + TAP_LENGTH, code, false)]);
        self.next_tap = start + TAP_LENGTH + TAP_GAP;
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
        self.controller.tally.changes + self.light_changes
    }

    fn controls(&self) -> Controls {
        let ((backlight, colour), modes) = (self.chips.light(), self.controller.modes);
        let backlight =
            if self.spec.chip == Chip::Ws0010 { self.controller.glows() } else { backlight };
        let (underline, block) = (modes.is_on && modes.underline, modes.is_on && modes.block);
        Controls { backlight, colour, underline, block, ..Controls::default() }
    }

    fn counters(&self) -> Counters {
        let Tally { too_soon, unsteady, clears, .. } = self.controller.tally;
        Counters { too_fast: too_soon + unsteady, clears, ..self.counters }
    }
}
