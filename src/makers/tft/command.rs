//! The commands of MIPI's display command set, which all these controllers share.

use super::panels::TftModule;
use crate::device::Rotation;
use crate::raster::{Canvas, Rect};

pub const NO_OP: u8 = 0x00;
pub const RESET: u8 = 0x01;
pub const WAKE: u8 = 0x11;
pub const SHOW: u8 = 0x29;
pub const PIXELS: u8 = 0x2c;

/// The bits of the address mode.
const MIRROR_ROWS: u8 = 0x80;
const MIRROR_COLUMNS: u8 = 0x40;
const EXCHANGE: u8 = 0x20;
const BGR: u8 = 0x08;

fn address_mode(panel: &TftModule) -> u8 {
    let turn = match panel.turn {
        Rotation::None => 0,
        Rotation::Quarter => EXCHANGE | MIRROR_COLUMNS,
        Rotation::Half => MIRROR_ROWS | MIRROR_COLUMNS,
        Rotation::ThreeQuarters => EXCHANGE | MIRROR_ROWS,
    };
    let mirror = if panel.controller.is_mirrored { MIRROR_COLUMNS } else { 0 };
    (turn ^ mirror) | if panel.is_bgr { BGR } else { 0 }
}

/// Every mode, each before its arguments. A controller that has them already shows no change.
pub fn modes(panel: &TftModule) -> Vec<Vec<u8>> {
    let shared = [
        vec![0x3a, 0x55], // RGB565
        vec![0x36, address_mode(panel)],
        vec![if panel.is_inverted { 0x21 } else { 0x20 }],
        vec![0x13], // neither partial nor scrolled
        vec![0x38], // all colours
    ];
    panel.controller.tuning.iter().map(|command| command.to_vec()).chain(shared).collect()
}

/// The commands that have the next pixels fill an area of the glass.
pub fn window(panel: &TftModule, area: Rect) -> [[u8; 5]; 2] {
    let span = |code: u8, first: usize, length: usize| {
        let [first, last] = [first, first + length - 1].map(|end| (end as u16).to_be_bytes());
        [code, first[0], first[1], last[0], last[1]]
    };
    let (left, top) = panel.offset;
    [span(0x2a, left + area.x, area.width), span(0x2b, top + area.y, area.height)]
}

/// High byte first.
pub fn pack(pixels: &Canvas) -> Vec<u8> {
    pixels.bytes(u16::to_be_bytes)
}
