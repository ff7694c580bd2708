//! The six keys that move through a menu.

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Key {
    Up,
    Down,
    Left,
    Right,
    Enter,
    Escape,
}

const KEYS: [Key; 6] = [Key::Up, Key::Down, Key::Left, Key::Right, Key::Enter, Key::Escape];

impl Key {
    /// As LCDproc's clients spell it.
    pub fn name(self) -> &'static str {
        ["Up", "Down", "Left", "Right", "Enter", "Escape"][self as usize]
    }

    /// What a line of `keys` means: its name from the map, or else its place on this model's pad.
    pub fn of(line: &str, model: &str) -> Option<Key> {
        let has_twelve = model.split('-').any(|part| part == "12");
        let letters = if has_twelve { "FHBLGA" } else { "BHDCEA" };
        let is_it = |&(key, letter): &(Key, u8)| {
            line.eq_ignore_ascii_case(key.name()) || line.as_bytes() == [letter]
        };
        KEYS.into_iter().zip(letters.bytes()).find(is_it).map(|(key, _)| key)
    }
}
