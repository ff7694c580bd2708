//! The locks of `flock(2)` and `fcntl(2)`. The kernel would keep them for each inode, and a file
//! may have several.

use std::collections::{HashMap, HashSet};

use crate::files::refusal::{Refusal, Result};
use crate::files::tree::node::Node;
use crate::panel::{ClientId, User};

/// For each user. A handle has one `flock` at most, so those need no limit of their own.
const MAX_RECORD_LOCKS: usize = 1024;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum LockMode {
    Shared,
    Exclusive,
}

/// Whose a lock is. Locks of the two kinds are never in each other's way.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum LockOwner {
    /// The handle that has called `flock`.
    Flock(u64),
    /// The kernel's id for a process, or for the open file of an `F_OFD_SETLK`.
    Record(u64),
}

impl LockOwner {
    fn is_record(self) -> bool {
        matches!(self, LockOwner::Record(_))
    }
}

/// An owner's bytes of a file, from `first` to `last` inclusive.
#[derive(Clone, Copy)]
pub struct Span {
    pub owner: LockOwner,
    pub first: u64,
    pub last: u64,
}

impl Span {
    pub fn whole(owner: LockOwner) -> Span {
        Span { owner, first: 0, last: u64::MAX }
    }

    fn overlaps(self, other: Span) -> bool {
        self.first <= other.last && other.first <= self.last
    }

    fn touches(self, other: Span) -> bool {
        self.first <= other.last.saturating_add(1) && other.first <= self.last.saturating_add(1)
    }

    /// What is left before `cut` and after it.
    fn without(self, cut: Span) -> impl Iterator<Item = Span> {
        let before =
            (self.first < cut.first).then(|| Span { last: self.last.min(cut.first - 1), ..self });
        let after =
            (self.last > cut.last).then(|| Span { first: self.first.max(cut.last + 1), ..self });
        before.into_iter().chain(after)
    }
}

#[derive(Clone, Copy)]
pub struct Lock {
    pub span: Span,
    pub mode: LockMode,
    /// For `F_GETLK` to report.
    pub pid: u32,
}

impl Lock {
    fn blocks(&self, wanted: &Lock) -> bool {
        let (own, other) = (self.span.owner, wanted.span.owner);
        own != other
            && own.is_record() == other.is_record()
            && self.span.overlaps(wanted.span)
            && [self.mode, wanted.mode].contains(&LockMode::Exclusive)
    }
}

/// A lock, with the handle through which it is asked for or held.
#[derive(Clone, Copy)]
pub struct Claim {
    pub lock: Lock,
    pub client: ClientId,
    pub user: User,
}

/// The locks that are held on each file.
#[derive(Default)]
pub struct Locks(HashMap<Node, Vec<Claim>>);

impl Locks {
    fn on(&self, node: Node) -> impl Iterator<Item = &Claim> {
        self.0.get(&node).into_iter().flatten()
    }

    /// The locks that keep `wanted` from being taken.
    pub fn in_the_way(&self, node: Node, wanted: Lock) -> impl Iterator<Item = Lock> {
        self.on(node).map(|claim| claim.lock).filter(move |held| held.blocks(&wanted))
    }

    /// False if another's lock is in the way. It replaces what its owner had on those bytes.
    pub fn take(&mut self, node: Node, mut claim: Claim) -> Result<bool> {
        let Lock { span, mode, .. } = claim.lock;
        if self.in_the_way(node, claim.lock).next().is_some() {
            return Ok(false);
        }
        let joins = |held: &Lock| {
            held.span.owner == span.owner && held.mode == mode && held.span.touches(span)
        };
        for held in self.on(node).map(|claim| claim.lock).filter(joins) {
            claim.lock.span.first = claim.lock.span.first.min(held.span.first);
            claim.lock.span.last = claim.lock.span.last.max(held.span.last);
        }
        let mut claims = self.without(node, claim.lock.span);
        claims.push(claim);
        self.replace(node, claims, span.owner, claim.user).map(|()| true)
    }

    /// It can fail only where it cuts a lock in two.
    pub fn release(&mut self, node: Node, span: Span, user: User) -> Result<()> {
        self.replace(node, self.without(node, span), span.owner, user)
    }

    /// Ends the locks that were taken through a handle.
    pub fn close(&mut self, node: Node, client: ClientId) {
        self.set(node, self.on(node).filter(|claim| claim.client != client).copied().collect());
    }

    /// Whether `wanted` would wait for an owner who, through `waiting`, waits for its own.
    pub fn would_deadlock(
        &self,
        node: Node,
        wanted: Lock,
        waiting: impl Iterator<Item = (Node, Lock)>,
    ) -> bool {
        let mut waits: HashMap<LockOwner, Vec<(Node, Lock)>> = HashMap::new();
        for (node, lock) in waiting {
            waits.entry(lock.span.owner).or_default().push((node, lock));
        }
        let mut awaited = HashSet::new();
        let mut to_follow = vec![(node, wanted)];
        while let Some((node, lock)) = to_follow.pop() {
            for holder in self.in_the_way(node, lock).map(|held| held.span.owner) {
                awaited.insert(holder);
                to_follow.extend(waits.remove(&holder).unwrap_or_default());
            }
        }
        awaited.contains(&wanted.span.owner)
    }

    /// A file's locks, less the bytes of `cut` in those of its owner.
    fn without(&self, node: Node, cut: Span) -> Vec<Claim> {
        let mut claims = Vec::new();
        for &claim in self.on(node) {
            if claim.lock.span.owner == cut.owner {
                let part = |span| Claim { lock: Lock { span, ..claim.lock }, ..claim };
                claims.extend(claim.lock.span.without(cut).map(part));
            } else {
                claims.push(claim);
            }
        }
        claims
    }

    /// Gives a file these locks, unless `user` has no room for the ones that they add.
    fn replace(&mut self, node: Node, new: Vec<Claim>, owner: LockOwner, user: User) -> Result<()> {
        if owner.is_record() && new.len() > self.on(node).count() {
            let elsewhere = self.0.iter().filter(|file| *file.0 != node).flat_map(|file| file.1);
            let records = elsewhere.chain(&new).filter(|claim| claim.lock.span.owner.is_record());
            // The new ones are counted already, so the share is one larger.
            if !user.has_room(MAX_RECORD_LOCKS + 1, records.map(|claim| claim.user)) {
                let sentence = format!("{MAX_RECORD_LOCKS} ranges are locked already; unlock some");
                return Err(Refusal::new(libc::ENOLCK, sentence));
            }
        }
        self.set(node, new);
        Ok(())
    }

    fn set(&mut self, node: Node, claims: Vec<Claim>) {
        if claims.is_empty() {
            self.0.remove(&node);
        } else {
            self.0.insert(node, claims);
        }
    }
}
