//! Bytes to and from a display: over a serial port, I²C or TCP. Nothing here knows what they mean.

mod address;
mod holders;
mod i2c;
mod serial;
mod tcp;
pub mod usb;

use std::io;
use std::os::fd::BorrowedFd;

pub use address::Address;
pub use holders::check_unused;

/// An open link. No call waits for the display. A new kind of link is one more of these.
pub trait Link: Send {
    /// What to poll, unless the link sends nothing unasked.
    fn descriptor(&self) -> Option<BorrowedFd<'_>>;

    /// `WouldBlock` if there is nothing, and 0 at a hang-up.
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize>;

    fn write(&mut self, bytes: &[u8]) -> io::Result<usize>;

    fn set_speed(&mut self, _baud: u32) -> io::Result<()> {
        Ok(())
    }

    fn set_address(&mut self, _address: u8) -> io::Result<()> {
        Ok(())
    }
}

/// The error names the cause and the cure.
pub fn open(address: &Address, baud: u32) -> Result<Box<dyn Link>, String> {
    match address {
        Address::Serial(path) => serial::open(path, baud),
        Address::I2c { bus, address } => i2c::open(bus, *address),
        Address::Tcp(peer) => tcp::open(peer),
    }
}

/// An error in the system's words, without its number.
pub fn describe(error: &io::Error) -> String {
    error.raw_os_error().map_or_else(
        || error.to_string(),
        |errno| nix::errno::Errno::from_raw(errno).desc().to_owned(),
    )
}
