//! Boxes of pixels, and the ways to share one out.

/// Counts from 0 at the top left.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Area {
    pub x: i64,
    pub y: i64,
    pub width: i64,
    pub height: i64,
}

impl Area {
    pub fn right(self) -> i64 {
        self.x + self.width
    }

    pub fn bottom(self) -> i64 {
        self.y + self.height
    }

    pub fn overlaps(self, other: Area) -> bool {
        self.x.max(other.x) < self.right().min(other.right())
            && self.y.max(other.y) < self.bottom().min(other.bottom())
    }

    /// Cuts off its top, and a gap after that.
    pub fn take_top(&mut self, height: i64, gap: i64) -> Area {
        let taken = Area { height, ..*self };
        self.y += height + gap;
        self.height -= height + gap;
        taken
    }

    pub fn take_bottom(&mut self, height: i64, gap: i64) -> Area {
        let taken = Area { y: self.bottom() - height, height, ..*self };
        self.height -= height + gap;
        taken
    }

    pub fn take_left(&mut self, width: i64, gap: i64) -> Area {
        let taken = Area { width, ..*self };
        self.x += width + gap;
        self.width -= width + gap;
        taken
    }

    pub fn take_right(&mut self, width: i64, gap: i64) -> Area {
        let taken = Area { x: self.right() - width, width, ..*self };
        self.width -= width + gap;
        taken
    }

    /// Rows of one height, from its top to its bottom.
    pub fn rows(self, count: i64, gap: i64) -> impl Iterator<Item = Area> {
        let height = (self.height - gap * (count - 1)) / count.max(1);
        let top = move |row: i64| self.y + row * (self.height - height) / (count - 1).max(1);
        (0..count).map(move |row| Area { y: top(row), height, ..self })
    }

    /// A band of that height across its middle.
    pub fn middle(self, height: i64) -> Area {
        let height = height.min(self.height);
        Area { y: self.y + (self.height - height) / 2, height, ..self }
    }
}
