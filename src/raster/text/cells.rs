//! The ink of one cell.

use super::blocks;
use super::letter::{Scale, Scribe, X_HEIGHT, is_joining};
use super::outline::{self, Outline, Sprite, X, Y};
use crate::raster::mask::Mask;
use crate::screen::{Cell, Glyph, Glyphs, Part, Spacing};

/// In smaller cells, the pictures of 5×8 read better than outlines.
const MIN_OUTLINED_HEIGHT: usize = 11;
/// The built-in font's line, and the part of it above the baseline, in ems.
const LINE: f32 = 1.164;
const ASCENT: f32 = 0.928;

/// Where the letters of a grid stand.
#[derive(Clone, Copy)]
pub struct Metrics {
    pub width: usize,
    pub height: usize,
    scale: Scale,
    /// The first row below the letters.
    baseline: isize,
}

impl Metrics {
    pub fn new(width: usize, height: usize, glyphs: &Glyphs) -> Metrics {
        let has_outlines = uses_outlines(height, glyphs);
        let zero = has_outlines.then(|| glyphs.fonts().at_hand('0', Spacing::Fixed)).flatten();
        let widest = width as f32 / zero.map_or(0.6, outline::advance).max(0.4);
        // In low cells, the accents of capitals give way.
        let line = if height < 16 { 1.05 } else { LINE };
        let down = (height as f32 / line).min(1.3 * widest);
        // Small letters are a whole number of pixels high.
        let down = (down * X_HEIGHT + 0.3).floor().max(1.0) / X_HEIGHT;
        let below = (height as f32 - LINE * down).max(0.0) / 2.0 + (LINE - ASCENT) * down;
        let baseline = height as isize - (below - 0.2).round() as isize;
        Metrics { width, height, scale: Scale { across: widest.min(1.3 * down), down }, baseline }
    }

    /// The rows of an underline.
    pub fn underline(self) -> std::ops::Range<usize> {
        let thickness = (self.height / 16).max(1);
        let top = (self.baseline.max(0) as usize + thickness).min(self.height - thickness);
        top..top + thickness
    }
}

fn uses_outlines(height: usize, glyphs: &Glyphs) -> bool {
    height >= MIN_OUTLINED_HEIGHT || glyphs.fonts().own.is_some()
}

pub fn draw(cell: Cell, metrics: Metrics, is_smooth: bool, glyphs: &Glyphs) -> Mask {
    let Metrics { width, height, .. } = metrics;
    let prefers_pixels = !is_smooth && width >= 8 && (16..20).contains(&height);
    let scribe = Scribe { glyphs, spacing: Spacing::Fixed, is_smooth, prefers_pixels };
    let glyph = uses_outlines(height, glyphs).then(|| scribe.glyph(cell.character)).flatten();
    let sprite = match glyph {
        Some(glyph) => letter(cell, glyph, metrics, scribe),
        None => picture(cell, metrics, glyphs),
    };
    let shift = if cell.part == Part::Right { width as isize } else { 0 };
    let mut mask = Mask::new(width, height);
    mask.add(&sprite.mask, sprite.left - shift, sprite.top);
    mask
}

/// A picture of 5×8 in its one or two cells.
fn picture(cell: Cell, metrics: Metrics, glyphs: &Glyphs) -> Sprite {
    let width = metrics.width * if cell.part == Part::Whole { 1 } else { 2 };
    let mask = styled(blocks::draw(cell, width, metrics.height, glyphs), cell, glyphs);
    Sprite { mask, left: 0, top: 0 }
}

/// Makes the font's own picture of a letter bold, if its cell is.
pub fn styled(picture: Mask, cell: Cell, glyphs: &Glyphs) -> Mask {
    if !cell.style.bold || blocks::fills_cell(cell.character) || glyphs.has(cell.character) {
        return picture;
    }
    let mut mask = Mask::new(picture.width, picture.height);
    // The empty column of a picture is on its left.
    mask.add(&Sprite { mask: picture, left: 0, top: 0 }.emboldened(1).mask, -1, 0);
    mask
}

/// A letter in its one or two cells, counted from their top left corner.
fn letter(cell: Cell, glyph: Glyph, metrics: Metrics, scribe: Scribe) -> Sprite {
    let width = metrics.width * if cell.part == Part::Whole { 1 } else { 2 };
    let height = metrics.height as isize;
    let joins = is_joining(cell.character);
    let is_square = cell.part != Part::Whole && !joins;
    let is_exact = glyph.typeface.is_pixelated && scribe.prefers_pixels;
    let Metrics { mut scale, mut baseline, .. } = metrics;
    if is_exact {
        scale = Scale { across: 16.0, down: 16.0 };
        baseline = (height - 16) / 2 + 14;
    } else if is_square {
        let down = (metrics.height as f32 * 0.97).min(1.25 * width as f32);
        scale = Scale { across: down.min(width as f32), down };
        baseline = (height as f32 / 2.0 + 0.35 * down).round() as isize;
    }
    let boldness = scale.boldness(cell.style.bold);

    let mut outline = Outline::of(glyph);
    let advance = outline::advance(glyph);
    let (left, right) = outline.extent(X);
    if joins && advance > 0.0 {
        // Lam with alef has two cells, and joins only on its right.
        let length = (width as f32).min(1.4 * metrics.width as f32);
        outline.map(X, |x| width as f32 - length + x * length / advance);
    } else {
        // On two colours, a dark column must be left between letters.
        let gap = if scribe.is_smooth || is_exact { 0.0 } else { 1.0 };
        let room = (width as f32 - gap - boldness.saturating_sub(1) as f32).max(1.0);
        let across = scale.across.min(room / (right - left).max(0.01));
        let centered =
            ((room - advance * across) / 2.0).max(-left * across).min(room - right * across);
        let start = if is_exact { centered.round() } else { centered };
        outline.map(X, |x| start + x * across);
    }
    // What would pass the top or the bottom of the cell is squeezed.
    let (top, bottom) = outline.extent(Y);
    if is_square && !is_exact {
        baseline = baseline.min(height - (bottom * scale.down).round() as isize);
    }
    let above = scale.down.min(baseline as f32 / (-top).max(0.01));
    let below = scale.down.min((height - baseline) as f32 / bottom.max(0.01));
    outline.map(Y, |y| y * if y < 0.0 { above } else { below });

    let marked = |(letter_size, mark_size): (f32, f32), ceiling| {
        let mut outline = outline.clone();
        outline.map(Y, |y| y * letter_size);
        let letter = scribe.fill(outline, scale, glyph.typeface.is_pixelated);
        let scale = Scale { down: scale.down * mark_size, ..scale };
        scribe.add_marks(letter, cell, scale, (ceiling, height - baseline))
    };
    // Marks that are stacked get lower until they fit apart, and then their letter does. Failing that,
    // it sinks below the baseline.
    let mut sizes = &[(1.0, 1.0), (1.0, 0.8), (0.88, 0.8), (0.88, 0.65), (0.75, 0.65)][..];
    let is_stacked = cell.marks.iter().count() >= 2;
    if is_exact || !is_stacked {
        sizes = &sizes[..1];
    }
    let apart = || sizes.iter().filter(|_| is_stacked).map(|&size| marked(size, isize::MIN));
    let mut sprite = (apart().find(|it| it.top >= -baseline))
        .or_else(|| apart().rfind(|it| it.mask.height <= metrics.height))
        .unwrap_or_else(|| marked(sizes[sizes.len() - 1], -baseline))
        .emboldened(boldness);
    if !joins {
        sprite.left = sprite.left.min(width as isize - sprite.mask.width as isize).max(0);
    }
    sprite.top = (sprite.top + baseline).min(height - sprite.mask.height as isize).max(0);
    sprite
}
