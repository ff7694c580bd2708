//! Where the cells lie on the glass.

use super::bitmap::Bitmap;
use super::rect::Rect;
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
    /// In the middle of the glass, with the font grown by as many whole steps as fit.
    pub fn fit(glass: Rect, columns: usize, rows: usize) -> Grid {
        let scale =
            (glass.width / columns / Bitmap::WIDTH).min(glass.height / rows / Bitmap::HEIGHT);
        let width = Bitmap::WIDTH * scale;
        let height = Bitmap::HEIGHT * scale;
        let x = (glass.width - columns * width) / 2;
        let y = (glass.height - rows * height) / 2;
        Grid { glass, first: Rect { x, y, width, height }, columns, rows }
    }

    pub fn layout(&self) -> Layout {
        Layout { glass: self.glass, first: self.first, columns: self.columns, rows: self.rows }
    }

    /// Moved from the middle by this many steps of a pixel, to and fro over the spare columns.
    pub fn shifted(self, steps: usize) -> Grid {
        let spare = self.glass.width - self.columns * self.first.width;
        let phase = (steps + spare + spare / 2).checked_rem(2 * spare).unwrap_or(0);
        Grid { first: Rect { x: phase.abs_diff(spare), ..self.first }, ..self }
    }

    /// Cells count from 0, row after row.
    pub fn cell(&self, index: usize) -> Rect {
        let x = self.first.x + index % self.columns * self.first.width;
        let y = self.first.y + index / self.columns * self.first.height;
        Rect { x, y, ..self.first }
    }
}
