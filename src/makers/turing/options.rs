//! What the user may say about a screen, and what it can then do.

use super::command::{Firmware, GLASS, Revision};
use crate::device::{
    BlitCosts, Capabilities, Colors, Kind, LevelRange, Light, Model, OptionError, Rotation,
    Transport, Wear, Words,
};
use crate::makers::look::{self, Look};
use crate::makers::rules;

/// A piece takes 30 ms. A rectangle costs its command and two more USB transfers.
pub const COSTS: BlitCosts =
    BlitCosts { page_height: 1, column_step: 1, rectangle: 16, largest_piece: 8 * GLASS.width };
pub const USUAL_BRIGHTNESS: u8 = 255;

pub struct Options {
    pub revision: Revision,
    /// Those that every firmware has.
    capabilities: Capabilities,
}

impl Options {
    pub fn parse(
        model: &'static Model,
        revision: Revision,
        words: &mut Words,
        transport: Transport,
    ) -> Result<Options, OptionError> {
        let name = model.name;
        if !transport.sets_speed() {
            return Err(OptionError(format!(
                "{name} is a USB screen; name its port, as in /dev/ttyACM0, or no device at all"
            )));
        }
        words.take_needless("baud", &format!("{name} takes bytes at the speed of USB"))?;
        rules::take_firmware_options(model, words)?;
        let look = Look::take(words)?;
        let landscape = GLASS.turned(Rotation::Quarter);
        if look.pixels.is_some_and(|pixels| pixels != landscape) {
            return Err(OptionError(format!(
                "{name} has {landscape} pixels; leave out --pixels, and stand it upright with --rotate 90"
            )));
        }
        let mut matrix = look.matrix(landscape, Colors::Rgb565, COSTS);
        matrix.rotation = matrix.rotation.then(Rotation::Quarter);
        let size = look.grid(&matrix, look::readable_grid(&matrix))?;
        let capabilities = Capabilities {
            kind: Kind::Pixels(matrix),
            light: Some(Light::SetAtStart),
            brightness: Some(LevelRange {
                default: USUAL_BRIGHTNESS,
                steps: &[],
                wear: Wear::Never,
            }),
            ..Capabilities::plain(model, size, transport)
        };
        Ok(Options { revision, capabilities })
    }

    pub fn describe(&self, firmware: Firmware) -> Capabilities {
        let color = firmware.has_color().then_some(Wear::Never);
        Capabilities { color, ..self.capabilities.clone() }
    }
}
