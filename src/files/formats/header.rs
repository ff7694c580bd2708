//! What is known of a picture before it is decoded.

use super::error::{Error, MAX_PIXELS, Result};
use super::exif::Orientation;

#[derive(Default)]
pub struct Header {
    /// It is 0 until the size has come.
    pub pixels: u64,
    pub orientation: Orientation,
    /// The lengths of the JPEGs that belong to this one and follow it: previews, depth and gain maps.
    pub companions: Vec<usize>,
}

impl Header {
    pub fn set_size(&mut self, format: &'static str, width: u32, height: u32) -> Result<()> {
        self.pixels = u64::from(width) * u64::from(height);
        match self.pixels {
            0 => Err(Error::damaged(format, "its width or height is 0")),
            1..=MAX_PIXELS => Ok(()),
            _ => Err(Error::TooManyPixels(width.into(), height.into())),
        }
    }
}
