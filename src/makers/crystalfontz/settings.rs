//! Settings and modes as commands.

use super::command::{Command, Cursor, LedPin};
use super::models::{self, quirks::CORNER_KEYS};
use crate::device::{Model, Setting};

/// The display has one level for the backlight's switch and its brightness.
#[derive(Clone, Copy)]
pub struct LightLevel {
    is_on: bool,
    percent: u8,
}

impl LightLevel {
    pub const FULL: LightLevel = LightLevel { is_on: true, percent: 100 };
}

/// Only 0 gives 0, so that a dim light is not dark.
fn scale(level: u8, highest: u8) -> u8 {
    let nearest = (u16::from(level) * u16::from(highest) + 127) / 255;
    (nearest as u8).max(level.min(1))
}

/// The boot state may have keys turned off, and things that write over the text turned on.
pub fn modes(model: &Model, thermometers: u32) -> Vec<Command<'static>> {
    let mut modes =
        vec![Command::ReportKeys((1 << model.keys) - 1), Command::ReportTemperatures(thermometers)];
    modes.extend((0..models::live_readings(model)).map(Command::LiveReadingOff));
    modes.extend(model.has(CORNER_KEYS).then_some(Command::LegendsOff));
    modes
}

pub fn encode(setting: Setting, model: &Model, light: &mut LightLevel) -> Vec<Command<'static>> {
    match setting {
        // The styles that have both differ between models and firmwares.
        Setting::Cursor(style) if style.block => vec![Command::Cursor(Cursor::Block)],
        Setting::Cursor(style) if style.underline => vec![Command::Cursor(Cursor::Underline)],
        Setting::Cursor(_) => vec![Command::Cursor(Cursor::Hidden)],
        Setting::Contrast(level) => {
            vec![Command::Contrast(scale(level, models::highest_contrast(model)))]
        }
        Setting::Backlight(on) => {
            light.is_on = on;
            vec![Command::Light(if on { light.percent } else { 0 })]
        }
        Setting::Brightness(level) => {
            light.percent = scale(level, 100);
            Vec::from_iter(light.is_on.then_some(Command::Light(light.percent)))
        }
        Setting::Led { number, percents } => {
            let pins = LedPin::pair(number).into_iter().flatten();
            pins.zip(percents).map(|(pin, percent)| Command::Led { pin, percent }).collect()
        }
        // Releases are always reported, and it has neither of the others.
        Setting::KeyReleases(_) | Setting::Debounce(_) | Setting::Color(_) => Vec::new(),
    }
}
