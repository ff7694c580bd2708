//! What the user may say about an HD44780, which can say nothing about itself.

use super::adapter::{Adapter, BoardKeys};
use super::controller::Controller;
use super::display::Display;
use super::gpio::{Lines, Strobes};
use super::i2c::aip31068::Aip31068;
use super::i2c::expander::{Chip, Expander};
use super::i2c::light::LightChip;
use super::i2c::pins::{self, PinMap};
use super::i2c::{self, buttons};
use super::layout::Layout;
use super::models::{AIP31068, DOUBLE_SIZE, MCP23008, MCP23017, USUAL_SIZE, WS0010};
use super::wiring::Wiring;
use crate::device::{Attachment, Capabilities, Kind, Light, Model, OptionError, Wear, Words};
use crate::makers::{roms, rules};

/// How the bus reaches the controller.
enum Board {
    Expander(Chip, PinMap),
    Aip31068(Option<LightChip>),
    Gpio(Lines),
}

pub struct Options {
    pub capabilities: Capabilities,
    layout: Layout,
    board: Board,
    controller: Controller,
}

impl Options {
    pub fn parse(
        model: &'static Model,
        words: &mut Words,
        link: Attachment,
    ) -> Result<Options, OptionError> {
        if link.transport.is_gpio() {
            words.take_needless("baud", "GPIO lines have no speed, but --wiring takes slow")?;
            rules::take_firmware_options(model, words)?;
        } else {
            rules::require_i2c_chip(model, words, link.transport, 0x27)?;
        }
        let mut wiring = Wiring::new(&words.take::<String>("wiring")?.unwrap_or_default());
        let is_one_line = wiring.take_word("one-line");
        let lines = link.transport.is_gpio().then(|| Lines::named(wiring.clone())).transpose()?;
        let has_two = lines.is_some_and(|lines| lines.e2.is_some());
        let size = words.take_size()?.unwrap_or(if has_two { DOUBLE_SIZE } else { USUAL_SIZE });
        let layout = if has_two {
            Layout::of_two_controllers(size, is_one_line)?
        } else {
            Layout::new(size, is_one_line)?
        };
        let mut capabilities = Capabilities::plain(model, size, link.transport);
        let controller = if model.has(WS0010) { Controller::Ws0010 } else { Controller::Hd44780 };
        let rom = match controller {
            Controller::Hd44780 => words.take_with("rom", roms::named)?,
            // It has four sets, and its start chooses one.
            Controller::Ws0010 => None,
        };
        capabilities.kind = Kind::Characters { rom: rom.unwrap_or(&roms::A00), is_gapless: false };

        let board = if let Some(lines) = lines {
            Board::Gpio(lines)
        } else if model.has(AIP31068) {
            let light = LightChip::named(wiring, link.i2c_address)?;
            capabilities.color = light.map(|_| Wear::Never);
            Board::Aip31068(light)
        } else if model.has(MCP23017) {
            wiring.finish("the Pi Plate's pins are fixed, so leave it out")?;
            capabilities.color = Some(Wear::Never);
            capabilities.keypad = Some(buttons::KEYPAD);
            Board::Expander(Chip::Mcp23017, pins::PI_PLATE)
        } else if model.has(MCP23008) {
            Board::Expander(Chip::Mcp23008, PinMap::named(wiring, pins::ADAFRUIT)?)
        } else {
            Board::Expander(Chip::Pcf8574, PinMap::named(wiring, pins::COMMON)?)
        };
        let has_light = match board {
            Board::Expander(_, pins) => pins.has_light() || controller == Controller::Ws0010,
            Board::Aip31068(light) => light.is_some(),
            Board::Gpio(lines) => lines.light.is_some() || controller == Controller::Ws0010,
        };
        capabilities.light = has_light.then_some(Light::SetAtStart);
        Ok(Options { capabilities, layout, board, controller })
    }

    pub fn gpio_lines(&self) -> Vec<u32> {
        if let Board::Gpio(lines) = self.board { lines.all() } else { Vec::new() }
    }

    pub fn into_display(self, bus_hertz: Option<u32>) -> Display {
        let byte_time = i2c::byte_time(bus_hertz);
        let adapter: Box<dyn Adapter> = match self.board {
            Board::Expander(chip, pins) => {
                Box::new(Expander::new(chip, pins, self.controller, byte_time))
            }
            Board::Aip31068(light) => Box::new(Aip31068::new(light, byte_time)),
            Board::Gpio(lines) => Box::new(Strobes::new(lines, self.controller)),
        };
        let keys = self
            .capabilities
            .keypad
            .map(|_| Box::<buttons::Buttons>::default() as Box<dyn BoardKeys>);
        Display::new(self.capabilities, self.layout, self.controller, adapter, keys)
    }
}
