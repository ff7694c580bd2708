//! Small OLEDs on I²C or SPI with an SSD1306, SSD1309, SH1106 or SH1107 controller. They are handed pixels.

mod command;
mod controller;
mod display;
mod options;
mod panels;
mod spi;

use crate::device::{
    Alias, Attachment, Capabilities, Conversation, Device, Family, Finder, Glass, Model, NotFound,
    OptionError, SharedWire, Size, Words,
};
use display::Display;
use options::Options;
use spi::SpiDisplay;

static MODELS: [Model; 5] = [
    model("ssd1306", 8),
    model("ssd1306-32", 4),
    model("ssd1309", 8),
    model("sh1106", 8),
    model("sh1107", 8),
];

const fn model(name: &'static str, rows: u8) -> Model {
    let size = Some(Size { columns: 21, rows });
    Model { name, id: None, size, glass: Glass::Oled, keys: 0, outputs: 0, quirks: 0 }
}

static ALIASES: &[Alias] = &[
    Alias::of("ssd1306", &["ssd1315", "ssd1306-64", "ssd1306-128x64", "ssd1315-128x64"]),
    Alias::of("ssd1306-32", &["ssd1315-32", "ssd1306-128x32", "ssd1315-128x32"]),
    Alias::of("sh1106", &["sh1106g", "ssh1106", "sh1106-128x64"]),
];

pub struct Oled;

impl Family for Oled {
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

    fn usual_addresses(&self, _: &Model) -> &'static [u8] {
        &[0x3c, 0x3d]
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
        Some(self.describe())
    }

    fn lines(&self) -> Vec<u32> {
        self.spi.iter().flat_map(|port| port.lines()).collect()
    }

    fn connect(
        self: Box<Self>,
        wire: SharedWire,
    ) -> Conversation<Result<Box<dyn Device>, NotFound>> {
        Conversation::new(async move {
            let mut display: Box<dyn Device> = match self.spi.clone() {
                Some(port) => Box::new(SpiDisplay::new(&self, port)),
                None => Box::new(Display::new(&self)),
            };
            display.reconnect(wire).await?;
            Ok(display)
        })
    }
}
