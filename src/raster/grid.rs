//! Where the cells lie on the glass.

use crate::screen::rect::Rect;
use crate::screen::shapes::Layout;

#[derive(Clone, Copy, Debug)]
pub struct Grid {
    /// The whole glass.
    pub glass: Rect,
    /// The first cell. The others have its size, and touch each other.
    first: Rect,
    columns: usize,
    rows: usize,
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

    pub fn layout(&self) -> Layout {
        Layout { glass: self.glass, first: self.first, columns: self.columns, rows: self.rows }
    }

    /// Cells count from 0, row after row.
    pub fn cell(&self, index: usize) -> Rect {
        let x = self.first.x + index % self.columns * self.first.width;
        let y = self.first.y + index / self.columns * self.first.height;
        Rect { x, y, ..self.first }
    }
}
