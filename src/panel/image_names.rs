//! A number for each name in `images/`, since a file is known to the kernel by a number.

use std::collections::{BTreeMap, HashMap};
use std::sync::Arc;

/// An inode has 24 bits for it.
const NUMBERS: u32 = 1 << 24;

#[derive(Default)]
pub struct ImageNames {
    names: BTreeMap<u32, Arc<str>>,
    numbers: HashMap<Arc<str>, u32>,
    last: u32,
}

impl ImageNames {
    pub fn name(&self, number: u32) -> Option<&Arc<str>> {
        self.names.get(&number)
    }

    pub fn number(&self, name: &str) -> Option<u32> {
        self.numbers.get(name).copied()
    }

    /// Numbers go round, so that a stale inode does not reach another picture.
    pub fn add(&mut self, name: &str) -> u32 {
        if let Some(number) = self.number(name) {
            return number;
        }
        loop {
            self.last = (self.last + 1) % NUMBERS;
            if !self.names.contains_key(&self.last) {
                break;
            }
        }
        let name: Arc<str> = name.into();
        self.names.insert(self.last, name.clone());
        self.numbers.insert(name, self.last);
        self.last
    }

    /// The number goes along, so that open handles follow. Those of a picture that had the new name
    /// reach none any more.
    pub fn rename(&mut self, number: u32, name: Arc<str>) {
        if let Some(old) = self.names.insert(number, name.clone()) {
            self.numbers.remove(&old);
        }
        if let Some(replaced) = self.numbers.insert(name, number) {
            self.names.remove(&replaced);
        }
    }

    pub fn retain(&mut self, is_used: impl Fn(u32, &str) -> bool) {
        self.names.retain(|&number, name| is_used(number, name));
        self.numbers.retain(|_, number| self.names.contains_key(number));
    }
}
