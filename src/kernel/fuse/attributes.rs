//! What the kernel is told about a file.

use std::time::{Duration, SystemTime};

use fuser::{FileAttr, FileType, FopenFlags, INodeNo};

use crate::files::{Core, Node};

const FOR_GOOD: Duration = Duration::from_secs(24 * 3600);

/// What all files of a mount have in common.
#[derive(Clone, Copy)]
pub struct Attributes {
    pub uid: u32,
    pub gid: u32,
    /// The group has access too.
    pub is_shared: bool,
    pub started: SystemTime,
}

impl Attributes {
    pub fn of(self, core: &mut Core, node: Node) -> FileAttr {
        let (size, time) = if node.entry().is_dir { (0, self.started) } else { core.stat(node) };
        FileAttr {
            ino: INodeNo(node.inode()),
            size,
            // Too few blocks would make `cp` and `tar` look for holes.
            blocks: size.div_ceil(512),
            atime: time,
            mtime: time,
            ctime: time,
            crtime: self.started,
            kind: kind(node),
            perm: node.entry().mode() & if self.is_shared { 0o770 } else { 0o700 },
            nlink: 1,
            uid: self.uid,
            gid: self.gid,
            rdev: 0,
            blksize: 4096,
            flags: 0,
        }
    }
}

pub fn kind(node: Node) -> FileType {
    if node.entry().is_dir { FileType::Directory } else { FileType::RegularFile }
}

pub fn open_flags(node: Node) -> FopenFlags {
    let stream = FopenFlags::FOPEN_NONSEEKABLE | FopenFlags::FOPEN_STREAM;
    FopenFlags::FOPEN_DIRECT_IO
        | if node.entry().is_stream() { stream } else { FopenFlags::empty() }
}

/// How long the kernel may trust a node's attributes, and its name.
pub fn lifetimes(node: Node, inode: u64) -> (Duration, Duration) {
    let name = if node.is_permanent() && inode == node.inode() { FOR_GOOD } else { Duration::ZERO };
    (if node.entry().is_dir { name } else { Duration::ZERO }, name)
}
