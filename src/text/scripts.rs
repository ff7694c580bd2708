//! What it takes to draw each script right.

use std::collections::BTreeMap;
use std::sync::LazyLock;

use unicode_normalization::UnicodeNormalization;
use unicode_normalization::char::decompose_compatible;
use unicode_width::UnicodeWidthChar;

/// Whether `c` reads right in cells of its own. Symbols are left out.
pub fn is_drawable(c: char) -> bool {
    match c {
        '\u{620}'..='\u{6ff}' if c.is_alphabetic() && c != TATWEEL => arabic_forms(c).is_some(),
        // Thai and Lao, then Georgian, Ethiopic and the syllabaries of North America.
        '\u{e00}'..='\u{eff}' | '\u{10a0}'..='\u{10ff}' | '\u{1200}'..='\u{16ff}' => true,
        // From Syriac on, and in India and South-East Asia, letters merge and change places.
        '\u{700}'..='\u{1c7f}' | '\u{a800}'..='\u{abff}' | '\u{10000}'..='\u{1cfff}' => false,
        '\u{2000}'..='\u{2bff}' | '\u{e000}'..='\u{f8ff}' | '\u{1e000}'..='\u{1ffff}' => false,
        _ => c < '\u{40000}',
    }
}

/// Whether `c` is an emoji to which terminals give two cells.
pub fn is_wide_symbol(c: char) -> bool {
    matches!(c, '\u{2000}'..='\u{2bff}' | '\u{1f000}'..='\u{1faff}') && c.width() == Some(2)
}

/// The stroke that lengthens a joint.
pub const TATWEEL: char = '\u{640}';

/// An Arabic letter's presentation forms: alone and final, then initial and medial if it joins
/// the next letter too.
pub fn arabic_forms(c: char) -> Option<&'static [char]> {
    static FORMS: LazyLock<BTreeMap<char, Vec<char>>> = LazyLock::new(|| {
        let mut forms: BTreeMap<char, Vec<char>> = BTreeMap::new();
        // Unicode lists the forms of a letter in that order.
        for form in ('\u{fe80}'..='\u{fef4}').chain('\u{fb50}'..='\u{fbff}') {
            let mut parts = String::new();
            decompose_compatible(form, |part| parts.push(part));
            if let [letter] = parts.nfc().collect::<Vec<char>>()[..]
                && letter != form
            {
                forms.entry(letter).or_default().push(form);
            }
        }
        forms
    });
    ('\u{620}'..='\u{6ff}').contains(&c).then(|| FORMS.get(&c).map(Vec::as_slice)).flatten()
}

#[test]
fn the_forms_of_arabic_letters_are_those_of_the_code_charts() {
    assert_eq!(arabic_forms('ب').unwrap(), ['\u{fe8f}', '\u{fe90}', '\u{fe91}', '\u{fe92}']);
    assert_eq!(arabic_forms('أ').unwrap(), ['\u{fe83}', '\u{fe84}']);
    assert_eq!(arabic_forms('ء').unwrap(), ['\u{fe80}']);
    assert_eq!(arabic_forms('ی').unwrap(), ['\u{fbfc}', '\u{fbfd}', '\u{fbfe}', '\u{fbff}']);
}
