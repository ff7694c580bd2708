//! Rows of samples, as all the decoders give them.

use crate::raster::{Run, Shrinker};
use crate::screen::Rgba;

/// A row is converted in pieces of this many pixels, since it may have millions.
pub const PIECE: usize = 8192;

/// A sample has 8 bits. The channels are grey, grey and alpha, RGB, or RGB and alpha.
pub fn add(shrinker: &mut Shrinker, run: Run, samples: &[u8], channels: usize) {
    for (index, piece) in samples.chunks(PIECE * channels).enumerate() {
        let pixels: Vec<Rgba> = match channels {
            1 => piece.iter().map(|&grey| [grey, grey, grey, 255]).collect(),
            2 => each(piece, |[grey, alpha]| premultiply([grey, grey, grey, alpha])),
            3 => each(piece, |[red, green, blue]| [red, green, blue, 255]),
            _ => each(piece, premultiply),
        };
        shrinker.add(Run { x: run.x + index * PIECE * run.step, ..run }, &pixels);
    }
}

fn each<const N: usize>(samples: &[u8], convert: impl Fn([u8; N]) -> Rgba) -> Vec<Rgba> {
    samples.as_chunks().0.iter().map(|&pixel| convert(pixel)).collect()
}

fn premultiply([red, green, blue, alpha]: [u8; 4]) -> Rgba {
    let scale = |level: u8| ((u16::from(level) * u16::from(alpha) + 127) / 255) as u8;
    [scale(red), scale(green), scale(blue), alpha]
}
