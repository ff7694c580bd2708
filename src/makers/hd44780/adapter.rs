//! What the chip needs from a bus, and how fast it can take it.

use std::time::Duration;

use super::controller::{BUSY_STARTING, Controller};
use super::layout::Half;
use crate::device::{Action, Burst, Conversation, Poll, SharedWire, Wire};
use crate::makers::power::Witness;

/// The high nibbles of three instructions. In 8-bit mode, each is a whole one.
const EIGHT_BITS: u8 = 0x3;
const FOUR_BITS: u8 = 0x2;
const SET_ADDRESS: u8 = 0x8;
/// After this many nibbles of 0, a WS0010 takes the next for a low one.
const ZEROS_TO_RESET: usize = 5;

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

    /// The nibbles of instructions that bring a chip on four data pins into step, each with the rest
    /// after it.
    pub fn nibbles(self, controller: Controller) -> Vec<(u8, Duration)> {
        match controller {
            Controller::Hd44780 => self.align_hd44780(),
            // In 4-bit mode, the 2 completes a move home. In 8-bit mode it enters 4-bit mode.
            Controller::Ws0010 => {
                let zeros = [(0, Duration::ZERO); ZEROS_TO_RESET].into_iter();
                zeros.chain([(FOUR_BITS, controller.busy_clearing())]).collect()
            }
        }
    }

    /// The chip is in 8-bit mode, in 4-bit mode, or halfway through a byte. The nibbles 3 3 3 2
    /// bring all three into step, but a healthy chip passes through one-line mode on the way.
    ///
    /// With an 8 before each, a healthy chip reads 83 83 83 82, which only set its address. One that
    /// is half a byte out reads x8, and then 38, which is 8-bit mode. There each 8 sets an address,
    /// and the last nibble enters 4-bit mode in step. No x8 is a clear, or slow.
    fn align_hd44780(self) -> Vec<(u8, Duration)> {
        let rests = BUSY_STARTING.into_iter().chain([Duration::ZERO; 2]);
        let guard = (self != Start::Cold).then_some((SET_ADDRESS, Duration::ZERO));
        let nibbles = [EIGHT_BITS, EIGHT_BITS, EIGHT_BITS, FOUR_BITS].into_iter().zip(rests);
        nibbles.flat_map(|nibble| guard.into_iter().chain([nibble])).collect()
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

    /// How long to wait for a clear that usually takes this long.
    fn clearing_time(&self, usual: Duration) -> Duration {
        usual
    }

    /// Which of two controllers takes the next bytes. None is both.
    fn select(&mut self, _half: Option<Half>) {}

    /// Brings the board from any state to one in which the chip takes whole bytes, and sets the light.
    fn start(&mut self, script: &mut Script, start: Start);

    /// Keeps the time that an ordinary byte needs. A slower one needs `Script::rest`.
    fn write(&mut self, script: &mut Script, byte: Byte);

    /// Black is off.
    fn set_light(&mut self, script: &mut Script, color: [u8; 3]);

    /// What tells of a power cut, on a board that may be read.
    fn witness(&self) -> Option<Witness>;

    /// Whether a change that follows a long pause goes before the healing, and then again with it.
    fn heals_afterwards(&self) -> bool {
        false
    }

    /// Puts back the modes that would confuse another program.
    fn leave(&mut self, _script: &mut Script) {}
}

/// Keys on the display's own board.
pub trait BoardKeys: Send {
    fn send_releases(&self, on: bool);

    /// Forgets everything, as for a new link.
    fn reset(&self);

    fn poll_if_due(&self, wire: &SharedWire, poll: Poll) -> Option<Conversation<()>>;
}

/// Actions that have not been queued yet, each with the rest that must follow it.
#[derive(Clone, Default)]
pub struct Script(Vec<(Action, Duration)>);

impl Script {
    pub fn push(&mut self, burst: Burst) {
        self.act(Action::Burst(burst));
    }

    pub fn act(&mut self, action: Action) {
        self.0.push((action, Duration::ZERO));
    }

    /// The bus stays idle for at least this long after the last write.
    pub fn rest(&mut self, time: Duration) {
        if let Some((_, rest)) = self.0.last_mut() {
            *rest = time.max(*rest);
        }
    }

    pub fn queue(self, wire: &mut Wire) {
        self.0.into_iter().for_each(|(action, rest)| wire.transact(action, rest));
    }
}
