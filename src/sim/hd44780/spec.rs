//! What a simulated module is made of.

#[derive(Clone, Copy, Debug)]
pub struct Spec {
    pub board: Board,
    pub chip: Chip,
    pub address: u8,
    pub hertz: u32,
    pub columns: usize,
    pub rows: usize,
    /// A single row whose right half is the controller's second line.
    pub is_split: bool,
    pub rom: Rom,
    /// What the unconnected D0 to D3 read as in 8-bit mode.
    pub open_pins: u8,
}

impl Spec {
    /// A 16×2 at the board's usual address, on a Raspberry Pi's bus.
    pub fn on(board: Board) -> Spec {
        let address = match board {
            Board::Pcf8574(_) => 0x27,
            Board::Mcp23008(_) | Board::PiPlate => 0x20,
            Board::Aip31068(_) => 0x3e,
        };
        let (columns, rows, hertz) = (16, 2, 100_000);
        Spec {
            board,
            chip: Chip::Hd44780,
            address,
            hertz,
            columns,
            rows,
            is_split: false,
            rom: Rom::A00,
            open_pins: 0,
        }
    }

    /// As `--model` takes it.
    pub fn model(&self) -> &'static str {
        if self.chip == Chip::Ws0010 { "ws0010" } else { self.board.model() }
    }
}

/// The controller.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Chip {
    Hd44780,
    Ws0010,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Rom {
    A00,
    A02,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Board {
    Pcf8574(Wires),
    Mcp23008(Wires),
    PiPlate,
    /// With its light's chip and address. Without them, the light is always on.
    Aip31068(Option<(LightChip, u8)>),
}

impl Board {
    pub fn model(self) -> &'static str {
        match self {
            Board::Pcf8574(_) => "hd44780",
            Board::Mcp23008(_) => "adafruit-i2c",
            Board::PiPlate => "pi-plate",
            Board::Aip31068(_) => "aip31068",
        }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum LightChip {
    Pca9633,
    GroveV5,
    /// DFRobot's at 0x30.
    Dfrobot,
    DfrobotV2,
    Sn3193,
}

/// The numbers of the expander's pins.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Wires {
    pub rs: u8,
    /// None where it is tied low.
    pub rw: Option<u8>,
    pub e: u8,
    /// D4 to D7.
    pub data: [u8; 4],
    pub light: u8,
    pub is_lit_high: bool,
}

impl Wires {
    pub const COMMON: Wires =
        Wires { rs: 0, rw: Some(1), e: 2, data: [4, 5, 6, 7], light: 3, is_lit_high: true };
    pub const LCM1602: Wires = Wires { is_lit_high: false, ..Wires::COMMON };
    pub const MJKDZ: Wires =
        Wires { rs: 6, rw: Some(5), e: 4, data: [0, 1, 2, 3], light: 7, is_lit_high: false };
    pub const LCDXIO: Wires = Wires { rs: 4, e: 6, ..Wires::MJKDZ };
    pub const ADAFRUIT: Wires =
        Wires { rs: 1, rw: None, e: 2, data: [3, 4, 5, 6], light: 7, is_lit_high: true };
    /// Port B, with the blue light.
    pub(super) const PI_PLATE: Wires =
        Wires { rs: 7, rw: Some(6), e: 5, data: [4, 3, 2, 1], light: 0, is_lit_high: false };
}
