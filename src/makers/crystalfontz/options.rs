//! What the user may say about a CrystalFontz display. It tells the rest itself.

use super::models;
use crate::device::{Attachment, Model, OptionError, Size, Transport, UsbId, Words};

pub const SLOW: u32 = 19_200;
pub const FAST: u32 = 115_200;

pub struct Options {
    pub model: Option<&'static Model>,
    pub baud: Option<u32>,
    pub usb_id: Option<UsbId>,
    pub transport: Transport,
}

impl Options {
    pub fn parse(
        model: Option<&'static Model>,
        words: &mut Words,
        link: Attachment,
    ) -> Result<Options, OptionError> {
        let refused = |sentence: &str| Err(OptionError(sentence.to_owned()));
        if let Some(sentence) = link.usb_id.and_then(models::why_not_at) {
            return refused(&sentence);
        }
        if !link.transport.is_line() {
            return refused("lcdfs drives CrystalFontz's displays over a serial port or tcp: only");
        }
        let baud = words.take("baud")?;
        if baud.is_some_and(|baud| ![SLOW, FAST].contains(&baud)) {
            return refused(
                "a CrystalFontz display has only 19200 and 115200 baud; leave out --baud",
            );
        }
        if let (Some(size), Some(model)) = (words.take::<Size>("size")?, model)
            && model.size != Some(size)
        {
            return refused(&format!("a {} cannot show {size}; leave out --size", model.name));
        }
        Ok(Options { model, baud, usb_id: link.usb_id, transport: link.transport })
    }
}
