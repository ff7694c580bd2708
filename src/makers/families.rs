//! The one list of the families, and what can be asked of them all.

use super::{crystalfontz, framebuffer, hd44780, matrix_orbital, oled, tft, turing};
use crate::device::{Alias, Family, Model, OptionError, Transport, UsbId};

/// In the order in which they are looked for.
static FAMILIES: [&dyn Family; 7] = [
    &matrix_orbital::MatrixOrbital,
    &crystalfontz::CrystalFontz,
    &hd44780::Hd44780,
    &oled::Oled,
    &framebuffer::Framebuffer,
    &turing::Turing,
    &tft::Tft,
];

pub fn models() -> impl Iterator<Item = &'static Model> {
    FAMILIES.iter().flat_map(|family| family.models())
}

pub fn aliases() -> impl Iterator<Item = &'static Alias> {
    FAMILIES.iter().flat_map(|family| family.aliases())
}

/// A name without its case, blanks and dashes, which do not count.
pub fn letters(name: &str) -> String {
    name.chars().filter(char::is_ascii_alphanumeric).map(|c| c.to_ascii_lowercase()).collect()
}

pub fn model_named(name: &str) -> Option<&'static Model> {
    models().find(|model| letters(model.name) == letters(name))
}

/// Why the display of this name cannot be driven, if a family knows it.
pub fn why_not(name: &str) -> Option<String> {
    FAMILIES.iter().find_map(|family| family.why_not(&letters(name)))
}

fn family_of(model: &Model) -> Option<&'static dyn Family> {
    FAMILIES.into_iter().find(|family| family.models().iter().any(|own| std::ptr::eq(own, model)))
}

pub fn maker_of(model: &Model) -> &'static str {
    family_of(model).map_or("", Family::maker)
}

/// Whether a family has these ids, and where they are a generic chip's, this serial number.
pub fn is_display(id: UsbId, serial: Option<&str>) -> bool {
    FAMILIES.iter().any(|family| family.has_usb_id(id) && family.usb_serials().is_empty())
        || serial.is_some_and(|serial| model_on_usb(id, serial).is_some())
}

fn usb_serials() -> impl Iterator<Item = (&'static str, &'static Model)> {
    FAMILIES.iter().flat_map(|family| family.usb_serials()).copied()
}

/// The model of which every unit has this USB serial number.
pub fn model_with_serial(serial: &str) -> Option<&'static Model> {
    usb_serials().find(|own| own.0.eq_ignore_ascii_case(serial)).map(|own| own.1)
}

pub fn is_known_by_serial(model: &Model) -> bool {
    usb_serials().any(|own| own.1 == model)
}

pub fn model_on_usb(id: UsbId, serial: &str) -> Option<&'static Model> {
    model_with_serial(serial).filter(|model| family_of(model).is_some_and(|it| it.has_usb_id(id)))
}

pub fn comes_on_spi(model: &Model) -> bool {
    family_of(model).is_some_and(Family::comes_on_spi)
}

/// The model that is named, or else the one that the link implies.
pub(super) fn model_on(
    transport: Transport,
    named: Option<&'static Model>,
) -> Result<Option<&'static Model>, OptionError> {
    let [own] = &framebuffer::MODEL;
    match named {
        _ if transport.is_gpio() && !named.is_some_and(hd44780::works_on_gpio) => Err(OptionError(
            "only an HD44780 is driven on bare GPIO lines; give --model hd44780".to_owned(),
        )),
        _ if transport.is_spi() && !named.is_some_and(comes_on_spi) => {
            let names: Vec<&str> =
                models().filter(|it| comes_on_spi(it)).map(|it| it.name).collect();
            let cause = match named {
                Some(model) => format!("{} is no SPI display", model.name),
                None => "nothing on SPI can say what it is".to_owned(),
            };
            Err(OptionError(format!("{cause}; give --model one of {}", names.join(", "))))
        }
        _ if !transport.is_framebuffer() => Ok(named),
        Some(other) if other != own => Err(OptionError(format!(
            "the kernel drives a framebuffer's controller, and not lcdfs; leave out --model {}",
            other.name
        ))),
        _ => Ok(Some(own)),
    }
}

/// The family of the model that the user has named, or else that of the port's USB ids, or else all
/// that can be looked for without harm.
pub(super) fn candidates(model: Option<&Model>, usb_id: Option<UsbId>) -> Vec<&'static dyn Family> {
    let by_usb = |family: &&dyn Family| usb_id.is_some_and(|id| family.has_usb_id(id));
    let can_be_found = |family: &&dyn Family| family.can_be_found();
    match model.and_then(family_of).or_else(|| FAMILIES.into_iter().find(by_usb)) {
        Some(family) => vec![family],
        None => FAMILIES.into_iter().filter(can_be_found).collect(),
    }
}

/// The I²C address that is meant when the user names none. None if one must be named.
pub fn factory_address(model: Option<&Model>) -> Option<u8> {
    candidates(model, None).first()?.factory_address()
}

/// Whether the display answers questions over I²C. One that does not may be harmed by a read.
pub fn answers_over_i2c(model: Option<&Model>) -> bool {
    model.and_then(family_of).is_none_or(|family| family.factory_address().is_some())
}

fn usual_addresses(model: &Model) -> &'static [u8] {
    family_of(model).map_or(&[], |family| family.usual_addresses(model))
}

/// Whether a display of this model comes at this I²C address. Without a model, whether any does.
pub fn is_usual_address(model: Option<&Model>, address: u8) -> bool {
    let has_it = |model: &Model| usual_addresses(model).contains(&address);
    model.map_or_else(|| models().any(has_it), has_it)
}

/// Whether it is a display for I²C that cannot say what it is.
pub fn must_be_named(model: &Model) -> bool {
    !answers_over_i2c(Some(model)) && !usual_addresses(model).is_empty()
}

/// Refuses to look for a display where another chip is usual. An expander would put the question on
/// its pins, and no read rules one out: with all pins low it gives 00, as an idle Matrix Orbital does.
pub(super) fn without_model(address: u8) -> Result<(), OptionError> {
    let is_usual = |model: &&Model| must_be_named(model) && is_usual_address(Some(model), address);
    let names: Vec<&str> = models().filter(is_usual).map(|model| model.name).collect();
    if names.is_empty() {
        return Ok(());
    }
    Err(OptionError(format!(
        "the usual chip at 0x{address:02x} cannot say what it is, so nothing is sent to it; add \
         --model {}. For a Matrix Orbital that was moved here, add the model on its label, as in \
         --model LK204-25",
        names.join(" or ")
    )))
}

#[test]
fn a_generic_adapter_is_no_display() {
    let is_known = |product| is_display(UsbId { vendor: 0x0403, product }, Some("USB35INCHIPSV2"));
    assert_eq!([0xfa06, 0xfc0d, 0x6001].map(is_known), [true, true, false]);
}

#[test]
fn a_generic_chip_is_a_display_only_by_its_serial_number() {
    let is_known = |serial| is_display(UsbId { vendor: 0x1a86, product: 0x5722 }, serial);
    let serials = [Some("USB35INCHIPSV2"), Some("2017-2-25"), Some("USB7INCH"), None];
    assert_eq!(serials.map(is_known), [true, true, false, false]);
}
