//! The bytes of both revisions. Each command must be a write of its own, since revision A takes it
//! from the start of a USB transfer, and drops the rest.

use crate::device::Resolution;
use crate::raster::{Canvas, Rect};

/// As it is sent. Landscape fails on newer screens, so the driver turns the picture.
pub const GLASS: Resolution = Resolution { width: 320, height: 480 };

const A_HELLO: u8 = 0x45;
const A_OFF: u8 = 0x6c;
const A_ON: u8 = 0x6d;
const A_DARKNESS: u8 = 0x6e;
const A_ORIENTATION: u8 = 0x79;
const A_PORTRAIT: u8 = 0x64;
const A_RECTANGLE: u8 = 0xc5;

const B_HELLO: u8 = 0xca;
const B_ORIENTATION: u8 = 0xcb;
const B_RECTANGLE: u8 = 0xcc;
const B_COLOR: u8 = 0xcd;
const B_BRIGHTNESS: u8 = 0xce;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Revision {
    A,
    B,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Firmware {
    A,
    B { version: u8 },
}

/// Four numbers of ten bits, and the code.
fn command_a(code: u8, numbers: [usize; 4]) -> Vec<u8> {
    let bits = numbers.into_iter().fold(0, |bits, number| bits << 10 | number as u64);
    (bits << 8 | u64::from(code)).to_be_bytes()[2..].to_vec()
}

/// Eight bytes, with the code on both sides.
fn command_b(code: u8, data: &[u8]) -> Vec<u8> {
    let mut bytes = [&[code], data].concat();
    bytes.resize(9, 0);
    bytes.push(code);
    bytes
}

fn high_first(numbers: &[usize]) -> Vec<u8> {
    numbers.iter().flat_map(|&number| (number as u16).to_be_bytes()).collect()
}

/// Ends a rectangle that lacks up to this many pixels. What is left over is no command, and is
/// whole commands long in both revisions.
pub fn filler(pixels: usize) -> Vec<u8> {
    vec![0; (2 * pixels).next_multiple_of(30)]
}

impl Revision {
    /// The answer is as long.
    pub fn hello(self) -> Vec<u8> {
        match self {
            Revision::A => vec![A_HELLO; 6],
            Revision::B => command_b(B_HELLO, b"HELLO"),
        }
    }

    pub fn portrait(self) -> Vec<u8> {
        match self {
            Revision::A => {
                let size = high_first(&[GLASS.width, GLASS.height]);
                [command_a(A_ORIENTATION, [0; 4]), vec![A_PORTRAIT], size, vec![0; 5]].concat()
            }
            Revision::B => command_b(B_ORIENTATION, &[0]),
        }
    }

    /// The command, and then its pixels.
    pub fn rectangle(self, area: Rect, pixels: &Canvas) -> [Vec<u8>; 2] {
        let corners = [area.x, area.y, area.right() - 1, area.bottom() - 1];
        match self {
            Revision::A => [command_a(A_RECTANGLE, corners), pixels.bytes(u16::to_le_bytes)],
            Revision::B => {
                [command_b(B_RECTANGLE, &high_first(&corners)), pixels.bytes(u16::to_be_bytes)]
            }
        }
    }
}

pub fn color(color: [u8; 3]) -> Vec<u8> {
    command_b(B_COLOR, &color)
}

impl Firmware {
    /// The one that has every feature.
    pub fn best(revision: Revision) -> Firmware {
        match revision {
            Revision::A => Firmware::A,
            Revision::B => Firmware::B { version: 0x12 },
        }
    }

    pub fn revision(self) -> Revision {
        if self == Firmware::A { Revision::A } else { Revision::B }
    }

    pub fn has_color(self) -> bool {
        matches!(self, Firmware::B { version: 0x02 | 0x12 })
    }

    pub fn light(self, is_on: bool, brightness: u8) -> Vec<Vec<u8>> {
        let level = if is_on { brightness } else { 0 };
        match self {
            Firmware::A => vec![
                command_a(A_DARKNESS, [usize::from(u8::MAX - brightness), 0, 0, 0]),
                command_a(if is_on { A_ON } else { A_OFF }, [0; 4]),
            ],
            // These have only a switch, on which 1 is off.
            Firmware::B { version: ..0x10 } => {
                vec![command_b(B_BRIGHTNESS, &[u8::from(level == 0)])]
            }
            Firmware::B { .. } => vec![command_b(B_BRIGHTNESS, &[level])],
        }
    }
}

#[test]
fn a_rectangle_has_the_bytes_that_other_drivers_send() {
    let (area, pixels) = (Rect { x: 100, y: 200, width: 12, height: 24 }, Canvas::new(12, 24));
    assert_eq!(Revision::A.rectangle(area, &pixels)[0], [0x19, 0x0c, 0x81, 0xbc, 0xdf, 0xc5]);
    assert_eq!(
        Revision::B.rectangle(area, &pixels)[0],
        [0xcc, 0, 100, 0, 200, 0, 111, 0, 223, 0xcc]
    );
}
