//! Puts a cell on the canvas, in its colours.

use super::typesetter::Typesetter;
use crate::raster::canvas::{Canvas, Color};
use crate::raster::mask::Mask;
use crate::screen::rect::Rect;
use crate::screen::{Cell, CursorStyle, Rgb, Style};

const WHITE: Rgb = Rgb([255; 3]);
const BLACK: Rgb = Rgb([0; 3]);

fn lightness(Rgb([red, green, blue]): Rgb) -> u32 {
    3 * u32::from(red) + 6 * u32::from(green) + u32::from(blue)
}

/// The colour of the ink, and that behind it unless the backdrop shows.
pub fn colors(style: Style, has_colors: bool) -> (Rgb, Option<Rgb>) {
    let ink = style.foreground.unwrap_or(WHITE);
    let paper = style.background;
    if has_colors {
        return if style.inverse { (paper.unwrap_or(BLACK), Some(ink)) } else { (ink, paper) };
    }
    // On two colours the lighter of the two is lit, so they always differ.
    if (lightness(paper.unwrap_or(BLACK)) > lightness(ink)) != style.inverse {
        (BLACK, Some(WHITE))
    } else {
        (WHITE, paper.map(|_| BLACK))
    }
}

/// Draws over what is there, and only within `area`. A block cursor does not blink, so it inverts.
pub fn paint(
    canvas: &mut Canvas,
    area: Rect,
    (cell, cursor): (Cell, CursorStyle),
    typesetter: &mut Typesetter,
) {
    if cell.is_blank() && !cursor.is_visible() {
        return;
    }
    let style = Style { inverse: cell.style.inverse != cursor.block, ..cell.style };
    let (ink, paper) = colors(style, typesetter.is_smooth());
    // A letter could not be read on the dots of a picture.
    let paper = paper.or((!typesetter.is_smooth() && !cell.is_blank()).then_some(BLACK));
    let ink = Color::from_rgb(ink.0);
    if let Some(paper) = paper {
        canvas.fill(area, Color::from_rgb(paper.0));
    }
    let mask = typesetter.cell(cell, area.width, area.height);
    for y in 0..area.height {
        let pixels = &mut canvas.row_mut(area.y + y)[area.x..area.right()];
        for (pixel, &covered) in pixels.iter_mut().zip(mask.row(y)) {
            match covered {
                0 => {}
                Mask::FULL => *pixel = ink.0,
                _ => *pixel = blend(Color(*pixel), ink, covered).0,
            }
        }
    }
    if cell.style.underline {
        let rows = typesetter.metrics(area.width, area.height).underline();
        canvas.fill(Rect { y: area.y + rows.start, height: rows.len(), ..area }, ink);
    }
    if cursor.underline && !cursor.block {
        let gap = area.width / 6;
        let height = area.height / 8;
        let line =
            Rect { x: area.x + gap, y: area.bottom() - height, width: area.width - gap, height };
        canvas.fill(line, ink);
    }
}

/// Each channel stays within 16 bits, so that a loop over pixels takes several at once.
#[inline]
pub fn blend(under: Color, over: Color, covered: u8) -> Color {
    let covered = u16::from(covered);
    let channel = |shift: u32, bits: u16| {
        let level = |color: Color| color.0 >> shift & bits;
        ((level(over) * covered + level(under) * (255 - covered)) / 255) << shift
    };
    Color(channel(11, 0x1f) | channel(5, 0x3f) | channel(0, 0x1f))
}
