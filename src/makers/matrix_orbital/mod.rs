//! Matrix Orbital's character displays, and Adafruit's serial backpack, which speaks a subset.

mod command;
mod display;
mod framing;
mod handshake;
mod jobs;
mod keypad;
mod listener;
mod models;
mod noise;
mod onewire;
mod options;
mod probe;
mod profile;
mod questions;
mod remote;
mod restart;
mod speed;
mod stream;
mod watchdog;

use crate::device::{
    Attachment, Capabilities, Conversation, Device, Family, Finder, Model, NotFound, OptionError,
    SharedWire, UsbId, Words,
};
use options::{FACTORY_ADDRESS, Options};

pub struct MatrixOrbital;

impl Family for MatrixOrbital {
    fn maker(&self) -> &'static str {
        "Matrix Orbital"
    }

    fn models(&self) -> &'static [Model] {
        models::MODELS
    }

    fn has_usb_id(&self, id: UsbId) -> bool {
        matches!((id.vendor, id.product), (0x0403, 0xfa00..=0xfa06) | (0x1b3d, 0x0100..=0x01ff))
    }

    fn can_be_found(&self) -> bool {
        true
    }

    fn factory_address(&self) -> Option<u8> {
        Some(FACTORY_ADDRESS)
    }

    fn usual_addresses(&self, _: &Model) -> &'static [u8] {
        &[FACTORY_ADDRESS]
    }

    fn parse(
        &self,
        model: Option<&'static Model>,
        words: &mut Words,
        link: Attachment,
    ) -> Result<Box<dyn Finder>, OptionError> {
        Ok(Box::new(Options::parse(model, words, link.transport)?))
    }
}

impl Finder for Options {
    fn capabilities(&self) -> Option<Capabilities> {
        self.fullest_profile().map(|profile| profile.capabilities())
    }

    fn first_baud(&self) -> Option<u32> {
        Some(self.likeliest_speed())
    }

    fn connect(
        self: Box<Self>,
        wire: SharedWire,
    ) -> Conversation<Result<Box<dyn Device>, NotFound>> {
        Conversation::new(async move {
            let remote = remote::Remote::new(wire, Default::default(), self.transport);
            let profile = handshake::identify(&remote, &self).await?;
            Ok(Box::new(display::Display::new(profile, remote.shared_stream())) as Box<dyn Device>)
        })
    }
}
