//! The controllers' commands.

use super::panels::{Chip, OledModule};
use crate::makers::power::Witness;

/// The control bytes, which say what the rest of a transaction holds.
pub const COMMANDS: u8 = 0x00;
pub const PIXELS: u8 = 0x40;

pub const SLEEP: u8 = 0xae;
pub const WAKE: u8 = 0xaf;

/// Bit 6 of the status byte is set while the panel sleeps, as it does after power-up.
pub const AWAKE: Witness = Witness { register: None, mask: 0x40, value: 0 };

/// The model that a status byte suggests instead. No data sheet promises these bits, so they never
/// overrule the model that was named.
pub fn other_model(chip: Chip, status: u8) -> Option<&'static str> {
    match (chip, status & 0x0f) {
        (Chip::Sh1106 | Chip::Sh1107, 3 | 6) => Some("ssd1306"),
        (Chip::Ssd1306 | Chip::Ssd1309 | Chip::Sh1107, 8) => Some("sh1106"),
        _ => None,
    }
}

/// No-ops. A command that was cut short takes them as its arguments, of which none has more.
pub const FILLER: [u8; 7] = [0xe3; 7];

/// The data sheets call it contrast.
pub fn brightness(level: u8) -> [u8; 2] {
    [0x81, level]
}

pub fn page(page: usize) -> u8 {
    0xb0 | page as u8
}

pub fn column(panel: &OledModule, x: usize) -> [u8; 2] {
    let column = x as u8 + panel.first_column;
    [column & 0x0f, 0x10 | column >> 4]
}

/// The modes that may be set only while the panel sleeps: an SH1106's charge pump, on.
pub fn modes_while_asleep(chip: Chip) -> &'static [u8] {
    if chip == Chip::Sh1106 { &[0xad, 0x8b] } else { &[] }
}

/// Every other mode but the brightness. A controller that has them already shows no change.
pub fn modes(panel: &OledModule) -> Vec<u8> {
    const SOLOMON: &[&[u8]] = &[
        &[0x2e],                     // no scrolling
        &[0xa3, 0, 64],              // no rows that the start line leaves in place
        &[0x20, 0],                  // horizontal addressing, in which the window can be set
        &[0x21, 0, 127, 0x22, 0, 7], // the window is all of the RAM
        &[0x20, 2],                  // page addressing, where a move is shortest
    ];
    const SSD1306: &[&[u8]] = &[
        &[0x23, 0],    // no fading
        &[0xd6, 0],    // no zoom
        &[0xd5, 0x80], // clock
        &[0x8d, 0x14], // charge pump on
    ];
    const SSD1306_WITH_RESISTOR: &[&[u8]] = &[
        &[0xd9, 0xf1, 0xdb, 0x40], // precharge and deselect level
    ];
    const SSD1306_WITHOUT_RESISTOR: &[&[u8]] = &[
        &[0xad, 0x30],             // its own reference current
        &[0xd9, 0x22, 0xdb, 0x20], // precharge and deselect level
    ];
    const SSD1309: &[&[u8]] = &[
        &[0xd5, 0xa0],             // clock
        &[0xd9, 0xd3, 0xdb, 0x20], // precharge and deselect level
    ];
    const SH1106: &[&[u8]] = &[
        &[0xee],                   // no read-modify-write
        &[0xd5, 0xf0],             // clock
        &[0xd9, 0x22, 0xdb, 0x20], // precharge and deselect level
        &[0x32],                   // the charge pump's usual voltage
    ];
    const SH1107: &[&[u8]] = &[
        &[0xee],                   // no read-modify-write
        &[0x20],                   // page addressing
        &[0xd5, 0x80],             // clock
        &[0xd9, 0x22, 0xdb, 0x35], // precharge and deselect level
        &[0xa8, 0x7f],             // all 128 lines are scanned
        &[0xdc, 0],                // start at line 0
        &[0xa0, 0xc0],             // nothing is mirrored
    ];
    let of_64_lines: &[&[u8]] = &[
        &[0xa8, panel.glass.height as u8 - 1], // rows in use
        &[0xda, if panel.alternates { 0x12 } else { 0x02 }], // how they are wired
        &[0x40],                               // start at line 0
        &[0xa1, 0xc8],                         // the glass is wired from its far corner
    ];
    // The shared ones come last: another controller takes unknown commands' arguments for them.
    let parts: &[&[&[u8]]] = match panel.chip {
        Chip::Ssd1306 if panel.needs_reference => {
            &[SOLOMON, SSD1306, SSD1306_WITHOUT_RESISTOR, of_64_lines]
        }
        Chip::Ssd1306 => &[SOLOMON, SSD1306, SSD1306_WITH_RESISTOR, of_64_lines],
        Chip::Ssd1309 => &[SOLOMON, SSD1309, of_64_lines],
        Chip::Sh1106 => &[SH1106, of_64_lines],
        Chip::Sh1107 => &[SH1107],
    };
    // The last two show the RAM, and not inverted.
    [&parts.concat().concat()[..], &[0xd3, panel.offset, 0xa4, 0xa6]].concat()
}

/// A locked SSD1309 ignores every other command.
pub fn unlock(chip: Chip) -> &'static [u8] {
    if chip == Chip::Ssd1309 { &[0xfd, 0x12] } else { &[] }
}
