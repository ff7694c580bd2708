//! The rule for the options of every chip on I²C that cannot say what it is.

use crate::device::{Model, OptionError, Transport, Words};

/// Refuses any other link than I²C, and a speed for that.
pub fn check_bus(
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
pub fn check(
    model: &Model,
    words: &mut Words,
    transport: Transport,
    example: u8,
) -> Result<(), OptionError> {
    check_bus(model.name, words, transport, example)?;
    take_firmware_options(model, words)
}

pub fn take_firmware_options(model: &Model, words: &mut Words) -> Result<(), OptionError> {
    let name = model.name;
    words.take_needless("one-way", &format!("{name} is never asked what it is"))?;
    words.take_needless("generation", &format!("{name} has no firmware"))?;
    words.take_needless("reverse-brightness", &format!("{name} is no VFD"))
}
