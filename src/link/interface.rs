//! What every kind of link can do.

use std::fmt;
use std::io;
use std::os::fd::BorrowedFd;
use std::sync::Arc;

use crate::device::{Burst, FramebufferCall, GpioCall, Pacing, SpiCall, Transport};

/// What is at an I²C address.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Responder {
    /// It takes no harm from a read, and does not acknowledge while it is busy.
    Firmware,
    /// It acknowledges whenever it is there, and is read only if its driver asks.
    Chip,
}

/// A link that ends at a simulated display inside this process.
#[derive(Clone)]
pub struct SimulatedLink {
    pub name: String,
    pub transport: Transport,
    /// On I²C.
    pub address: Option<u8>,
    pub open: Arc<dyn Fn() -> Box<dyn Link> + Send + Sync>,
}

impl fmt::Debug for SimulatedLink {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.name)
    }
}

impl PartialEq for SimulatedLink {
    fn eq(&self, other: &SimulatedLink) -> bool {
        Arc::ptr_eq(&self.open, &other.open)
    }
}

impl Eq for SimulatedLink {}

/// An open link. No call waits for the display. A new kind of link is one more of these.
pub trait Link: Send {
    /// `baud` is the speed that the display is thought to have.
    fn pacing(&self, baud: u32) -> Pacing;

    /// What to poll, unless the link sends nothing unasked.
    fn descriptor(&self) -> Option<BorrowedFd<'_>> {
        None
    }

    /// `WouldBlock` if there is nothing, and 0 at a hang-up.
    fn read(&mut self, _buffer: &mut [u8]) -> io::Result<usize> {
        Err(io::ErrorKind::Unsupported.into())
    }

    fn write(&mut self, _bytes: &[u8]) -> io::Result<usize> {
        Err(io::ErrorKind::Unsupported.into())
    }

    /// `WouldBlock` until what was written has been sent. Its descriptor is writable by then.
    fn drain(&mut self) -> io::Result<()> {
        Ok(())
    }

    fn burst(&mut self, _burst: &Burst) -> io::Result<()> {
        Err(io::Error::other("this model needs an I2C bus, as in i2c:/dev/i2c-1:ADDRESS"))
    }

    fn call_framebuffer(&mut self, _call: &FramebufferCall) -> io::Result<()> {
        Err(io::Error::other("this model needs a framebuffer, as in fb:/dev/fb1"))
    }

    fn call_spi(&mut self, _call: &SpiCall) -> io::Result<()> {
        Err(io::Error::other("this model needs an SPI bus, as in spi:/dev/spidev0.0"))
    }

    fn call_gpio(&mut self, _call: &GpioCall) -> io::Result<()> {
        Err(io::Error::other("this wiring needs GPIO lines, as in gpio:/dev/gpiochip0"))
    }

    /// Why it would garble commands, by what has been read so far.
    fn unfitness(&self) -> Option<&'static str> {
        None
    }

    fn set_speed(&mut self, _baud: u32) -> io::Result<()> {
        Ok(())
    }

    fn set_address(&mut self, _address: u8) -> io::Result<()> {
        Ok(())
    }
}
