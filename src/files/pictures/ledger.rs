//! Counts the memory that is held for each user.

use std::any::Any;
use std::sync::{Arc, Weak};

use crate::panel::User;

/// For each user.
const SHARE: usize = 32 << 20;
/// Nothing counts for less, which bounds the number of things too.
const LEAST: usize = 8 << 10;

struct Entry {
    user: User,
    bytes: usize,
    thing: Weak<dyn Any + Send + Sync>,
}

/// A thing counts for as long as anybody holds it, so nobody has to report its end.
#[derive(Default)]
pub struct Ledger {
    entries: Vec<Entry>,
}

/// Stands for bytes that are in no `Arc` of their own.
pub type Token = Arc<()>;

impl Ledger {
    /// False if the user has no room for it. What it `replaces` does not count against it.
    #[must_use]
    pub fn enter<T: Any + Send + Sync>(
        &mut self,
        user: User,
        thing: &Arc<T>,
        bytes: usize,
        replaces: Option<&Arc<T>>,
    ) -> bool {
        self.entries.retain(|entry| entry.thing.strong_count() > 0);
        let bytes = bytes.max(LEAST);
        let staying = self.entries.iter().filter(|entry| !replaces.is_some_and(|it| entry.is(it)));
        if !user.has_room_for(bytes, SHARE, staying.map(|entry| (entry.user, entry.bytes))) {
            return false;
        }
        let thing: Weak<T> = Arc::downgrade(thing);
        self.entries.push(Entry { user, bytes, thing });
        true
    }

    pub fn is_of<T>(&self, user: User, thing: &Arc<T>) -> bool {
        self.entries.iter().any(|entry| entry.user == user && entry.is(thing))
    }
}

impl Entry {
    fn is<T>(&self, thing: &Arc<T>) -> bool {
        std::ptr::addr_eq(self.thing.as_ptr(), Arc::as_ptr(thing))
    }
}
