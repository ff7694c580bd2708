//! The modules and boards: which part of the memory each glass shows, and which lines reach it.

use super::controller::Chip;
use crate::sim::mounting::Mounting;
use crate::sim::spi::SpiPins;

/// Sizes and places are in portrait, as the memory lies.
#[derive(Clone, Copy, Debug)]
pub struct TftGlass {
    pub chip: Chip,
    /// Pins of an ST7735 choose how much of its memory it uses.
    pub ram: (usize, usize),
    pub size: (usize, usize),
    pub origin: (usize, usize),
    /// Its colour filters lie the other way round.
    pub is_bgr: bool,
    /// An IPS glass shows a negative unless the controller inverts.
    pub is_ips: bool,
}

const fn st7789(size: (usize, usize), origin: (usize, usize)) -> TftGlass {
    TftGlass { chip: Chip::St7789, ram: (240, 320), size, origin, is_bgr: false, is_ips: true }
}

const fn st7735(ram: (usize, usize), size: (usize, usize), origin: (usize, usize)) -> TftGlass {
    TftGlass { chip: Chip::St7735, ram, size, origin, is_bgr: true, is_ips: false }
}

/// Each controller's usual glass comes first.
const GLASSES: &[TftGlass] = &[
    st7789((240, 240), (0, 0)),
    st7789((240, 320), (0, 0)),
    st7789((240, 280), (0, 20)),
    st7789((172, 320), (34, 0)),
    st7789((170, 320), (35, 0)),
    st7789((135, 240), (52, 40)),
    TftGlass { is_bgr: false, ..st7735((128, 160), (128, 160), (0, 0)) },
    st7735((132, 132), (128, 128), (2, 1)),
    TftGlass { is_ips: true, ..st7735((132, 162), (80, 160), (26, 1)) },
    TftGlass { chip: Chip::Ili9341, is_bgr: true, is_ips: false, ..st7789((240, 320), (0, 0)) },
];

pub(super) struct Product {
    pub name: &'static str,
    chip: Chip,
    size: (usize, usize),
    /// How often its glass lies turned.
    turns: usize,
    pins: SpiPins,
    light: u32,
    pub is_board: bool,
}

const fn module(name: &'static str, chip: Chip, size: (usize, usize), turns: usize) -> Product {
    let pins = SpiPins::new(25, Some(27));
    Product { name, chip, size, turns, pins, light: 24, is_board: false }
}

const fn board(name: &'static str, chip: Chip, size: (usize, usize), turns: usize) -> Product {
    Product { is_board: true, ..module(name, chip, size, turns) }
}

const fn pimoroni(name: &'static str, size: (usize, usize), turns: usize) -> Product {
    Product { pins: SpiPins::new(9, None), light: 13, ..board(name, Chip::St7789, size, turns) }
}

pub(super) const PRODUCTS: &[Product] = &[
    module("st7789", Chip::St7789, (240, 240), 0),
    module("st7735", Chip::St7735, (128, 160), 1),
    module("ili9341", Chip::Ili9341, (240, 320), 1),
    pimoroni("pirate-audio", (240, 240), 0),
    pimoroni("display-hat-mini", (240, 320), 3),
    Product {
        pins: SpiPins::new(25, None),
        light: 22,
        ..board("mini-pitft", Chip::St7789, (135, 240), 1)
    },
    Product {
        pins: SpiPins::new(25, Some(24)),
        light: 26,
        ..board("adafruit-bonnet", Chip::St7789, (240, 240), 0)
    },
    board("waveshare-1.3", Chip::St7789, (240, 240), 1),
    board("waveshare-1.44", Chip::St7735, (128, 128), 1),
];

#[derive(Clone, Copy, Debug)]
pub struct TftSpec {
    pub name: &'static str,
    pub glass: TftGlass,
    pub pins: SpiPins,
    /// The light is on unless this line is low.
    pub light: u32,
    pub mounting: Mounting,
}

impl TftSpec {
    /// A module's glass lies on its side if it is asked for so. A size that nobody sells lies in
    /// the middle of the memory.
    pub fn mounted(name: &str, mut mounting: Mounting) -> Option<TftSpec> {
        let product = PRODUCTS.iter().find(|product| product.name == name)?;
        let (size, turns) = match mounting.pixels.filter(|_| !product.is_board) {
            Some((width, height)) if width > height => ((height, width), 1),
            Some(size) => (size, 0),
            None => (product.size, product.turns),
        };
        mounting.quarter_turns += turns;
        let own = || GLASSES.iter().copied().filter(|glass| glass.chip == product.chip);
        let glass = own().find(|glass| glass.size == size).or_else(|| {
            let ram = if product.chip == Chip::St7735 { (132, 162) } else { (240, 320) };
            let spare = (usize::checked_sub(ram.0, size.0)?, usize::checked_sub(ram.1, size.1)?);
            let origin = ((spare.0 + turns) / 2, spare.1 / 2);
            Some(TftGlass { ram, size, origin, ..own().next()? })
        })?;
        Some(TftSpec {
            name: product.name,
            glass,
            pins: product.pins,
            light: product.light,
            mounting,
        })
    }
}
