//! What the user may say about an OLED, which can say nothing about itself.

use super::controller::PAGE_HEIGHT;
use super::panels::{Chip, Panel};
use crate::device::{BlitCosts, Colors, Matrix, Model, OptionError, Size, Transport, Words};
use crate::makers::look::{self, Look};
use crate::makers::mute;

pub struct Options {
    pub model: &'static Model,
    pub panel: Panel,
    pub matrix: Matrix,
    /// In cells.
    pub size: Size,
    pub transport: Transport,
}

impl Options {
    pub fn parse(
        model: &'static Model,
        words: &mut Words,
        transport: Transport,
    ) -> Result<Options, OptionError> {
        mute::check(model, words, transport, 0x3c)?;
        let mut look = Look::take(words)?;
        let mut panel = *Panel::find(model, look.pixels)?;
        if let Some(wiring) = words.take::<String>("wiring")? {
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
        Ok(Options { model, panel, matrix, size, transport })
    }
}

/// `offset=N` is the column of the RAM at which the glass starts.
fn rewired(panel: Panel, wiring: &str) -> Result<Panel, OptionError> {
    let last = match panel.chip {
        Chip::Sh1107 => 127,
        _ => 132 - panel.glass.width as u8,
    };
    let number =
        wiring.split_once('=').filter(|(key, _)| key.trim().eq_ignore_ascii_case("offset"));
    match number.and_then(|(_, number)| number.trim().parse::<u8>().ok()).filter(|&it| it <= last) {
        // Its glass may go round the end of the RAM, which only the display offset can undo.
        Some(column) if panel.chip == Chip::Sh1107 => {
            Ok(Panel { offset: (128 + panel.offset - column) % 128, ..panel })
        }
        Some(first_column) => Ok(Panel { first_column, ..panel }),
        None => Err(OptionError(format!(
            "an OLED cannot take --wiring {wiring}; write offset=N, with its first column from 0 to \
             {last}, or leave out --wiring"
        ))),
    }
}
