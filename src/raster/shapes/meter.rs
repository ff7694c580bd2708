//! A bar in a frame.

use super::brush::Brush;
use crate::screen::shapes::{Amount, Bounds};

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
