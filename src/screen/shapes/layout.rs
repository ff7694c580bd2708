//! Between cells and pixels.

use std::ops::Range;

use crate::screen::frame::Point;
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
pub struct Layout {
    pub glass: Rect,
    /// The first cell. The others have its size, and touch each other.
    pub first: Rect,
    pub columns: usize,
    pub rows: usize,
}

impl Layout {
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

    pub fn cell(&self, at: Point) -> Rect {
        self.area(at.column..at.column + 1, at.row..at.row + 1)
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
