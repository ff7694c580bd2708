//! The picture of each character, and what stands in for it when it cannot be drawn.

mod sheets;
mod twins;

use std::sync::LazyLock;

use super::picture::Picture;
use sheets::Pictures;
pub use twins::twin;

static DRAWN: LazyLock<Pictures> = LazyLock::new(|| Pictures::read(sheets::CHARACTERS));

/// The picture of `c`, or of its twin.
pub fn picture(c: char) -> Option<Picture> {
    DRAWN.get(twin(c).unwrap_or_else(|| twins::usual_form(c)))
}

/// What to show when `c` gets no slot, best first. The last is in every ROM.
pub fn fallbacks(c: char) -> Vec<char> {
    let plain = match c {
        '\\' => Some('/'),
        '~' => Some('-'),
        _ => deunicode::deunicode_char(c).and_then(|text| text.parse().ok()),
    };
    vec![
        plain
            .filter(|c| matches!(c, ' '..='[' | ']'..='}'))
            .unwrap_or('?'),
    ]
}

/// How much is lost when `c` falls back.
pub fn loss(c: char) -> u8 {
    match c {
        '█' | '▀' | '▄' | '\u{1fb80}' | '\u{1fb82}' => 200,
        '▁'..='▕' | '\u{e010}'..='\u{e017}' | '\u{1fb87}'..='\u{1fb8b}' => 10,
        _ => 50,
    }
}

/// The Latin spelling of a character whose script cannot be drawn.
pub fn spelling(c: char) -> Option<&'static str> {
    if c < '\u{530}' || !c.is_alphanumeric() || picture(c).is_some() {
        return None;
    }
    deunicode::deunicode_char(c).filter(|text| text.bytes().all(|b| matches!(b, b' '..=b'~')))
}
