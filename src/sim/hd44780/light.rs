//! The light's chip beside an AiP31068, as far as the modules' own libraries use it.

use super::spec::LightChip;

/// A PCA9633's register for the share of the time for which the LEDs in its group shine.
const GROUP_DUTY: usize = 6;
/// The level at which DFRobot's library ends for its chip at 0x30.
const DFROBOT_FULL: u8 = 192;

pub struct LedDriver {
    chip: LightChip,
    registers: [u8; 16],
    /// An SN3193's levels, as of its last update.
    latched: [u8; 3],
    pub pointer: u8,
}

impl LedDriver {
    pub fn new(chip: LightChip) -> LedDriver {
        let mut registers = [0; 16];
        // A PCA9633 starts asleep, and an SN3193 shut down.
        registers[0] = if chip == LightChip::Pca9633 { 0x11 } else { 0x01 };
        if chip == LightChip::Pca9633 {
            registers[GROUP_DUTY] = 0xff;
        }
        LedDriver { chip, registers, latched: [0; 3], pointer: 0 }
    }

    pub fn write(&mut self, value: u8) {
        match (self.chip, self.pointer, value) {
            (LightChip::GroveV5, 0x00, 0x07) | (LightChip::Sn3193, 0x2f, _) => {
                *self = LedDriver::new(self.chip)
            }
            (LightChip::Sn3193, 0x07, _) => self.latched = [6, 5, 4].map(|at| self.registers[at]),
            (_, ..0x10, _) => self.registers[usize::from(self.pointer)] = value,
            _ => {}
        }
    }

    /// Whether an LED is driven harder than its maker's library does.
    pub fn is_overdriven(&self) -> bool {
        self.chip == LightChip::Dfrobot && self.registers[6..=8].iter().any(|&it| it > DFROBOT_FULL)
    }

    /// A light that blinks counts with its mean level.
    pub fn colour(&self) -> [u8; 3] {
        let registers = &self.registers;
        let share = |level: u8, part: u8, whole: u8| {
            (u16::from(level) * u16::from(part) / u16::from(whole)).min(255) as u8
        };
        match self.chip {
            LightChip::Pca9633 => [2, 1, 0].map(|led| match registers[8] >> (2 * led) & 3 {
                1 => 255,
                2 if registers[0] & 0x10 == 0 => registers[2 + led],
                3 if registers[0] & 0x10 == 0 => {
                    share(registers[2 + led], registers[GROUP_DUTY], 255)
                }
                _ => 0,
            }),
            LightChip::GroveV5 if registers[4] == 0x15 => [6, 7, 8].map(|at| registers[at]),
            LightChip::Dfrobot if [1, 2, 4].map(|at| registers[at]) == [0x00, 0xff, 0x15] => {
                [6, 7, 8].map(|at| share(registers[at], 255, DFROBOT_FULL))
            }
            LightChip::DfrobotV2 => [1, 2, 3].map(|at| registers[at]),
            LightChip::Sn3193 if registers[0] & 0x21 == 0x20 => self.latched,
            _ => [0; 3],
        }
    }
}
