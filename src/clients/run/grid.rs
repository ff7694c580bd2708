//! The terminal emulator. It holds the cells with their colours and styles, and the cursor.

use unicode_width::UnicodeWidthChar;

use crate::clients::cells::lay_out;
use crate::text::Font;

/// avt keeps the rows that scroll away until the end of a call, so one call gets no more than this.
const BATCH: usize = 256;
/// The last private-use plane, in which every character is narrow.
const STAND_INS: std::ops::RangeInclusive<char> = '\u{100000}'..='\u{10fffd}';

/// Columns and rows.
pub type Size = (usize, usize);

pub struct Grid {
    emulator: avt::Terminal,
    /// What the emulator has yet to be given.
    batch: String,
    /// The character that each of `STAND_INS` stands for.
    narrowed: Vec<char>,
}

impl Grid {
    pub fn new((columns, rows): Size) -> Grid {
        let emulator = avt::Terminal::new(columns.max(1), rows.max(1)).expect("neither is 0");
        Grid { emulator, batch: String::new(), narrowed: Vec::new() }
    }

    pub fn size(&self) -> Size {
        self.emulator.size()
    }

    pub fn resize(&mut self, (columns, rows): Size) {
        self.catch_up();
        self.emulator.resize(columns, rows);
    }

    /// A control, or a character that takes as many cells as on any terminal.
    pub fn put(&mut self, c: char) {
        self.batch.push(c);
        if self.batch.len() >= BATCH {
            self.catch_up();
        }
    }

    /// A character that takes one cell, as on the display, even if it is a wide one.
    pub fn put_narrow(&mut self, c: char) {
        if c.width() != Some(2) && !STAND_INS.contains(&c) {
            return self.put(c);
        }
        let known = self.narrowed.iter().position(|&known| known == c);
        let stand_in = STAND_INS.clone().nth(known.unwrap_or(self.narrowed.len()));
        if known.is_none() && stand_in.is_some() {
            self.narrowed.push(c);
        }
        self.put(stand_in.unwrap_or('?'));
    }

    pub fn execute(&mut self, sequence: &str) {
        self.batch.push_str(sequence);
        self.catch_up();
    }

    fn catch_up(&mut self) {
        self.emulator.feed(self.batch.as_str());
        self.batch.clear();
    }

    /// Its column and row, from 0. It is past the last column while a wrap is owed.
    pub fn cursor(&mut self) -> (usize, usize) {
        self.catch_up();
        let cursor = self.emulator.cursor();
        (cursor.col, cursor.row)
    }

    /// One character for each cell. A spelling is cut to the cells that its character has.
    pub fn rows(&mut self, font: &impl Font) -> Vec<Vec<char>> {
        self.catch_up();
        let shown = |cell: &avt::Cell| {
            let index = (cell.char() as usize).checked_sub(*STAND_INS.start() as usize);
            let c = index.and_then(|index| self.narrowed.get(index).copied());
            let c = c.unwrap_or(cell.char());
            let mut cells = if c.is_ascii() { vec![c] } else { lay_out([c], font) };
            cells.resize(cell.width().into(), ' ');
            cells
        };
        let rows = self.emulator.screen().visible_rows();
        rows.map(|row| row.cells().iter().flat_map(shown).collect()).collect()
    }
}
