//! How a glass of pixels is looked at: which way up, and as which grid of text.

use super::pixels::Pixels;
use super::reading;

/// What the options of a mount say about a glass.
#[derive(Clone, Copy, Debug, Default)]
pub struct Mounting {
    /// Width and height, where the model comes with several.
    pub pixels: Option<(usize, usize)>,
    /// A picture looks upright once the host has turned it clockwise this often.
    pub quarter_turns: usize,
    /// Columns and rows. Without them, as many as fit.
    pub grid: Option<(usize, usize)>,
}

/// A glass as it is seen. Text is read from its middle, in cells as large as fit.
#[derive(Clone, Copy)]
pub struct Sight {
    pub width: usize,
    pub height: usize,
    pub columns: usize,
    pub rows: usize,
    quarter_turns: usize,
}

impl Sight {
    /// `glass` is its width and height as the host addresses it.
    pub fn new(glass: (usize, usize), mounting: Mounting) -> Sight {
        let quarter_turns = mounting.quarter_turns % 4;
        let (width, height) = if quarter_turns % 2 == 1 { (glass.1, glass.0) } else { glass };
        let fits = |&(columns, rows): &(usize, usize)| columns * 6 <= width && rows * 8 <= height;
        let (columns, rows) = mounting.grid.filter(fits).unwrap_or((width / 6, height / 8));
        Sight { width, height, columns, rows, quarter_turns }
    }

    /// Where the host finds the pixel that is seen here.
    fn source(self, x: usize, y: usize) -> (usize, usize) {
        match self.quarter_turns {
            0 => (x, y),
            1 => (self.height - 1 - y, x),
            2 => (self.width - 1 - x, self.height - 1 - y),
            _ => (y, self.width - 1 - x),
        }
    }

    /// By row from the top.
    pub fn image<T>(self, pixel: impl Fn((usize, usize)) -> T) -> Vec<Vec<T>> {
        let row = |y| (0..self.width).map(|x| pixel(self.source(x, y))).collect();
        (0..self.height).map(row).collect()
    }

    /// A cursor is part of the pixels, since the host draws it.
    pub fn cell(
        self,
        column: usize,
        row: usize,
        is_set: impl Fn((usize, usize)) -> bool,
    ) -> Pixels {
        let Sight { width, height, columns, rows, .. } = self;
        if column >= columns || row >= rows {
            return Pixels { width: 6, rows: [0; 8] };
        }
        let left = width % columns / 2 + column * (width / columns);
        let top = height % rows / 2 + row * (height / rows);
        reading::read(width / columns, height / rows, |x, y| is_set(self.source(left + x, top + y)))
    }

    pub fn text(self, is_set: impl Fn((usize, usize)) -> bool) -> Vec<String> {
        let character = |column, row| self.cell(column, row, &is_set).character();
        let line = |row| (0..self.columns).map(|column| character(column, row)).collect();
        (0..self.rows).map(line).collect()
    }
}
