//! The options that every display of pixels takes, and the glass and the grid that follow from them.

use crate::device::{BlitCosts, Colors, Matrix, OptionError, Resolution, Rotation, Size, Words};

/// The cell of the smallest font.
const SMALLEST_CELL: Resolution = Resolution { width: 6, height: 8 };

#[derive(Clone, Copy, Debug)]
pub struct Look {
    /// The glass, before it is turned.
    pub pixels: Option<Resolution>,
    pub rotation: Rotation,
    pub size: Option<Size>,
    shifts: bool,
}

impl Look {
    pub fn take(words: &mut Words) -> Result<Look, OptionError> {
        // The daemon opens it.
        words.take::<String>("font")?;
        Ok(Look {
            pixels: words.take("pixels")?,
            rotation: take_rotation(words)?,
            size: words.take("size")?,
            shifts: words.take_switch("shift"),
        })
    }

    /// `glass` is as the display is sent it.
    pub fn matrix(&self, glass: Resolution, colors: Colors, costs: BlitCosts) -> Matrix {
        let Resolution { width, height } = glass.turned(self.rotation);
        Matrix { width, height, colors, rotation: self.rotation, shifts: self.shifts, costs }
    }

    /// The grid that the user has named, or else `usual`.
    pub fn grid(&self, matrix: &Matrix, usual: Size) -> Result<Size, OptionError> {
        let most = finest_grid(matrix);
        let size = self.size.unwrap_or(usual);
        if size.columns <= most.columns && size.rows <= most.rows {
            return Ok(size);
        }
        let Matrix { width, height, .. } = matrix;
        Err(OptionError(format!(
            "{width}×{height} pixels cannot show {size}; give --size {most} or less, in characters \
             and not in pixels, or name the glass with --pixels"
        )))
    }
}

/// `--flip` is 180 degrees. Where the two disagree, the later one counts.
fn take_rotation(words: &mut Words) -> Result<Rotation, OptionError> {
    let read = |text: &str| Rotation::from_degrees(text.parse().ok()?);
    let named = words.clone().take_with("rotate", read)?;
    if words.has("flip") && named.is_some_and(|rotation| rotation != Rotation::Half) {
        let earlier = words.names().find(|name| ["flip", "rotate"].contains(name));
        words.take_needless(earlier.unwrap_or("flip"), "--flip and --rotate disagree")?;
    }
    let flipped = words.take_switch("flip").then_some(Rotation::Half);
    Ok(words.take_with("rotate", read)?.or(flipped).unwrap_or_default())
}

fn grid_of(matrix: &Matrix, cell: Resolution) -> Size {
    let count = |cells: usize| u8::try_from(cells).unwrap_or(u8::MAX);
    Size { columns: count(matrix.width / cell.width), rows: count(matrix.height / cell.height) }
}

pub fn finest_grid(matrix: &Matrix) -> Size {
    grid_of(matrix, SMALLEST_CELL)
}

/// One that reads well at arm's length: at least ten rows of twenty columns, where that leaves
/// letters of 16 pixels.
pub fn readable_grid(matrix: &Matrix) -> Size {
    if matrix.width < 120 || matrix.height < 96 {
        return finest_grid(matrix);
    }
    let width = (matrix.width.min(matrix.height) / 20).max(8);
    grid_of(matrix, Resolution { width, height: 2 * width })
}
