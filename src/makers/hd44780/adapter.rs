//! What the chip needs from a bus, and how fast it can take it.

use std::time::Duration;

use super::controller::Controller;
use crate::device::{Burst, Conversation, Poll, SharedWire, Wire};
use crate::makers::power::Witness;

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
    /// How long each of those bytes takes.
    pub byte_time: Duration,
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

/// Keys on the display's own board.
pub trait Keys: Send {
    fn send_releases(&self, on: bool);

    /// Forgets everything, as for a new link.
    fn reset(&self);

    fn poll_if_due(&self, wire: &SharedWire, poll: Poll) -> Option<Conversation<()>>;
}

/// Bursts that have not been queued yet, each with the rest that must follow it.
#[derive(Clone, Default)]
pub struct Script(Vec<(Burst, Duration)>);

impl Script {
    pub fn push(&mut self, burst: Burst) {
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
