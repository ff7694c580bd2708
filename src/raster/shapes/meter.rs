//! A bar in a frame, or on a track.

use super::brush::Brush;
use crate::screen::shapes::{Amount, Bounds};

/// How strongly the track is tinted.
const TRACK: f32 = 0.22;

pub fn draw(brush: &mut Brush, amount: Amount) {
    let Bounds { width, height, .. } = brush.bounds;
    // A thin meter gives up the gap first, and then the frame.
    let (frame, gap) = match width.min(height) {
        ..3 => (0, 0),
        3..5 => (1, 0),
        5..20 => (1, 1),
        _ => (2, 2),
    };
    brush.outline(frame);
    let inset = frame + gap;
    brush.fill(inset..inset + amount.pixels(width - 2 * inset), inset..height - inset);
}

/// On two colours the ends are square, and the track is a row of dots.
pub fn draw_round(brush: &mut Brush, amount: Amount) {
    let Bounds { width, height, .. } = brush.bounds;
    let lit = amount.pixels(width);
    if !brush.is_smooth {
        brush.fill(0..lit, 0..height);
        for x in brush.columns().filter(|x| (width - x) % 2 == 1) {
            brush.fill(x..x + 1, height / 2..height / 2 + 1);
        }
        return;
    }
    rounded(brush, width, TRACK);
    if lit > 0 {
        rounded(brush, lit.max(height.min(width)), 1.0);
    }
}

/// From the left of the box, with half a circle at each end.
fn rounded(brush: &mut Brush, length: i64, strength: f32) {
    let height = brush.bounds.height;
    let end = height.min(length) / 2;
    let radius = height as f32 / 2.0;
    for y in brush.rows() {
        brush.tint(end..length - end, y, strength);
        for x in brush.columns().filter(|&x| x < end || (length - end..length).contains(&x)) {
            let across = radius - x.min(length - 1 - x) as f32 - 0.5;
            let distance = across.hypot(y as f32 + 0.5 - radius);
            brush.tint_pixel(x, y, strength * (radius - distance + 0.5).clamp(0.0, 1.0));
        }
    }
}
