//! Paints in one colour, in a shape's own coordinates, and never outside the part that is drawn.

use std::ops::Range;

use crate::raster::canvas::{Canvas, Color};
use crate::raster::mask::Mask;
use crate::raster::text::blend;
use crate::screen::rect::Rect;
use crate::screen::shapes::Bounds;

pub struct Brush<'a> {
    pub canvas: &'a mut Canvas,
    /// The shape's box.
    pub bounds: Bounds,
    pub clip: Rect,
    pub ink: Color,
    /// The display has shades between two colours.
    pub is_smooth: bool,
}

/// The cast saturates.
fn alpha(coverage: f32) -> u8 {
    (coverage * 255.0 + 0.5) as u8
}

impl Brush<'_> {
    /// The columns of the box that are drawn.
    pub fn columns(&self) -> Range<i64> {
        self.clip.x as i64 - self.bounds.x..self.clip.right() as i64 - self.bounds.x
    }

    pub fn rows(&self) -> Range<i64> {
        self.clip.y as i64 - self.bounds.y..self.clip.bottom() as i64 - self.bounds.y
    }

    fn on_canvas(&self, columns: Range<i64>, rows: Range<i64>) -> Option<Rect> {
        let area = Bounds {
            x: self.bounds.x + columns.start,
            y: self.bounds.y + rows.start,
            width: columns.end - columns.start,
            height: rows.end - rows.start,
        };
        area.within(self.clip)
    }

    pub fn fill(&mut self, columns: Range<i64>, rows: Range<i64>) {
        if let Some(area) = self.on_canvas(columns, rows) {
            self.canvas.fill(area, self.ink);
        }
    }

    /// Lets what is there show through. A `coverage` of 1 hides it.
    pub fn tint(&mut self, columns: Range<i64>, y: i64, coverage: f32) {
        let Some(area) = self.on_canvas(columns, y..y + 1) else { return };
        let (ink, alpha) = (self.ink, alpha(coverage));
        for pixel in &mut self.canvas.row_mut(area.y)[area.x..area.right()] {
            *pixel = blend(Color(*pixel), ink, alpha).0;
        }
    }

    /// The same for one pixel, of `columns` and `rows`.
    #[inline]
    pub fn tint_pixel(&mut self, x: i64, y: i64, coverage: f32) {
        let pixel =
            &mut self.canvas.row_mut((self.bounds.y + y) as usize)[(self.bounds.x + x) as usize];
        *pixel = blend(Color(*pixel), self.ink, alpha(coverage)).0;
    }

    /// The same for each of `columns`, from the row that `top` gives it downwards.
    pub fn tint_below(&mut self, top: impl Fn(i64) -> i64, coverage: f32) {
        let (rows, clip, ink, alpha) = (self.rows(), self.clip, self.ink, alpha(coverage));
        let depth = |x| (top(x).clamp(rows.start, rows.end) - rows.start) as u16;
        let depths: Vec<u16> = self.columns().map(depth).collect();
        for depth in depths.iter().copied().min().unwrap_or(0)..clip.height as u16 {
            let pixels =
                &mut self.canvas.row_mut(clip.y + usize::from(depth))[clip.x..clip.right()];
            for (pixel, &top) in pixels.iter_mut().zip(&depths) {
                *pixel = blend(Color(*pixel), ink, if top <= depth { alpha } else { 0 }).0;
            }
        }
    }

    pub fn stamp(&mut self, mask: &Mask, left: i64, top: i64) {
        let (columns, rows) = (left..left + mask.width as i64, top..top + mask.height as i64);
        let Some(area) = self.on_canvas(columns, rows) else { return };
        let ink = self.ink;
        let skipped = (area.x as i64 - self.bounds.x - left) as usize;
        for y in area.y..area.bottom() {
            let coverage = &mask.row((y as i64 - self.bounds.y - top) as usize)[skipped..];
            let pixels = &mut self.canvas.row_mut(y)[area.x..area.right()];
            for (pixel, &alpha) in pixels.iter_mut().zip(coverage) {
                *pixel = blend(Color(*pixel), ink, alpha).0;
            }
        }
    }

    /// Along the inside of the box.
    pub fn outline(&mut self, thickness: i64) {
        let Bounds { width, height, .. } = self.bounds;
        self.fill(0..width, 0..thickness);
        self.fill(0..width, height - thickness..height);
        self.fill(0..thickness, 0..height);
        self.fill(width - thickness..width, 0..height);
    }
}
