//! The table of models, and the names that they are sold under.

use super::i2c::buttons;
use crate::device::{Alias, Glass, Model, Size};

pub const USUAL_SIZE: Size = Size { columns: 16, rows: 2 };
/// Of a module with two controllers.
pub const DOUBLE_SIZE: Size = Size { columns: 40, rows: 4 };

/// A model without any of these three is behind a PCF8574, or on GPIO lines.
pub const MCP23008: u16 = 1;
pub const MCP23017: u16 = 2;
pub const AIP31068: u16 = 4;
/// Its controller is a WS0010.
pub const WS0010: u16 = 8;

const fn model(name: &'static str, quirks: u16, keys: u8) -> Model {
    Model { name, id: None, size: Some(USUAL_SIZE), glass: Glass::Lcd, keys, outputs: 0, quirks }
}

pub static MODELS: [Model; 5] = [
    model("hd44780", 0, 0),
    model("adafruit-i2c", MCP23008, 0),
    model("pi-plate", MCP23017, buttons::NAMES.len() as u8),
    model("aip31068", AIP31068, 0),
    Model { glass: Glass::Oled, ..model("ws0010", WS0010, 0) },
];

const fn sized(names: &'static [&'static str], columns: u8, rows: u8) -> Alias {
    Alias { names, model: "hd44780", size: Some(Size { columns, rows }) }
}

pub static ALIASES: &[Alias] = &[
    sized(&["lcd0802", "0802", "0802a"], 8, 2),
    sized(&["lcd1601", "1601", "1601a"], 16, 1),
    sized(&["lcd1602", "1602", "1602a", "lcd1602a"], 16, 2),
    sized(&["lcd1604", "1604", "1604a"], 16, 4),
    sized(&["lcd2002", "2002", "2002a"], 20, 2),
    sized(&["lcd2004", "2004", "2004a", "lcd2004a"], 20, 4),
    sized(&["lcd4002", "4002", "4002a"], 40, 2),
    sized(&["lcd4004", "4004", "4004a"], 40, 4),
    Alias::of("hd44780", &["pcf8574", "pcf8574t", "pcf8574a", "ks0066", "st7066", "splc780"]),
    Alias::of("adafruit-i2c", &["mcp23008"]),
    Alias::of("aip31068", &["aip31068l", "grove-lcd", "jhd1313", "jhd1802"]),
    Alias::of("ws0010", &["rs0010", "weh1602", "weh001602", "weh001602a"]),
];

/// Whether it is one of these, and has no bus built in.
pub fn works_on_gpio(model: &Model) -> bool {
    MODELS.contains(model) && !model.has(MCP23008 | MCP23017 | AIP31068)
}

pub fn usual_addresses(model: &Model) -> &'static [u8] {
    /// The PCF8574's and the MCP's, and then the PCF8574A's.
    const EXPANDERS: &[u8] = &[
        0x20, 0x21, 0x22, 0x23, 0x24, 0x25, 0x26, 0x27, 0x38, 0x39, 0x3a, 0x3b, 0x3c, 0x3d, 0x3e,
        0x3f,
    ];
    if model.has(AIP31068) {
        &[0x3e]
    } else if model.has(MCP23008 | MCP23017) {
        &EXPANDERS[..8]
    } else {
        EXPANDERS
    }
}
