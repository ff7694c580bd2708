//! Areas of pixels.

/// Counts from 0 at the top left.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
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

    /// The pixels that both have, if any.
    pub fn intersection(self, other: Rect) -> Option<Rect> {
        let x = self.x.max(other.x);
        let y = self.y.max(other.y);
        let width = self.right().min(other.right()).checked_sub(x)?;
        let height = self.bottom().min(other.bottom()).checked_sub(y)?;
        (width > 0 && height > 0).then_some(Rect { x, y, width, height })
    }

    /// What is left above, beside and below a hole.
    pub fn without(self, hole: Rect) -> impl Iterator<Item = Rect> {
        let hole = self.intersection(hole).unwrap_or(Rect { width: 0, height: 0, ..self });
        let parts = [
            Rect { height: hole.y - self.y, ..self },
            Rect { x: self.x, width: hole.x - self.x, ..hole },
            Rect { x: hole.right(), width: self.right() - hole.right(), ..hole },
            Rect { y: hole.bottom(), height: self.bottom() - hole.bottom(), ..self },
        ];
        parts.into_iter().filter(|part| part.width > 0 && part.height > 0)
    }
}
