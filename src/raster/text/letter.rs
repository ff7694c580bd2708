//! A letter with its marks, from outlines.

use unicode_normalization::char::canonical_combining_class;

use super::hinting;
use super::outline::{Outline, Sprite, X, Y};
use crate::screen::{Cell, Glyph, Glyphs, Spacing, font, is_wide_symbol, slot_number};

/// The built-in font's, in ems.
pub const X_HEIGHT: f32 = 0.547;
pub const CAP_HEIGHT: f32 = 0.729;
pub const ASCENDER: f32 = 0.76;
pub const DESCENDER: f32 = 0.21;

/// Finds outlines, and turns them into pixels.
#[derive(Clone, Copy)]
pub struct Scribe<'a> {
    pub glyphs: &'a Glyphs,
    pub spacing: Spacing,
    pub is_smooth: bool,
    /// It draws at the very size for which a pixelated font was made.
    pub prefers_pixels: bool,
}

/// The pixels of an em.
#[derive(Clone, Copy)]
pub struct Scale {
    pub across: f32,
    pub down: f32,
}

impl Scale {
    /// How much wider bold strokes are.
    pub fn boldness(self, is_bold: bool) -> usize {
        if is_bold { (self.across / 18.0).round().max(1.0) as usize } else { 0 }
    }
}

/// Whether `c` is a form of an Arabic letter, whose strokes must meet those of its neighbours.
pub fn is_joining(c: char) -> bool {
    matches!(c, '\u{640}' | '\u{fb50}'..='\u{fbff}' | '\u{fe80}'..='\u{fefc}')
}

/// For a Thai or Lao letter with a tall stem on its right: the top of its body, and where the stem
/// begins. Its marks stand in that corner.
fn corner_beside_stem(c: char, letter: &Sprite) -> Option<(isize, isize)> {
    if !matches!(c, 'ป' | 'ฝ' | 'ฟ' | 'ປ' | 'ຝ' | 'ຟ') {
        return None;
    }
    let mask = &letter.mask;
    let body = (0..mask.height).find(|&y| (0..mask.width / 2).any(|x| mask.at(x, y) > 0))?;
    let stem = (0..mask.width).find(|&x| (0..body).any(|y| mask.at(x, y) > 0))?;
    Some((letter.top + body as isize, letter.left + stem as isize))
}

impl Scribe<'_> {
    /// None for a character that is drawn from its picture of 5×8.
    pub fn glyph(self, c: char) -> Option<Glyph> {
        let fonts = self.glyphs.fonts();
        if self.glyphs.has(c) || slot_number(c).is_some() || super::blocks::fills_cell(c) {
            return None;
        }
        let at_hand = fonts.at_hand(c, self.spacing);
        let is_icon =
            || is_wide_symbol(c) || !c.is_alphabetic() && c > '\u{2000}' && !fonts.has_outline(c);
        if !self.glyphs.draws_scripts()
            || at_hand.is_none() && font::picture(c).is_some() && is_icon()
        {
            return at_hand;
        }
        at_hand.or_else(|| fonts.installed(c, self.prefers_pixels))
    }

    /// Takes an outline in pixels.
    pub fn fill(self, mut outline: Outline, scale: Scale, is_pixelated: bool) -> Sprite {
        const LARGEST_HINTED: f32 = 64.0;
        let is_exact = is_pixelated && self.prefers_pixels;
        if scale.down <= LARGEST_HINTED && !is_exact {
            let lines = [0.0, -X_HEIGHT, -CAP_HEIGHT, -ASCENDER].map(|ems| ems * scale.down);
            hinting::fit(&mut outline, Y, scale.down, &lines);
            if !self.is_smooth {
                hinting::fit(&mut outline, X, scale.across, &[]);
            }
        }
        outline.fill(self.is_smooth)
    }

    /// Puts a cell's marks on its letter. They go no higher than `ceiling` and no lower than
    /// `floor`, which count from the baseline.
    pub fn add_marks(
        self,
        letter: Sprite,
        cell: Cell,
        scale: Scale,
        (ceiling, floor): (isize, isize),
    ) -> Sprite {
        let gap = (scale.down / 16.0).round().max(1.0) as isize;
        let mut whole = letter.clone();
        let corner = corner_beside_stem(cell.character, &letter);
        // What the next mark above stands on.
        let mut summit = corner.map_or(letter.top, |(top, _)| top);
        for c in cell.marks.iter() {
            let Some(glyph) = self.glyph(c) else { continue };
            let mut outline = Outline::of(glyph);
            let (top, bottom) = outline.extent(Y);
            outline.map(X, |x| x * scale.across);
            outline.map(Y, |y| y * scale.down);
            let mut mark = self.fill(outline, scale, glyph.typeface.is_pixelated);
            if mark.mask.width == 0 || c == crate::screen::NON_JOINER {
                continue;
            }
            let (width, height) = (mark.mask.width as isize, mark.mask.height as isize);
            let is_above = top + bottom < -X_HEIGHT;
            let right = corner.filter(|_| is_above).map_or(letter.right(), |(_, stem)| stem - gap);
            mark.left = match c {
                // The dot of a shin, and the marks of Thai and Lao.
                '\u{5c1}' | '\u{e00}'..='\u{eff}' => (right - width).max(letter.left.min(0)),
                // Holam, and the dot of a sin.
                '\u{5b9}' | '\u{5c2}' => letter.left,
                _ => (letter.left + letter.right() - width).div_euclid(2),
            };
            // An overlay or a dagesh keeps its height.
            if !matches!(canonical_combining_class(c), 1 | 21) {
                mark.top = if is_above {
                    (summit - gap - height).max(ceiling)
                } else {
                    (whole.bottom().max(0) + gap).min(floor - height)
                };
            }
            summit = summit.min(mark.top);
            whole = whole.joined(&mark);
        }
        whole
    }
}
