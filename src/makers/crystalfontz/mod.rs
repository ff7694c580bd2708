//! CrystalFontz's packet displays. Each command is a packet with a CRC, and is answered.

mod command;
mod display;
mod exchange;
mod handshake;
mod jobs;
mod keys;
mod measurements;
mod mirror;
mod models;
mod options;
mod packet;
mod rom;
mod settings;

use crate::device::{
    Attachment, Capabilities, Conversation, Device, Family, Finder, Model, NotFound, OptionError,
    SharedWire, UsbId, Words,
};
use options::Options;

pub struct CrystalFontz;

impl Family for CrystalFontz {
    fn maker(&self) -> &'static str {
        "CrystalFontz"
    }

    fn models(&self) -> &'static [Model] {
        &models::MODELS
    }

    fn why_not(&self, name: &str) -> Option<String> {
        models::why_not(name)
    }

    /// With those of the displays that it refuses, so that no other family probes them.
    fn has_usb_id(&self, id: UsbId) -> bool {
        matches!((id.vendor, id.product), (0x0403, 0xfc08..=0xfc0f) | (0x223b, 4 | 5 | 0x0b))
    }

    fn can_be_found(&self) -> bool {
        true
    }

    fn parse(
        &self,
        model: Option<&'static Model>,
        words: &mut Words,
        link: Attachment,
    ) -> Result<Box<dyn Finder>, OptionError> {
        Ok(Box::new(Options::parse(model, words, link)?))
    }
}

impl Finder for Options {
    fn capabilities(&self) -> Option<Capabilities> {
        self.model.map(|model| models::capabilities(model, self.transport))
    }

    fn first_baud(&self) -> Option<u32> {
        Some(self.baud.unwrap_or(handshake::likeliest_speed(self)))
    }

    fn connect(
        self: Box<Self>,
        wire: SharedWire,
    ) -> Conversation<Result<Box<dyn Device>, NotFound>> {
        Conversation::new(async move {
            let is_expected =
                self.model.is_some() || self.usb_id.is_some_and(|id| CrystalFontz.has_usb_id(id));
            let (unit, exchange) = handshake::identify(&wire, &self, is_expected).await?;
            let display = display::Display::new(unit, exchange);
            Ok(Box::new(display) as Box<dyn Device>)
        })
    }
}
