//! The keyboard as a mounted display's keypad.

use std::fs::File;

use crate::clients::error::Result;
use crate::clients::keys::KEYS;
use crate::clients::mount::Mount;
use crate::view::keys::Typed;

const PRESS: &str = "keypad/press";

#[derive(Clone, Copy)]
pub enum Keyboard {
    Keypad,
    /// This user may not press keys.
    Forbidden,
    /// The display has none.
    Useless,
}

impl Keyboard {
    pub fn of(mount: &Mount) -> Keyboard {
        match mount.has(PRESS).then(|| mount.open(PRESS, File::options().write(true))) {
            Some(Ok(_)) => Keyboard::Keypad,
            Some(Err(_)) => Keyboard::Forbidden,
            None => Keyboard::Useless,
        }
    }

    pub fn legend(self) -> &'static str {
        match self {
            Keyboard::Keypad => {
                "Arrows, Enter, Esc and keys' own letters press them   Ctrl-C quits"
            }
            Keyboard::Forbidden => "Only watching: just the owner may press keys   Ctrl-C quits",
            Keyboard::Useless => "no keypad   Ctrl-C quits",
        }
    }

    /// Does nothing for a key that the keypad cannot have.
    pub fn press(self, mount: &Mount, typed: Typed) -> Result<()> {
        let name = match (self, typed) {
            (Keyboard::Forbidden | Keyboard::Useless, _) => None,
            (_, Typed::Navigation(place)) => {
                let key = KEYS[place];
                let exists = !key.is_missing(&mount.read_navigation()?) || has_input(mount)?;
                exists.then(|| key.name().to_lowercase())
            }
            (_, Typed::Character(byte)) => name_of(mount, byte.into())?,
        };
        name.map_or(Ok(()), |name| mount.write(PRESS, &name))
    }
}

/// With `--keys`, any key of a keyboard can be pressed, even while the device is away.
fn has_input(mount: &Mount) -> Result<bool> {
    Ok(!mount.read_status("input")?.is_empty())
}

/// A digit counts only where a key can have that name, since it would otherwise be taken for a code.
fn name_of(mount: &Mount, character: char) -> Result<Option<String>> {
    let name = character.to_string();
    let is_its_name = |line: &str| line.split_once(' ').is_some_and(|(_, other)| other == name);
    let has_letters = mount.navigation.contains(|c: char| c.is_ascii_uppercase());
    let exists = mount.read("keypad/map")?.lines().any(is_its_name)
        || (has_letters && character.is_ascii_alphabetic())
        || (has_input(mount)? && character.is_ascii_alphanumeric());
    Ok(exists.then_some(name))
}
