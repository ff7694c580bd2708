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

/// Stands in `navigation` for a key that nothing has.
const NO_KEY: &str = "-";

/// A knob's steps, on a screen whose `knob` is `turns`.
const CLOCKWISE: &str = "clockwise";
const ANTICLOCKWISE: &str = "anticlockwise";

pub const KEYS: [Key; 6] = [Key::Up, Key::Down, Key::Left, Key::Right, Key::Enter, Key::Escape];

impl Key {
    /// As LCDproc's clients spell it.
    pub fn name(self) -> &'static str {
        ["Up", "Down", "Left", "Right", "Enter", "Escape"][self as usize]
    }

    /// What this key, read as `line`, does to a value. Clockwise goes down a list, but raises that.
    pub fn on_value(self, line: &str) -> Key {
        match line {
            CLOCKWISE => Key::Up,
            ANTICLOCKWISE => Key::Down,
            _ => self,
        }
    }

    pub fn is_missing(self, navigation: &str) -> bool {
        navigation.split_whitespace().nth(self as usize) == Some(NO_KEY)
    }

    /// What a line of `keys` means: its name from the map, or else its place in `navigation`,
    /// which lists the keypad's own names for up, down, left, right, enter and escape.
    pub fn of(line: &str, navigation: &str) -> Option<Key> {
        let named = match line {
            CLOCKWISE => Some(Key::Down),
            ANTICLOCKWISE => Some(Key::Up),
            _ => KEYS.into_iter().find(|key| line.eq_ignore_ascii_case(key.name())),
        };
        let mut placed = KEYS.into_iter().zip(navigation.split_whitespace());
        named.or_else(|| {
            placed.find(|&(_, name)| name == line && name != NO_KEY).map(|(key, _)| key)
        })
    }
}

#[test]
fn a_key_is_known_by_its_name_or_by_its_place_on_the_keypad() {
    assert_eq!(Key::of("B", "B H D C E A"), Some(Key::Up));
    assert_eq!(Key::of("B", "F H B L G A"), Some(Key::Left));
    assert_eq!(Key::of("b", "B H D C E A"), None);
    assert_eq!(Key::of("-", "up down - - enter -"), None);
    assert_eq!(Key::of("ENTER", ""), Some(Key::Enter));
}
