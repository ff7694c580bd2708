//! The rules for options that several families share.

use crate::device::{Model, OptionError, Transport, Words};

/// Refuses any other link than I²C, and a speed for that.
pub fn require_i2c(
    name: &str,
    words: &mut Words,
    transport: Transport,
    example: u8,
) -> Result<(), OptionError> {
    if !transport.is_i2c() {
        return Err(OptionError(format!(
            "{name} is an I²C display; name it as in i2c:/dev/i2c-1:0x{example:02x}"
        )));
    }
    words.take_needless("baud", "the speed of an I²C bus is the kernel's to set")
}

/// The same, and takes the options that only a display with firmware has a use for.
pub fn require_i2c_chip(
    model: &Model,
    words: &mut Words,
    transport: Transport,
    example: u8,
) -> Result<(), OptionError> {
    require_i2c(model.name, words, transport, example)?;
    take_firmware_options(model, words)
}

pub fn take_firmware_options(model: &Model, words: &mut Words) -> Result<(), OptionError> {
    let name = model.name;
    words.take_needless("one-way", &format!("{name} is never asked what it is"))?;
    words.take_needless("generation", &format!("{name} has no firmware"))?;
    words.take_needless("reverse-brightness", &format!("{name} is no VFD"))
}
