//! An arc that fills clockwise: three quarters of a circle, or half of one in a wide box.

use std::f32::consts::PI;
use std::ops::Range;

use super::brush::Brush;
use crate::screen::shapes::{Amount, Bounds};

/// How strongly the part that the value has not reached is tinted.
const TRACK: f32 = 0.22;

/// From the arc's centre, with y downwards.
#[derive(Clone, Copy)]
struct Offset {
    x: f32,
    y: f32,
}

impl Offset {
    /// Of length 1. The angle counts clockwise from the top.
    fn towards(angle: f32) -> Offset {
        Offset { x: angle.sin(), y: -angle.cos() }
    }

    fn length(self) -> f32 {
        (self.x * self.x + self.y * self.y).sqrt()
    }

    fn is_before(self, other: Offset) -> bool {
        self.x * other.y - self.y * other.x >= -1e-3
    }
}

#[derive(Clone, Copy)]
struct Sector {
    start: Offset,
    end: Offset,
    sweep: f32,
}

impl Sector {
    fn new(start: f32, sweep: f32) -> Sector {
        Sector { start: Offset::towards(start), end: Offset::towards(start + sweep), sweep }
    }

    fn contains(&self, at: Offset) -> bool {
        let is_past_start = self.start.is_before(at);
        let is_before_end = at.is_before(self.end);
        if self.sweep > PI {
            is_past_start || is_before_end
        } else {
            is_past_start && is_before_end
        }
    }
}

struct Ring {
    centre: Offset,
    radius: f32,
    thickness: f32,
    sweep: f32,
}

impl Ring {
    /// The largest that fits, in the middle of the box. Its edges lie on whole pixels.
    fn fit(bounds: Bounds, has_round_ends: bool) -> Ring {
        let (width, height) = (bounds.width as f32, bounds.height as f32);
        // The arc's height, in diameters.
        let (sweep, tallness) = match (width >= 1.5 * height, has_round_ends) {
            (true, true) => (PI, 0.56),
            (true, false) => (PI, 0.5),
            (false, true) => (1.5 * PI, 0.875),
            (false, false) => (1.5 * PI, 0.854),
        };
        let diameter = width.min(height / tallness).floor();
        let radius = diameter / 2.0;
        let x = ((width - diameter) / 2.0).floor() + radius;
        let y = ((height - diameter * tallness) / 2.0).floor() + radius;
        Ring { centre: Offset { x, y }, radius, thickness: (radius * 0.22).round().max(3.0), sweep }
    }

    /// The columns of a row that may touch the ring, left and right of its hole.
    fn spans(&self, y: f32) -> [Range<i64>; 2] {
        let half = |radius: f32| (radius.max(0.0).powi(2) - y * y).max(0.0).sqrt();
        let outer = half(self.radius + 1.0);
        let inner = half(self.radius - self.thickness - 1.0);
        let column = |x: f32| (self.centre.x + x).round() as i64;
        [column(-outer)..column(-inner), column(inner)..column(outer)]
    }

    /// How much of a pixel a stroke with round ends covers.
    fn coverage(&self, sector: &Sector, at: Offset) -> f32 {
        let middle = self.radius - self.thickness / 2.0;
        let from =
            |end: Offset| Offset { x: at.x - end.x * middle, y: at.y - end.y * middle }.length();
        let distance = if sector.contains(at) {
            (at.length() - middle).abs()
        } else {
            from(sector.start).min(from(sector.end))
        };
        (self.thickness / 2.0 - distance + 0.5).clamp(0.0, 1.0)
    }

    fn contains(&self, sector: &Sector, at: Offset) -> bool {
        (self.radius - self.thickness..self.radius).contains(&at.length()) && sector.contains(at)
    }

    /// The outline of a thick ring, or the outer edge of a thin one.
    fn is_edge(&self, sector: &Sector, at: Offset) -> bool {
        let steps = [(1.0, 0.0), (-1.0, 0.0), (0.0, 1.0), (0.0, -1.0)];
        let is_outside = |(x, y): (f32, f32)| {
            let next = Offset { x: at.x + x, y: at.y + y };
            if self.thickness < 5.0 {
                next.length() >= self.radius
            } else {
                !self.contains(sector, next)
            }
        };
        steps.into_iter().any(is_outside)
    }
}

pub fn draw(brush: &mut Brush, amount: Amount) {
    let ring = Ring::fit(brush.bounds, brush.is_smooth);
    let share = amount.share(f64::from(ring.sweep * ring.radius)) as f32;
    let track = Sector::new(-ring.sweep / 2.0, ring.sweep);
    let value = (share > 0.0).then(|| Sector::new(-ring.sweep / 2.0, ring.sweep * share));
    let columns = brush.columns();
    for y in brush.rows() {
        let down = y as f32 + 0.5 - ring.centre.y;
        for span in ring.spans(down) {
            for x in span.start.max(columns.start)..span.end.min(columns.end) {
                let at = Offset { x: x as f32 + 0.5 - ring.centre.x, y: down };
                if brush.is_smooth {
                    let lit = value.map_or(0.0, |value| ring.coverage(&value, at));
                    let dim = if lit < 1.0 { TRACK * ring.coverage(&track, at) } else { 0.0 };
                    brush.tint_pixel(x, y, lit + dim * (1.0 - lit));
                } else if ring.contains(&track, at)
                    && (value.is_some_and(|value| value.contains(at)) || ring.is_edge(&track, at))
                {
                    brush.tint_pixel(x, y, 1.0);
                }
            }
        }
    }
}
