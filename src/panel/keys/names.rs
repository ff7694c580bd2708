//! The names that users have given to keys.

use std::collections::BTreeMap;

use crate::device::{Key, Keypad};

/// In the order of `Keypad::navigation`.
pub const NAVIGATION: [&str; 6] = ["up", "down", "left", "right", "enter", "escape"];

/// A write's place among all writes. One that takes effect late keeps its place.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub struct WriteNumber(pub u64);

#[derive(Clone, Default)]
pub struct KeyNames {
    /// Each with the write that gave it.
    names: BTreeMap<Key, (String, WriteNumber)>,
    cleared_by: WriteNumber,
}

impl KeyNames {
    pub fn get(&self, key: Key) -> Option<&str> {
        let key = if let Key::Step(name) = key { Key::Named(name) } else { key };
        self.names.get(&key).map(|(name, _)| name.as_str())
    }

    /// A key's name, or for a mere code what it is usually wired as.
    pub fn meaning(&self, key: Key, keypad: Option<Keypad>) -> Option<&str> {
        self.get(key).or_else(|| match key {
            Key::Named(name) | Key::Step(name) => Some(name),
            Key::Code(_) => {
                keypad?.navigation.iter().position(|&own| own == key).map(|at| NAVIGATION[at])
            }
        })
    }

    pub fn all(&self) -> impl Iterator<Item = (Key, &str)> {
        self.names.iter().map(|(key, (name, _))| (*key, name.as_str()))
    }

    /// Drops the names that were given before `write`.
    pub fn clear(&mut self, write: WriteNumber) {
        self.names.retain(|_, (_, given_by)| *given_by > write);
        self.cleared_by = self.cleared_by.max(write);
    }

    /// Names a key, unless a later write has named it or cleared all names.
    pub fn set(&mut self, key: Key, name: String, write: WriteNumber) {
        if write >= self.names.get(&key).map_or(self.cleared_by, |(_, given_by)| *given_by) {
            self.names.insert(key, (name, write));
        }
    }
}
