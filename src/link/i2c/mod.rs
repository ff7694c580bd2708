//! A display on an I²C bus. No address is used but those that the user has named.

mod adapter;

use std::io;
use std::path::Path;

use self::adapter::{Adapter, Unopened};
use super::errors::{LinkError, describe};
use super::interface::{Link, Responder};
use crate::device::{Burst, Pacing};

pub fn open(bus: &Path, address: u8, responder: Responder) -> Result<Box<dyn Link>, LinkError> {
    let mut adapter = Adapter::open(bus, address)?;
    if responder == Responder::Firmware {
        adapter.read(&mut [0]).map_err(|error| unacknowledged(&adapter, address, &error))?;
    }
    Ok(Box::new(I2c { adapter, address, responder }))
}

/// Whether a chip is at the address. It reads one byte at most, and writes nothing.
pub fn has_chip(bus: &Path, address: u8) -> Result<bool, LinkError> {
    match Adapter::open(bus, address) {
        Ok(mut adapter) => Ok(adapter.read(&mut [0]).is_ok()),
        Err(Unopened::Taken(_)) => Ok(true),
        Err(Unopened::Unusable(why)) => Err(why),
    }
}

fn unacknowledged(adapter: &Adapter, address: u8, error: &io::Error) -> LinkError {
    // Data sheets and silk screens often give an address with its read bit.
    let halved = match address {
        0x10.. if address.is_multiple_of(2) => {
            format!(". A data sheet's 0x{address:02x} may be 0x{:02x} here", address / 2)
        }
        _ => String::new(),
    };
    LinkError::new(format!(
        "nothing acknowledges this address, 0x{address:02x} ({}); check the wiring, and write 0x and \
         the number that `i2cdetect -y {}` shows{halved}",
        describe(error),
        adapter.number()
    ))
}

struct I2c {
    adapter: Adapter,
    address: u8,
    responder: Responder,
}

impl I2c {
    /// Adapters report a missing acknowledgement under many errnos, so all but the loss of the
    /// adapter mean that.
    fn transact(
        &mut self,
        address: u8,
        transaction: impl FnOnce(&mut Adapter) -> io::Result<usize>,
    ) -> io::Result<usize> {
        self.adapter.select(address).map_err(io::Error::other)?;
        transaction(&mut self.adapter).map_err(|error| {
            match (error.raw_os_error(), self.responder) {
                (Some(libc::ENODEV | libc::ESHUTDOWN), _) => error,
                (_, Responder::Firmware) => io::ErrorKind::WouldBlock.into(),
                (_, Responder::Chip) if address != self.address => io::Error::other(format!(
                    "nothing acknowledges the second chip's address, 0x{address:02x} ({}); give \
                     --wiring the other number that `i2cdetect -y {}` shows",
                    describe(&error),
                    self.adapter.number()
                )),
                (_, Responder::Chip) => {
                    io::Error::other(unacknowledged(&self.adapter, address, &error))
                }
            }
        })
    }
}

impl Link for I2c {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        self.transact(self.address, |adapter| adapter.read(buffer))
    }

    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.transact(self.address, |adapter| adapter.write(None, bytes))
    }

    fn burst(&mut self, burst: &Burst) -> io::Result<()> {
        let address = burst.chip.unwrap_or(self.address);
        let mut bytes = &burst.bytes[..];
        loop {
            bytes =
                &bytes[self.transact(address, |adapter| adapter.write(burst.header, bytes))?..];
            if bytes.is_empty() {
                return Ok(());
            }
        }
    }

    fn pacing(&self, _: u32) -> Pacing {
        Pacing::I2c { hertz: self.adapter.hertz() }
    }

    fn set_address(&mut self, address: u8) -> io::Result<()> {
        self.adapter.select(address).map_err(io::Error::other)?;
        match std::mem::replace(&mut self.address, address) {
            old if old != address => self.adapter.release(old),
            _ => Ok(()),
        }
    }
}
