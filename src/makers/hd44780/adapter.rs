//! What the chip needs from a bus, and how fast it can take it.

use std::time::Duration;

use super::controller::Controller;
use crate::device::{Burst, Target, Wire};
use crate::makers::power::Witness;

/// A bus that does not tell its speed may be this fast.
const FAST_MODE: u32 = 400_000;

/// Eight bits and an acknowledgement.
pub fn byte_time(bus_hertz: Option<u32>) -> Duration {
    Duration::from_secs(9) / bus_hertz.unwrap_or(FAST_MODE).max(1)
}

/// How many bytes pass on the bus in this time, rounded up.
pub fn bytes_in(time: Duration, byte_time: Duration) -> usize {
    time.as_nanos().div_ceil(byte_time.as_nanos().max(1)) as usize
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Byte {
    Instruction(u8),
    Data(u8),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Start {
    /// As the data sheet has it. The glass may flicker.
    Cold,
    /// Nothing shows on a display that needed no help.
    Unseen,
    /// The same, for one that may have got its power back just now.
    AfterPowerUp,
}

impl Start {
    /// The rest after the first write. That shows that the board has power, and it may complete a
    /// clear.
    pub fn first_rest(self, controller: Controller) -> Duration {
        match self {
            Start::Cold | Start::Unseen => controller.busy_clearing(),
            Start::AfterPowerUp => controller.power_up(),
        }
    }
}

/// In bytes on the bus.
#[derive(Clone, Copy)]
pub struct Costs {
    /// A character that follows another.
    pub data: usize,
    /// An instruction between two characters.
    pub instruction: usize,
}

pub trait Adapter: Send {
    fn costs(&self) -> Costs;

    /// Brings the board from any state to one in which the chip takes whole bytes, and sets the light.
    fn start(&mut self, script: &mut Script, start: Start);

    /// Keeps the time that an ordinary byte needs. A slower one needs `Script::rest`.
    fn write(&mut self, script: &mut Script, byte: Byte);

    /// Black is off.
    fn set_light(&mut self, script: &mut Script, color: [u8; 3]);

    /// What tells of a power cut, on a board that may be read.
    fn witness(&self) -> Option<Witness>;

    /// Puts back the modes that would confuse another program.
    fn leave(&mut self, _script: &mut Script) {}
}

/// Bursts that have not been queued yet, each with the rest that must follow it.
#[derive(Clone, Default)]
pub struct Script(Vec<(Burst, Duration)>);

impl Script {
    pub fn write(&mut self, header: Option<u8>, bytes: &[u8]) {
        self.0.push((Burst::i2c(header, bytes), Duration::ZERO));
    }

    /// Writes a register of another chip.
    pub fn write_to(&mut self, chip: u8, (register, value): (u8, u8)) {
        let burst = Burst {
            target: Target::I2c { chip: Some(chip), header: Some(register) },
            bytes: vec![value],
        };
        self.0.push((burst, Duration::ZERO));
    }

    /// The bus stays idle for at least this long after the last write.
    pub fn rest(&mut self, time: Duration) {
        if let Some((_, rest)) = self.0.last_mut() {
            *rest = time.max(*rest);
        }
    }

    pub fn queue(self, wire: &mut Wire) {
        self.0.into_iter().for_each(|(burst, rest)| wire.burst(burst, rest));
    }
}
