//! The test picture. Each way in which a glass can be described wrongly spoils it in its own way.

use super::bitmap::Bitmap;
use super::canvas::{Canvas, Color};
use crate::screen::Glyphs;
use crate::screen::rect::Rect;

/// The pixels from one mark on the frame to the next. Every fifth mark is twice as long.
const MARK_STEP: usize = 10;
const MARK_LENGTH: usize = 2;
const BARS: [(&str, Color); 3] = [("R", Color(0xf800)), ("G", Color(0x07e0)), ("B", Color(0x001f))];

/// White on black: a frame on the outermost pixels with marks to count an offset by, `↑TOP` and the
/// size at the top left, and with `has_colors`, lettered bars of red, green and blue.
pub fn pattern(width: usize, height: usize, has_colors: bool) -> Canvas {
    let mut canvas = Canvas::new(width, height);
    draw_frame(&mut canvas);
    let margin = if height < 32 { MARK_LENGTH * 2 } else { MARK_LENGTH * 3 };
    let inside =
        Rect { x: margin, y: margin, width: width - 2 * margin, height: height - 2 * margin };
    let scale =
        (inside.width / (8 * Bitmap::WIDTH)).min(inside.height / (5 * Bitmap::HEIGHT)).max(1);
    let line = (Bitmap::HEIGHT + 1) * scale;
    let below = |lines: usize| {
        let skipped = (lines * line).min(inside.height);
        Rect { y: inside.y + skipped, height: inside.height - skipped, ..inside }
    };
    write(&mut canvas, "↑TOP", below(0), scale);
    write(&mut canvas, &format!("{width}x{height}"), below(1), scale);
    if has_colors {
        let bars = below(2);
        let width = bars.width / BARS.len();
        for (number, (letter, color)) in BARS.into_iter().enumerate() {
            let bar = Rect { x: bars.x + number * width, width, ..bars };
            canvas.fill(bar, color);
            write(&mut canvas, letter, bar, scale);
        }
    }
    canvas
}

fn draw_frame(canvas: &mut Canvas) {
    let Rect { width, height, .. } = canvas.bounds();
    let depth = |at: usize| match at {
        _ if at.is_multiple_of(5 * MARK_STEP) => 1 + 2 * MARK_LENGTH,
        _ if at.is_multiple_of(MARK_STEP) => 1 + MARK_LENGTH,
        _ => 1,
    };
    for x in 0..width {
        for y in [0, height - depth(x)] {
            canvas.fill(Rect { x, y, width: 1, height: depth(x) }, Color::WHITE);
        }
    }
    for y in 0..height {
        for x in [0, width - depth(y)] {
            canvas.fill(Rect { x, y, width: depth(y), height: 1 }, Color::WHITE);
        }
    }
}

/// At the top left of `area`, unless it does not fit.
fn write(canvas: &mut Canvas, text: &str, area: Rect, scale: usize) {
    let cell = Bitmap::WIDTH * scale;
    if text.chars().count() * cell > area.width || Bitmap::HEIGHT * scale > area.height {
        return;
    }
    for (index, character) in text.chars().enumerate() {
        let bitmap = Bitmap::of(character, &Glyphs::default());
        for y in 0..Bitmap::HEIGHT {
            for x in (0..Bitmap::WIDTH).filter(|&x| bitmap.is_lit(x, y)) {
                let (x, y) = (area.x + index * cell + x * scale, area.y + y * scale);
                canvas.fill(Rect { x, y, width: scale, height: scale }, Color::WHITE);
            }
        }
    }
}
