//! A user's picture, decoded.

use std::fmt;
use std::hash::{DefaultHasher, Hash, Hasher};

/// Red, green, blue and alpha. The colours are premultiplied, so they are the pixel's look on black.
pub type Rgba = [u8; 4];

#[derive(PartialEq, Eq)]
pub struct Image {
    /// Of the pixels. It comes first, so that pictures that differ are told apart at once.
    digest: u64,
    width: usize,
    height: usize,
    pixels: Vec<Rgba>,
}

impl Image {
    /// The pixels go row after row, and there is at least one.
    pub fn new(width: usize, pixels: Vec<Rgba>) -> Image {
        let mut hasher = DefaultHasher::new();
        hasher.write(pixels.as_flattened());
        Image { digest: hasher.finish(), width, height: pixels.len() / width, pixels }
    }

    pub fn width(&self) -> usize {
        self.width
    }

    pub fn height(&self) -> usize {
        self.height
    }

    pub fn pixels(&self) -> &[Rgba] {
        &self.pixels
    }

    pub fn row(&self, y: usize) -> &[Rgba] {
        &self.pixels[y * self.width..][..self.width]
    }
}

impl Hash for Image {
    fn hash<H: Hasher>(&self, hasher: &mut H) {
        (self.digest, self.width).hash(hasher);
    }
}

impl fmt::Debug for Image {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}x{}", self.width, self.height)
    }
}
