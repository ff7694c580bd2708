//! Any panel that the kernel drives, through its framebuffer.

mod display;
mod format;
mod layout;
mod options;

use crate::device::{
    Attachment, Capabilities, Conversation, Device, Family, Finder, Glass, Model, NotFound,
    OptionError, SharedWire, Words,
};
use display::Display;
use options::Options;
pub use options::light_in;

pub static MODEL: [Model; 1] =
    [Model { name: "fb", id: None, size: None, glass: Glass::Tft, keys: 0, outputs: 0, quirks: 0 }];

pub struct Framebuffer;

impl Family for Framebuffer {
    fn maker(&self) -> &'static str {
        "generic"
    }

    fn models(&self) -> &'static [Model] {
        &MODEL
    }

    fn parse(
        &self,
        _: Option<&'static Model>,
        words: &mut Words,
        link: Attachment,
    ) -> Result<Box<dyn Finder>, OptionError> {
        Ok(Box::new(Options::parse(&MODEL[0], words, link.transport)?))
    }
}

impl Finder for Options {
    fn capabilities(&self) -> Option<Capabilities> {
        self.most().ok()
    }

    fn connect(
        self: Box<Self>,
        wire: SharedWire,
    ) -> Conversation<Result<Box<dyn Device>, NotFound>> {
        Conversation::new(async move {
            Ok(Box::new(Display::connect(*self, wire).await?) as Box<dyn Device>)
        })
    }
}
