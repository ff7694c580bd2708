//! Between cells and pixels.

use std::ops::Range;

use crate::screen::rect::Rect;

/// A box as a user gave it, which may reach past the glass. It counts from 0.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Bounds {
    pub x: i64,
    pub y: i64,
    pub width: i64,
    pub height: i64,
}

impl Bounds {
    pub fn right(self) -> i64 {
        self.x + self.width
    }

    pub fn bottom(self) -> i64 {
        self.y + self.height
    }

    /// The part of it that lies in `area`, if any.
    pub fn within(self, area: Rect) -> Option<Rect> {
        let x = self.x.max(area.x as i64);
        let y = self.y.max(area.y as i64);
        let width = usize::try_from(self.right().min(area.right() as i64) - x).ok()?;
        let height = usize::try_from(self.bottom().min(area.bottom() as i64) - y).ok()?;
        (width > 0 && height > 0).then_some(Rect { x: x as usize, y: y as usize, width, height })
    }
}

impl From<Rect> for Bounds {
    fn from(Rect { x, y, width, height }: Rect) -> Bounds {
        Bounds { x: x as i64, y: y as i64, width: width as i64, height: height as i64 }
    }
}

/// Where the cells lie among the pixels.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Grid {
    pub glass: Rect,
    /// The first cell. The others have its size, and touch each other.
    pub first: Rect,
    pub columns: usize,
    pub rows: usize,
}

impl Grid {
    /// In the middle of the glass, with cells as large as fit.
    pub fn fit(glass: Rect, columns: usize, rows: usize) -> Grid {
        let width = glass.width / columns;
        let height = glass.height / rows;
        let x = (glass.width - columns * width) / 2;
        let y = (glass.height - rows * height) / 2;
        Grid { glass, first: Rect { x, y, width, height }, columns, rows }
    }

    /// Cells count from 0, row after row.
    pub fn cell(&self, index: usize) -> Rect {
        let (column, row) = (index % self.columns, index / self.columns);
        self.area(column..column + 1, row..row + 1)
    }

    /// The pixels of a block of cells.
    pub fn area(&self, columns: Range<usize>, rows: Range<usize>) -> Rect {
        let Rect { x, y, width, height } = self.first;
        Rect {
            x: x + columns.start * width,
            y: y + rows.start * height,
            width: columns.len() * width,
            height: rows.len() * height,
        }
    }

    /// All the cells, counted in cells.
    pub fn all_cells(&self) -> Rect {
        Rect { x: 0, y: 0, width: self.columns, height: self.rows }
    }

    /// The cells whose middles lie in a box of pixels. They may be off the glass.
    pub fn centred_in(&self, bounds: Bounds) -> Bounds {
        let cell = Bounds::from(self.first);
        let column = |x: i64| (x - cell.x + (cell.width - 1) / 2).div_euclid(cell.width);
        let row = |y: i64| (y - cell.y + (cell.height - 1) / 2).div_euclid(cell.height);
        let x = column(bounds.x);
        let y = row(bounds.y);
        Bounds { x, y, width: column(bounds.right()) - x, height: row(bounds.bottom()) - y }
    }

    /// The same, but a box that is thinner than a cell gets the column or row that it lies in.
    pub fn nearest(&self, bounds: Bounds) -> Bounds {
        let cell = Bounds::from(self.first);
        let mut cells = self.centred_in(bounds);
        if cells.width == 0 && bounds.width > 0 {
            cells.x = (bounds.x + bounds.width / 2 - cell.x).div_euclid(cell.width);
            cells.width = 1;
        }
        if cells.height == 0 && bounds.height > 0 {
            cells.y = (bounds.y + bounds.height / 2 - cell.y).div_euclid(cell.height);
            cells.height = 1;
        }
        cells
    }

    /// The columns and the rows of the cells that have all their pixels in `area`.
    pub fn covered(&self, area: Rect) -> (Range<usize>, Range<usize>) {
        let span = |start: usize, end: usize, origin: usize, step: usize, count: usize| {
            start.saturating_sub(origin).div_ceil(step)
                ..(end.saturating_sub(origin) / step).min(count)
        };
        let Rect { x, y, width, height } = self.first;
        let columns = span(area.x, area.right(), x, width, self.columns);
        (columns, span(area.y, area.bottom(), y, height, self.rows))
    }

    /// The columns and the rows of the cells that have a pixel in `area`.
    pub fn touched(&self, area: Rect) -> (Range<usize>, Range<usize>) {
        let span = |start: usize, end: usize, origin: usize, step: usize, count: usize| {
            let first = start.saturating_sub(origin) / step;
            first.min(count)..end.saturating_sub(origin).div_ceil(step).min(count)
        };
        let Rect { x, y, width, height } = self.first;
        let columns = span(area.x, area.right(), x, width, self.columns);
        (columns, span(area.y, area.bottom(), y, height, self.rows))
    }
}
