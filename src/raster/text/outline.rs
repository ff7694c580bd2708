//! A glyph's outline, and the pixels that it covers.

use ab_glyph_rasterizer::{Rasterizer, point};

use crate::raster::mask::Mask;
use crate::screen::Glyph;

/// A faulty font may have outlines of any size. What lies farther from the origin is cut off.
const MAX_EMS: f32 = 3.0;

/// Across, and down from the baseline.
pub type Point = [f32; 2];
pub const X: usize = 0;
pub const Y: usize = 1;

#[derive(Clone, Default)]
pub struct Outline {
    /// Each goes on from the last point of the one before, unless it is a move.
    steps: Vec<Step>,
    pub points: Vec<Point>,
}

#[derive(Clone, Copy, PartialEq)]
enum Step {
    Move,
    Line,
    Quadratic,
    Cubic,
}

impl Step {
    fn points(self) -> usize {
        match self {
            Step::Move | Step::Line => 1,
            Step::Quadratic => 2,
            Step::Cubic => 3,
        }
    }
}

struct Builder {
    outline: Outline,
    units_per_em: f32,
    start: Point,
}

impl Builder {
    fn add(&mut self, step: Step, points: &[Point]) {
        let ems = |units: f32| (units / self.units_per_em).clamp(-MAX_EMS, MAX_EMS);
        self.outline.steps.push(step);
        self.outline.points.extend(points.iter().map(|&[x, y]| [ems(x), -ems(y)]));
    }
}

impl ttf_parser::OutlineBuilder for Builder {
    fn move_to(&mut self, x: f32, y: f32) {
        self.start = [x, y];
        self.add(Step::Move, &[[x, y]]);
    }

    fn line_to(&mut self, x: f32, y: f32) {
        self.add(Step::Line, &[[x, y]]);
    }

    fn quad_to(&mut self, x1: f32, y1: f32, x: f32, y: f32) {
        self.add(Step::Quadratic, &[[x1, y1], [x, y]]);
    }

    fn curve_to(&mut self, x1: f32, y1: f32, x2: f32, y2: f32, x: f32, y: f32) {
        self.add(Step::Cubic, &[[x1, y1], [x2, y2], [x, y]]);
    }

    fn close(&mut self) {
        self.add(Step::Line, &[self.start]);
    }
}

/// Ink, and where its top left corner lies from the origin on the baseline.
#[derive(Clone, Default)]
pub struct Sprite {
    pub mask: Mask,
    pub left: isize,
    pub top: isize,
}

/// How far the pen moves on after a glyph, in ems.
pub fn advance(glyph: Glyph) -> f32 {
    let face = &glyph.typeface.face;
    let units = face.glyph_hor_advance(glyph.id).unwrap_or(0);
    (f32::from(units) / f32::from(face.units_per_em())).min(MAX_EMS)
}

impl Outline {
    /// In ems.
    pub fn of(glyph: Glyph) -> Outline {
        let face = &glyph.typeface.face;
        let units_per_em = face.units_per_em().into();
        let mut builder = Builder { outline: Outline::default(), units_per_em, start: [0.0; 2] };
        face.outline_glyph(glyph.id, &mut builder).map(|_| builder.outline).unwrap_or_default()
    }

    /// The least and the greatest coordinate on an axis.
    pub fn extent(&self, axis: usize) -> (f32, f32) {
        let all = || self.points.iter().map(|point| point[axis]);
        (all().reduce(f32::min).unwrap_or(0.0), all().reduce(f32::max).unwrap_or(0.0))
    }

    pub fn map(&mut self, axis: usize, to: impl Fn(f32) -> f32) {
        self.points.iter_mut().for_each(|point| point[axis] = to(point[axis]));
    }

    /// Each step that draws, with the point where it starts.
    pub fn curves(&self) -> impl Iterator<Item = &[Point]> {
        let mut end = 0usize;
        self.steps.iter().filter_map(move |&step| {
            let start = end.checked_sub(1);
            end += step.points();
            self.points.get(start.filter(|_| step != Step::Move)?..end)
        })
    }

    /// Takes coordinates for pixels.
    pub fn fill(&self, is_smooth: bool) -> Sprite {
        let (left, right) = self.extent(X);
        let (top, bottom) = self.extent(Y);
        let [left, top] = [left, top].map(|edge| edge.floor() - 1.0);
        let [width, height] = [right - left, bottom - top].map(|length| length.ceil() as usize + 1);
        let mut rasterizer = Rasterizer::new(width, height);
        let at = |[x, y]: Point| point(x - left, y - top);
        for curve in self.curves() {
            match *curve {
                [a, b] => rasterizer.draw_line(at(a), at(b)),
                [a, b, c] => rasterizer.draw_quad(at(a), at(b), at(c)),
                [a, b, c, d] => rasterizer.draw_cubic(at(a), at(b), at(c), at(d)),
                _ => {}
            }
        }
        let mut mask = Mask::new(width, height);
        rasterizer.for_each_pixel(|index, covered| {
            mask.coverage[index] = (covered.min(1.0) * 255.0).round() as u8;
        });
        let mask = if is_smooth { lightened(mask) } else { sharpened(&mask) };
        Sprite { mask, left: left as isize, top: top as isize }.trimmed()
    }
}

/// A pixel at half its level gives less than half the light, which would make strokes look thin.
fn lightened(mut mask: Mask) -> Mask {
    for level in &mut mask.coverage {
        let covered = u32::from(*level);
        *level = if covered < 8 { 0 } else { (covered + covered * (255 - covered) / 510) as u8 };
    }
    mask
}

/// Lights the pixels that are half covered, and the nearest where a thin stroke would break.
fn sharpened(mask: &Mask) -> Mask {
    const HALF: u8 = 128;
    const THINNEST_STROKE: u16 = 120;
    Mask::from_fn(mask.width, mask.height, |x, y| {
        let here = mask.at(x, y);
        let is_ridge = |before: u8, after: u8| {
            here > before
                && here >= after
                && u16::from(here) + u16::from(before.max(after)) >= THINNEST_STROKE
        };
        let is_lit = here >= HALF
            || is_ridge(mask.at(x.wrapping_sub(1), y), mask.at(x + 1, y))
            || is_ridge(mask.at(x, y.wrapping_sub(1)), mask.at(x, y + 1));
        if is_lit { Mask::FULL } else { 0 }
    })
}

impl Sprite {
    pub fn right(&self) -> isize {
        self.left + self.mask.width as isize
    }

    pub fn bottom(&self) -> isize {
        self.top + self.mask.height as isize
    }

    /// Without empty rows and columns at its sides.
    fn trimmed(self) -> Sprite {
        let Mask { width, height, .. } = self.mask;
        let in_row = |y: &usize| self.mask.row(*y).iter().any(|&level| level > 0);
        let in_column = |x: &usize| (0..height).any(|y| self.mask.at(*x, y) > 0);
        let (Some(top), Some(left)) = ((0..height).find(in_row), (0..width).find(in_column)) else {
            return Sprite::default();
        };
        let height = (0..height).rfind(in_row).unwrap_or(top) + 1 - top;
        let width = (0..width).rfind(in_column).unwrap_or(left) + 1 - left;
        let mask = Mask::from_fn(width, height, |x, y| self.mask.at(left + x, top + y));
        Sprite { mask, left: self.left + left as isize, top: self.top + top as isize }
    }

    pub fn joined(&self, other: &Sprite) -> Sprite {
        let left = self.left.min(other.left);
        let top = self.top.min(other.top);
        let width = self.right().max(other.right()) - left;
        let height = self.bottom().max(other.bottom()) - top;
        let mut mask = Mask::new(width as usize, height as usize);
        for part in [self, other] {
            mask.add(&part.mask, part.left - left, part.top - top);
        }
        Sprite { mask, left, top }
    }

    /// Thickens the strokes to the right by some pixels, but closes no gap between two.
    pub fn emboldened(mut self, pixels: usize) -> Sprite {
        for _ in 0..pixels {
            let thin = &self.mask;
            self.mask = Mask::from_fn(thin.width + 1, thin.height, |x, y| {
                let (before, here) = (thin.at(x.wrapping_sub(1), y), thin.at(x, y));
                if here == 0 && thin.at(x + 1, y) == Mask::FULL {
                    0
                } else if before > here {
                    before.saturating_add(if before < Mask::FULL { here / 2 } else { 0 })
                } else {
                    here
                }
            });
        }
        self
    }
}
