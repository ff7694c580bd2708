//! Who decodes next. Each user has a lane for small pictures, which so never wait for a photo. Large
//! ones share two lanes, the members' and the others', which bounds the memory.

use super::decoding::Decoding;
use super::ledger::Token;
use crate::files::tree::node::Node;
use crate::panel::{ClientId, User, WriteNumber};

#[derive(Clone, Copy, PartialEq, Eq)]
enum Lane {
    Small(User),
    Large { is_of_members: bool },
}

pub struct Entry {
    pub number: WriteNumber,
    pub client: ClientId,
    pub node: Node,
    pub user: User,
    /// A later write has taken effect, or this one has been given up.
    pub is_overtaken: bool,
    lane: Lane,
    /// None while it runs.
    waiting: Option<Decoding>,
    _bytes: Token,
}

#[derive(Default)]
pub struct Queue {
    entries: Vec<Entry>,
}

impl Queue {
    pub fn add(
        &mut self,
        client: ClientId,
        node: Node,
        user: User,
        decoding: Decoding,
        bytes: Token,
    ) {
        let large = Lane::Large { is_of_members: user.is_member() };
        self.entries.push(Entry {
            number: decoding.number,
            client,
            node,
            user,
            is_overtaken: false,
            lane: if decoding.is_large() { large } else { Lane::Small(user) },
            waiting: Some(decoding),
            _bytes: bytes,
        });
    }

    pub fn has(&self, number: WriteNumber) -> bool {
        self.entries.iter().any(|entry| entry.number == number)
    }

    pub fn files(&self) -> impl Iterator<Item = Node> {
        self.entries.iter().map(|entry| entry.node)
    }

    /// The first of each lane that is free.
    pub fn start(&mut self) -> Vec<Decoding> {
        let running = self.entries.iter().filter(|entry| entry.waiting.is_none());
        let mut busy: Vec<Lane> = running.map(|entry| entry.lane).collect();
        let mut started = Vec::new();
        for entry in &mut self.entries {
            if !busy.contains(&entry.lane) {
                busy.push(entry.lane);
                started.extend(entry.waiting.take());
            }
        }
        started
    }

    /// Its user's other pictures go to the back, so that users take turns.
    pub fn end(&mut self, number: WriteNumber) -> Option<Entry> {
        let ended = self.entries.extract_if(.., |entry| entry.number == number).next()?;
        self.entries.sort_by_key(|entry| entry.user == ended.user);
        Some(ended)
    }

    /// Notes that the write `number` has changed a file, so that no earlier one undoes that.
    pub fn overtake(&mut self, node: Node, number: WriteNumber) {
        for entry in &mut self.entries {
            entry.is_overtaken |=
                entry.node.canonical() == node.canonical() && entry.number < number;
        }
    }

    pub fn give_up(&mut self, number: WriteNumber) {
        self.entries.retain(|entry| entry.number != number || entry.waiting.is_none());
        for entry in &mut self.entries {
            entry.is_overtaken |= entry.number == number;
        }
    }
}
