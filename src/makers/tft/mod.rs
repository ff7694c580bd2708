//! Colour panels on SPI with an ST7789, ST7735 or ILI9341 controller, and the boards that carry them.

mod command;
mod display;
mod options;
mod panels;

use crate::device::{
    Alias, Attachment, Capabilities, Conversation, Device, Family, Finder, Model, NotFound,
    OptionError, SharedWire, Words,
};
use display::Display;
use options::Options;
use panels::MODELS;
pub use panels::board_of;

static ALIASES: &[Alias] = &[
    Alias::of("st7789", &["st7789v", "st7789v2", "st7789v3", "st7789vw"]),
    Alias::of("st7735", &["st7735r", "st7735s"]),
    Alias::of("ili9341", &["ili9340", "ili9341v"]),
];

pub struct Tft;

impl Family for Tft {
    fn maker(&self) -> &'static str {
        "generic"
    }

    fn models(&self) -> &'static [Model] {
        &MODELS
    }

    fn aliases(&self) -> &'static [Alias] {
        ALIASES
    }

    fn comes_on_spi(&self) -> bool {
        true
    }

    fn parse(
        &self,
        model: Option<&'static Model>,
        words: &mut Words,
        link: Attachment,
    ) -> Result<Box<dyn Finder>, OptionError> {
        Ok(Box::new(Options::parse(model.unwrap_or(&MODELS[0]), words, link.transport)?))
    }
}

impl Finder for Options {
    fn capabilities(&self) -> Option<Capabilities> {
        Some(self.capabilities.clone())
    }

    fn lines(&self) -> Vec<u32> {
        self.port.lines()
    }

    fn connect(
        self: Box<Self>,
        wire: SharedWire,
    ) -> Conversation<Result<Box<dyn Device>, NotFound>> {
        Conversation::new(async move {
            let mut display = Display::new(*self);
            display.reconnect(wire).await?;
            Ok(Box::new(display) as Box<dyn Device>)
        })
    }
}
