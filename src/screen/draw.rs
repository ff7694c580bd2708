//! Bars, big digits and placed text. Every piece is a character, so the slots are shared with
//! letters, and what is read from `text` can be written back.

use std::ops::Range;
use std::time::Instant;

use super::field::Movement;
use super::frame::{Frame, Point};
use super::line::Marquee;
use super::picture::Picture;
use super::rect::Rect;
use super::shapes::{Amount, Bounds, Pen};
pub use crate::text::blocks::{BIG_CHARACTERS, SIX_FROM_LEFT, SIX_FROM_RIGHT};
use crate::text::blocks::{FROM_LEFT, FROM_RIGHT, NARROW, WIDE, big_character};
use crate::text::{Cell, Style};

#[derive(Clone, Debug, PartialEq)]
pub enum Pattern {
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
    /// With one row it is a rule, unless it `is_upright`.
    Box {
        width: i64,
        height: i64,
        is_filled: bool,
        is_upright: bool,
    },
    Clear {
        width: i64,
        height: i64,
    },
}

/// Counts from 0, and may lie outside the frame.
#[derive(Clone, Debug, PartialEq)]
pub struct CellDrawing {
    pub column: i64,
    pub row: i64,
    pub pattern: Pattern,
    pub pen: Pen,
}

impl CellDrawing {
    /// With `is_gapless`, a cell is six pixels wide.
    pub fn paint(&self, frame: &mut Frame, is_gapless: bool, now: Instant) {
        let letter = |text: &[Cell], x: i64| text.get(x as usize).copied().unwrap_or(Cell::BLANK);
        match &self.pattern {
            Pattern::Text(text) => {
                self.fill(frame, text.len() as i64, 0..1, |x, _| letter(text, x))
            }
            Pattern::Field { width, text } => {
                let indent = self.indent(*width, trimmed(text));
                self.fill(frame, *width, 0..1, |x, _| letter(text, x - indent));
            }
            Pattern::Scroll { width, text } => {
                let (cells, text) = self.clip(frame, *width, text);
                let moves = !cells.is_empty() && text.len() > cells.len();
                let movement = moves.then(|| Movement::Scroll(Marquee::new(&text, now)));
                frame.set_field(cells, &text, movement);
            }
            Pattern::Blink { width, text } => {
                let (cells, text) = self.clip(frame, *width, text);
                let moves = text.iter().take(cells.len()).any(|c| !c.is_blank());
                frame.set_field(cells, &text, moves.then_some(Movement::Blink { started: now }));
            }
            Pattern::Box { width, height, is_filled: true, .. } => {
                self.fill(frame, *width, 0..*height, |_, _| Cell::new('█'));
            }
            Pattern::Box { width, height, is_upright, .. } => {
                self.fill(frame, *width, 0..*height, |x, y| {
                    Cell::new(if *is_upright { '│' } else { outline(x, y, *width, *height) })
                });
            }
            Pattern::HBar { width, amount, from_right } => {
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
            Pattern::VBars { height, amounts, narrow } => {
                let pieces = if *narrow { &NARROW } else { &WIDE };
                self.fill(frame, amounts.len() as i64, 1 - height..1, |x, y| {
                    piece(pieces, amounts[x as usize].pixels(height * Picture::HEIGHT as i64), -y)
                });
            }
            Pattern::Digits { tall, text } => {
                let height = if *tall { 4 } else { 2 };
                let rows: Vec<Vec<Cell>> = (0..height).map(|y| big_row(text, *tall, y)).collect();
                let width = rows.first().map_or(0, Vec::len) as i64;
                self.fill(frame, width, 0..rows.len() as i64, |x, y| letter(&rows[y as usize], x));
            }
            Pattern::Clear { width, height } => {
                self.fill(frame, *width, 0..*height, |_, _| Cell::BLANK)
            }
        }
    }

    fn indent(&self, width: i64, text: &[Cell]) -> i64 {
        self.pen.align_for(text.iter().copied()).offset(width - text.len() as i64)
    }

    /// A moving field's cells within the frame, and its text from the first of them, styled and padded.
    fn clip(&self, frame: &Frame, width: i64, text: &[Cell]) -> (Range<usize>, Vec<Cell>) {
        let Some(area) = self.within(frame, width, 0..1) else { return (0..0, Vec::new()) };
        let text = trimmed(text);
        let text = &text[(-self.column).clamp(0, text.len() as i64) as usize..];
        let mut line = vec![Cell::BLANK; self.indent(area.width as i64, text) as usize];
        line.extend(text);
        line.resize(line.len().max(area.width), Cell::BLANK);
        let first = area.y * frame.columns() + area.x;
        (first..first + area.width, line.into_iter().map(|cell| self.pen.apply(cell)).collect())
    }

    /// The frame's cells among these, which count from the drawing's place.
    fn within(&self, frame: &Frame, width: i64, rows: Range<i64>) -> Option<Rect> {
        let height = rows.end - rows.start;
        let bounds = Bounds { x: self.column, y: self.row + rows.start, width, height };
        bounds.within(Rect { x: 0, y: 0, width: frame.columns(), height: frame.rows() })
    }

    fn fill(
        &self,
        frame: &mut Frame,
        width: i64,
        rows: Range<i64>,
        cell: impl Fn(i64, i64) -> Cell,
    ) {
        let Some(area) = self.within(frame, width, rows) else { return };
        if let Some(grid) = frame.shapes.grid() {
            frame.shapes.cut(grid.area(area.x..area.right(), area.y..area.bottom()));
        }
        for row in area.y..area.bottom() {
            for column in area.x..area.right() {
                let cell = cell(column as i64 - self.column, row as i64 - self.row);
                frame.put(Point { column, row }, self.pen.apply(cell));
            }
        }
    }
}

fn trimmed(text: &[Cell]) -> &[Cell] {
    &text[..text.iter().rposition(|c| !c.is_blank()).map_or(0, |last| last + 1)]
}

fn outline(x: i64, y: i64, width: i64, height: i64) -> char {
    if height == 1 {
        return '─';
    }
    if width == 1 {
        return '│';
    }
    let part = |at: i64, length: i64| usize::from(at > 0) + usize::from(at == length - 1);
    [['┌', '─', '┐'], ['│', ' ', '│'], ['└', '─', '┘']][part(y, height)][part(x, width)]
}

/// The columns that big digits take.
pub(super) fn big_width(text: &str) -> i64 {
    big_row(text, false, 0).len() as i64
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
