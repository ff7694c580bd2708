//! State that all users share, but that a question must not take from others.

use std::collections::VecDeque;

use super::users::User;

/// Past this, the member who has changed nothing for longest loses their own layer.
const MAX_MEMBERS: usize = 64;

/// A value as everybody has changed it, and as it would be had no other member touched it.
#[derive(Default)]
pub struct Layered<T> {
    shared: T,
    /// With the changes of root and of the user who mounted.
    trusted: T,
    /// With those, and with one member's.
    members: VecDeque<(User, T)>,
}

impl<T: Clone> Layered<T> {
    pub fn new(value: T) -> Layered<T> {
        Layered { shared: value.clone(), trusted: value, members: VecDeque::new() }
    }

    /// What the files read.
    pub fn shared(&self) -> &T {
        &self.shared
    }

    /// What holds in a question of `asker`'s, or with None on any other screen.
    pub fn for_asker(&self, asker: Option<User>) -> &T {
        let Some(asker) = asker else { return &self.shared };
        let own = self.members.iter().find(|(member, _)| *member == asker);
        own.map_or(&self.trusted, |(_, value)| value)
    }

    pub fn change(&mut self, user: User, change: impl Fn(&mut T)) {
        change(&mut self.shared);
        if user.is_member() {
            let place = self.members.iter().position(|(member, _)| *member == user);
            let own = place.and_then(|place| self.members.remove(place));
            let mut value = own.map_or_else(|| self.trusted.clone(), |(_, value)| value);
            change(&mut value);
            self.members.truncate(MAX_MEMBERS - 1);
            self.members.push_front((user, value));
        } else {
            change(&mut self.trusted);
            self.members.iter_mut().for_each(|(_, value)| change(value));
        }
    }
}
