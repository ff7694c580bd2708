//! What the user may say about a colour panel on SPI, which can say nothing about itself.

use super::panels::{TftModule, board_of};
use crate::device::{
    BlitCosts, Capabilities, Colors, Kind, Light, Model, OptionError, Transport, Words,
};
use crate::makers::look::{self, Look};
use crate::makers::spi::{SpiPort, SpiWiring};

/// A window is only 11 bytes, but its twelve system calls take as long as this many pixels.
const RECTANGLE_COST: usize = 48;
/// A piece holds the bus for a hundredth of a second, at 16 bits a pixel.
const HERTZ_FOR_A_PIXEL: usize = 100 * 16;

#[derive(Clone)]
pub struct Options {
    pub capabilities: Capabilities,
    pub panel: TftModule,
    pub port: SpiPort,
}

impl Options {
    pub fn parse(
        model: &'static Model,
        words: &mut Words,
        transport: Transport,
    ) -> Result<Options, OptionError> {
        let board = board_of(model);
        if !transport.is_spi() {
            let device = if board.is_some() { "spi" } else { "spi:/dev/spidev0.0" };
            return Err(OptionError(format!(
                "{} is an SPI display; name it as in {device}",
                model.name
            )));
        }
        let look = Look::take(words)?;
        let mut wiring = SpiWiring::take(model, words, board.map_or("", |board| board.pins))?;
        let light = wiring.light()?;
        let panel = rewired(TftModule::find(model, look.pixels)?, &mut wiring)?;
        let port = wiring.into_port(light, panel.controller.hertz)?;
        let mut buttons = board.iter().flat_map(|board| board.buttons);
        if let Some((key, line)) = buttons.find(|button| port.lines().contains(&button.1)) {
            return Err(OptionError(format!(
                "line {line} is the {key} button of {}; give --wiring another, or name the board's \
                 controller with --model {}",
                model.name, panel.controller.name
            )));
        }
        let costs = BlitCosts {
            page_height: 1,
            column_step: 1,
            rectangle: RECTANGLE_COST,
            largest_piece: (port.hertz as usize / HERTZ_FOR_A_PIXEL).max(2 * panel.glass.width),
        };
        let matrix = look.matrix(panel.glass, Colors::Rgb565, costs);
        let size = look.grid(&matrix, look::readable_grid(&matrix))?;
        let capabilities = Capabilities {
            kind: Kind::Pixels(matrix),
            light: Some(Light::SetAtStart),
            ..Capabilities::plain(model, size, transport)
        };
        Ok(Options { capabilities, panel, port })
    }

    /// All that is in effect, as `--wiring` takes it.
    pub fn wiring(&self) -> String {
        let TftModule { offset: (x, y), is_bgr, is_inverted, .. } = self.panel;
        let order = if is_bgr { "bgr" } else { "rgb" };
        let invert = if is_inverted { "on" } else { "off" };
        format!("{},offset={x}/{y},order={order},invert={invert}", self.port.describe())
    }
}

fn rewired(panel: TftModule, wiring: &mut SpiWiring) -> Result<TftModule, OptionError> {
    let (ram, glass) = (panel.ram(), panel.glass);
    let (last_x, last_y) = (ram.width - glass.width, ram.height - glass.height);
    let form = format!("offset=X/Y, which for {glass} pixels goes from 0/0 to {last_x}/{last_y}");
    let offset = wiring.value("offset", &form, |text| {
        let (x, y) = text.split_once(['/', 'x', '×', ':']).or(text.split_once(' '))?;
        let (x, y) = x.trim().parse().ok().zip(y.trim().parse().ok())?;
        (x <= last_x && y <= last_y).then_some((x, y))
    })?;
    let is_bgr = wiring.value("order", "order=rgb or order=bgr", |text| {
        ["rgb", "bgr"].contains(&text).then_some(text == "bgr")
    })?;
    let is_inverted = wiring.value("invert", "invert=on or invert=off", |text| match text {
        "on" | "yes" | "true" | "1" => Some(true),
        "off" | "no" | "false" | "0" => Some(false),
        _ => None,
    })?;
    Ok(TftModule {
        offset: offset.unwrap_or(panel.offset),
        is_bgr: is_bgr.unwrap_or(panel.is_bgr),
        is_inverted: is_inverted.unwrap_or(panel.is_inverted),
        ..panel
    })
}
