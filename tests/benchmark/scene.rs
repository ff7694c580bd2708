//! A frame as the peers' widgets, and whether a glass shows it.

use support::sim::Display;
use support::{Picture, font};

use crate::subject::Program;
use support::workloads::Frame;

/// The peers take the ROM's FF for a full block, and get the benefit of the doubt.
const ROM_BLOCK: u8 = 0xff;
const LABEL_WIDTH: usize = 5;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Layout {
    Text,
    /// Each row is a label and a bar.
    RowBars,
    /// Each column is a bar.
    ColumnBars,
}

/// Columns and rows count from 1, and a bar's length is in pixels.
#[derive(Clone, PartialEq, Eq)]
pub enum Widget {
    Text { row: usize, text: String },
    RowBar { column: usize, row: usize, cells: usize, length: usize },
    ColumnBar { column: usize, cells: usize, length: usize },
}

impl Layout {
    pub fn of(workload: &str) -> Layout {
        match workload {
            "bars" => Layout::RowBars,
            "spectrum" => Layout::ColumnBars,
            _ => Layout::Text,
        }
    }

    /// How many pixels of a bar lie in a cell. The peers draw their bars thinner than lcdfs does.
    fn length(self, picture: Picture) -> usize {
        match self {
            Layout::RowBars => picture.rows()[3].count_ones() as usize,
            _ => picture.rows().iter().filter(|&row| row & 0b100 != 0).count(),
        }
    }

    fn length_of(self, pieces: impl Iterator<Item = char>) -> usize {
        pieces.map(|piece| self.length(font::picture(piece).unwrap())).sum()
    }

    pub fn widgets(self, frame: &Frame) -> Vec<Widget> {
        let (rows, columns) = ((1..).zip(frame), frame[0].chars().count());
        let label_and_bar = |(row, line): (usize, &String)| {
            let length = self.length_of(line[LABEL_WIDTH..].chars());
            let (column, cells) = (LABEL_WIDTH + 1, columns - LABEL_WIDTH);
            let text = line[..LABEL_WIDTH].to_owned();
            [Widget::Text { row, text }, Widget::RowBar { column, row, cells, length }]
        };
        let column_bar = |column: usize| {
            let length = self.length_of(frame.iter().flat_map(|row| row.chars().nth(column - 1)));
            Widget::ColumnBar { column, cells: frame.len(), length }
        };
        match self {
            Layout::Text => {
                rows.map(|(row, text)| Widget::Text { row, text: text.clone() }).collect()
            }
            Layout::RowBars => rows.flat_map(label_and_bar).collect(),
            Layout::ColumnBars => (1..=columns).map(column_bar).collect(),
        }
    }

    pub fn is_shown(self, frame: &Frame, display: &Display, program: Program) -> bool {
        let columns = display.spec().columns;
        let code = |column, row| display.codes()[row * columns + column];
        self.is_in_cells(frame, program, code, |column, row| display.picture(column, row))
    }

    /// Every character must be there, and every bar to the pixel, but for the program's own rounding.
    pub fn is_in_cells(
        self,
        frame: &Frame,
        program: Program,
        code: impl Fn(usize, usize) -> u8,
        picture: impl Fn(usize, usize) -> Picture,
    ) -> bool {
        let (columns, block) = (frame[0].chars().count(), font::picture('█').unwrap());
        frame.iter().flat_map(|row| row.chars()).enumerate().all(|(cell, wanted)| {
            let (column, row) = (cell % columns, cell / columns);
            let code = code(column, row);
            if self == Layout::Text || (self == Layout::RowBars && column < LABEL_WIDTH) {
                return wanted == char::from(code);
            }
            let picture = if code == ROM_BLOCK { block } else { picture(column, row) };
            let (wanted, shown) = (self.length_of(std::iter::once(wanted)), self.length(picture));
            let is_rounded = match program {
                // It draws some lengths of a row's bar a pixel short.
                Program::Lcdd(_) => self == Layout::RowBars && shown + 1 == wanted,
                // It draws an empty bar a pixel long.
                Program::Lcd4linux(_) => (wanted, shown) == (0, 1),
                Program::Lcdfs | Program::Bash => false,
            };
            (code < 8 || matches!(code, b' ' | ROM_BLOCK)) && (shown == wanted || is_rounded)
        })
    }
}
