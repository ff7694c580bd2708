//! The controllers' commands.

use crate::device::Model;
use crate::makers::power::Witness;

/// The quirk of a model whose controller is an SH1106.
pub const SH1106: u16 = 1;

/// The control bytes, which say what the rest of a transaction holds.
pub const COMMANDS: u8 = 0x00;
pub const PIXELS: u8 = 0x40;

pub const SLEEP: u8 = 0xae;
pub const WAKE: u8 = 0xaf;

/// Bit 6 of the status byte is set while the panel sleeps, as it does after power-up.
pub const AWAKE: Witness = Witness { register: None, mask: 0x40, value: 0 };

/// Whether a status byte is that of the other controller. No data sheet promises these bits, so
/// they never overrule the model that was named.
pub fn belies(model: &Model, status: u8) -> bool {
    if model.has(SH1106) { matches!(status & 0x0f, 3 | 6) } else { status & 0x0f == 8 }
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

/// An SH1106 has 132 columns, of which the glass shows those in the middle.
pub fn column(model: &Model, x: usize) -> [u8; 2] {
    let column = x as u8 + if model.has(SH1106) { 2 } else { 0 };
    [column & 0x0f, 0x10 | column >> 4]
}

/// The modes that may be set only while the panel sleeps: an SH1106's charge pump, on.
pub fn modes_while_asleep(model: &Model) -> &'static [u8] {
    if model.has(SH1106) { &[0xad, 0x8b] } else { &[] }
}

/// Every other mode but the brightness. A controller that has them already shows no change.
pub fn modes(model: &Model, height: u8, is_flipped: bool) -> Vec<u8> {
    const SSD1306_ONLY: &[&[u8]] = &[
        &[0x2e],                     // no scrolling
        &[0xa3, 0, 64],              // no rows that the start line leaves in place
        &[0x23, 0],                  // no fading
        &[0xd6, 0],                  // no zoom
        &[0x20, 0],                  // horizontal addressing, in which the window can be set
        &[0x21, 0, 127, 0x22, 0, 7], // the window is all of the RAM
        &[0x20, 2],                  // page addressing, where a move is shortest
        &[0xd5, 0x80],               // clock
        &[0xd9, 0xf1, 0xdb, 0x40],   // precharge and deselect level
        &[0x8d, 0x14],               // charge pump on
    ];
    const SH1106_ONLY: &[&[u8]] = &[
        &[0xee],                   // no read-modify-write
        &[0xd5, 0xf0],             // clock
        &[0xd9, 0x22, 0xdb, 0x20], // precharge and deselect level
        &[0x32],                   // the charge pump's usual voltage
    ];
    let both: &[&[u8]] = &[
        &[0xa8, height - 1],                            // rows in use
        &[0xda, if height > 32 { 0x12 } else { 0x02 }], // how they are wired
        &[0xd3, 0, 0x40],                               // no offset, and start at line 0
        if is_flipped { &[0xa0, 0xc0] } else { &[0xa1, 0xc8] },
        &[0xa4, 0xa6], // show the RAM, and not inverted
    ];
    // The shared ones come last: the other controller takes unknown commands' arguments for them.
    [if model.has(SH1106) { SH1106_ONLY } else { SSD1306_ONLY }, both].concat().concat()
}
