//! Which pin of an expander goes where. Each is kept as its bit of the port, or as 0 if there is none.

use crate::device::OptionError;
use crate::makers::hd44780::wiring::Wiring;

#[derive(Clone, Copy, Debug, Default)]
pub struct PinMap {
    pub rs: u8,
    pub rw: u8,
    pub e: u8,
    /// D4 to D7.
    data: [u8; 4],
    /// The light is on while its pin is high.
    light_high: u8,
    light_low: u8,
}

const HIGH_NIBBLE: [u8; 4] = [0x10, 0x20, 0x40, 0x80];
const LOW_NIBBLE: [u8; 4] = [0x01, 0x02, 0x04, 0x08];

pub const COMMON: PinMap =
    PinMap { rs: 0x01, rw: 0x02, e: 0x04, data: HIGH_NIBBLE, light_high: 0x08, light_low: 0 };
const LCM1602: PinMap = PinMap { light_high: 0, light_low: 0x08, ..COMMON };
const MJKDZ: PinMap =
    PinMap { rs: 0x40, rw: 0x20, e: 0x10, data: LOW_NIBBLE, light_high: 0, light_low: 0x80 };
const LCDXIO: PinMap = PinMap { rs: 0x10, e: 0x40, ..MJKDZ };
pub const ADAFRUIT: PinMap =
    PinMap { rs: 2, rw: 0, e: 4, data: [0x08, 0x10, 0x20, 0x40], light_high: 0x80, light_low: 0 };
/// Port B. Its light is the blue one.
pub const PI_PLATE: PinMap =
    PinMap { rs: 0x80, rw: 0x40, e: 0x20, data: [0x10, 8, 4, 2], light_high: 0, light_low: 1 };

const CURE: &str = "give one of common, lcm1602, mjkdz and lcdxio, or each pin from 0 to 7 once, \
    as in rs=0,rw=1,e=2,d4=4,d5=5,d6=6,d7=7,light=3 (light-low=3 if a low pin lights it)";

fn board(name: &str) -> Option<PinMap> {
    match name {
        "common" | "ywrobot" | "dfrobot" | "sainsmart" => Some(COMMON),
        "lcm1602" => Some(LCM1602),
        "mjkdz" | "gy-i2clcd" | "gy-iiclcd" => Some(MJKDZ),
        "lcdxio" => Some(LCDXIO),
        _ => None,
    }
}

impl PinMap {
    /// A board's name, or a list of pins, or else `usual`.
    pub fn named(mut wiring: Wiring, usual: PinMap) -> Result<PinMap, OptionError> {
        if let Some(pins) = wiring.take(board) {
            return wiring.finish(CURE).map(|()| pins);
        }
        let names = ["rs", "e", "d4", "d5", "d6", "d7", "rw", "light", "light-low"];
        let bits = names.map(|name| wiring.take(|word| bit(word, name)).unwrap_or(0));
        wiring.finish(CURE)?;
        let [rs, e, d4, d5, d6, d7, rw, light_high, light_low] = bits;
        let pins = PinMap { rs, rw, e, data: [d4, d5, d6, d7], light_high, light_low };
        if pins.used() == 0 {
            return Ok(usual);
        }
        if let Some(missing) = bits[..6].iter().position(|&bit| bit == 0) {
            return Err(OptionError(format!("--wiring has no pin for {}; {CURE}", names[missing])));
        }
        if bits.iter().filter(|&&bit| bit != 0).count() == pins.used().count_ones() as usize {
            Ok(pins)
        } else {
            Err(OptionError(format!("--wiring gives one pin two uses; {CURE}")))
        }
    }

    pub fn data(&self, nibble: u8) -> u8 {
        (0..4).filter(|bit| nibble >> bit & 1 != 0).fold(0, |port, bit| port | self.data[bit])
    }

    pub fn light(&self, is_on: bool) -> u8 {
        if is_on { self.light_high } else { self.light_low }
    }

    pub fn has_light(&self) -> bool {
        self.light_high | self.light_low != 0
    }

    pub fn used(&self) -> u8 {
        self.rs | self.rw | self.e | self.data(0xf) | self.light_high | self.light_low
    }
}

/// Reads `NAME=3`, or `NAME=p3` as a data sheet has it.
fn bit(word: &str, name: &str) -> Option<u8> {
    let number = word.strip_prefix(name)?.strip_prefix('=')?;
    1u8.checked_shl(number.strip_prefix('p').unwrap_or(number).parse().ok()?)
}
