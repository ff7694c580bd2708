//! A grid of characters with a cursor.

use std::ops::Range;

use super::field::{Field, Movement};
use super::line::Marquee;
use super::shapes::Layer;
use crate::text::{Cell, text_of};

/// Counts from 0.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Point {
    pub column: usize,
    pub row: usize,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Frame {
    columns: usize,
    /// None where the frame has not reached yet.
    cells: Vec<Option<Cell>>,
    /// One for each row. A scrolling row's cells hold the start of its line.
    marquees: Vec<Option<Marquee>>,
    /// They never overlap.
    fields: Vec<Field>,
    /// They lie over the cells. Writing a cell cuts it out of them.
    pub shapes: Layer,
    /// One past the last column after a full line, and one past the last row after a final
    /// newline. The wrap or scroll is owed, and happens only if more text follows. Where lines
    /// break at blanks, it is two past the last column once a blank has followed a full line.
    pub cursor: Point,
    /// Where an escape sequence has last saved the cursor.
    pub saved_cursor: Point,
}

impl Frame {
    pub fn new(columns: usize, rows: usize) -> Frame {
        let (columns, rows) = (columns.max(1), rows.max(1));
        Frame {
            columns,
            cells: vec![None; columns * rows],
            marquees: vec![None; rows],
            fields: Vec::new(),
            shapes: Layer::default(),
            cursor: Point::default(),
            saved_cursor: Point::default(),
        }
    }

    pub fn columns(&self) -> usize {
        self.columns
    }

    pub fn rows(&self) -> usize {
        self.marquees.len()
    }

    pub fn cells(&self) -> &[Option<Cell>] {
        &self.cells
    }

    pub fn marquees(&self) -> &[Option<Marquee>] {
        &self.marquees
    }

    pub fn fields(&self) -> &[Field] {
        &self.fields
    }

    /// The fields, and each scrolling row as one.
    pub fn moving(&self) -> impl Iterator<Item = Field> {
        let rows = self.marquees.iter().enumerate().filter_map(|(row, marquee)| {
            let cells = row * self.columns..(row + 1) * self.columns;
            Some(Field { cells, movement: Movement::Scroll(marquee.clone()?) })
        });
        rows.chain(self.fields.iter().cloned())
    }

    /// Adds rows at the bottom, which nothing has reached yet.
    pub fn grow(&mut self, rows: usize) {
        self.marquees.resize(self.rows() + rows, None);
        self.cells.resize(self.rows() * self.columns, None);
    }

    /// Keeps at most this many rows: those that lead up to the cursor.
    pub fn shrink(&mut self, rows: usize) {
        if rows < self.rows() {
            let end = (self.cursor.row + usize::from(self.cursor.column > 0)).min(self.rows());
            for _ in rows..end {
                self.scroll_up();
                self.cursor.row -= 1;
            }
            self.marquees.truncate(rows);
            self.cells.truncate(rows * self.columns);
        }
    }

    /// The cell that the cursor stands on, whatever wrap or scroll is owed.
    pub fn cursor_on_glass(&self) -> Point {
        Point {
            column: self.cursor.column.min(self.columns - 1),
            row: self.cursor.row.min(self.rows() - 1),
        }
    }

    pub fn is_untouched(&self) -> bool {
        self.cells.iter().all(Option::is_none)
    }

    pub fn is_complete(&self) -> bool {
        self.cells.iter().all(Option::is_some)
    }

    /// Blanks what was not reached.
    pub fn complete(&mut self) {
        (0..self.rows()).for_each(|row| self.complete_row(row));
    }

    pub fn complete_row(&mut self, row: usize) {
        for cell in self.row_mut(row) {
            cell.get_or_insert(Cell::BLANK);
        }
    }

    /// Clips. Painting on a row or a field that moves stops it.
    pub fn put(&mut self, at: Point, c: Cell) {
        if let Some(cell) = self.row_mut(at.row).get_mut(at.column) {
            *cell = Some(c);
            self.shapes.cut_cells(at.row, at.column..at.column + 1);
            self.marquees[at.row] = None;
            self.fields.retain(|field| !field.cells.contains(&(at.row * self.columns + at.column)));
        }
    }

    /// Paints `text` on cells of the frame, padded or cut. The same field again goes on as it was.
    pub fn set_field(&mut self, cells: Range<usize>, text: &[Cell], movement: Option<Movement>) {
        let letter = |cell: usize| text.get(cell - cells.start).copied().unwrap_or(Cell::BLANK);
        let column = cells.start % self.columns;
        self.shapes.cut_cells(cells.start / self.columns, column..column + cells.len());
        let field = movement.map(|movement| Field { cells: cells.clone(), movement });
        if field.as_ref().is_some_and(|new| self.fields.iter().any(|old| old.is_like(new)))
            && cells.clone().all(|cell| self.cells[cell] == Some(letter(cell)))
        {
            return;
        }
        for cell in cells.clone() {
            self.put(Point { column: cell % self.columns, row: cell / self.columns }, letter(cell));
        }
        self.fields.extend(field);
    }

    pub fn erase(&mut self, row: usize, columns: Range<usize>) {
        let columns = columns.start..columns.end.min(self.columns);
        if columns.is_empty() || row >= self.rows() {
            return;
        }
        let cells = row * self.columns + columns.start..row * self.columns + columns.end;
        self.cells[cells.clone()].fill(Some(Cell::BLANK));
        self.shapes.cut_cells(row, columns);
        self.marquees[row] = None;
        self.fields
            .retain(|field| field.cells.end <= cells.start || cells.end <= field.cells.start);
    }

    /// Replaces a row. The same line again goes on scrolling where it was.
    pub fn set_row(&mut self, row: usize, line: &[Cell], marquee: Option<Marquee>) {
        self.fields.retain(|field| field.cells.start / self.columns != row);
        self.shapes.cut_cells(row, 0..self.columns);
        let mut line = line.iter().copied();
        self.row_mut(row).fill_with(|| line.next().or(Some(Cell::BLANK)));
        if let Some(old) = self.marquees.get_mut(row)
            && old.as_ref().map(Marquee::line) != marquee.as_ref().map(Marquee::line)
        {
            *old = marquee;
        }
    }

    pub fn scroll_up(&mut self) {
        self.cells.copy_within(self.columns.., 0);
        self.shapes.scroll_up();
        self.marquees.rotate_left(1);
        self.fields.retain(|field| field.cells.start >= self.columns);
        for Field { cells, .. } in &mut self.fields {
            *cells = cells.start - self.columns..cells.end - self.columns;
        }
        self.erase(self.rows() - 1, 0..self.columns);
    }

    /// Without trailing blanks.
    pub fn row_text(&self, row: usize) -> String {
        let cells = self.cells.chunks(self.columns).nth(row).unwrap_or_default();
        let cells: Vec<Cell> = cells.iter().map(|cell| cell.unwrap_or(Cell::BLANK)).collect();
        text_of(&cells).trim_end_matches(' ').to_owned()
    }

    fn row_mut(&mut self, row: usize) -> &mut [Option<Cell>] {
        self.cells.chunks_mut(self.columns).nth(row).unwrap_or_default()
    }
}
