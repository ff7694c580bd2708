//! The picture of each character, and what stands in for it when it cannot be drawn.

mod accents;
mod bars;
mod braille;
mod drawn;
mod fallback;
mod look_alikes;
mod sheets;
mod spelling;
#[cfg(test)]
mod tests;
mod twins;

use super::picture::Picture;
pub use fallback::{fallbacks, loss};
pub use spelling::spelling;
pub use twins::twin;

/// The picture of `c`, or of its twin.
pub fn picture(c: char) -> Option<Picture> {
    drawn::drawn(c).or_else(|| braille::picture(c)).or_else(|| accents::composed(c))
}
