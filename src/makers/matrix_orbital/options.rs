//! What the user may say about a Matrix Orbital display.

use super::models::quirks::BACKPACK;
use super::profile::Profile;
use super::speed;
use crate::device::{Generation, Glass, Model, OptionError, Rom, Size, Transport, Words};
use crate::makers::{roms, rules};

/// The manuals' 0x50, in Linux's 7-bit form.
pub const FACTORY_ADDRESS: u8 = 0x28;

pub struct Options {
    pub model: Option<&'static Model>,
    pub size: Option<Size>,
    pub baud: Option<u32>,
    pub generation: Option<Generation>,
    rom: Option<&'static Rom>,
    pub one_way: bool,
    reverse_brightness: bool,
    pub transport: Transport,
}

impl Options {
    pub fn parse(
        model: Option<&'static Model>,
        words: &mut Words,
        transport: Transport,
    ) -> Result<Options, OptionError> {
        if !transport.is_line() {
            rules::require_i2c("a Matrix Orbital", words, transport, FACTORY_ADDRESS)?;
        }
        if let Some(Model { name, .. }) = model.filter(|model| model.glass != Glass::Vfd) {
            words.take_needless("reverse-brightness", &format!("the {name} is no VFD"))?;
        }
        if model.is_some_and(|model| model.has(BACKPACK)) {
            words.take_needless("generation", "Adafruit's backpack has only one")?;
        }
        let options = Options {
            model,
            size: words.take_size()?,
            baud: words.take("baud")?,
            generation: words.take_with("generation", Generation::named)?,
            rom: words.take_with("rom", roms::named)?,
            one_way: words.take_switch("one-way"),
            reverse_brightness: words.take_switch("reverse-brightness"),
            transport,
        };
        match model {
            Some(model) => options.profile(model, None, None).map(|_| options),
            None if options.one_way => {
                Err(OptionError("--one-way needs --model; `lcdfs models` lists them".to_owned()))
            }
            None => Ok(options),
        }
    }

    pub fn likeliest_speed(&self) -> u32 {
        self.baud.unwrap_or(speed::at_delivery(self.model))
    }

    pub fn cannot_answer(&self) -> bool {
        self.one_way
            || self.model.is_some_and(|model| model.has(BACKPACK))
            || (!self.transport.is_line() && self.generation == Some(Generation::Old))
    }

    /// The display that these options describe, given the id that it has answered with, if any.
    pub fn profile(
        &self,
        model: &'static Model,
        id: Option<u8>,
        generation: Option<Generation>,
    ) -> Result<Profile, OptionError> {
        let size = self.size.or(model.size).ok_or_else(|| {
            format!("a {} comes in several sizes; give yours, as in --size 20x4", model.name)
        })?;
        let is_old_lcd =
            model.id.is_some() && model.glass == Glass::Lcd && generation == Some(Generation::Old);
        let transport = self.transport;
        Ok(Profile {
            model,
            size,
            generation,
            rom: self.rom.unwrap_or(if is_old_lcd { &roms::A00 } else { &roms::BASIC }),
            transport,
            id,
            version: None,
            // Without answers, nothing tells a key from a server's own words.
            hears_keys: id.is_some()
                || !transport.is_line()
                || (!transport.is_relayed() && !self.one_way),
            reverse_brightness: self.reverse_brightness,
        })
    }

    /// The named model at its best: with new firmware, wherever it may yet say so.
    pub fn fullest_profile(&self) -> Option<Profile> {
        let model = self.model?;
        if self.cannot_answer() {
            return self.profile(model, None, self.generation).ok();
        }
        self.profile(model, model.id.or(Some(0)), self.generation.or(Some(Generation::New))).ok()
    }
}
