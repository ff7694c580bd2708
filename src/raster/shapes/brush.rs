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
        // The cast saturates.
        let alpha = (coverage * 255.0 + 0.5) as u8;
        let Some(area) = self.on_canvas(columns, y..y + 1).filter(|_| alpha > 0) else { return };
        // What lies under a run is mostly of one colour.
        let mut last = None;
        for pixel in &mut self.canvas.row_mut(area.y)[area.x..area.right()] {
            let (under, mixed) = match last {
                Some((under, mixed)) if under == *pixel => (under, mixed),
                _ => (*pixel, blend(Color(*pixel), self.ink, alpha).0),
            };
            last = Some((under, mixed));
            *pixel = mixed;
        }
    }

    pub fn stamp(&mut self, mask: &Mask, left: i64, top: i64) {
        let (columns, rows) = (left..left + mask.width as i64, top..top + mask.height as i64);
        let Some(area) = self.on_canvas(columns, rows) else { return };
        let skipped = (area.x as i64 - self.bounds.x - left) as usize;
        for y in area.y..area.bottom() {
            let coverage = &mask.row((y as i64 - self.bounds.y - top) as usize)[skipped..];
            let pixels = &mut self.canvas.row_mut(y)[area.x..area.right()];
            for index in 0..area.width {
                match coverage[index] {
                    0 => {}
                    Mask::FULL => pixels[index] = self.ink.0,
                    alpha => pixels[index] = blend(Color(pixels[index]), self.ink, alpha).0,
                }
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
