//! What the user may say about an OLED, which can say nothing about itself.

use super::controller::{DEFAULT_BRIGHTNESS, PAGE_HEIGHT};
use super::panels::{Chip, OledModule};
use crate::device::{
    BlitCosts, Capabilities, Colors, Kind, LevelRange, Light, Matrix, Model, OptionError, Size,
    Transport, Wear, Words,
};
use crate::makers::look::{self, Look};
use crate::makers::rules;
use crate::makers::spi::{SpiPort, SpiWiring};

/// The most that the slowest of these controllers takes.
const SPI_HERTZ: u32 = 4_000_000;

pub struct Options {
    pub model: &'static Model,
    pub panel: OledModule,
    pub matrix: Matrix,
    /// In cells.
    pub size: Size,
    pub transport: Transport,
    pub spi: Option<SpiPort>,
}

impl Options {
    pub fn parse(
        model: &'static Model,
        words: &mut Words,
        transport: Transport,
    ) -> Result<Options, OptionError> {
        if !transport.is_spi() {
            rules::require_i2c_chip(model, words, transport, 0x3c)?;
        }
        let mut look = Look::take(words)?;
        let mut panel = *OledModule::find(model, look.pixels)?;
        let mut spi = None;
        if transport.is_spi() {
            let mut wiring = SpiWiring::take(model, words, "")?;
            let shifted =
                wiring.value("offset", &offset_form(panel), |it| starting_at(panel, it))?;
            panel = shifted.unwrap_or(panel);
            spi = Some(wiring.into_port(None, SPI_HERTZ)?);
        } else if let Some(wiring) = words.take::<String>("wiring")? {
            panel = rewired(panel, &wiring)?;
        }
        look.rotation = look.rotation.then(panel.rotation);
        // Moving on costs six bytes: two addresses, two control bytes, and the column's two.
        let costs = BlitCosts {
            page_height: PAGE_HEIGHT,
            column_step: 1,
            rectangle: 6 * PAGE_HEIGHT,
            largest_piece: panel.glass.width * PAGE_HEIGHT,
        };
        let matrix = look.matrix(panel.glass, Colors::Two, costs);
        let size = look.grid(&matrix, look::finest_grid(&matrix))?;
        Ok(Options { model, panel, matrix, size, transport, spi })
    }

    pub fn describe(&self) -> Capabilities {
        let brightness = LevelRange { default: DEFAULT_BRIGHTNESS, steps: &[], wear: Wear::Never };
        Capabilities {
            kind: Kind::Pixels(self.matrix),
            light: Some(Light::SetAtStart),
            brightness: Some(brightness),
            ..Capabilities::plain(self.model, self.size, self.transport)
        }
    }
}

fn last_offset(panel: OledModule) -> u8 {
    if panel.chip == Chip::Sh1107 { 127 } else { 132 - panel.glass.width as u8 }
}

fn offset_form(panel: OledModule) -> String {
    format!("offset=N, with its first column from 0 to {}", last_offset(panel))
}

/// The same panel with its glass at another column of the RAM.
fn starting_at(panel: OledModule, column: &str) -> Option<OledModule> {
    let column = column.trim().parse::<u8>().ok().filter(|&it| it <= last_offset(panel))?;
    // Its glass may go round the end of the RAM, which only the display offset can undo.
    if panel.chip == Chip::Sh1107 {
        return Some(OledModule { offset: (128 + panel.offset - column) % 128, ..panel });
    }
    Some(OledModule { first_column: column, ..panel })
}

/// On I²C, `--wiring` has only the offset.
fn rewired(panel: OledModule, wiring: &str) -> Result<OledModule, OptionError> {
    let entry = wiring.split_once('=').filter(|(key, _)| key.trim().eq_ignore_ascii_case("offset"));
    entry.and_then(|(_, column)| starting_at(panel, column)).ok_or_else(|| {
        OptionError(format!(
            "an OLED cannot take --wiring {wiring}; write {}, or leave out --wiring",
            offset_form(panel)
        ))
    })
}
