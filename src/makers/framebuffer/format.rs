//! The number that stands for a colour in a framebuffer.

/// Where a pixel keeps its red, green, blue or opacity, in bits.
#[derive(Clone, Copy, Debug)]
pub struct Channel {
    pub offset: usize,
    pub length: usize,
}

#[derive(Clone, Debug)]
pub struct Format {
    coding: Coding,
    /// What its colour map must hold. Empty if it has none.
    pub palette: Vec<[u16; 3]>,
}

#[derive(Clone, Debug)]
enum Coding {
    Mono {
        is_inverse: bool,
    },
    Grey {
        depth: usize,
    },
    /// The bits that a pixel's low byte sets, and those that its high byte sets.
    Channels(Box<[[u32; 256]; 2]>),
}

/// Those of RGB565.
const LENGTHS: [usize; 3] = [5, 6, 5];

fn levels(pixel: u16) -> [usize; 3] {
    [pixel >> 11, pixel >> 5 & 0x3f, pixel & 0x1f].map(usize::from)
}

/// Gives a level another number of bits. It repeats its own, so that white stays white.
fn rescale(level: usize, from: usize, to: usize) -> u32 {
    let repeats = to.div_ceil(from);
    let repeated = (0..repeats).fold(0, |bits: u64, _| bits << from | level as u64);
    (repeated >> (repeats * from - to)) as u32
}

/// In 16 bits.
fn luma(pixel: u16) -> u32 {
    let [red, green, blue] = levels(pixel);
    77 * rescale(red, 5, 8) + 150 * rescale(green, 6, 8) + 29 * rescale(blue, 5, 8)
}

fn channel_coding([red, green, blue, opacity]: [Channel; 4]) -> Coding {
    let opaque = rescale(1, 1, opacity.length).checked_shl(opacity.offset as u32).unwrap_or(0);
    // Each bit of a value is a copy of one bit of the pixel, so the two bytes can be looked up apart.
    let value = |pixel: u16| {
        let channels = levels(pixel).into_iter().zip(LENGTHS).zip([red, green, blue]);
        channels.fold(opaque, |value, ((level, from), to)| {
            value | rescale(level, from, to.length) << to.offset
        })
    };
    let table = |shift: u32| std::array::from_fn(|byte| value((byte as u16) << shift));
    Coding::Channels(Box::new([table(0), table(8)]))
}

impl Format {
    pub fn mono(is_inverse: bool) -> Format {
        Format { coding: Coding::Mono { is_inverse }, palette: Vec::new() }
    }

    pub fn grey(depth: usize) -> Format {
        let coding =
            if depth == 1 { Coding::Mono { is_inverse: false } } else { Coding::Grey { depth } };
        Format { coding, palette: Vec::new() }
    }

    /// With a colour map of our choice: greys, or at 8 bits three of red and green and two of blue.
    pub fn indexed(depth: usize) -> Format {
        let wide = |level, length| rescale(level, length, 16) as u16;
        if depth < 8 {
            let palette = (0..1 << depth).map(|level| [wide(level, depth); 3]).collect();
            return Format { palette, ..Format::grey(depth) };
        }
        let channels =
            [(5, 3), (2, 3), (0, 2), (0, 0)].map(|(offset, length)| Channel { offset, length });
        let color =
            |index: usize| [wide(index >> 5, 3), wide(index >> 2 & 7, 3), wide(index & 3, 2)];
        Format { coding: channel_coding(channels), palette: (0..256).map(color).collect() }
    }

    /// With `has_ramps`, each channel goes through the colour map. None if one lies outside the pixel.
    pub fn direct(channels: [Channel; 4], depth: usize, has_ramps: bool) -> Option<Format> {
        let is_inside =
            |it: &Channel| it.length <= 16 && it.offset <= depth && it.offset + it.length <= depth;
        let lengths = [0, 1, 2].map(|index| channels[index].length);
        if lengths.contains(&0) || !channels.iter().all(is_inside) {
            return None;
        }
        let entries = if has_ramps { 1 << lengths.into_iter().max()? } else { 0 };
        let ramp =
            |level: usize| lengths.map(|bits| rescale(level.min((1 << bits) - 1), bits, 16) as u16);
        Some(Format { coding: channel_coding(channels), palette: (0..entries).map(ramp).collect() })
    }

    pub fn is_mono(&self) -> bool {
        matches!(self.coding, Coding::Mono { .. })
    }

    /// What `pack` makes of the value of each pixel in RGB565. Bits above the depth are to be ignored.
    pub fn values<T>(&self, pixels: &[u16], pack: impl Fn(u32) -> T) -> Vec<T> {
        match &self.coding {
            Coding::Mono { is_inverse } => {
                let value = |pixel: u16| if (pixel != 0) == *is_inverse { 0 } else { u32::MAX };
                pixels.iter().map(|&pixel| pack(value(pixel))).collect()
            }
            Coding::Grey { depth } => {
                pixels.iter().map(|&pixel| pack(luma(pixel) >> (16 - depth))).collect()
            }
            Coding::Channels(tables) => {
                let [low, high] = &**tables;
                let value =
                    |pixel: u16| low[usize::from(pixel & 0xff)] | high[usize::from(pixel >> 8)];
                pixels.iter().map(|&pixel| pack(value(pixel))).collect()
            }
        }
    }
}
