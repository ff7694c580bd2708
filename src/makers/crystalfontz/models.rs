//! The table of models, and what each can do.

use quirks::*;

use super::rom::CRYSTALFONTZ;
use crate::device::{
    Capabilities, Glass, Key, Keypad, Kind, Leds, LevelRange, Model, SavedKind, Size, Transport,
    UsbId, Wear,
};
use crate::makers::roms;

pub mod quirks {
    /// It has an HD44780, with gaps and the A00 set. It comes at 19200 baud, its contrast ends at
    /// 50, and it also takes whole rows.
    pub const HD44780: u16 = 1;
    pub const LEDS: u16 = 1 << 1;
    /// Its keys are at the corners, and it can show legends beside them.
    pub const CORNER_KEYS: u16 = 1 << 2;
    /// How many readings of fans and thermometers it can show by itself.
    pub const FOUR_READINGS: u16 = 1 << 3;
    pub const EIGHT_READINGS: u16 = 1 << 4;
}

const fn model(name: &'static str, columns: u8, rows: u8, keys: u8, quirks: u16) -> Model {
    let size = Some(Size { columns, rows });
    Model { name, id: None, size, glass: Glass::Lcd, keys, outputs: 0, quirks }
}

pub static MODELS: [Model; 5] = [
    model("CFA533", 16, 2, 6, HD44780 | EIGHT_READINGS),
    model("CFA631", 20, 2, 4, CORNER_KEYS | FOUR_READINGS),
    model("CFA633", 16, 2, 6, HD44780 | EIGHT_READINGS),
    model("CFA635", 20, 4, 6, LEDS),
    model("CFA735", 20, 4, 6, LEDS),
];

/// The displays without packets, with their product ids under FTDI's vendor id. Linux gives the
/// CFA640 FC0E, which `usb.ids` has as the CFA533.
const OTHERS: [(Option<u16>, &str); 5] = [
    (Some(0xfc08), "CFA632"),
    (Some(0xfc09), "CFA634"),
    (Some(0xfc0a), "CFA547"),
    (None, "CFA640"),
    (Some(0xfc0f), "CFA642"),
];

pub fn why_not(name: &str) -> Option<String> {
    let (_, name) = OTHERS.iter().find(|other| other.1.eq_ignore_ascii_case(name))?;
    Some(format!(
        "the {name} is not one of CrystalFontz's packet displays, and a probe could change its \
         settings, so nothing was sent; use LCDproc or lcd4linux for it"
    ))
}

pub fn why_not_at(id: UsbId) -> Option<String> {
    why_not(OTHERS.iter().find(|other| (0x0403, other.0) == (id.vendor, Some(id.product)))?.1)
}

/// The model that a version such as `XES635:h1.5,u2.1` names, by its digits before the colon.
pub fn in_version(version: &str) -> Option<&'static Model> {
    let digits = version.split_once(':')?.0.trim_matches(|c: char| !c.is_ascii_digit());
    MODELS.iter().find(|model| model.name.strip_prefix("CFA") == Some(digits))
}

pub fn highest_contrast(model: &Model) -> u8 {
    if model.has(HD44780) { 50 } else { 254 }
}

pub fn live_readings(model: &Model) -> u8 {
    4 * u8::from(model.has(FOUR_READINGS)) + 8 * u8::from(model.has(EIGHT_READINGS))
}

pub fn capabilities(model: &'static Model, transport: Transport) -> Capabilities {
    let level = |default| Some(LevelRange { default, steps: &[], wear: Wear::Never });
    let (left, right) = if model.has(CORNER_KEYS) { ("-", "-") } else { ("left", "right") };
    let navigation = ["up", "down", left, right, "enter", "escape"].map(Key::Named);
    let size = model.size.unwrap_or(Size { columns: 16, rows: 2 });
    Capabilities {
        kind: if model.has(HD44780) {
            Kind::Characters { rom: &roms::A00, is_gapless: false }
        } else {
            Kind::Characters { rom: &CRYSTALFONTZ, is_gapless: true }
        },
        // The data sheets' good values: 16 of 50, and 95 of 254.
        contrast: level(if model.has(HD44780) { 82 } else { 95 }),
        brightness: level(u8::MAX),
        keypad: Some(Keypad { navigation, debounce: None }),
        leds: model.has(LEDS).then_some(Leds::Dimmable(4)),
        has_sensors: true,
        // The boot state is stored as a whole, so no setting can be saved without the screen.
        saves: vec![SavedKind::Splash],
        saves_whole_state: true,
        takes_raw_bytes: true,
        ..Capabilities::plain(model, size, transport)
    }
}

#[test]
fn only_the_digits_before_the_colon_name_the_model() {
    let name = |version| in_version(version).map(|model| model.name);
    for version in ["CFA635:h1.1,v1.6", "CFA635:h1v2,u2v0", "XES635:h1.5,u2.1", "CFA635:1h1"] {
        assert_eq!(name(version), Some("CFA635"));
    }
    assert_eq!(["CFA835:h1.0,f0.6", "CFA635", ":635", ""].map(name), [None; 4]);
}
