//! The chips between the bus and the controller.

use std::time::Instant;

use super::controller::{Controller, Pins};
use super::light::LedDriver;
use super::mcp::Mcp;
use super::spec::{Board, Wires};

pub enum Chips {
    /// A 1 in the latch is only a weak pull-up.
    Pcf8574 {
        wires: Wires,
        latch: u8,
    },
    Mcp23008 {
        wires: Wires,
        mcp: Mcp,
    },
    PiPlate(Mcp),
    /// `control` is the control byte that the next byte falls under.
    Aip31068 {
        control: Option<u8>,
        light: Option<LedDriver>,
    },
}

/// A byte of a write.
#[derive(Clone, Copy)]
pub struct Arrival {
    pub time: Instant,
    pub is_for_light: bool,
    pub is_first: bool,
    pub byte: u8,
}

fn is_high(port: u8, pin: u8) -> bool {
    port >> pin & 1 != 0
}

/// An undriven E is taken to be low. The controller pulls its other pins up.
fn floating(wires: Wires) -> u8 {
    !(1 << wires.e)
}

impl Chips {
    pub fn new(board: Board) -> Chips {
        match board {
            Board::Pcf8574(wires) => Chips::Pcf8574 { wires, latch: 0xff },
            Board::Mcp23008(wires) => Chips::Mcp23008 { wires, mcp: Mcp::new(false) },
            Board::PiPlate => Chips::PiPlate(Mcp::new(true)),
            Board::Aip31068(light) => {
                Chips::Aip31068 { control: None, light: light.map(|light| LedDriver::new(light.0)) }
            }
        }
    }

    /// The port that the controller is wired to.
    fn port(&self) -> Option<(Wires, u8)> {
        match self {
            Chips::Pcf8574 { wires, latch } => Some((*wires, *latch)),
            Chips::Mcp23008 { wires, mcp } => Some((*wires, mcp.levels(0, floating(*wires)))),
            Chips::PiPlate(mcp) => {
                Some((Wires::PI_PLATE, mcp.levels(1, floating(Wires::PI_PLATE))))
            }
            Chips::Aip31068 { .. } => None,
        }
    }

    pub fn pins(&self) -> Pins {
        self.port().map_or(Pins::default(), |(wires, port)| Pins {
            rs: is_high(port, wires.rs),
            rw: wires.rw.is_some_and(|rw| is_high(port, rw)),
            e: is_high(port, wires.e),
            nibble: (0..4).map(|bit| u8::from(is_high(port, wires.data[bit])) << bit).sum(),
        })
    }

    pub fn write(&mut self, controller: &mut Controller, arrival: Arrival) {
        let Arrival { time, is_for_light, is_first, byte } = arrival;
        match self {
            Chips::Pcf8574 { latch, .. } => *latch = byte,
            Chips::Mcp23008 { mcp, .. } | Chips::PiPlate(mcp) if is_first => mcp.pointer = byte,
            Chips::Mcp23008 { mcp, .. } | Chips::PiPlate(mcp) => mcp.write(byte),
            Chips::Aip31068 { light: Some(light), .. } if is_for_light => {
                if is_first {
                    light.pointer = byte;
                } else {
                    light.write(byte);
                }
            }
            Chips::Aip31068 { control, .. } => match control.filter(|_| !is_first) {
                None => *control = Some(byte),
                Some(kind) => {
                    controller.write(time, kind & 0x40 != 0, byte);
                    // Bit 7 says that another control byte follows.
                    control.take_if(|_| kind & 0x80 != 0);
                }
            },
        }
        controller.set_pins(time, self.pins());
    }

    /// `output` is the controller's nibble, and `buttons` has a bit for each that is down. None from
    /// a chip that must not be read.
    pub fn read(&mut self, output: Option<u8>, buttons: u8) -> Option<u8> {
        let (wires, _) = self.port()?;
        let low_bits = (0..4).filter(|&bit| output.is_some_and(|nibble| !is_high(nibble, bit)));
        let outside = !low_bits.map(|bit| 1 << wires.data[usize::from(bit)]).sum::<u8>();
        match self {
            Chips::Pcf8574 { latch, .. } => Some(*latch & outside),
            Chips::Mcp23008 { mcp, .. } => Some(mcp.read([outside, 0])),
            // Without its pull-up, a button seems to be down.
            Chips::PiPlate(mcp) => Some(mcp.read([mcp.pull_ups(0) & !buttons, outside])),
            Chips::Aip31068 { .. } => None,
        }
    }

    pub fn is_overdriven(&self) -> bool {
        matches!(self, Chips::Aip31068 { light: Some(light), .. } if light.is_overdriven())
    }

    /// Whether the light is on, and its colour if it has one.
    pub fn light(&self) -> (bool, Option<[u8; 3]>) {
        let is_lit = |(wires, port): (Wires, u8)| is_high(port, wires.light) == wires.is_lit_high;
        let is_lit = self.port().is_none_or(is_lit);
        let colour = match self {
            Chips::PiPlate(mcp) => {
                let [red, green] = [6, 7].map(|pin| !is_high(mcp.levels(0, 0xff), pin));
                Some([red, green, is_lit].map(|is_on| if is_on { 255 } else { 0 }))
            }
            Chips::Aip31068 { light, .. } => light.as_ref().map(LedDriver::colour),
            _ => None,
        };
        (colour.map_or(is_lit, |colour| colour != [0; 3]), colour)
    }
}
