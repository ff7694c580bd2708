//! The display from outside: its own state, its recordings, and what it has in common with others.

use std::time::{Duration, Instant};

use super::{Display, I2C_HERTZ, Logged};
use crate::screen::picture::Picture;
use crate::sim::matrix_orbital::cells::slot_of;
use crate::sim::matrix_orbital::rom;
use crate::sim::matrix_orbital::spec::{Firmware, Glass, Spec};
use crate::sim::matrix_orbital::state::{Memory, Repeat, State};
use crate::sim::pixels::{Pixels, slot_character};
use crate::sim::simulated::{
    Connector, Controls, Counters, Description, Keypad, Simulated, Stored,
};

/// A recording that nobody takes stops growing here.
const MAX_RECORDED: usize = 1 << 18;

impl Display {
    pub fn spec(&self) -> &Spec {
        &self.spec
    }

    pub fn state(&self) -> &State {
        &self.state
    }

    pub fn memory(&self) -> &Memory {
        &self.memory
    }

    /// Zero after a wrong speed code.
    pub fn baud(&self) -> u32 {
        self.memory.baud
    }

    pub fn counters(&self) -> Counters {
        Counters { scrolls: self.cells.scrolls, ..self.counters }
    }

    /// The rows as text, lit or not.
    ///
    /// A slot shows as the font's character with that picture, or else as U+E000 plus its number.
    /// A code whose picture is not known for this model shows as U+FFFD.
    pub fn glass(&self) -> Vec<String> {
        let character = |&code: &u8| match slot_of(code) {
            Some(slot) => slot_character(slot, self.slots()[usize::from(slot)]),
            None => rom::character(&self.spec, code),
        };
        let rows = self.codes().chunks(self.spec.columns);
        rows.map(|row| row.iter().map(character).collect()).collect()
    }

    /// The cells' character codes, row after row.
    pub fn codes(&self) -> &[u8] {
        self.cells.codes()
    }

    pub fn slots(&self) -> &[Picture; 8] {
        self.cells.slots()
    }

    /// Counts from 0, and leaves out the cursor. Whatever lies outside the glass is blank.
    pub fn picture(&self, column: usize, row: usize) -> Picture {
        let code = self.codes().chunks(self.spec.columns).nth(row).and_then(|row| row.get(column));
        code.map_or(Picture::BLANK, |&code| self.picture_of(code))
    }

    /// Column and row, counting from 1.
    pub fn cursor(&self) -> (usize, usize) {
        let (column, row) = self.cells.cursor();
        (column + 1, row + 1)
    }

    /// Rises whenever the cells, the light, a visible cursor, an output or the speed changes.
    pub fn glass_version(&self) -> u64 {
        self.cells.version
    }

    pub fn record(&mut self) {
        self.log.get_or_insert_default();
    }

    pub fn take_log(&mut self) -> Vec<Logged> {
        self.log.as_mut().map(std::mem::take).unwrap_or_default()
    }

    pub fn record_glass(&mut self) {
        self.glass_history.get_or_insert_default();
    }

    /// The cells, row after row, after each command or character.
    pub fn take_glass_history(&mut self) -> Vec<Vec<Picture>> {
        self.glass_history.as_mut().map(std::mem::take).unwrap_or_default()
    }

    pub(super) fn note(&mut self, bytes: &[u8]) {
        if let Some(log) = self.log.as_mut().filter(|log| log.len() < MAX_RECORDED) {
            let at = self.origin + Duration::from_nanos(self.now);
            log.push(Logged { at, bytes: bytes.to_vec() });
        }
        if let Some(mut history) = self.glass_history.take_if(|all| all.len() < MAX_RECORDED) {
            history.push(self.codes().iter().map(|&code| self.picture_of(code)).collect());
            self.glass_history = Some(history);
        }
    }

    fn picture_of(&self, code: u8) -> Picture {
        match slot_of(code) {
            Some(slot) => self.slots()[usize::from(slot)],
            None => rom::picture(&self.spec, code),
        }
    }
}

impl Simulated for Display {
    fn description(&self) -> Description {
        let Spec { name, columns, rows, glass, .. } = self.spec;
        let glow = (glass == Glass::Vfd).then_some([95, 255, 215]);
        Description { name, columns, rows, cell_width: 5, has_gaps: true, slots: Some(8), glow }
    }

    fn connector(&self) -> Connector {
        if self.spec.i2c {
            Connector::I2c { address: self.memory.i2c_address >> 1, hertz: I2C_HERTZ }
        } else {
            Connector::Serial { baud: self.baud() }
        }
    }

    fn keypad(&self) -> Keypad {
        let (letters, navigation) = match self.spec.keys {
            7 => ("ABCDEGH", b"BHDCEA"),
            12 => ("ABCFGHKLMPQR", b"FHBLGA"),
            count => (&"ABCDEFGHIJKLMNOPQRSTUVWXY"[..count.min(25)], b"BHDCEA"),
        };
        let keys = letters.bytes().map(|code| (code, char::from(code).to_string())).collect();
        Keypad { keys, navigation: *navigation }
    }

    fn pixels(&self, column: usize, row: usize) -> Pixels {
        self.picture(column, row).into()
    }

    fn controls(&self) -> Controls {
        let state = &self.state;
        // An odd output darkens an LED's green half, and the next one its red half.
        let shine = |is_on: bool| if is_on { 0 } else { 100 };
        let leds = state.outputs.chunks_exact(2).map(|pair| [shine(pair[1]), shine(pair[0])]);
        Controls {
            backlight: state.backlight,
            brightness: Some(state.brightness),
            contrast: (self.spec.glass == Glass::Lcd).then_some(state.contrast),
            colour: self.spec.is_adafruit().then_some(state.colour),
            underline: state.underline,
            block: state.block,
            outputs: state.outputs.clone(),
            leds: if self.spec.firmware == Firmware::SevenKey {
                leds.collect()
            } else {
                Vec::new()
            },
            pins_are_outputs: state.pins_are_outputs,
            wrap: Some(state.wrap),
            autoscroll: Some(state.autoscroll),
            debounce: Some(Duration::from_micros(6554) * state.debounce.into()),
            repeats_keys: Some(state.repeat == Repeat::Resend),
            sends_keys: Some(state.auto_transmit),
            lock: Some(state.lock),
        }
    }

    fn stored(&self) -> Stored {
        let memory = &self.memory;
        Stored {
            banks: memory.banks.to_vec(),
            i2c_address: Some(memory.i2c_address >> 1),
            serial_number: memory.serial_number.map(u16::from_be_bytes),
            customer_data: memory.customer_data.to_vec(),
            key_codes: memory.key_down.to_vec(),
        }
    }

    fn advance(&mut self, now: Instant) {
        Display::advance(self, now);
    }

    fn next_deadline(&self) -> Option<Instant> {
        Display::next_deadline(self)
    }

    fn backlog(&self) -> usize {
        Display::backlog(self)
    }

    fn power_cycle(&mut self, now: Instant) {
        Display::power_cycle(self, now);
    }

    fn cut_wire(&mut self, now: Instant) {
        Display::cut_wire(self, now);
    }

    fn receive(&mut self, now: Instant, host_baud: u32, bytes: &[u8]) {
        Display::receive(self, now, host_baud, bytes);
    }

    fn take_output(&mut self, host_baud: u32) -> Vec<u8> {
        Display::take_output(self, host_baud)
    }

    fn emit(&mut self, now: Instant, bytes: &[u8]) {
        Display::emit(self, now, bytes);
    }

    fn i2c_write(&mut self, now: Instant, address: u8, bytes: &[u8]) -> bool {
        Display::i2c_write(self, now, address, bytes)
    }

    fn i2c_read(&mut self, now: Instant, address: u8, count: usize) -> Option<Vec<u8>> {
        Display::i2c_read(self, now, address, count)
    }

    fn press(&mut self, now: Instant, code: u8) {
        Display::press(self, now, code);
    }

    fn release(&mut self, now: Instant, code: u8) {
        Display::release(self, now, code);
    }

    fn set_temperature(&mut self, rom_without_crc: [u8; 7], celsius: f32) {
        Display::set_temperature(self, rom_without_crc, celsius);
    }

    fn attach_probe(&mut self, rom_without_crc: [u8; 7], celsius: f32) {
        Display::attach_probe(self, rom_without_crc, celsius);
    }

    fn glass(&self) -> Vec<String> {
        Display::glass(self)
    }

    fn cursor(&self) -> (usize, usize) {
        Display::cursor(self)
    }

    fn glass_version(&self) -> u64 {
        Display::glass_version(self)
    }

    fn counters(&self) -> Counters {
        Display::counters(self)
    }
}
