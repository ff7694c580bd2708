//! Reduces a picture to two colours. A photo's pixel depends only on its own place and brightness, so
//! what stands still in a film stays still on the wire. A drawing is cut at a threshold, which keeps
//! its edges clean.

use crate::screen::{Image, Rgba};

/// Brightnesses that count as a drawing's paper or ink.
const DARK: u8 = 56;
const LIGHT: u8 = 200;
/// Neighbours that differ by no more than this are part of an area, and not of an edge.
const FLAT: u8 = 16;
/// This near to black or white, a photo gets no dots, so that a JPEG's noise does not show.
const TOE: u32 = 12;

pub fn two_colors(image: &Image) -> Image {
    let drawing = Drawing::of(image);
    let mut pixels = Vec::with_capacity(image.pixels().len());
    for y in 0..image.height() {
        for (x, &pixel) in image.row(y).iter().enumerate() {
            let is_lit = match drawing {
                Some(drawing) => drawing.is_lit(pixel),
                None => is_dot(brightness(pixel), x, y),
            };
            let alpha = if pixel[3] < 128 { 0 } else { 255 };
            pixels.push(if is_lit { [255; 4] } else { [0, 0, 0, alpha] });
        }
    }
    Image::new(image.width(), pixels)
}

fn brightness([red, green, blue, _]: Rgba) -> u8 {
    ((77 * u32::from(red) + 150 * u32::from(green) + 29 * u32::from(blue)) >> 8) as u8
}

/// By Bayer's matrix of 8×8.
fn is_dot(brightness: u8, x: usize, y: usize) -> bool {
    let rank = (0..3).fold(0, |rank, bit| rank << 2 | ((x ^ y) >> bit & 1) << 1 | y >> bit & 1);
    u32::from(brightness) > TOE + (2 * rank as u32 + 1) * (255 - 2 * TOE) / 128
}

/// Ink of one kind on black or white paper.
#[derive(Clone, Copy)]
struct Drawing {
    is_paper_light: bool,
    /// How far a pixel must be from the paper to count as ink.
    threshold: u8,
}

/// The pixels that lie within areas, counted by what they are.
#[derive(Default)]
struct Areas {
    dark: usize,
    light: usize,
    grey: usize,
    /// By their brightness.
    colored: [usize; 32],
}

impl Areas {
    fn of(image: &Image) -> Areas {
        let mut areas = Areas::default();
        let levels: Vec<u8> = image.pixels().iter().map(|&pixel| brightness(pixel)).collect();
        let width = image.width();
        for y in 1..image.height() - 1 {
            for at in y * width + 1..(y + 1) * width - 1 {
                let is_like = |other: usize| levels[at].abs_diff(levels[other]) <= FLAT;
                if is_like(at - 1) && is_like(at + 1) && is_like(at - width) && is_like(at + width)
                {
                    areas.count(image.pixels()[at], levels[at]);
                }
            }
        }
        areas
    }

    fn count(&mut self, [red, green, blue, _]: Rgba, level: u8) {
        if red.max(green).max(blue) - red.min(green).min(blue) > DARK {
            self.colored[usize::from(level / 8)] += 1;
        } else if level < DARK {
            self.dark += 1;
        } else if level > LIGHT {
            self.light += 1;
        } else {
            self.grey += 1;
        }
    }
}

impl Drawing {
    /// None for a picture that has shades, or more kinds of area than two colours can tell apart.
    fn of(image: &Image) -> Option<Drawing> {
        let Areas { dark, light, grey, mut colored } = Areas::of(image);
        colored.sort_unstable_by(|a, b| b.cmp(a));
        let inked: usize = colored[..4].iter().sum();
        let shaded = grey + colored[4..].iter().sum::<usize>();
        let kinds = [dark, light, inked];
        let paper = dark.max(light);
        let ink = dark + light + inked - paper;
        let strays = shaded + kinds.into_iter().min().unwrap_or(0);
        if paper * 6 < image.pixels().len() || strays > ink / 16 + paper / 200 {
            return None;
        }
        let mut drawing = Drawing { is_paper_light: light > dark, threshold: 0 };
        let mut counts = [0; 256];
        for &pixel in image.pixels() {
            counts[usize::from(drawing.ink(pixel))] += 1;
        }
        let of_paper = (0..=DARK).max_by_key(|&ink| counts[usize::from(ink)])?;
        let most = (0..=u8::MAX).rfind(|&ink| counts[usize::from(ink)] > 0)?;
        let contrast = most.checked_sub(of_paper).filter(|&contrast| contrast > DARK)?;
        // It is under a half, since a thin line may be spread over two pixels.
        drawing.threshold = of_paper + (u32::from(contrast) * 7 / 16) as u8;
        Some(drawing)
    }

    fn ink(self, [red, green, blue, _]: Rgba) -> u8 {
        if self.is_paper_light { 255 - red.min(green).min(blue) } else { red.max(green).max(blue) }
    }

    fn is_lit(self, pixel: Rgba) -> bool {
        (self.ink(pixel) > self.threshold) != self.is_paper_light
    }
}
