//! A clone with I²C built in. It takes whole bytes, so it cannot fall out of step. It is never read,
//! since that can hang it.

use std::time::Duration;

use super::light::LightChip;
use crate::device::Burst;
use crate::makers::hd44780::adapter::{Adapter, Byte, Costs, Script, Start};
use crate::makers::hd44780::controller::{BUSY, Controller};
use crate::makers::power::Witness;

/// A control byte says what all the rest of its message is.
const INSTRUCTIONS: u8 = 0x00;
const DATA: u8 = 0x40;

const FIRST_ADDRESS: u8 = 0x80;

pub struct Aip31068 {
    light: Option<LightChip>,
    color: [u8; 3],
    byte_time: Duration,
}

impl Aip31068 {
    pub fn new(light: Option<LightChip>, byte_time: Duration) -> Aip31068 {
        Aip31068 { light, color: [255; 3], byte_time }
    }

    /// The bus is too slow to outrun the chip, so a message may hold many bytes.
    fn can_stream(&self) -> bool {
        self.byte_time >= BUSY
    }
}

impl Adapter for Aip31068 {
    fn costs(&self) -> Costs {
        // Each message starts with the address and a control byte.
        if self.can_stream() {
            Costs { data: 1, instruction: 5, byte_time: self.byte_time }
        } else {
            Costs { data: 3, instruction: 3, byte_time: self.byte_time }
        }
    }

    fn start(&mut self, script: &mut Script, start: Start) {
        // The display is tried first: if it is not there, the light's address may be another's.
        self.write(script, Byte::Instruction(FIRST_ADDRESS));
        script.rest(start.first_rest(Controller::Hd44780));
        if let Some(light) = self.light {
            light.set_up(script, start);
            light.set(script, self.color);
        }
    }

    fn write(&mut self, script: &mut Script, byte: Byte) {
        match byte {
            Byte::Instruction(value) => script.push(Burst::i2c(Some(INSTRUCTIONS), &[value])),
            Byte::Data(value) => script.push(Burst::i2c(Some(DATA), &[value])),
        }
        if !self.can_stream() {
            script.rest(BUSY);
        }
    }

    fn set_light(&mut self, script: &mut Script, color: [u8; 3]) {
        self.color = color;
        if let Some(light) = self.light {
            light.set(script, color);
        }
    }

    fn witness(&self) -> Option<Witness> {
        None
    }
}
