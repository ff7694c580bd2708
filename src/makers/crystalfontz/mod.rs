//! CrystalFontz's packet displays. Each command is a packet with a CRC, and is answered.

mod command;
mod display;
mod exchange;
mod handshake;
mod jobs;
mod models;
mod packet;
mod reports;
mod rom;

use crate::device::{
    Conversation, Device, Family, Hints, Model, NotFound, SharedWire, Transport, UsbId,
};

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

    fn can_be_found_on(&self, transport: Transport) -> bool {
        transport != Transport::I2c
    }

    fn first_baud(&self, hints: &Hints) -> Option<u32> {
        Some(handshake::likeliest_speed(hints))
    }

    fn connect(
        &self,
        wire: SharedWire,
        hints: Hints,
    ) -> Conversation<Result<Box<dyn Device>, NotFound>> {
        let is_expected =
            hints.model.is_some() || hints.usb_id.is_some_and(|id| self.has_usb_id(id));
        Conversation::new(async move {
            let (unit, exchange) = handshake::identify(&wire, &hints, is_expected).await?;
            let display = display::Display::new(unit, exchange, wire.transport());
            Ok(Box::new(display) as Box<dyn Device>)
        })
    }
}
