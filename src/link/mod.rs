//! Bytes to and from a display: over a serial port, I²C, SPI, TCP or a framebuffer. Nothing here knows what they mean.

mod access;
mod address;
mod errors;
pub mod framebuffer;
pub mod gpio;
mod holders;
mod i2c;
pub mod input;
mod interface;
mod serial;
mod spi;
mod tcp;
pub mod usb;

pub use address::{Address, I2C_ADDRESSES, Location, in_eight_bits};
pub use errors::{LinkError, describe};
pub use holders::check_unused;
pub use i2c::has_chip;
pub use interface::{Link, Responder, SimulatedLink};
pub use tcp::TelnetWatch;

/// Fails if an SPI bus cannot be used, and changes nothing. A board's buttons are opened before its
/// link, and their error would hide this one.
pub fn check_bus(address: &Address) -> Result<(), LinkError> {
    if let Address::Spi(Some(bus)) = address { spi::open(bus).map(drop) } else { Ok(()) }
}

/// Opens a link. `baud` is for a serial port, and `responder` for I²C. The error names the cause and the cure.
pub fn open(
    address: &Address,
    baud: u32,
    responder: Responder,
) -> Result<Box<dyn Link>, LinkError> {
    match address {
        Address::Serial(path) => serial::open(path, baud),
        Address::I2c { bus, address: Some(address) } => i2c::open(bus, *address, responder),
        Address::I2c { address: None, .. } => Err(LinkError::new("the address is missing")),
        Address::Framebuffer(name) => framebuffer::open(name),
        Address::Spi(Some(bus)) => spi::open(bus),
        Address::Spi(None) => Err(LinkError::new("the bus is missing")),
        Address::Gpio(chip) => gpio::open(chip),
        Address::Simulated(link) => Ok((link.open)()),
        Address::Tcp(peer) => tcp::open(peer),
    }
}
