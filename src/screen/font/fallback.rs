//! What a character is shown as when it gets no slot, and how much that loses.

use deunicode::deunicode_char;
use unicode_normalization::char::{compose, decompose_compatible, is_combining_mark};

use super::drawn::drawn;
use super::look_alikes::{Loss, look_alikes};
use super::twins::{twin, usual_form};
use super::{accents, bars, braille};

/// Circumflex, breve and horn make a vowel of its own in Vietnamese; the other marks are tones.
const VOWEL_MARKS: [char; 3] = ['\u{302}', '\u{306}', '\u{31b}'];

/// What to show when `c` gets no slot, best first. Never empty, and the last is in every ROM.
pub fn fallbacks(c: char) -> Vec<char> {
    if is_in_every_rom(c) {
        return vec![c];
    }
    if let Some(same) = same_as(c) {
        return followed_by_its_fallbacks(same);
    }
    if let Some((list, _)) = look_alikes(c) {
        return list.chars().collect();
    }
    if let Some(list) = bars::fallbacks(c).or_else(|| braille::fallbacks(c)) {
        return list;
    }
    let nearest = with_fewer_marks(c).or_else(|| base(c)).or_else(|| transliterated(c));
    followed_by_its_fallbacks(nearest.unwrap_or('?'))
}

/// How much is lost when `c` falls back. The slots go to the highest.
pub fn loss(c: char) -> u8 {
    level(c) as u8
}

fn level(c: char) -> Loss {
    let c = same_as(c).unwrap_or(c);
    if is_in_every_rom(c) {
        Loss::Nothing
    } else if let Some((_, loss)) = look_alikes(c) {
        loss
    } else if matches!(c, '▀' | '▄' | '\u{1fb82}') {
        Loss::Block
    } else if bars::is_piece(c) {
        Loss::BarTip
    } else if braille::is_pattern(c) {
        Loss::Slight
    } else if c.is_alphabetic() {
        // Where the base itself has no good stand-in, more than the accent is at stake.
        let of_base = base(c).map(level).filter(|&loss| loss > Loss::Slight);
        of_base.unwrap_or(Loss::Accent)
    } else {
        Loss::Icon
    }
}

fn is_in_every_rom(c: char) -> bool {
    matches!(c, ' '..='[' | ']'..='}')
}

/// Another character with the very picture of `c`.
fn same_as(c: char) -> Option<char> {
    Some(twin(c).unwrap_or_else(|| usual_form(c))).filter(|&same| same != c)
}

fn followed_by_its_fallbacks(c: char) -> Vec<char> {
    let mut list = vec![c];
    if !is_in_every_rom(c) {
        list.extend(fallbacks(c));
    }
    list
}

/// For a letter with two marks, the letter with the more telling one.
fn with_fewer_marks(c: char) -> Option<char> {
    let (base, marks) = accents::split(c)?;
    let [first, second] = marks[..] else {
        return None;
    };
    let kept = if VOWEL_MARKS.contains(&second) { second } else { first };
    compose(base, kept)
}

/// The one drawn character of which `c` is an accented, circled, raised or styled form.
pub fn base(c: char) -> Option<char> {
    let (mut base, mut count) = (c, 0);
    decompose_compatible(c, |part| {
        if !is_combining_mark(part) {
            base = part;
            count += 1;
        }
    });
    // A struck-out sign, such as ≮, means the opposite of its base.
    let is_one = count == 1 && base != c && c.is_alphanumeric();
    (is_one && drawn(base).is_some()).then_some(base)
}

fn transliterated(c: char) -> Option<char> {
    let plain = deunicode_char(c)?.trim().parse().ok()?;
    matches!(plain, '!'..='~').then_some(plain)
}
