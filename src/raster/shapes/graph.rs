//! A line over a filled area. On two colours they are one.

use super::brush::Brush;
use crate::screen::shapes::{Amount, Bounds};

/// How strongly the area is tinted.
const AREA: f32 = 0.3;

/// Points at even steps, from the middle of the first column to that of the last.
struct Curve {
    /// From the top of the box. There are at least two.
    depths: Vec<f32>,
    step: f32,
}

impl Curve {
    /// The line's top edge lies at each value, as far as the line then stays in the box.
    fn new(amounts: &[Amount], bounds: Bounds, thickness: f32) -> Curve {
        let height = bounds.height as f32;
        let depth = |amount: &Amount| {
            let lit = height * amount.share(height.into()) as f32;
            height - lit.max(thickness) + thickness / 2.0
        };
        let newest = Amount::newest(amounts, bounds.width);
        let mut depths: Vec<f32> = newest.iter().map(depth).collect();
        depths.resize(depths.len().max(2), depths.first().copied().unwrap_or(height));
        let step = ((bounds.width - 1) as f32 / (depths.len() - 1) as f32).max(1.0);
        Curve { depths, step }
    }

    fn segment_at(&self, x: f32) -> usize {
        ((x / self.step) as usize).min(self.depths.len() - 2)
    }

    fn depth_at(&self, x: f32) -> f32 {
        let segment = self.segment_at(x);
        let along = (x / self.step - segment as f32).clamp(0.0, 1.0);
        self.depths[segment] + (self.depths[segment + 1] - self.depths[segment]) * along
    }

    fn distance(&self, segment: usize, x: f32, y: f32) -> f32 {
        let x = x - segment as f32 * self.step;
        let y = y - self.depths[segment];
        let fall = self.depths[segment + 1] - self.depths[segment];
        let along = (x * self.step + y * fall) / (self.step * self.step + fall * fall);
        let along = along.clamp(0.0, 1.0);
        ((x - along * self.step).powi(2) + (y - along * fall).powi(2)).sqrt()
    }
}

pub fn draw(brush: &mut Brush, amounts: &[Amount]) {
    let thickness = if brush.is_smooth && brush.bounds.height >= 24 { 2.0 } else { 1.0 };
    let curve = Curve::new(amounts, brush.bounds, thickness);
    if brush.is_smooth {
        // The line hides the area's steps.
        brush.tint_below(|x| curve.depth_at(x as f32).round() as i64, AREA);
        draw_line(brush, &curve, thickness);
    } else {
        brush.tint_below(|x| curve.depth_at(x as f32) as i64, 1.0);
    }
}

fn draw_line(brush: &mut Brush, curve: &Curve, thickness: f32) {
    let reach = thickness / 2.0 + 0.5;
    let rows = brush.rows();
    for column in brush.columns() {
        let x = column as f32;
        let first = curve.segment_at(x - reach);
        let last = curve.segment_at(x + reach);
        let ends = [curve.depth_at(x - reach), curve.depth_at(x + reach)];
        let near = || ends.iter().chain(&curve.depths[first + 1..=last]).copied();
        let top = (near().fold(f32::MAX, f32::min) - reach) as i64;
        let bottom = (near().fold(0.0, f32::max) + reach) as i64 + 1;
        for y in top.max(rows.start)..bottom.min(rows.end) {
            let distances =
                (first..=last).map(|segment| curve.distance(segment, x, y as f32 + 0.5));
            brush.tint_pixel(column, y, reach - distances.fold(f32::MAX, f32::min));
        }
    }
}
