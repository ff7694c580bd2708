//! Shapes of ink, without a colour.

/// How much of each pixel is covered, from 0 to 255.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Mask {
    pub width: usize,
    pub height: usize,
    /// Row after row.
    pub coverage: Vec<u8>,
}

impl Mask {
    pub const FULL: u8 = u8::MAX;

    /// An empty one.
    pub fn new(width: usize, height: usize) -> Mask {
        Mask { width, height, coverage: vec![0; width * height] }
    }

    pub fn from_fn(width: usize, height: usize, at: impl Fn(usize, usize) -> u8) -> Mask {
        let coverage = (0..width * height).map(|index| at(index % width, index / width)).collect();
        Mask { width, height, coverage }
    }

    /// Outside the mask there is no ink.
    pub fn at(&self, x: usize, y: usize) -> u8 {
        if x < self.width && y < self.height { self.coverage[y * self.width + x] } else { 0 }
    }

    pub fn row(&self, y: usize) -> &[u8] {
        &self.coverage[y * self.width..][..self.width]
    }

    /// Adds the ink of `other`, with its top left corner at `left` and `top`. Clips.
    pub fn add(&mut self, other: &Mask, left: isize, top: isize) {
        let skipped = usize::try_from(-left).unwrap_or(0).min(other.width);
        let start = usize::try_from(left).unwrap_or(0).min(self.width);
        for y in 0..other.height {
            let Some(row) = y.checked_add_signed(top).filter(|&row| row < self.height) else {
                continue;
            };
            let ours = &mut self.coverage[row * self.width..][start..self.width];
            for (ours, &theirs) in ours.iter_mut().zip(&other.row(y)[skipped..]) {
                *ours = ours.saturating_add(theirs);
            }
        }
    }
}
