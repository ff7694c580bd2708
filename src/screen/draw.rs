//! Bars, big digits and placed text. Every piece is a character, so the slots are shared with
//! letters, and what is read from `text` can be written back.

use std::ops::Range;
use std::time::Instant;

use super::field::Movement;
use super::frame::{Frame, Point};
use super::line::Marquee;
use super::picture::Picture;
pub use crate::text::blocks::{BIG_CHARACTERS, SIX_FROM_LEFT, SIX_FROM_RIGHT};
use crate::text::blocks::{FROM_LEFT, FROM_RIGHT, NARROW, WIDE, big_character};
use crate::text::{Cell, Style};

/// How much of a bar is lit.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Amount {
    Fraction(f64),
    Pixels(f64),
}

impl Amount {
    fn pixels(self, of: i64) -> i64 {
        let pixels = match self {
            Amount::Fraction(fraction) => fraction * of as f64,
            Amount::Pixels(pixels) => pixels,
        };
        (pixels.round() as i64).clamp(0, of.max(0))
    }
}

#[derive(Clone, Debug, PartialEq)]
pub enum Shape {
    Text(Vec<Cell>),
    Field {
        width: i64,
        text: Vec<Cell>,
    },
    /// A field that scrolls if its text is too long.
    Scroll {
        width: i64,
        text: Vec<Cell>,
    },
    Blink {
        width: i64,
        text: Vec<Cell>,
    },
    HBar {
        width: i64,
        amount: Amount,
        from_right: bool,
    },
    /// Standing on the drawing's row.
    VBars {
        height: i64,
        amounts: Vec<Amount>,
        narrow: bool,
    },
    /// Of `BIG_CHARACTERS`.
    Digits {
        tall: bool,
        text: String,
    },
    Clear {
        width: i64,
        height: i64,
    },
}

/// Counts from 0, and may lie outside the frame.
#[derive(Clone, Debug, PartialEq)]
pub struct Drawing {
    pub column: i64,
    pub row: i64,
    pub shape: Shape,
}

impl Drawing {
    /// With `is_gapless`, a cell is six pixels wide.
    pub fn paint(&self, frame: &mut Frame, is_gapless: bool, now: Instant) {
        let letter = |text: &[Cell], x: i64| text.get(x as usize).copied().unwrap_or(Cell::BLANK);
        match &self.shape {
            Shape::Text(text) => self.fill(frame, text.len() as i64, 0..1, |x, _| letter(text, x)),
            Shape::Field { width, text } => self.fill(frame, *width, 0..1, |x, _| letter(text, x)),
            Shape::Scroll { width, text } => {
                let (cells, text) = self.clip(frame, *width, text);
                let moves = !cells.is_empty() && text.len() > cells.len();
                frame.set_field(
                    cells,
                    text,
                    moves.then(|| Movement::Scroll(Marquee::new(text, now))),
                );
            }
            Shape::Blink { width, text } => {
                let (cells, text) = self.clip(frame, *width, text);
                let moves = text.iter().take(cells.len()).any(|c| !c.is_blank());
                frame.set_field(cells, text, moves.then_some(Movement::Blink { started: now }));
            }
            Shape::HBar { width, amount, from_right } => {
                let pieces: &[char] = match (from_right, is_gapless) {
                    (false, false) => &FROM_LEFT,
                    (true, false) => &FROM_RIGHT,
                    (false, true) => &SIX_FROM_LEFT,
                    (true, true) => &SIX_FROM_RIGHT,
                };
                let lit = amount.pixels(width * (pieces.len() as i64 - 1));
                self.fill(frame, *width, 0..1, |x, _| {
                    piece(pieces, lit, if *from_right { width - 1 - x } else { x })
                        .with_style(Style::BAR)
                });
            }
            Shape::VBars { height, amounts, narrow } => {
                let pieces = if *narrow { &NARROW } else { &WIDE };
                self.fill(frame, amounts.len() as i64, 1 - height..1, |x, y| {
                    piece(pieces, amounts[x as usize].pixels(height * Picture::HEIGHT as i64), -y)
                });
            }
            Shape::Digits { tall, text } => {
                let height = if *tall { 4 } else { 2 };
                let rows: Vec<Vec<Cell>> = (0..height).map(|y| big_row(text, *tall, y)).collect();
                let width = rows.first().map_or(0, Vec::len) as i64;
                self.fill(frame, width, 0..rows.len() as i64, |x, y| letter(&rows[y as usize], x));
            }
            Shape::Clear { width, height } => {
                self.fill(frame, *width, 0..*height, |_, _| Cell::BLANK)
            }
        }
    }

    /// A field's cells within the frame, and its text from the first of them to its last letter.
    fn clip<'a>(&self, frame: &Frame, width: i64, text: &'a [Cell]) -> (Range<usize>, &'a [Cell]) {
        let Some(row) = usize::try_from(self.row).ok().filter(|&row| row < frame.rows()) else {
            return (0..0, &[]);
        };
        let columns = frame.columns();
        let cell = |column: i64| row * columns + column.clamp(0, columns as i64) as usize;
        let end = text.iter().rposition(|c| !c.is_blank()).map_or(0, |last| last + 1);
        let start = (-self.column).clamp(0, end as i64) as usize;
        (cell(self.column)..cell(self.column + width), &text[start..end])
    }

    /// Walks the frame and not the shape, so that a huge shape costs nothing.
    fn fill(
        &self,
        frame: &mut Frame,
        width: i64,
        rows: Range<i64>,
        cell: impl Fn(i64, i64) -> Cell,
    ) {
        for row in 0..frame.rows() {
            for column in 0..frame.columns() {
                let (x, y) = (column as i64 - self.column, row as i64 - self.row);
                if (0..width).contains(&x) && rows.contains(&y) {
                    frame.put(Point { column, row }, cell(x, y));
                }
            }
        }
    }
}

/// The piece in a bar's `index`th cell.
fn piece(pieces: &[char], lit: i64, index: i64) -> Cell {
    let full = pieces.len() as i64 - 1;
    pieces[(lit - index * full).clamp(0, full) as usize].into()
}

/// One row of big text. A blank is as wide as a digit, so that ` 9` and `10` line up, except
/// between two digits: there it is as wide as a colon, so that a clock's colon can blink.
fn big_row(text: &str, tall: bool, y: usize) -> Vec<Cell> {
    let text = text.as_bytes();
    let is_digit = |index: usize| text.get(index).is_some_and(u8::is_ascii_digit);
    let is_narrow = |index: usize| match text[index] {
        b' ' => is_digit(index.wrapping_sub(1)) && is_digit(index + 1),
        other => matches!(other, b':' | b'.'),
    };
    let mut row = Vec::new();
    for (index, &c) in text.iter().enumerate() {
        if index > 0 && !is_narrow(index) && !is_narrow(index - 1) {
            row.push(' ');
        }
        if c == b' ' && is_narrow(index) {
            row.push(' ');
        } else {
            row.extend(big_character(char::from(c), tall, y));
        }
    }
    row.into_iter().map(Cell::new).collect()
}
