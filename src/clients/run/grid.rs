//! The terminal emulator. It holds the cells with their colours and styles, and the cursor.

use unicode_width::UnicodeWidthChar;

use super::font::PageFont;
use crate::clients::cells::lay_out;
use crate::text::{Cell, Marks, Part, Rgb, Style};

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
    /// The cell that each of `STAND_INS` stands for.
    narrowed: Vec<Cell>,
    history: History,
}

/// The first rows that have scrolled away.
#[derive(Default)]
struct History {
    rows: Vec<Vec<avt::Cell>>,
    limit: usize,
    /// The batch ends with a clear, which starts the history again.
    is_cleared: bool,
}

impl avt::Observer for &mut History {
    type Output = ();

    fn evicted(&mut self, _: &mut avt::Observation<'_>, row: &avt::Row) {
        if self.rows.len() < self.limit {
            self.rows.push(row.cells().to_vec());
        }
    }

    fn end(&mut self, _: &mut avt::Observation<'_>) {
        if std::mem::take(&mut self.is_cleared) {
            self.rows.clear();
        }
    }
}

impl Grid {
    /// It keeps the first `limit` rows that scroll away.
    pub fn new((columns, rows): Size, limit: usize) -> Grid {
        let emulator = avt::Terminal::new(columns.max(1), rows.max(1)).expect("neither is 0");
        let history = History { limit, ..History::default() };
        Grid { emulator, batch: String::new(), narrowed: Vec::new(), history }
    }

    pub fn size(&self) -> Size {
        self.emulator.size()
    }

    pub fn resize(&mut self, (columns, rows): Size) {
        self.catch_up();
        self.emulator.resize_with(columns, rows, &mut self.history);
    }

    /// A control, or a character that takes as many cells as on any terminal.
    pub fn put(&mut self, c: char) {
        self.batch.push(c);
        if self.batch.len() >= BATCH {
            self.catch_up();
        }
    }

    /// A cell of a program that counts columns itself, by which a wide character always has two.
    pub fn put_counted(&mut self, cell: Cell) {
        if cell.part == Part::Whole && cell.marks == Marks::default() {
            self.put(cell.character);
        } else {
            self.put_cell(cell);
        }
    }

    /// A cell as on the display, where even a wide character may have only one.
    pub fn put_cell(&mut self, c: Cell) {
        let is_usual = c.character.width() == Some(1) && !STAND_INS.contains(&c.character);
        if c.part == Part::Right {
            return;
        } else if c.part == Part::Left || is_usual && c.marks == Marks::default() {
            return self.put(c.character);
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

    /// Has the next sequence that is executed also drop the history.
    pub fn note_clearing(&mut self) {
        self.history.is_cleared = true;
    }

    fn catch_up(&mut self) {
        self.emulator.feed_with(self.batch.as_str(), &mut self.history);
        self.batch.clear();
    }

    /// Its column and row, from 0. It is past the last column while a wrap is owed.
    pub fn cursor(&mut self) -> (usize, usize) {
        self.catch_up();
        let cursor = self.emulator.cursor();
        (cursor.col, cursor.row)
    }

    pub fn rows(&mut self, font: &PageFont) -> Vec<Vec<Cell>> {
        self.catch_up();
        self.emulator.screen().visible_rows().map(|row| self.shown(row.cells(), font)).collect()
    }

    /// The history and then the rows, up to the history's limit.
    pub fn transcript(&mut self, font: &PageFont) -> Vec<Vec<Cell>> {
        let (last, columns) = (self.rows(font), self.size().0);
        let mut rows = Vec::new();
        for row in &self.history.rows {
            // It may be from a wider display.
            let mut cells = self.shown(row, font);
            while cells.len() > 1 && cells.pop_if(|cell| cell.is_blank()).is_some() {}
            rows.extend(cells.chunks(columns).map(Vec::from));
        }
        rows.extend(last);
        rows.truncate(self.history.limit);
        rows
    }

    /// A spelling is cut to the cells that its character has.
    fn shown(&self, row: &[avt::Cell], font: &PageFont) -> Vec<Cell> {
        let shown = |cell: &avt::Cell| {
            let index = (cell.char() as usize).checked_sub(*STAND_INS.start() as usize);
            let c = index.and_then(|index| self.narrowed.get(index).copied());
            let c = c.unwrap_or(cell.char().into());
            let mut cells = if c.character.is_ascii() { vec![c] } else { lay_out(c.chars(), font) };
            cells.resize(cell.width().into(), Cell::BLANK);
            let style = style(cell.pen());
            cells.into_iter().map(move |cell| font.styled(cell, style))
        };
        row.iter().flat_map(shown).collect()
    }
}

fn style(pen: &avt::Pen) -> Style {
    let rgb = |color| match color {
        avt::Color::Indexed(index) => Rgb::indexed(index),
        avt::Color::RGB(color) => Rgb([color.r, color.g, color.b]),
    };
    // On the Linux console, bold also brightens, and programs take bold black for grey.
    let brightened = |color| match color {
        avt::Color::Indexed(index @ ..8) if pen.is_bold() => avt::Color::Indexed(index + 8),
        other => other,
    };
    Style {
        foreground: pen.foreground().map(brightened).map(rgb),
        background: pen.background().map(rgb),
        bold: pen.is_bold(),
        underline: pen.is_underline(),
        inverse: pen.is_inverse(),
        ..Style::PLAIN
    }
}
