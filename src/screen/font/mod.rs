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

/// The same for a display of pixels. There the eighth row is not the cursor's, so tails can use it.
pub fn pixel_picture(c: char) -> Option<Picture> {
    let rows = match twin(c).unwrap_or(c) {
        'g' => [0, 0, 15, 17, 17, 15, 1, 14],
        'j' => [2, 0, 6, 2, 2, 2, 18, 12],
        'p' => [0, 0, 30, 17, 17, 30, 16, 16],
        'q' => [0, 0, 15, 17, 17, 15, 1, 1],
        'y' => [0, 0, 17, 17, 17, 15, 1, 14],
        _ => return picture(c),
    };
    Some(Picture::new(rows))
}
