//! What the user may say about a framebuffer. The kernel says the rest.

use crate::device::{
    BlitCosts, Capabilities, Colors, Kind, LevelRange, Model, OptionError, Resolution, Size,
    Transport, Wear, Words,
};
use crate::makers::look::{self, Look};
use crate::makers::rules;

/// A frame of a small panel goes in one piece, so that it does not tear.
const COSTS: BlitCosts =
    BlitCosts { page_height: 1, column_step: 1, rectangle: 512, largest_piece: 512 * 512 };

pub struct Options {
    model: &'static Model,
    look: Look,
    /// Its name in `/sys/class/backlight`.
    pub light: Option<String>,
    transport: Transport,
}

/// The light that a value of `--wiring` names.
pub fn light_in(wiring: &str) -> Option<&str> {
    let (key, name) = wiring.split_once('=')?;
    let name = name.trim().trim_start_matches("/sys/class/backlight/").trim_end_matches('/');
    let is_plain = !matches!(name, "" | "." | "..") && !name.contains('/');
    (key.trim().eq_ignore_ascii_case("light") && is_plain).then_some(name)
}

impl Options {
    pub fn parse(
        model: &'static Model,
        words: &mut Words,
        transport: Transport,
    ) -> Result<Options, OptionError> {
        if !transport.is_framebuffer() {
            return Err(OptionError("fb is a framebuffer; name it as in fb:/dev/fb1".to_owned()));
        }
        words.take_needless("baud", "a framebuffer has no speed")?;
        rules::take_firmware_options(model, words)?;
        let light = words.take::<String>("wiring")?.map(|wiring| {
            light_in(&wiring).map(str::to_owned).ok_or(OptionError(format!(
                "a framebuffer cannot take --wiring {wiring}; write light=NAME, with a name that \
                 `ls /sys/class/backlight` shows"
            )))
        });
        let options =
            Options { model, look: Look::take(words)?, light: light.transpose()?, transport };
        options.most()?;
        Ok(options)
    }

    /// As far as the words alone tell. Without `--pixels`, any grid may fit.
    pub fn most(&self) -> Result<Capabilities, OptionError> {
        if let Some(glass) = self.look.pixels {
            return self.describe(glass, Colors::Rgb565, 1);
        }
        let matrix =
            self.look.matrix(Resolution { width: 800, height: 800 }, Colors::Rgb565, COSTS);
        let size = self.look.size.unwrap_or(look::finest_grid(&matrix));
        Ok(Capabilities { kind: Kind::Pixels(matrix), ..self.plain(size) })
    }

    /// `column_step` is the number of pixels that share a byte.
    pub fn describe(
        &self,
        glass: Resolution,
        colors: Colors,
        column_step: usize,
    ) -> Result<Capabilities, OptionError> {
        if let Some(named) = self.look.pixels.filter(|&named| named != glass) {
            return Err(OptionError(format!(
                "the kernel gives this framebuffer {glass} pixels, and not {named}; leave out --pixels"
            )));
        }
        let matrix = self.look.matrix(glass, colors, BlitCosts { column_step, ..COSTS });
        let size = self.look.grid(&matrix, look::readable_grid(&matrix))?;
        Ok(Capabilities { kind: Kind::Pixels(matrix), ..self.plain(size) })
    }

    fn plain(&self, size: Size) -> Capabilities {
        let level = LevelRange { default: u8::MAX, steps: &[], wear: Wear::Never };
        let brightness = self.light.as_ref().map(|_| level);
        Capabilities { brightness, ..Capabilities::plain(self.model, size, self.transport) }
    }
}
