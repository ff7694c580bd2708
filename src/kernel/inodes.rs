//! Which of the kernel's inodes a caller gets for a file.
//!
//! The kernel locks an inode during a write or an `fsync`. Another write waits for that lock, and on
//! many kernels a close does too, and such a caller is neither seen here nor can be killed. So an
//! open whose handle might have to queue there, or make another queue, is answered with `ESTALE`.
//! The kernel then looks the name up once more, and that thread gets an *alias*: another inode for
//! the same file. `stat` gives the file's own number for all of them.

use std::collections::{HashMap, VecDeque};

use crate::files::{HandleId, Node};

/// An alias has this bit, and a serial number where a screen's files have the screen.
const ALIAS: u64 = 1 << 63;
const SERIAL_SHIFT: u32 = 32;

pub fn node_of(inode: u64) -> Option<Node> {
    Node::from_inode(if inode & ALIAS == 0 { inode } else { inode & u64::from(u32::MAX) })
}

/// The last few threads that did something to a file.
#[derive(Default)]
struct Threads<const KEPT: usize>(VecDeque<(u32, Node)>);

impl<const KEPT: usize> Threads<KEPT> {
    fn add(&mut self, thread: u32, node: Node) {
        if self.0.len() == KEPT {
            self.0.pop_front();
        }
        self.0.push_back((thread, node));
    }

    fn take(&mut self, thread: u32, node: Node) -> bool {
        let index = self.0.iter().position(|other| *other == (thread, node));
        index.and_then(|index| self.0.remove(index)).is_some()
    }
}

#[derive(Default)]
pub struct Inodes {
    last_serial: u32,
    sent_back: Threads<4096>,
    removed_once: Threads<64>,
    removed_twice: Threads<64>,
    /// The handle on each alias of a file that grows. Its size is that handle's.
    followers: HashMap<u64, HandleId>,
}

impl Inodes {
    /// The inode for a thread that has looked a file up. None if the file must seem gone.
    pub fn look_up(&mut self, thread: u32, node: Node) -> Option<u64> {
        if self.removed_twice.take(thread, node) {
            return None;
        }
        if !node.grows() && !self.sent_back.0.contains(&(thread, node)) {
            return Some(node.inode());
        }
        self.last_serial = self.last_serial.wrapping_add(1);
        Some(ALIAS | u64::from(self.last_serial) << SERIAL_SHIFT | node.inode())
    }

    /// Whether an open must be sent back for an alias. The kernel tries again only once, and for
    /// `/dev/stdout` without a lookup. Threads of an outer namespace are all 0.
    pub fn sends_back(&mut self, thread: u32, node: Node, might_queue: bool) -> bool {
        let has_aliases = node.inode() >> SERIAL_SHIFT == 0;
        let sends_back =
            !self.sent_back.take(thread, node) && might_queue && has_aliases && thread != 0;
        if sends_back {
            self.sent_back.add(thread, node);
        }
        sends_back
    }

    /// A file was removed, but stays. `tar` then removes it again until it can create it, so
    /// after the second time it is gone for that thread's next lookup.
    pub fn removed_in_vain(&mut self, thread: u32, node: Node) {
        if self.removed_once.take(thread, node) {
            self.removed_twice.add(thread, node);
        } else {
            self.removed_once.add(thread, node);
        }
    }

    pub fn opened(&mut self, thread: u32, inode: u64, node: Node, handle: HandleId) {
        // A thread that uses the file between two removals is not trying in vain.
        self.removed_once.take(thread, node);
        if node.grows() {
            self.followers.insert(inode, handle);
        }
    }

    pub fn closed(&mut self, inode: u64, handle: HandleId) {
        if self.follower(inode) == Some(handle) {
            self.followers.remove(&inode);
        }
    }

    pub fn follower(&self, inode: u64) -> Option<HandleId> {
        self.followers.get(&inode).copied()
    }
}
