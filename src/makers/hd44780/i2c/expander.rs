//! The chip's pins on a port expander. One write carries any number of port values, so the bus
//! itself times the strobes.

use std::time::Duration;

use super::pins::PinMap;
use crate::device::Burst;
use crate::makers::hd44780::adapter::{Adapter, Byte, Costs, Script, Start, bytes_in};
use crate::makers::hd44780::controller::{BUSY, Controller};
use crate::makers::power::Witness;

/// The registers of an MCP23008. They are also those of an MCP23017's port A once `BANK` is set.
const IODIR: u8 = 0x00;
const IPOL: u8 = 0x01;
pub const IOCON: u8 = 0x05;
const GPPU: u8 = 0x06;
pub const GPIO: u8 = 0x09;
const PORT_B: u8 = 0x10;
const IOCON_WITHOUT_BANK: u8 = 0x0a;

/// `SEQOP` keeps a write on its register. Without `BANK`, it would alternate between the ports.
const SEQOP: u8 = 0x20;
const BANK: u8 = 0x80;
pub const PLATE_MODE: u8 = BANK | SEQOP;

/// The Pi Plate's port A. A low pin lights its colour.
pub const BUTTONS: u8 = 0x1f;
const RED: u8 = 0x40;
const GREEN: u8 = 0x80;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Chip {
    Pcf8574,
    Mcp23008,
    Mcp23017,
}

pub struct Expander {
    chip: Chip,
    pins: PinMap,
    controller: Controller,
    /// How many port values must pass before a strobe, so that the last byte is done when it ends.
    padding: usize,
    byte_time: Duration,
    /// RS, RW and the data pins, as they were last written.
    levels: u8,
    color: [u8; 3],
    /// The registers are set up for a stream of port values.
    is_streaming: bool,
}

impl Expander {
    pub fn new(chip: Chip, pins: PinMap, controller: Controller, byte_time: Duration) -> Expander {
        let padding = bytes_in(BUSY, byte_time).saturating_sub(2);
        Expander {
            chip,
            pins,
            controller,
            padding,
            byte_time,
            levels: 0,
            color: [255; 3],
            is_streaming: false,
        }
    }

    /// Red, green and blue are only on or off. One is on if it has half the strongest's level.
    fn lit(&self) -> [bool; 3] {
        let strongest = self.color.into_iter().max().unwrap_or(0);
        self.color.map(|level| level > 0 && level >= strongest.div_ceil(2))
    }

    fn port_a(&self) -> u8 {
        let [red, green, _] = self.lit();
        (if red { 0 } else { RED }) | (if green { 0 } else { GREEN })
    }

    /// A pin that goes nowhere stays high, as it was at power-up.
    fn port(&self, levels: u8) -> u8 {
        let [.., blue] = self.lit();
        levels | self.pins.light(blue) | !self.pins.used()
    }

    /// Works whatever the registers hold, and moves no pin of a board that was set up.
    fn set_up(&mut self, script: &mut Script) {
        let port = self.port(self.levels);
        let registers: &[(u8, u8)] = match self.chip {
            Chip::Pcf8574 => &[],
            Chip::Mcp23008 => &[(IOCON, SEQOP), (GPIO, port), (IODIR, !self.pins.used())],
            Chip::Mcp23017 => &[
                // This clears `BANK`. If that was clear, it turns port B's interrupts off.
                (IOCON, 0),
                (IOCON_WITHOUT_BANK, PLATE_MODE),
                (GPIO, self.port_a()),
                (IPOL, 0),
                (GPPU, BUTTONS),
                (IODIR, !(RED | GREEN)),
                (PORT_B | GPIO, port),
                (PORT_B | IODIR, 0),
            ],
        };
        registers
            .iter()
            .for_each(|&(register, value)| script.push(Burst::i2c(Some(register), &[value])));
        self.is_streaming = true;
    }

    fn put(&mut self, script: &mut Script, levels: u8) {
        if !self.is_streaming {
            self.set_up(script);
        }
        let register = match self.chip {
            Chip::Pcf8574 => None,
            Chip::Mcp23008 => Some(GPIO),
            Chip::Mcp23017 => Some(PORT_B | GPIO),
        };
        script.push(Burst::i2c(register, &[self.port(levels)]));
        self.levels = levels & !self.pins.e;
    }

    /// RS and RW must be steady before E rises, and the data while it falls.
    fn strobe(&mut self, script: &mut Script, rs: u8, nibble: u8, padding: usize) {
        let levels = rs | self.pins.data(nibble);
        let must_settle = self.levels & (self.pins.rs | self.pins.rw) != rs;
        for _ in 0..padding.max(must_settle.into()) {
            self.put(script, levels);
        }
        self.put(script, levels | self.pins.e);
        self.put(script, levels);
    }
}

impl Adapter for Expander {
    fn costs(&self) -> Costs {
        // RS changes twice around an instruction, and padding carries that for free.
        let data = 4 + self.padding;
        let instruction = if self.padding == 0 { data + 2 } else { data };
        Costs { data, instruction, byte_time: self.byte_time }
    }

    fn start(&mut self, script: &mut Script, start: Start) {
        // E may be high. The other pins are as after power-up, so that only E moves then.
        self.levels = self.pins.rs | self.pins.rw | self.pins.data(0xf);
        self.set_up(script);
        self.put(script, self.levels);
        script.rest(start.first_rest(self.controller));
        for (nibble, rest) in start.nibbles(self.controller) {
            self.strobe(script, 0, nibble, self.padding);
            script.rest(rest);
        }
    }

    fn write(&mut self, script: &mut Script, byte: Byte) {
        let (rs, value) = match byte {
            Byte::Instruction(value) => (0, value),
            Byte::Data(value) => (self.pins.rs, value),
        };
        self.strobe(script, rs, value >> 4, self.padding);
        self.strobe(script, rs, value & 0xf, 0);
    }

    fn set_light(&mut self, script: &mut Script, color: [u8; 3]) {
        self.color = color;
        self.put(script, self.levels);
        if self.chip == Chip::Mcp23017 {
            script.push(Burst::i2c(Some(GPIO), &[self.port_a()]));
        }
    }

    /// A PCF8574 powers up with E high, where it is never left, and the others with all pins inputs.
    fn witness(&self) -> Option<Witness> {
        let inputs = |value| Witness { register: Some(IODIR), mask: 0xff, value };
        Some(match self.chip {
            Chip::Pcf8574 => Witness { register: None, mask: self.pins.e, value: 0 },
            Chip::Mcp23008 => inputs(!self.pins.used()),
            Chip::Mcp23017 => inputs(!(RED | GREEN)),
        })
    }

    fn leave(&mut self, script: &mut Script) {
        if self.chip != Chip::Pcf8574 && std::mem::take(&mut self.is_streaming) {
            script.push(Burst::i2c(Some(IOCON), &[0]));
        }
    }
}
