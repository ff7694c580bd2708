//! The keyboard as a display's keypad.

use crate::sim::simulated::Keypad;
use crate::view::keys::{self, SIGNS, Typed};

/// Six buttons beside the display, whose codes are their places.
pub fn buttons() -> Keypad {
    let names = ["up", "down", "left", "right", "enter", "escape"];
    Keypad { keys: (0..).zip(names.map(String::from)).collect(), navigation: [0, 1, 2, 3, 4, 5] }
}

/// The keys whose name is one letter, as the letter that types each and its code.
fn letters(keypad: &Keypad) -> impl Iterator<Item = (u8, u8)> {
    keypad.keys.iter().filter_map(|(code, name)| match name.as_bytes() {
        [letter] => Some((letter.to_ascii_lowercase(), *code)),
        _ => None,
    })
}

pub fn legend(keypad: &Keypad) -> String {
    let letters: String = letters(keypad).map(|key| char::from(key.0)).collect();
    let typed = match letters.len() {
        _ if keypad.keys.is_empty() => "no keypad   ".to_owned(),
        0 => String::new(),
        1..=12 => format!("keys {letters}   "),
        count => format!("keys {}-{}   ", &letters[..1], &letters[count - 1..]),
    };
    let arrow = |(sign, code): (&str, u8)| {
        Some(format!("{sign} {}  ", keypad.keys.iter().find(|key| key.0 == code)?.1))
    };
    let arrows: String = SIGNS.into_iter().zip(keypad.navigation).filter_map(arrow).collect();
    format!("{typed}{arrows}{}Ctrl-C quits", if arrows.is_empty() { "" } else { " " })
}

/// The key codes for one read of the terminal.
pub fn typed(input: &[u8], keypad: &Keypad) -> Vec<u8> {
    let code = |typed| match typed {
        Typed::Navigation(place) => Some(keypad.navigation[place]),
        Typed::Character(byte) => {
            letters(keypad).find(|key| key.0 == byte.to_ascii_lowercase()).map(|key| key.1)
        }
    };
    let codes = keys::typed(input).into_iter().filter_map(code);
    codes.filter(|code| keypad.keys.iter().any(|key| key.0 == *code)).collect()
}

/// The key codes for one read of a pipe. A word is a key's name, or else a code for each byte.
pub fn piped(input: &[u8], keypad: &Keypad) -> Vec<u8> {
    let codes = |word: &[u8]| {
        let name = str::from_utf8(word).ok().filter(|name| name.len() > 1);
        name.and_then(|name| keypad.code(name)).map_or(word.to_vec(), |code| vec![code])
    };
    input.split(u8::is_ascii_whitespace).flat_map(codes).collect()
}

#[test]
fn the_keyboard_types_only_keys_that_the_pad_has() {
    let input = b"y\x1b[A\x1bOD\x1b[15~z\r\x1b";
    let lettered = Keypad {
        keys: (b'A'..=b'Y').map(|code| (code, char::from(code).to_string())).collect(),
        navigation: *b"BHDCEA",
    };
    let named = Keypad {
        keys: vec![(1, "up".into()), (5, "enter".into())],
        navigation: [1, 2, 3, 4, 5, 6],
    };
    assert_eq!(typed(input, &lettered), b"YBDEA");
    assert_eq!(typed(input, &named), [1, 5]);
    assert_eq!(typed(input, &Keypad::default()), b"");
    assert_eq!(piped(b"HE a\r\n", &lettered), b"HEa");
    assert_eq!(piped(b"up Enter\n", &named), [1, 5]);
    assert!(legend(&lettered).starts_with("keys a-y   ↑ B  ↓ H"));
    assert_eq!(legend(&named), "↑ up  Enter enter   Ctrl-C quits");
}
