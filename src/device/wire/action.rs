//! What a link is asked to do.

use crate::device::gpio::GpioCall;

/// What the daemon is to do to the link, in order.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Action {
    /// In one write, so that a command is never cut by us. On a bus it is one transaction.
    Write(Vec<u8>),
    Burst(Burst),
    Framebuffer(FramebufferCall),
    Gpio(GpioCall),
    Spi(SpiCall),
    /// Reads this many bytes from a link that sends nothing unasked.
    Read(usize),
    /// Is over once the port has sent what it was given.
    Drain,
    SetSpeed(u32),
    /// The display has moved to this I²C address.
    SetAddress(u8),
    Close,
}

impl Action {
    /// How many bytes it sends.
    pub fn bytes_sent(&self) -> usize {
        match self {
            Action::Write(bytes) | Action::Framebuffer(FramebufferCall::Write { bytes, .. }) => {
                bytes.len()
            }
            Action::Spi(SpiCall::Write(bytes)) => bytes.len(),
            Action::Burst(burst) => burst.header.as_slice().len() + burst.bytes.len(),
            Action::Gpio(GpioCall::Play(_)) => 1,
            _ => 0,
        }
    }

    /// Whether losing it could leave the display changed. Choosing a register does not.
    pub(super) fn changes_display(&self) -> bool {
        match self {
            Action::Read(_) => false,
            Action::Burst(burst) => !burst.bytes.is_empty(),
            _ => true,
        }
    }
}

/// What a read from a framebuffer gives: the first twenty words of `fb_var_screeninfo`, and then of
/// `fb_fix_screeninfo` the words `type`, `visual`, `line_length` and `smem_len`, and the bytes of `id`.
pub const SCREEN_INFO_LENGTH: usize = 24 * 4 + 16;

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum FramebufferCall {
    /// Takes the console off it, wakes it, and sets its colour map unless `palette` is empty.
    Claim {
        palette: Vec<[u16; 3]>,
    },
    /// To its memory.
    Write {
        offset: usize,
        bytes: Vec<u8>,
    },
    /// Has what was written sent to the panel now.
    Sync,
    /// Checks that the light of this name can be set, and changes nothing.
    OpenLight(String),
    SwitchLight(bool),
    DimLight(u8),
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum SpiCall {
    /// Requests GPIO lines as outputs, each with whether it starts high. An empty name of the chip
    /// is a Raspberry Pi's header.
    TakeLines {
        chip: String,
        levels: Vec<(u32, bool)>,
    },
    Configure {
        mode: u8,
        hertz: u32,
    },
    SetLine {
        line: u32,
        is_high: bool,
    },
    /// The link may cut it after any even number of bytes.
    Write(Vec<u8>),
}

/// One write on I²C. If it fails it is not tried again, since nobody knows how much of it arrived.
/// Everything is sent again instead, from the device's modes on.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Burst {
    /// The address of another chip that the user has named. None is the display's own.
    pub chip: Option<u8>,
    /// A register's number or a control byte. It goes before the bytes, and again wherever they are cut.
    pub header: Option<u8>,
    /// They may be cut anywhere.
    pub bytes: Vec<u8>,
}

impl Burst {
    /// A write to the display's own address.
    pub fn i2c(header: Option<u8>, bytes: &[u8]) -> Burst {
        Burst { chip: None, header, bytes: bytes.to_vec() }
    }

    /// What is on the wire after the address, where it is not cut.
    pub fn message(&self) -> Vec<u8> {
        [self.header.as_slice(), &self.bytes].concat()
    }

    pub(super) fn trace(&self) {
        match self.chip {
            Some(chip) => log::trace!("write {:02x?} to {chip:#04x}", self.message()),
            None => log::trace!("write {:02x?}", self.message()),
        }
    }
}
