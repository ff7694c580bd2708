//! The seam: the traits that a family of displays implements.

use super::capabilities::{Addressing, Capabilities};
use super::conversation::{Conversation, SharedWire};
use super::hints::{OptionError, Words};
use super::job::{Failure, Job, JobResult};
use super::model::{Alias, Model};
use super::operation::{Operation, Poll};
use super::transport::Transport;
use super::wire::Wire;

/// Generations of firmware that go by the same model's name.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Generation {
    Old,
    New,
}

impl Generation {
    pub const NAMES: [(&str, Generation); 2] = [("old", Generation::Old), ("new", Generation::New)];

    pub fn named(name: &str) -> Option<Generation> {
        Generation::NAMES.iter().find(|own| own.0 == name).map(|own| own.1)
    }
}

/// What is known of a display's link before it is opened.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Attachment {
    pub transport: Transport,
    pub i2c_address: Option<u8>,
    pub usb_id: Option<UsbId>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct UsbId {
    pub vendor: u16,
    pub product: u16,
}

#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
pub enum NotFound {
    #[error("nothing answers")]
    Silent,
    /// Something is there that cannot be used. The sentence names the cause and the cure.
    #[error("{0}")]
    Unusable(String),
}

impl From<OptionError> for NotFound {
    fn from(error: OptionError) -> NotFound {
        NotFound::Unusable(error.0)
    }
}

/// What a display has said about itself.
#[derive(Clone, Debug, Default)]
pub struct DeviceInfo {
    pub id: Option<u8>,
    pub firmware: Option<String>,
    pub serial_number: Option<u16>,
    pub customer_data: Vec<u8>,
    /// It sends junk, so that nothing it says can be trusted.
    pub is_babbling: bool,
    /// The family's own lines for `status` and `lcdfs probe`.
    pub details: Vec<(&'static str, String)>,
}

/// Displays that speak one protocol.
pub trait Family: Sync {
    fn maker(&self) -> &'static str;

    fn models(&self) -> &'static [Model];

    fn aliases(&self) -> &'static [Alias] {
        &[]
    }

    /// Why a display of its maker's cannot be driven. The name has only letters and digits.
    fn why_not(&self, _name: &str) -> Option<String> {
        None
    }

    fn has_usb_id(&self, _id: UsbId) -> bool {
        false
    }

    /// Where its USB id is a generic chip's: the serial numbers that tell its models from the rest.
    fn usb_serials(&self) -> &'static [(&'static str, &'static Model)] {
        &[]
    }

    /// Whether it may be looked for when no model is named, on any link that `parse` takes. That
    /// must harm nothing.
    fn can_be_found(&self) -> bool {
        false
    }

    fn comes_on_spi(&self) -> bool {
        false
    }

    /// The I²C address that is meant when the user names none.
    fn factory_address(&self) -> Option<u8> {
        None
    }

    /// The I²C addresses at which a model comes. If it cannot be looked for, nothing is sent to one
    /// of these unless the user names a model.
    fn usual_addresses(&self, _model: &Model) -> &'static [u8] {
        &[]
    }

    /// Parses the family's own options, with no I/O. Those that it leaves in `words` are refused.
    fn parse(
        &self,
        model: Option<&'static Model>,
        words: &mut Words,
        link: Attachment,
    ) -> Result<Box<dyn Finder>, OptionError>;
}

/// A family's own options, which know how to find their display.
pub trait Finder: Send {
    /// The most that the display can have, if its model is named.
    fn capabilities(&self) -> Option<Capabilities>;

    /// The GPIO lines that it drives.
    fn lines(&self) -> Vec<u32> {
        Vec::new()
    }

    /// The speed at which to open a serial port.
    fn first_baud(&self) -> Option<u32> {
        None
    }

    /// Finds out who is on the wire. It moves no output and saves nothing. A display that cannot
    /// answer is sent a burst, whose failure shows that it is not there.
    fn connect(
        self: Box<Self>,
        wire: SharedWire,
    ) -> Conversation<Result<Box<dyn Device>, NotFound>>;
}

/// One display, for as long as its mount lasts. It keeps only what its own protocol needs: what is
/// wanted and what was sent are the driver's.
///
/// In each turn the driver calls `listen`, then `poll`, and then `send` until the wire is full. While
/// a conversation runs, it calls none of them. A device tells the driver what it has heard with
/// `Wire::report`, and asks for its next turn with `Wire::wake_by`.
pub trait Device: Send {
    fn capabilities(&self) -> &Capabilities;

    /// How a display of characters places them.
    fn addressing(&self) -> &Addressing {
        &Addressing::Rows
    }

    /// Sends operations that belong together, and gives their cost. None if there is no room now.
    fn send(&mut self, wire: &mut Wire, operations: &[Operation]) -> Option<usize>;

    /// Checks that the display on a reopened link is the one that left, and prepares it.
    fn reconnect(&mut self, wire: SharedWire) -> Conversation<Result<(), NotFound>>;

    /// Has the device's own modes sent again, before the driver sends everything else again.
    fn refresh(&mut self);

    fn info(&self) -> DeviceInfo {
        DeviceInfo::default()
    }

    /// Takes what has come in, and runs the device's own timers.
    fn listen(&mut self, _wire: &mut Wire) {}

    /// Whether something that was sent still waits to be acknowledged. Meanwhile the driver calls
    /// only `listen`, and counts nothing new as sent.
    fn awaits_acknowledgement(&self) -> bool {
        false
    }

    /// A conversation that the device needs now, such as polling its keys.
    fn poll(&mut self, _wire: &SharedWire, _poll: Poll) -> Option<Conversation<()>> {
        None
    }

    /// At exit: puts back the modes that would confuse the next program.
    fn leave(&mut self, _wire: &mut Wire) {}

    fn extras(&mut self) -> Option<&mut dyn Extras> {
        None
    }
}

/// What only a display with firmware has: jobs, such as saves and sensors, and a user's own bytes.
pub trait Extras {
    /// Refuses at once a job that could not succeed.
    fn check(&self, job: &Job) -> Result<(), Failure>;

    fn run(&mut self, wire: SharedWire, job: Job) -> Conversation<JobResult>;

    /// Sends a user's own bytes. False if there is no room now.
    fn send_raw(&mut self, wire: &mut Wire, bytes: &[u8]) -> bool;

    /// The user's bytes have ended. With `was_read`, the user has had the display's answers.
    fn raw_ended(&mut self, was_read: bool);

    /// Sends an operation while a job only waits for the display, or among a user's own bytes. False
    /// if those have left a command unfinished.
    fn send_urgent(&mut self, _wire: &mut Wire, _operation: &Operation) -> bool {
        false
    }

    /// The link has failed, perhaps in the middle of a job. Its conversation has been dropped.
    fn link_lost(&mut self, _wire: &Wire) {}
}
