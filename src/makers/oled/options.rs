//! What the user may say about an OLED, which can say nothing about itself.

use super::controller::PAGE_HEIGHT;
use crate::device::{Model, OptionError, Size, Transport, Words};
use crate::makers::mute;

pub struct Options {
    pub model: &'static Model,
    /// In pixels.
    pub height: usize,
    /// In cells.
    pub size: Size,
    /// The glass is mounted upside down.
    pub flip: bool,
    /// Each refresh is to move the text by a pixel.
    pub shift: bool,
    pub transport: Transport,
}

impl Options {
    pub fn parse(
        model: &'static Model,
        words: &mut Words,
        transport: Transport,
    ) -> Result<Options, OptionError> {
        mute::check(model, words, transport, 0x3c)?;
        let usual = model.size.unwrap_or(Size { columns: 21, rows: 8 });
        Ok(Options {
            model,
            height: usize::from(usual.rows) * PAGE_HEIGHT,
            size: size(model, usual, words.take("size")?)?,
            flip: words.take_switch("flip"),
            shift: words.take_switch("shift"),
            transport,
        })
    }
}

fn size(model: &Model, usual: Size, given: Option<Size>) -> Result<Size, OptionError> {
    let large = Size { columns: usual.columns / 2, rows: usual.rows / 2 };
    let size = given.unwrap_or(usual);
    if size == usual || size == large {
        return Ok(size);
    }
    let other = if usual.rows == 8 { "128×32 is ssd1306-32" } else { "128×64 is ssd1306" };
    Err(OptionError(format!(
        "an {} cannot show {size}; give --size {usual}, or {large} for large letters (the model \
         for a panel of {other})",
        model.name
    )))
}
