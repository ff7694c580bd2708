//! A user's picture, decoded.

use std::fmt;
use std::hash::{DefaultHasher, Hash, Hasher};
use std::sync::OnceLock;

/// Red, green, blue and alpha. The colours are premultiplied, so they are the pixel's look on black.
pub type Rgba = [u8; 4];

pub struct Image {
    width: usize,
    height: usize,
    pixels: Vec<Rgba>,
    /// Of the pixels. Most pictures are never asked for it.
    digest: OnceLock<u64>,
}

impl Image {
    /// The pixels go row after row, and there is at least one.
    pub fn new(width: usize, pixels: Vec<Rgba>) -> Image {
        Image { width, height: pixels.len() / width, pixels, digest: OnceLock::new() }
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

impl PartialEq for Image {
    fn eq(&self, other: &Image) -> bool {
        self.width == other.width && self.pixels == other.pixels
    }
}

impl Eq for Image {}

impl Hash for Image {
    fn hash<H: Hasher>(&self, hasher: &mut H) {
        let digest = self.digest.get_or_init(|| {
            let mut hasher = DefaultHasher::new();
            hasher.write(self.pixels.as_flattened());
            hasher.finish()
        });
        (digest, self.width).hash(hasher);
    }
}

impl fmt::Debug for Image {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}x{}", self.width, self.height)
    }
}
