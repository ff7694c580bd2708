//! Areas of pixels.

/// Counts from 0 at the top left.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Rect {
    pub x: usize,
    pub y: usize,
    pub width: usize,
    pub height: usize,
}

impl Rect {
    /// The first column past it.
    pub fn right(self) -> usize {
        self.x + self.width
    }

    /// The first row past it.
    pub fn bottom(self) -> usize {
        self.y + self.height
    }

    /// The smallest one that holds both.
    pub fn union(self, other: Rect) -> Rect {
        let x = self.x.min(other.x);
        let y = self.y.min(other.y);
        let width = self.right().max(other.right()) - x;
        let height = self.bottom().max(other.bottom()) - y;
        Rect { x, y, width, height }
    }
}
