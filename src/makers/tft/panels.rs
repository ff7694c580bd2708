//! The colour controllers, the glasses that they come with, and the boards that carry those.

use crate::device::{Glass, Model, OptionError, Resolution, Rotation};

pub struct Controller {
    pub name: &'static str,
    /// Its memory, in portrait.
    pub ram: Resolution,
    pub hertz: u32,
    /// Its glasses have their columns wired from the right.
    pub is_mirrored: bool,
    /// Its own commands for frame rate, power and gamma, each before its arguments.
    pub tuning: &'static [&'static [u8]],
}

const fn pixels(width: usize, height: usize) -> Resolution {
    Resolution { width, height }
}

static ST7789: Controller = Controller {
    name: "st7789",
    ram: pixels(240, 320),
    hertz: 32_000_000,
    is_mirrored: false,
    tuning: &[],
};

#[rustfmt::skip]
static ST7735: Controller = Controller {
    name: "st7735",
    ram: pixels(132, 162),
    hertz: 16_000_000,
    is_mirrored: false,
    tuning: &[
        &[0xb1, 0x01, 0x2c, 0x2d], // frame rate
        &[0xb4, 0x07],             // column inversion
        &[0xc0, 0xa2, 0x02, 0x84], // supply voltages
        &[0xc1, 0xc5],             // gate voltages
        &[0xc2, 0x0a, 0x00],       // amplifier and booster
        &[0xc5, 0x0e],             // common voltage
        &[0xe0, 2, 28, 7, 18, 55, 50, 41, 45, 41, 37, 43, 57, 0, 1, 3, 16], // gamma
        &[0xe1, 3, 29, 7, 6, 46, 44, 41, 45, 46, 46, 55, 63, 0, 0, 2, 16],
    ],
};

#[rustfmt::skip]
static ILI9341: Controller = Controller {
    name: "ili9341",
    ram: pixels(240, 320),
    hertz: 32_000_000,
    is_mirrored: true,
    tuning: &[
        &[0xb1, 0x00, 0x18],       // frame rate
        &[0xb6, 0x08, 0x82, 0x27], // scan directions, and 320 lines
        &[0xc0, 0x23],             // supply voltages
        &[0xc1, 0x10],             // gate voltages
        &[0xc5, 0x3e, 0x28],       // common voltage
        &[0xc7, 0x86],             // its offset
        &[0xe0, 15, 49, 43, 12, 14, 8, 78, 241, 55, 7, 16, 3, 14, 9, 0], // gamma
        &[0xe1, 0, 14, 20, 3, 17, 7, 49, 193, 72, 8, 15, 12, 49, 54, 15],
    ],
};

/// A glass, and the way up in which the controller is set to address it.
#[derive(Clone, Copy)]
pub struct TftModule {
    pub controller: &'static Controller,
    pub turn: Rotation,
    /// As turned.
    pub glass: Resolution,
    /// The address of its top left pixel, as turned.
    pub offset: (usize, usize),
    pub is_bgr: bool,
    pub is_inverted: bool,
}

const fn st7789(glass: Resolution, turn: Rotation, offset: (usize, usize)) -> TftModule {
    TftModule { controller: &ST7789, turn, glass, offset, is_bgr: false, is_inverted: true }
}

const fn st7735(glass: Resolution, turn: Rotation, offset: (usize, usize)) -> TftModule {
    TftModule { controller: &ST7735, turn, glass, offset, is_bgr: true, is_inverted: false }
}

const fn ili9341(glass: Resolution, turn: Rotation) -> TftModule {
    TftModule {
        controller: &ILI9341,
        turn,
        glass,
        offset: (0, 0),
        is_bgr: true,
        is_inverted: false,
    }
}

const PORTRAIT: Rotation = Rotation::None;
const LANDSCAPE: Rotation = Rotation::Quarter;

/// The loose modules. A controller's usual one comes first.
static MODULES: [TftModule; 18] = [
    st7789(pixels(240, 240), PORTRAIT, (0, 0)),
    st7789(pixels(240, 320), PORTRAIT, (0, 0)),
    st7789(pixels(320, 240), LANDSCAPE, (0, 0)),
    st7789(pixels(240, 280), PORTRAIT, (0, 20)),
    st7789(pixels(280, 240), LANDSCAPE, (20, 0)),
    st7789(pixels(172, 320), PORTRAIT, (34, 0)),
    st7789(pixels(320, 172), LANDSCAPE, (0, 34)),
    st7789(pixels(170, 320), PORTRAIT, (35, 0)),
    st7789(pixels(320, 170), LANDSCAPE, (0, 35)),
    st7789(pixels(135, 240), PORTRAIT, (52, 40)),
    st7789(pixels(240, 135), LANDSCAPE, (40, 53)),
    TftModule { is_bgr: false, ..st7735(pixels(160, 128), LANDSCAPE, (0, 0)) },
    TftModule { is_bgr: false, ..st7735(pixels(128, 160), PORTRAIT, (0, 0)) },
    st7735(pixels(128, 128), PORTRAIT, (2, 1)),
    TftModule { is_inverted: true, ..st7735(pixels(80, 160), PORTRAIT, (26, 1)) },
    TftModule { is_inverted: true, ..st7735(pixels(160, 80), LANDSCAPE, (1, 26)) },
    ili9341(pixels(320, 240), LANDSCAPE),
    ili9341(pixels(240, 320), PORTRAIT),
];

/// A panel that plugs into a Raspberry Pi's header.
pub struct Board {
    name: &'static str,
    pub(super) panel: TftModule,
    pub bus: &'static str,
    /// As `--wiring` takes them.
    pub(super) pins: &'static str,
    /// Each button's key and line.
    pub buttons: &'static [(&'static str, u32)],
}

const CE0: &str = "/dev/spidev0.0";
const CE1: &str = "/dev/spidev0.1";
const PIMORONI_BUTTONS: &[(&str, u32)] = &[("up", 5), ("down", 6), ("enter", 16), ("escape", 24)];
#[rustfmt::skip]
const WAVESHARE_BUTTONS: &[(&str, u32)] = &[
    ("up", 6), ("down", 19), ("left", 5), ("right", 26), ("enter", 13),
    ("escape", 21), ("f1", 20), ("f2", 16),
];

static BOARDS: [Board; 6] = [
    Board {
        name: "pirate-audio",
        panel: st7789(pixels(240, 240), PORTRAIT, (0, 0)),
        bus: CE1,
        pins: "dc=9,light=13",
        buttons: PIMORONI_BUTTONS,
    },
    Board {
        name: "display-hat-mini",
        panel: st7789(pixels(320, 240), Rotation::ThreeQuarters, (0, 0)),
        bus: CE1,
        pins: "dc=9,light=13",
        buttons: PIMORONI_BUTTONS,
    },
    Board {
        name: "mini-pitft",
        panel: st7789(pixels(240, 135), LANDSCAPE, (40, 53)),
        bus: CE0,
        pins: "dc=25,light=22",
        // A menu goes round, so these two reach every item.
        buttons: &[("enter", 23), ("down", 24)],
    },
    Board {
        name: "adafruit-bonnet",
        panel: st7789(pixels(240, 240), PORTRAIT, (0, 0)),
        bus: CE0,
        pins: "dc=25,reset=24,light=26",
        buttons: &[
            ("up", 17),
            ("down", 22),
            ("left", 27),
            ("right", 23),
            ("enter", 4),
            ("escape", 5),
            ("f1", 6),
        ],
    },
    Board {
        name: "waveshare-1.3",
        panel: st7789(pixels(240, 240), LANDSCAPE, (0, 0)),
        bus: CE0,
        pins: "dc=25,reset=27,light=24",
        buttons: WAVESHARE_BUTTONS,
    },
    Board {
        name: "waveshare-1.44",
        panel: st7735(pixels(128, 128), LANDSCAPE, (1, 2)),
        bus: CE0,
        pins: "dc=25,reset=27,light=24",
        buttons: WAVESHARE_BUTTONS,
    },
];

const fn model(name: &'static str, keys: usize) -> Model {
    Model { name, id: None, size: None, glass: Glass::Tft, keys: keys as u8, outputs: 0, quirks: 0 }
}

const fn board_model(board: &Board) -> Model {
    model(board.name, board.buttons.len())
}

pub static MODELS: [Model; 9] = [
    model(ST7789.name, 0),
    model(ST7735.name, 0),
    model(ILI9341.name, 0),
    board_model(&BOARDS[0]),
    board_model(&BOARDS[1]),
    board_model(&BOARDS[2]),
    board_model(&BOARDS[3]),
    board_model(&BOARDS[4]),
    board_model(&BOARDS[5]),
];

pub fn board_of(model: &Model) -> Option<&'static Board> {
    BOARDS.iter().find(|board| board.name == model.name)
}

impl TftModule {
    /// The memory, as turned.
    pub fn ram(&self) -> Resolution {
        self.controller.ram.turned(self.turn)
    }

    /// A size that no row has is taken to lie in the middle of the memory.
    pub fn find(model: &Model, glass: Option<Resolution>) -> Result<TftModule, OptionError> {
        let name = model.name;
        if let Some(&Board { panel, .. }) = board_of(model) {
            return match glass.filter(|&glass| glass != panel.glass) {
                Some(other) => Err(OptionError(format!(
                    "{name} has {} pixels, and not {other}; leave out --pixels, and turn the \
                     picture with --rotate",
                    panel.glass
                ))),
                None => Ok(panel),
            };
        }
        let own = || MODULES.iter().copied().filter(|panel| panel.controller.name == name);
        let usual = own().next().unwrap_or(MODULES[0]);
        let Some(glass) = glass else { return Ok(usual) };
        if let Some(panel) = own().find(|panel| panel.glass == glass) {
            return Ok(panel);
        }
        let turn = if glass.width > glass.height { LANDSCAPE } else { PORTRAIT };
        let ram = usual.controller.ram.turned(turn);
        match ram.width.checked_sub(glass.width).zip(ram.height.checked_sub(glass.height)) {
            Some((x, y)) => Ok(TftModule { turn, glass, offset: (x / 2, y / 2), ..usual }),
            None => Err(OptionError(format!(
                "an {name} drives {ram} pixels at most; give --pixels the size of its glass, such \
                 as {}, or name another --model",
                usual.glass
            ))),
        }
    }
}
