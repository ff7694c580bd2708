//! The pixels of one cell.

use std::fmt;

/// Eight rows of five pixels. In each row, bit 4 is the leftmost pixel.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Picture([u8; 8]);

impl Picture {
    pub const WIDTH: usize = 5;
    pub const HEIGHT: usize = 8;
    pub const BLANK: Picture = Picture([0; 8]);

    /// Keeps the low five bits of each row, as the displays do.
    pub fn new(rows: [u8; 8]) -> Picture {
        Picture(rows.map(|row| row & 0x1f))
    }

    pub fn rows(self) -> [u8; 8] {
        self.0
    }

    /// Counts from the top left. Whatever lies outside the cell is dark.
    pub fn is_lit(self, x: usize, y: usize) -> bool {
        x < Self::WIDTH && self.0.get(y).is_some_and(|row| row & (0x10 >> x) != 0)
    }
}

/// Eight lines of `#` and `.`.
impl fmt::Display for Picture {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        for y in 0..Self::HEIGHT {
            for x in 0..Self::WIDTH {
                f.write_str(if self.is_lit(x, y) { "#" } else { "." })?;
            }
            f.write_str("\n")?;
        }
        Ok(())
    }
}
