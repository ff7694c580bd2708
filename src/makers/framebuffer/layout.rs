//! Where a framebuffer keeps each pixel, by what its driver says.

use super::format::{Channel, Format};
use crate::device::{Colors, NotFound, Resolution, SCREEN_INFO_LENGTH};

/// From `linux/fb.h`.
const PACKED_PIXELS: usize = 0;
const MONO_01: usize = 0;
const MONO_10: usize = 1;
const TRUE_COLOR: usize = 2;
const PSEUDO_COLOR: usize = 3;
const DIRECT_COLOR: usize = 4;
const STATIC_PSEUDO_COLOR: usize = 5;

#[derive(Clone, Debug)]
pub struct Layout {
    /// The driver's name for it.
    pub name: String,
    pub glass: Resolution,
    /// The bits of a pixel.
    pub depth: usize,
    /// The bytes from one row to the next.
    pub stride: usize,
    /// The offset of the top left pixel that shows.
    origin: usize,
    pub format: Format,
}

fn unusable(why: String) -> NotFound {
    NotFound::Unusable(format!("{why}; set another mode with `fbset`, or in its overlay"))
}

impl Layout {
    /// `info` is as `SCREEN_INFO_LENGTH` describes.
    pub fn parse(info: &[u8]) -> Result<Layout, NotFound> {
        let info: &[u8; SCREEN_INFO_LENGTH] = info.try_into().map_err(|_| NotFound::Silent)?;
        let (words, _) = info.as_chunks::<4>();
        let word = |index: usize| u32::from_ne_bytes(words[index]) as usize;
        let [width, height, virtual_width, _, left, top, depth, grayscale] =
            std::array::from_fn(word);
        let channels = [8, 11, 14, 17].map(|at| Channel { offset: word(at), length: word(at + 1) });
        let [kind, visual, line_length, memory] = [20, 21, 22, 23].map(word);

        let Some(glass) = Resolution::new(width, height) else {
            return Err(unusable(format!("lcdfs cannot use {width}x{height} pixels")));
        };
        let is_packed = kind == PACKED_PIXELS && matches!(depth, 1 | 2 | 4 | 8 | 16 | 24 | 32);
        let format = match visual {
            _ if !is_packed || grayscale > 1 => None,
            MONO_01 | MONO_10 => Some(Format::mono(visual == MONO_01)),
            PSEUDO_COLOR if depth <= 8 && grayscale == 0 => Some(Format::indexed(depth)),
            _ if depth <= 8 && (grayscale == 1 || visual == STATIC_PSEUDO_COLOR) => {
                Some(Format::grey(depth))
            }
            TRUE_COLOR | DIRECT_COLOR => Format::direct(channels, depth, visual == DIRECT_COLOR),
            _ => None,
        };
        let Some(format) = format else {
            return Err(unusable(format!(
                "lcdfs cannot use pixels of type {kind} and visual {visual} at {depth} bits"
            )));
        };

        // In 64 bits, no number from the driver can overflow.
        let bytes = |pixels: usize| (pixels as u64 * depth as u64).div_ceil(8);
        let stride = if line_length == 0 { bytes(virtual_width) } else { line_length as u64 };
        let origin = stride.saturating_mul(top as u64).saturating_add(bytes(left));
        let end = origin.saturating_add(stride * (height as u64 - 1) + bytes(width));
        if stride < bytes(width) || end > memory as u64 || !(left % 8 * depth).is_multiple_of(8) {
            return Err(unusable(format!(
                "{glass} pixels at {left}, {top} do not lie on whole bytes inside its memory"
            )));
        }
        let name = info[96..].split(|&byte| byte == 0).next().unwrap_or_default();
        let name = String::from_utf8_lossy(name).replace(char::is_control, "?");
        Ok(Layout { name, glass, depth, stride: stride as usize, origin: origin as usize, format })
    }

    pub fn colors(&self) -> Colors {
        if self.format.is_mono() { Colors::Two } else { Colors::Rgb565 }
    }

    pub fn pixels_in_a_byte(&self) -> usize {
        (8 / self.depth).max(1)
    }

    pub fn offset(&self, x: usize, y: usize) -> usize {
        self.origin + y * self.stride + x * self.depth / 8
    }

    /// Pixels are in the processor's byte order, and those that share a byte start at its low bit.
    pub fn pack(&self, row: &[u16]) -> Vec<u8> {
        match self.depth {
            ..8 => {
                let values =
                    self.format.values(row, |value| value as u8 & !(u8::MAX << self.depth));
                let join = |byte: u8, value: &u8| byte << self.depth | value;
                let byte = |values: &[u8]| values.iter().rev().fold(0, join);
                values.chunks(self.pixels_in_a_byte()).map(byte).collect()
            }
            8 => self.whole_bytes::<1>(row),
            16 => self.whole_bytes::<2>(row),
            24 => self.whole_bytes::<3>(row),
            _ => self.whole_bytes::<4>(row),
        }
    }

    fn whole_bytes<const LENGTH: usize>(&self, row: &[u16]) -> Vec<u8> {
        let first = if cfg!(target_endian = "big") { 4 - LENGTH } else { 0 };
        let bytes = |value: u32| std::array::from_fn(|index| value.to_ne_bytes()[first + index]);
        self.format.values::<[u8; LENGTH]>(row, bytes).into_flattened()
    }
}
