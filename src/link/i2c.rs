//! A display on an I²C bus. It has no registers: a write is its byte stream, a read its buffer.

use std::io;
use std::os::fd::BorrowedFd;
use std::path::Path;

use i2cdev::core::I2CDevice;
use i2cdev::linux::LinuxI2CDevice;

use super::{Link, describe, holders};

pub fn open(bus: &Path, address: u8) -> Result<Box<dyn Link>, String> {
    holders::check_device(
        bus,
        "run `sudo modprobe i2c-dev`, and find the bus with `i2cdetect -l`",
    )?;
    let mut device = LinuxI2CDevice::new(bus, address.into()).map_err(|error| {
        format!(
            "{}; check that this is an I2C bus, and no driver has the address",
            describe(&error.into())
        )
    })?;
    // A read is harmless to whatever is there, where a write might not be.
    I2CDevice::read(&mut device, &mut [0]).map_err(|error| {
        let hint = "check the wiring and `i2cdetect -y BUS`; the manuals' 0x50 is 0x28 here";
        format!("nothing acknowledges this address ({}); {hint}", describe(&error.into()))
    })?;
    Ok(Box::new(device))
}

impl Link for LinuxI2CDevice {
    fn descriptor(&self) -> Option<BorrowedFd<'_>> {
        None
    }

    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        I2CDevice::read(self, buffer)?;
        Ok(buffer.len())
    }

    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        I2CDevice::write(self, bytes)?;
        Ok(bytes.len())
    }

    fn set_address(&mut self, address: u8) -> io::Result<()> {
        Ok(self.set_slave_address(address.into())?)
    }
}
