//! Pictures of 5×8 at any size. Blocks, lines and braille reach the edges of their cells.

use crate::raster::bitmap::Bitmap;
use crate::raster::mask::Mask;
use crate::screen::{Cell, Glyphs, slot_number};

const NATIVE: (usize, usize) = (Bitmap::WIDTH, Bitmap::HEIGHT);

/// Whether `c` is made to meet its neighbours, as no font's outlines do in a cell of any size.
pub fn fills_cell(c: char) -> bool {
    is_line(c)
        || is_braille(c)
        || matches!(c, '▀'..='▟' | '⎺'..='⎽' | '\u{1fb00}'..='\u{1fbaf}' | '\u{e010}'..='\u{e017}')
}

fn is_line(c: char) -> bool {
    matches!(c, '─'..='╰' | '╴'..='╿')
}

fn is_braille(c: char) -> bool {
    matches!(c, '\u{2800}'..='\u{28ff}')
}

/// The picture of a box line that is double. A display of characters has only single ones.
fn double_line(c: char) -> Option<Bitmap> {
    // From `═` to `╬`: how many lines go left, right, up and down.
    const ARMS: &str = "2200 0022 0201 0102 0202 2001 1002 2002 0210 0120 0220 2010 1020 2020 \
                        0211 0122 0222 2011 1022 2022 2201 1102 2202 2210 1120 2220 2211 1122 2222";
    const MIDDLE: usize = 3;
    let arms = ARMS.split(' ').nth((c as usize).checked_sub('═' as usize)?)?.as_bytes();
    let arms: [u8; 4] = std::array::from_fn(|side| arms[side] - b'0');
    let is_lit = |x: usize, y: usize| {
        let [x, y] = [x, y].map(|at| at as isize - MIDDLE as isize);
        let (mut is_wall, mut is_between, mut is_single) = (false, false, false);
        for (side, (along, aside)) in [(-x, y), (x, y), (-y, x), (y, x)].into_iter().enumerate() {
            let crossing = [arms[side ^ 2], arms[side ^ 3]];
            if arms[side] == 2 {
                is_wall |= aside.abs() == 1 && along >= -isize::from(crossing.contains(&2));
                is_between |= aside == 0 && along >= 0;
            } else if arms[side] == 1 {
                // It ends at the near line of a pair that goes on, unless it goes on too.
                let start = if crossing == [2, 2] && arms[side ^ 1] == 0 { 1 } else { -1 };
                is_single |= aside == 0 && along >= start;
            }
        }
        is_single || is_wall && !is_between
    };
    let row = |y| (0..Bitmap::WIDTH).fold(0, |row, x| row << 1 | u8::from(is_lit(x, y)));
    Some(Bitmap(std::array::from_fn(row)))
}

/// Which of `count` equal parts of `length` the middle of a pixel lies in.
fn part(pixel: usize, length: usize, count: usize) -> usize {
    (2 * pixel + 1) * count / (2 * length)
}

/// The same for a picture of lines, whose parts 2 to 4 keep one thickness and lie in the middle.
fn line_part(pixel: usize, length: usize, count: usize, thickness: usize) -> usize {
    let start = (length - 3 * thickness).div_ceil(2);
    match pixel.checked_sub(start) {
        None => part(pixel, start, 2),
        Some(past) if past < 3 * thickness => 2 + past / thickness,
        Some(past) => 5 + part(past - 3 * thickness, length - start - 3 * thickness, count - 5),
    }
}

pub fn draw(cell: Cell, width: usize, height: usize, glyphs: &Glyphs) -> Mask {
    let c = cell.character;
    let bitmap = double_line(c).filter(|_| !glyphs.has(c)).unwrap_or_else(|| Bitmap::of(c, glyphs));
    let across = |x: usize| part(x, width, Bitmap::WIDTH);
    let down = |y: usize| part(y, height, Bitmap::HEIGHT);
    let thickness = (width / 8).min(height / 12).max(1);
    let is_lit = |x: usize, y: usize| match c {
        // The last row of the font's letters is empty too.
        _ if cell.style.framed && fills_cell(c) && (down(y) == 7 || y < height / 16) => false,
        _ if (width, height) == NATIVE || width < NATIVE.0 || height < NATIVE.1 => {
            bitmap.is_lit(across(x), down(y))
        }
        _ if glyphs.has(c) || slot_number(c).is_some() => {
            bitmap.is_lit(1 + part(x, width, Bitmap::WIDTH - 1), down(y))
        }
        _ if is_line(c) => bitmap.is_lit(
            line_part(x, width, Bitmap::WIDTH, thickness),
            line_part(y, height, Bitmap::HEIGHT, thickness),
        ),
        _ if is_braille(c) => {
            let dot = [[0, 3], [1, 4], [2, 5], [6, 7]][part(y, height, 4)][part(x, width, 2)];
            u32::from(c) >> dot & 1 != 0
        }
        '░'..='▓' => {
            let [columns, rows] = [width, height].map(|length| length / thickness / 2 * 2);
            bitmap.is_lit(part(x, width, columns) % 2, part(y, height, rows) % 4)
        }
        _ if fills_cell(c) => bitmap.is_lit(across(x), down(y)),
        // A letter or an icon grows by whole steps, in the middle of its cell.
        _ => {
            let step = (width / Bitmap::WIDTH).min(height / Bitmap::HEIGHT);
            let x = x.wrapping_sub((width - step * Bitmap::WIDTH) / 2);
            let y = y.wrapping_sub((height - step * Bitmap::HEIGHT) / 2);
            bitmap.is_lit(x / step, y / step)
        }
    };
    Mask::from_fn(width, height, |x, y| if is_lit(x, y) { Mask::FULL } else { 0 })
}
