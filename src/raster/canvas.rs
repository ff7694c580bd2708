//! Pixels in memory. Every display has the same form of them, and its family packs them for the wire.

use crate::screen::Rgba;
use crate::screen::rect::Rect;

/// In RGB565.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Color(pub u16);

impl Color {
    pub const BLACK: Color = Color(0);
    pub const WHITE: Color = Color(0xffff);

    /// Drops the low bits, so a colour that came from `rgb` is found again.
    pub fn from_rgb([red, green, blue]: [u8; 3]) -> Color {
        Color(u16::from(red >> 3) << 11 | u16::from(green >> 2) << 5 | u16::from(blue >> 3))
    }

    /// The same for a picture's pixel. It is taken as one word, so that a loop takes several at once.
    pub(super) fn on_black(pixel: Rgba) -> Color {
        let word = u32::from_le_bytes(pixel);
        Color((word << 8 & 0xf800 | word >> 5 & 0x07e0 | word >> 19 & 0x001f) as u16)
    }

    pub fn rgb(self) -> [u8; 3] {
        let red = (self.0 >> 11) as u8;
        let green = (self.0 >> 5 & 0x3f) as u8;
        let blue = (self.0 & 0x1f) as u8;
        [red << 3 | red >> 2, green << 2 | green >> 4, blue << 3 | blue >> 2]
    }
}

/// An area that is given to it must lie inside it.
#[derive(Clone, PartialEq, Eq)]
pub struct Canvas {
    width: usize,
    height: usize,
    /// Row after row. Slices of plain numbers are the quickest to compare.
    pixels: Vec<u16>,
}

/// For the trace of the wire.
impl std::fmt::Debug for Canvas {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        write!(f, "{}x{}", self.width, self.height)
    }
}

impl Canvas {
    /// A black one.
    pub fn new(width: usize, height: usize) -> Canvas {
        Canvas { width, height, pixels: vec![Color::BLACK.0; width * height] }
    }

    pub fn bounds(&self) -> Rect {
        Rect { x: 0, y: 0, width: self.width, height: self.height }
    }

    pub fn row(&self, y: usize) -> &[u16] {
        &self.pixels[y * self.width..][..self.width]
    }

    pub(super) fn row_mut(&mut self, y: usize) -> &mut [u16] {
        &mut self.pixels[y * self.width..][..self.width]
    }

    pub fn pixel(&self, x: usize, y: usize) -> Color {
        Color(self.row(y)[x])
    }

    pub fn fill(&mut self, area: Rect, color: Color) {
        for y in area.y..area.bottom() {
            self.row_mut(y)[area.x..area.right()].fill(color.0);
        }
    }

    /// Lays pixels from `start` on, each one `step` to the right and down from the last.
    pub fn put_line(&mut self, start: (usize, usize), step: (isize, isize), pixels: &[u16]) {
        let mut at = start.1 * self.width + start.0;
        let stride = step.1 * self.width as isize + step.0;
        for &pixel in pixels {
            self.pixels[at] = pixel;
            at = at.wrapping_add_signed(stride);
        }
    }

    pub fn crop(&self, area: Rect) -> Canvas {
        let mut pixels = Vec::with_capacity(area.width * area.height);
        for y in area.y..area.bottom() {
            pixels.extend_from_slice(&self.row(y)[area.x..area.right()]);
        }
        Canvas { width: area.width, height: area.height, pixels }
    }

    /// Puts back what `crop` gave for `area`.
    pub(super) fn paste(&mut self, cropped: &Canvas, area: Rect) {
        for y in 0..area.height {
            self.row_mut(area.y + y)[area.x..area.right()].copy_from_slice(cropped.row(y));
        }
    }

    /// Row after row, with `order` such as `u16::to_be_bytes`.
    pub fn bytes(&self, order: impl Fn(u16) -> [u8; 2]) -> Vec<u8> {
        let pairs: Vec<[u8; 2]> = self.pixels.iter().map(|&pixel| order(pixel)).collect();
        pairs.into_flattened()
    }

    /// Takes over an area from a canvas of the same size.
    pub fn copy_from(&mut self, other: &Canvas, area: Rect) {
        for y in area.y..area.bottom() {
            let columns = area.x..area.right();
            self.row_mut(y)[columns.clone()].copy_from_slice(&other.row(y)[columns]);
        }
    }
}
