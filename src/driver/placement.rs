//! Puts a picture on a glass that is mounted another way up, or moves it against burn-in.

use crate::device::Rotation;
use crate::raster::{Canvas, Rect};

/// The furthest that a picture moves from the middle, in pixels.
const LONGEST_SHIFT: usize = 4;

/// How far to the right a picture lies after this many steps. It goes to and fro over the `margin`
/// on each side of its text. Without one, it uses the dark column that letters have on their left.
pub fn shift_after(steps: usize, margin: usize) -> isize {
    let margin = margin.min(LONGEST_SHIFT);
    if margin == 0 {
        return -isize::from(steps % 2 == 1);
    }
    ((steps + 3 * margin) % (4 * margin)).abs_diff(2 * margin) as isize - margin as isize
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Placement {
    /// To the right, before the picture is turned. What passes the edge is cut off.
    pub shift: isize,
    pub rotation: Rotation,
}

impl Placement {
    /// All of a picture, as the glass is to have it.
    pub fn place(self, picture: &Canvas) -> Canvas {
        let Rect { width, height, .. } = picture.bounds();
        let mut glass = if self.rotation.is_sideways() {
            Canvas::new(height, width)
        } else {
            Canvas::new(width, height)
        };
        self.copy(picture, picture.bounds(), &mut glass);
        glass
    }

    /// Brings one area of the glass up to date, and gives where it lies there.
    pub fn copy(self, picture: &Canvas, area: Rect, glass: &mut Canvas) -> Option<Rect> {
        let Rect { width, height, .. } = picture.bounds();
        let turn = |x: usize, y: usize| match self.rotation {
            Rotation::None => (x, y),
            Rotation::Quarter => (height - 1 - y, x),
            Rotation::Half => (width - 1 - x, height - 1 - y),
            Rotation::ThreeQuarters => (y, width - 1 - x),
        };
        let shifted = |x: usize| x.saturating_add_signed(self.shift).min(width);
        let columns = shifted(area.x)..shifted(area.right());
        if columns.is_empty() || area.height == 0 {
            return None;
        }
        let step = match self.rotation {
            Rotation::None => (1, 0),
            Rotation::Quarter => (0, 1),
            Rotation::Half => (-1, 0),
            Rotation::ThreeQuarters => (0, -1),
        };
        let first = columns.start.saturating_add_signed(-self.shift);
        for y in area.y..area.bottom() {
            glass.put_line(turn(columns.start, y), step, &picture.row(y)[first..][..columns.len()]);
        }
        let corner = |(x, y)| Rect { x, y, width: 1, height: 1 };
        let last = corner(turn(columns.end - 1, area.bottom() - 1));
        Some(corner(turn(columns.start, area.y)).union(last))
    }
}
