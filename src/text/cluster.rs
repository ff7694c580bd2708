//! From text to the characters that take a cell each.

use unicode_normalization::UnicodeNormalization;
use unicode_normalization::char::is_combining_mark;
use unicode_segmentation::UnicodeSegmentation;

use super::cell::{Cell, Part};
use super::gap::Gap;
use super::kana::{Kana, Run, is_kana, voicing_mark};
use super::scripts::is_wide_symbol;
use super::style::Style;
use unicode_width::UnicodeWidthChar;

/// Says which characters are spelled in Latin letters for want of a picture.
pub trait Font {
    /// The spelling of `c`, or None if it keeps its one cell.
    fn spelling(&self, c: char) -> Option<&'static str>;

    /// Whether a user has given `c` a picture. It then keeps its cell in any script.
    fn is_redefined(&self, _c: char) -> bool {
        false
    }

    /// Whether kana show as half-width katakana. If not, they are spelled.
    fn has_kana(&self) -> bool {
        false
    }

    /// Whether `c` is drawn from a font of outlines: with its marks, and in two cells if it is wide.
    fn has_outline(&self, _c: char) -> bool {
        false
    }
}

/// Format characters, byte-order marks among them, which take no cell.
fn is_invisible(c: char) -> bool {
    c.is_control()
        || matches!(c, '\u{ad}' | '\u{61c}' | '\u{200b}'..='\u{200f}' | '\u{2028}'..='\u{202e}')
        || matches!(c, '\u{2060}'..='\u{206f}' | '\u{fe00}'..='\u{fe0f}' | '\u{feff}')
        || matches!(c, '\u{e0000}'..='\u{e0fff}')
}

/// Keeps two Arabic letters from joining.
pub const NON_JOINER: char = '\u{200c}';

fn is_mark(c: char) -> bool {
    is_combining_mark(c) && !is_invisible(c)
}

/// What a reader takes for one character: a base, and the marks that have followed it so far.
#[derive(Clone, Debug, Default)]
pub struct Cluster {
    text: String,
    /// The kana before it.
    run: Run,
    gap: Gap,
    /// That of `text`.
    style: Style,
    /// That of the characters to come.
    pub next_style: Style,
}

impl Cluster {
    /// Marks beyond this many bytes are dropped, so that a flood of them costs nothing.
    const MAX_LEN: usize = 32;

    /// Takes `c`. If it starts a new cluster, the cells that are now certain go to `put` first.
    pub fn push(&mut self, c: char, font: &impl Font, put: impl FnMut(Cell)) {
        if c.is_ascii() {
            self.end_run(font, put);
        } else if !self.is_continued_by(c) {
            self.lay_out(font, put);
        }
        if self.text.is_empty() {
            self.style = self.next_style;
        }
        if self.text.len() < Self::MAX_LEN {
            self.text.push(c);
        }
    }

    fn is_continued_by(&mut self, c: char) -> bool {
        // One kana takes one voicing mark. Any other, as in `21ﾟC`, stands by itself.
        if voicing_mark(c).is_some() && !is_combining_mark(c) {
            return self.text.parse().is_ok_and(|c| is_kana(c) && voicing_mark(c).is_none());
        }
        let len = self.text.len();
        self.text.push(c);
        let continued = self.text.graphemes(true).nth(1).is_none();
        self.text.truncate(len);
        continued
    }

    /// Gives all that is left, where the text ends or the cursor moves.
    pub fn flush(&mut self, font: &impl Font, put: impl FnMut(Cell)) {
        self.end_run(font, put);
        self.gap = Gap::default();
    }

    fn end_run(&mut self, font: &impl Font, mut put: impl FnMut(Cell)) {
        self.lay_out(font, &mut put);
        self.run.end(|c| self.gap.spelled(c, |c| put(Cell::new(c).with_style(self.style))));
    }

    fn lay_out(&mut self, font: &impl Font, mut put: impl FnMut(Cell)) {
        let style = self.style;
        let mut put = |cell: Cell| put(cell.with_style(style));
        match *self.text.as_bytes() {
            [] => {}
            [byte @ b' '..=b'~'] => self.gap.written(char::from(byte), |c| put(c.into())),
            _ => match self.outlined(font).as_deref() {
                Some(cells @ [first, ..]) => {
                    self.run.end(|c| self.gap.spelled(c, |c| put(c.into())));
                    self.gap.part_from(first.character, |c| put(c.into()));
                    cells.iter().copied().for_each(put);
                }
                _ => self.lay_out_beyond_ascii(font, |c| put(c.into())),
            },
        }
        self.text.clear();
    }

    /// The cells of a cluster whose letters the font has as outlines.
    fn outlined(&self, font: &impl Font) -> Option<Vec<Cell>> {
        let first = self.text.nfc().next()?;
        let keeps_one_cell = font.is_redefined(first) && !is_wide_symbol(first);
        if is_invisible(first) || is_mark(first) || keeps_one_cell {
            return None;
        }
        font.has_outline(first).then_some(())?;
        // Marks keep the order in which they were written, unless one has joined the letter.
        let is_composed = !self.text.starts_with(first);
        let text = if is_composed { self.text.nfc().collect() } else { self.text.clone() };
        let mut cells: Vec<Cell> = Vec::new();
        for c in text.chars() {
            match cells.last_mut() {
                None => cells.push(c.into()),
                // Thai's and Lao's `am`, and half-width voicing marks, stand beside their letter.
                Some(_) if matches!(c, 'ำ' | 'ຳ' | 'ﾞ' | 'ﾟ') => cells.push(c.into()),
                Some(cell) if is_mark(c) || c == NON_JOINER => {
                    cell.marks = cell.marks.iter().chain([c]).collect();
                }
                Some(_) => {}
            }
        }
        if first.width() == Some(2) {
            cells[0].part = Part::Left;
            cells.insert(1, Cell { part: Part::Right, ..cells[0] });
        }
        Some(cells)
    }

    fn lay_out_beyond_ascii(&mut self, font: &impl Font, mut put: impl FnMut(char)) {
        let Cluster { text, run, gap, .. } = self;
        let visible = || text.nfc().filter(|&c| !is_invisible(c));
        let Some(base) = visible().next() else { return };
        let is_redefined = font.is_redefined(base);
        match Kana::new(base, visible().skip(1)).filter(|_| !is_redefined) {
            Some(kana) if font.has_kana() => return run.draw(kana, |c| gap.written(c, &mut put)),
            Some(kana) => return run.spell(kana, |c| gap.spelled(c, &mut put)),
            None => run.end(|c| gap.spelled(c, &mut put)),
        }
        if !is_redefined && font.spelling(base).is_some() {
            // In the scripts that are spelled, marks are vowels.
            let letters = visible().filter_map(|c| font.spelling(c)).flat_map(str::chars);
            letters.for_each(|c| gap.spelled(c, &mut put));
        } else if !is_combining_mark(base) {
            gap.written(base, &mut put);
            // A user's picture of a kana has no mark of its own.
            visible().skip(1).filter(|c| matches!(c, 'ﾞ' | 'ﾟ')).for_each(put);
        }
    }
}
