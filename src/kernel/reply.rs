//! The reply to a call that may have to wait.

use std::fs::File;
use std::io::Write;
use std::sync::Arc;

use fuser::{Errno, FileHandle, FopenFlags, ReplyData, ReplyEmpty, ReplyOpen, ReplyWrite};

use super::cuse_wire;

/// The kernel's id of a request. Each channel counts for itself.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum CallId {
    Fuse(u64),
    Cuse(u64),
}

pub enum Reply {
    Data(ReplyData),
    /// With the bytes that the write has taken on. It ends with those that were not written after all.
    Written(ReplyWrite, u32),
    Empty(ReplyEmpty),
    Directory(ReplyOpen),
    /// With the channel, and the request's id.
    Cuse(Arc<File>, u64),
}

impl Reply {
    /// Sends the kernel a call's bytes, or its errno.
    pub fn send(self, result: Result<Vec<u8>, i32>) {
        match (self, result) {
            // It fails only if the caller has gone.
            (Reply::Cuse(channel, id), result) => {
                _ = (&*channel).write(&cuse_wire::reply(id, result))
            }
            (Reply::Data(reply), Ok(bytes)) => reply.data(&bytes),
            (Reply::Written(reply, count), Ok(rest)) => {
                reply.written(count.saturating_sub(rest.len() as u32))
            }
            (Reply::Empty(reply), Ok(_)) => reply.ok(),
            (Reply::Directory(reply), Ok(_)) => reply.opened(FileHandle(0), FopenFlags::empty()),
            (Reply::Data(reply), Err(errno)) => reply.error(Errno::from_i32(errno)),
            (Reply::Written(reply, _), Err(errno)) => reply.error(Errno::from_i32(errno)),
            (Reply::Empty(reply), Err(errno)) => reply.error(Errno::from_i32(errno)),
            (Reply::Directory(reply), Err(errno)) => reply.error(Errno::from_i32(errno)),
        }
    }
}
