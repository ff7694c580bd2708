//! The open files.

pub(super) mod access;
pub(super) mod chardev;
pub(super) mod intake;
pub(super) mod keys;
pub(super) mod locks;
pub(super) mod order;
pub(super) mod writer;
pub(super) mod writing;

use std::collections::HashMap;
use std::sync::Arc;

use self::keys::KeyReader;
use self::locks::Locks;
use self::writer::Writer;
use super::journal::{Follower, Journal};
use super::pictures::ledger::Ledger;
use super::refusal::{Refusal, Result};
use super::tree::content::Fingerprint;
use super::tree::entry::{Read, Special};
use super::tree::node::Node;
use crate::panel::{ClientId, KeyFilter, Panel, User};

/// For each user.
const MAX_HANDLES: usize = 1024;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct HandleId(pub u64);

impl HandleId {
    pub(super) fn client(self) -> ClientId {
        ClientId(self.0)
    }
}

pub struct Handle {
    pub node: Node,
    pub user: User,
    pub writer: Option<Writer>,
    pub keys: Option<KeyReader>,
    pub follower: Option<Follower>,
    /// What the last read from offset 0 found. Later offsets come from here, so no value is torn.
    snapshot: Option<Arc<Vec<u8>>>,
    /// What `poll` compares with, and whether the content has differed from it since.
    seen: Option<Fingerprint>,
    has_changed: bool,
}

impl Handle {
    pub fn has_snapshot(&self) -> bool {
        self.snapshot.is_some()
    }

    pub fn set_snapshot(&mut self, content: impl Into<Arc<Vec<u8>>>, seen: Option<Fingerprint>) {
        self.snapshot = Some(content.into());
        self.seen = seen;
        self.has_changed = false;
    }

    pub fn drop_snapshot(&mut self) {
        self.snapshot = None;
    }

    pub fn read_snapshot(&self, offset: u64, size: usize) -> Vec<u8> {
        let snapshot = self.snapshot.as_deref().map_or(&[][..], Vec::as_slice);
        let rest =
            usize::try_from(offset).ok().and_then(|at| snapshot.get(at..)).unwrap_or_default();
        rest[..rest.len().min(size)].to_vec()
    }

    /// Whether the content has changed since the last read, or else since the first poll.
    pub fn has_changed(&mut self, content: Fingerprint) -> bool {
        self.has_changed |= *self.seen.get_or_insert(content) != content;
        self.has_changed
    }

    /// At most one line. It is empty at the end of the file, and None if the reader must wait.
    pub fn read_key(&mut self, panel: &mut Panel, size: usize) -> Option<Vec<u8>> {
        self.keys.as_mut().map_or(Some(Vec::new()), |keys| keys.read(panel, size))
    }
}

#[derive(Default)]
pub struct Handles {
    open: HashMap<HandleId, Handle>,
    last_id: u64,
    pub locks: Locks,
    /// The snapshots of a display of pixels are large.
    pub screenshots: Ledger,
}

impl Handles {
    /// `flags` are those of `open(2)`.
    pub fn open(
        &mut self,
        panel: &mut Panel,
        journal: &Journal,
        node: Node,
        user: User,
        flags: i32,
    ) -> Result<HandleId> {
        let (entry, can_write) = (node.entry(), flags & libc::O_ACCMODE != libc::O_RDONLY);
        panel.screens.check_access(node.screen_id(), user)?;
        if entry.is_dir {
            return Err(Refusal::quiet(libc::EISDIR));
        }
        if can_write {
            entry.check_writable()?;
        }
        if !can_write && !entry.is_readable() {
            return Err(Refusal::new(libc::EACCES, "this file can only be written"));
        }
        if !user.has_room(MAX_HANDLES, self.open.values().map(|handle| handle.user)) {
            let sentence = format!("{MAX_HANDLES} files are open already; close some");
            return Err(Refusal::new(libc::ENFILE, sentence));
        }

        let node = match user {
            User::Member(uid) if entry.special == Special::PerUser => Node { index: uid, ..node },
            _ => node,
        };
        self.last_id += 1;
        let id = HandleId(self.last_id);
        let mut keys = None;
        if entry.reads_keys() {
            let screen = (node.screen != 0).then(|| node.screen_id());
            let wants_releases = matches!(entry.read, Read::KeyEvents);
            let filter = KeyFilter { screen, wants_releases, user };
            panel.open_keys(id.client(), filter)?;
            keys = Some(KeyReader::new(id.client(), filter));
        }
        let handle = Handle {
            node,
            user,
            writer: Writer::open(panel, id.client(), node, user, flags)?,
            keys,
            follower: node.grows().then(|| journal.follow()),
            snapshot: None,
            seen: None,
            has_changed: false,
        };
        self.open.insert(id, handle);
        Ok(id)
    }

    pub fn get(&mut self, id: HandleId) -> Result<&mut Handle> {
        self.open.get_mut(&id).ok_or(Refusal::quiet(libc::EBADF))
    }

    pub fn remove(&mut self, id: HandleId) -> Result<Handle> {
        let handle = self.open.remove(&id).ok_or(Refusal::quiet(libc::EBADF))?;
        self.locks.close(handle.node, id.client());
        Ok(handle)
    }

    pub fn follower(&self, id: HandleId) -> Option<&Follower> {
        self.open.get(&id)?.follower.as_ref()
    }

    pub fn files(&self) -> impl Iterator<Item = Node> {
        self.open.values().map(|handle| handle.node)
    }

    pub fn any_on(&self, node: Node) -> bool {
        self.open.values().any(|handle| handle.node == node)
    }

    pub fn any_writer_on(&self, node: Node) -> bool {
        self.open.values().any(|handle| handle.node == node && handle.writer.is_some())
    }
}
