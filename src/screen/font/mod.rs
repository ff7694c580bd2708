//! The picture of each character, and what stands in for it when it cannot be drawn.

mod accents;
mod bars;
mod fallback;
mod look_alikes;
mod sheets;
mod spelling;
#[cfg(test)]
mod tests;
mod twins;

use std::sync::LazyLock;

use super::picture::Picture;
pub use fallback::{fallbacks, loss};
use sheets::Pictures;
pub use spelling::spelling;
pub use twins::twin;

static DRAWN: LazyLock<Pictures> = LazyLock::new(|| Pictures::read(sheets::CHARACTERS));

/// The picture of `c`, or of its twin.
pub fn picture(c: char) -> Option<Picture> {
    drawn(c).or_else(|| accents::composed(c))
}

/// The picture of `c` if a sheet has it whole.
fn drawn(c: char) -> Option<Picture> {
    DRAWN.get(twin(c).unwrap_or_else(|| twins::usual_form(c)))
}
