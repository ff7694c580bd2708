//! `keypad/map`: names for keys.

use crate::device::{Key, input_key_named};
use crate::files::change::{Change, Facts};
use crate::files::refusal::{Refusal, Result, quoted};
use crate::files::tree::node::Node;
use crate::files::values::document::{Document, Progress};
use crate::files::values::{self, trim};
use crate::panel::{KeyNames, NAVIGATION, Panel, User};

const MAX_NAMES: usize = 256;
const MAX_NAME_LEN: usize = 48;
/// Stands in `navigation` for a key that nothing has.
const NO_KEY: &str = "-";

pub fn name(names: &KeyNames, key: Key) -> String {
    names.get(key).map_or_else(|| plain_name(key), str::to_owned)
}

/// The same, but a knob's step says which way it turned. A map that swaps the arrows swaps these.
pub fn name_with_turns(names: &KeyNames, key: Key) -> String {
    let name = name(names, key);
    match key {
        Key::Step(_) if name.eq_ignore_ascii_case("down") => "clockwise".to_owned(),
        Key::Step(_) if name.eq_ignore_ascii_case("up") => "anticlockwise".to_owned(),
        _ => name,
    }
}

pub fn plain_name(key: Key) -> String {
    match key {
        Key::Code(letter @ b'A'..=b'Z') => char::from(letter).to_string(),
        Key::Code(code) => format!("0x{code:02x}"),
        Key::Named(name) | Key::Step(name) => name.to_owned(),
    }
}

fn own_keys(facts: Facts) -> impl Iterator<Item = Key> {
    let keys = facts.display.keypad.into_iter().flat_map(|keypad| keypad.navigation);
    keys.filter(|&key| key != Key::Named(NO_KEY))
}

fn has_codes(facts: Facts) -> bool {
    own_keys(facts).any(|key| matches!(key, Key::Code(_)))
}

/// The six keys of a menu: the keypad's code, else the name if any key gives that in `user`'s menus.
pub fn navigation(panel: &Panel, user: User) -> String {
    let facts = Facts::of(panel);
    let names = panel.key_names.for_asker(Some(user));
    let is_given = |wanted: &str| {
        let mut keys = own_keys(facts).chain(panel.inputs.keys());
        keys.any(|key| name(names, key).eq_ignore_ascii_case(wanted))
    };
    let own = panel.capabilities().keypad.map(|keypad| keypad.navigation);
    let word = |(place, wanted): (usize, &str)| match own.map(|keys| keys[place]) {
        Some(code @ Key::Code(_)) => plain_name(code),
        _ if is_given(wanted) => wanted.to_owned(),
        _ => NO_KEY.to_owned(),
    };
    NAVIGATION.into_iter().enumerate().map(word).collect::<Vec<_>>().join(" ")
}

/// A name counts only where some key of this mount can have it, so that a typo is refused.
fn key(facts: Facts, word: &str) -> Result<Key> {
    let is_it = |key: &Key| matches!(key, Key::Named(name) if name.eq_ignore_ascii_case(word));
    let of_input = || facts.has_inputs.then(|| input_key_named(word))?;
    let has_codes = has_codes(facts);
    // Where there are both, `A` is the keypad's and `a` a keyboard's.
    let is_keypads = has_codes && matches!(word.as_bytes(), [b'A'..=b'Z']);
    match own_keys(facts).chain(facts.buttons.iter().copied()).find(is_it).or_else(of_input) {
        Some(named) if !is_keypads => Ok(named),
        _ if has_codes && !facts.has_inputs => code(word).map(Key::Code),
        _ => code(word).map(Key::Code).map_err(|_| {
            Refusal::invalid(format!(
                "{} is not a key; write its name, letter or code as `keys` gives it: enter, A, or 0x1b",
                quoted(word)
            ))
        }),
    }
}

/// The key that `keys` gives as `word`. Failing that, it is the one whose own name, letter or code
/// that is, or the one that is usually wired as it.
pub fn key_to_press(panel: &Panel, word: &str) -> Result<Key> {
    let facts = Facts::of(panel);
    let names = panel.key_names.for_asker(panel.screens.front_asker());
    let keypad = panel.capabilities().keypad;
    let has_codes = has_codes(facts);
    let plain = key(facts, word).ok().filter(|key| has_codes || matches!(key, Key::Named(_)));
    let mapped = || names.all().map(|(key, _)| key);
    let means_it = |key: &Key| {
        names.meaning(*key, keypad).is_some_and(|name| values::is_same_word(name, word))
    };
    (mapped().chain(plain).find(|&key| name(names, key) == word))
        .or_else(|| mapped().find(means_it))
        .or(plain)
        .or_else(|| own_keys(facts).chain(panel.inputs.keys()).find(means_it))
        .ok_or_else(|| {
            let cure = if has_codes { "name, letter or code" } else { "name" };
            let example = if has_codes { "enter, A, or 0x1b" } else { "up, or enter" };
            Refusal::invalid(format!(
                "{} is not a key; write its {cure} as `keys` gives it: {example}",
                quoted(word)
            ))
        })
}

/// A letter, or a code that the display can send as a key.
pub fn code(word: &str) -> Result<u8> {
    match *word.as_bytes() {
        [letter] if letter.is_ascii_alphabetic() => Ok(letter.to_ascii_uppercase()),
        _ => values::byte(word).map_err(|_| {
            Refusal::invalid(format!(
                "{} is not a key; write its letter or code as `keys` gives it: A, or 0x1b",
                quoted(word)
            ))
        }),
    }
}

fn parse_line(facts: Facts, line: &str) -> Result<(Key, String)> {
    let is_separator = |c: char| c.is_whitespace() || matches!(c, '=' | ':' | ',' | ';');
    let (word, rest) = line.split_once(is_separator).unwrap_or((line, ""));
    // A key may well be named `=`.
    let name = Some(rest.trim_start_matches(is_separator))
        .filter(|name| !name.is_empty())
        .unwrap_or(trim(rest));
    let key = key(facts, word)?;
    if name.is_empty() || name.len() > MAX_NAME_LEN || name.contains(char::is_control) {
        return Err(values::not_understood(
            line,
            &format!("a key and a name of up to {MAX_NAME_LEN} bytes, as in `A up`"),
        ));
    }
    Ok((key, name.to_owned()))
}

pub fn map(panel: &Panel, _: Node) -> String {
    panel
        .key_names
        .shared()
        .all()
        .map(|(key, name)| format!("{} {name}\n", plain_name(key)))
        .collect()
}

pub fn parse_map(document: Document, facts: Facts) -> Result<Option<Change>> {
    let text = document.lines();
    let lines: Vec<&str> =
        text.lines().map(trim).filter(|line| !line.is_empty() && !line.starts_with('#')).collect();
    if lines.len() > MAX_NAMES {
        return Err(Refusal::new(
            libc::ENOSPC,
            format!("there are more than {MAX_NAMES} names; give each key one"),
        ));
    }
    let names = lines.into_iter().map(|line| parse_line(facts, line)).collect::<Result<_>>()?;
    let is_whole = document.progress == Progress::Closed;
    Ok(is_whole.then_some(Change::KeyNames { names, adds: document.adds }))
}
