//! The HD44780 and its clones: one chip, with an adapter for each way of reaching it.

mod adapter;
mod controller;
mod display;
mod gpio;
mod i2c;
mod layout;
mod models;
mod options;
mod wiring;

use crate::device::{
    Alias, Attachment, Capabilities, Conversation, Device, Family, Finder, Model, NotFound,
    OptionError, SharedWire, Words,
};
use models::MODELS;
pub use models::works_on_gpio;
use options::Options;

pub struct Hd44780;

impl Family for Hd44780 {
    fn maker(&self) -> &'static str {
        "Hitachi or compatible"
    }

    fn models(&self) -> &'static [Model] {
        &MODELS
    }

    fn aliases(&self) -> &'static [Alias] {
        models::ALIASES
    }

    fn usual_addresses(&self, model: &Model) -> &'static [u8] {
        models::usual_addresses(model)
    }

    fn parse(
        &self,
        model: Option<&'static Model>,
        words: &mut Words,
        link: Attachment,
    ) -> Result<Box<dyn Finder>, OptionError> {
        Ok(Box::new(Options::parse(model.unwrap_or(&MODELS[0]), words, link)?))
    }
}

impl Finder for Options {
    fn capabilities(&self) -> Option<Capabilities> {
        Some(self.capabilities.clone())
    }

    fn lines(&self) -> Vec<u32> {
        self.gpio_lines()
    }

    fn connect(
        self: Box<Self>,
        wire: SharedWire,
    ) -> Conversation<Result<Box<dyn Device>, NotFound>> {
        Conversation::new(async move {
            let mut display = self.into_display(wire.lock().pacing().hertz());
            display.reconnect(wire).await?;
            Ok(Box::new(display) as Box<dyn Device>)
        })
    }
}
