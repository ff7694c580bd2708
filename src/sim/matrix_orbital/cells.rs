//! The cells, the glyph slots and the cursor. Positions count from 0.

use super::spec::Spec;
use super::state::State;
use crate::screen::picture::Picture;

pub struct Cells {
    pub columns: usize,
    pub rows: usize,
    codes: Vec<u8>,
    slots: [Picture; 8],
    /// Equals `columns` while a scroll is deferred, or text is being lost.
    column: usize,
    row: usize,
    /// Counts the changes that can be seen.
    pub version: u64,
    pub scrolls: u64,
}

/// Codes 08 to 0F mirror the eight slots.
pub fn slot_of(code: u8) -> Option<u8> {
    (code < 0x10).then_some(code & 7)
}

impl Cells {
    pub fn new(columns: usize, rows: usize) -> Cells {
        Cells {
            columns,
            rows,
            codes: vec![b' '; columns * rows],
            slots: [Picture::BLANK; 8],
            column: 0,
            row: 0,
            version: 0,
            scrolls: 0,
        }
    }

    pub fn resize(&mut self, columns: usize, rows: usize) {
        *self = Cells {
            slots: self.slots,
            version: self.version + 1,
            scrolls: self.scrolls,
            ..Cells::new(columns, rows)
        };
    }

    pub fn codes(&self) -> &[u8] {
        &self.codes
    }

    pub fn slots(&self) -> &[Picture; 8] {
        &self.slots
    }

    pub fn cursor(&self) -> (usize, usize) {
        (self.column.min(self.columns - 1), self.row)
    }

    pub fn define(&mut self, slot: u8, picture: Picture) {
        if let Some(old) = self.slots.get_mut(usize::from(slot)).filter(|old| **old != picture) {
            *old = picture;
            self.version += u64::from(self.codes.iter().any(|&code| slot_of(code) == Some(slot)));
        }
    }

    pub fn load(&mut self, bank: [Picture; 8]) {
        for (slot, picture) in (0..).zip(bank) {
            self.define(slot, picture);
        }
    }

    /// Ignores a place outside the glass.
    pub fn put(&mut self, column: usize, row: usize, code: u8) {
        if column < self.columns && row < self.rows {
            let old = std::mem::replace(&mut self.codes[row * self.columns + column], code);
            self.version += u64::from(old != code);
        }
    }

    /// Shows `codes` from the top left, blanks the rest, and sends the cursor home.
    pub fn fill(&mut self, codes: &[u8]) {
        for index in 0..self.codes.len() {
            let code = codes.get(index).copied().unwrap_or(b' ');
            self.put(index % self.columns, index / self.columns, code);
        }
        self.go_to(0, 0);
    }

    pub fn go_to(&mut self, column: usize, row: usize) {
        self.column = column.min(self.columns - 1);
        self.row = row.min(self.rows - 1);
    }

    pub fn print(&mut self, code: u8, spec: &Spec, state: &State) {
        let loses_overflow = !state.wrap && !self.interleaves(spec, state);
        if self.column == self.columns {
            if loses_overflow {
                return;
            }
            self.new_line(spec, state);
        }
        self.put(self.column, self.row, code);
        self.column += 1;
        let defers = spec.interpretation.defers_scroll
            && !spec.is_adafruit()
            && state.autoscroll
            && self.row + 1 == self.rows;
        if self.column == self.columns && !loses_overflow && !defers {
            self.new_line(spec, state);
        }
    }

    pub fn line_feed(&mut self, spec: &Spec, state: &State) {
        let (column, _) = self.cursor();
        self.new_line(spec, state);
        if spec.interpretation.line_feed_keeps_column {
            self.column = column;
        }
    }

    pub fn carriage_return(&mut self, spec: &Spec, state: &State) {
        if spec.is_adafruit() {
            for column in self.column..self.columns {
                self.put(column, self.row, b' ');
            }
            self.new_line(spec, state);
        }
        self.column = 0;
    }

    pub fn backspace(&mut self, spec: &Spec, state: &State) {
        self.left(spec, state);
        self.put(self.column, self.row, b' ');
    }

    pub fn left(&mut self, spec: &Spec, state: &State) {
        if self.column == 0 {
            self.column = self.columns;
            self.row = if self.interleaves(spec, state) {
                [3, 2, 0, 1][self.row]
            } else {
                (self.row + self.rows - 1) % self.rows
            };
        }
        self.column -= 1;
    }

    pub fn right(&mut self, spec: &Spec, state: &State) {
        self.column += 1;
        if self.column >= self.columns {
            self.column = 0;
            self.row = self.next_row(spec, state);
        }
    }

    /// With wrap off, new four-row units write rows 1, 3, 2, 4.
    fn interleaves(&self, spec: &Spec, state: &State) -> bool {
        !state.wrap && !spec.is_old() && self.rows == 4
    }

    fn next_row(&self, spec: &Spec, state: &State) -> usize {
        if self.interleaves(spec, state) {
            [2, 3, 1, 0][self.row]
        } else {
            (self.row + 1) % self.rows
        }
    }

    fn new_line(&mut self, spec: &Spec, state: &State) {
        self.column = 0;
        if state.autoscroll && self.row + 1 == self.rows {
            self.codes.drain(..self.columns);
            self.codes.resize(self.columns * self.rows, b' ');
            self.scrolls += 1;
            self.version += 1;
        } else {
            self.row = self.next_row(spec, state);
        }
    }
}
