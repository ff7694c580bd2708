//! FUSE's requests as calls on the core. This thread never waits: a reply that must is parked.

mod attributes;
mod locks;

use std::ffi::OsStr;
use std::io;
use std::os::unix::ffi::OsStrExt;
use std::sync::Arc;
use std::time::{Duration, SystemTime};

use fuser::{
    AccessFlags, BsdFileFlags, Errno, FileAttr, FileHandle, Filesystem, Generation, INodeNo,
    InitFlags, IoctlFlags, KernelConfig, LockOwner, OpenFlags, Owner, PollEvents, PollFlags,
    PollNotifier, RenameFlags, ReplyAttr, ReplyCreate, ReplyData, ReplyDirectory, ReplyEmpty,
    ReplyEntry, ReplyIoctl, ReplyLock, ReplyOpen, ReplyPoll, ReplyWrite, Request, RequestId,
    TimeOrNow, WriteFlags,
};

pub use self::attributes::Attributes;
use self::attributes::{kind, lifetimes, open_flags};
use self::locks::{lock_of, set_lock};
use super::inodes;
use super::reply::{CallId, Reply};
use super::shared::{Locked, Notify, Shared, State};
use crate::files::{self, Core, HandleId, Lock, LockMode, Node, Refusal, Span, User};

/// Small enough that one write never holds the lock for long.
const MAX_WRITE: u32 = 64 * 1024;

pub struct Fuse {
    pub shared: Arc<Shared>,
    pub attributes: Attributes,
}

fn node(inode: INodeNo) -> Result<Node, Refusal> {
    inodes::node_of(inode.0).ok_or(Refusal::quiet(libc::ENOENT))
}

fn call_id(request: &Request) -> CallId {
    CallId::Fuse(request.request_id().0)
}

fn acknowledge<T>(reply: ReplyEmpty, result: Result<T, i32>) {
    match result {
        Ok(_) => reply.ok(),
        Err(errno) => reply.error(Errno::from_i32(errno)),
    }
}

impl Fuse {
    fn user(&self, request: &Request) -> User {
        User::new(request.uid().unwrap_or(self.attributes.uid), self.attributes.uid)
    }

    /// Locks the core for a request's user.
    fn lock(&self, request: &Request) -> Locked<'_> {
        let mut locked = self.shared.lock();
        locked.state.core.set_caller(self.user(request));
        locked
    }

    /// For a call that never waits.
    fn call<T>(
        &self,
        request: &Request,
        work: impl FnOnce(&mut State) -> Result<T, Refusal>,
    ) -> Result<T, i32> {
        let mut locked = self.lock(request);
        let result = work(&mut locked.state);
        locked.unlock();
        result.map_err(|refusal| refusal.errno)
    }

    fn reply_entry(
        &self,
        request: &Request,
        reply: ReplyEntry,
        find: impl FnOnce(&mut Core) -> Result<Node, Refusal>,
    ) {
        let found = self.call(request, |state| {
            let node = find(&mut state.core)?;
            let inode =
                state.inodes.look_up(request.pid(), node).ok_or(Refusal::quiet(libc::ENOENT))?;
            // The kernel does not keep an alias's attributes, so `stat` never gives this number.
            let attr =
                FileAttr { ino: INodeNo(inode), ..self.attributes.of(&mut state.core, node) };
            Ok((lifetimes(node, inode), attr))
        });
        match found {
            Ok(((attr_time, name_time), attr)) => {
                reply.entry_with_ttls(&attr_time, &name_time, &attr, Generation(0))
            }
            Err(errno) => reply.error(Errno::from_i32(errno)),
        }
    }

    fn reply_attr(
        &self,
        request: &Request,
        inode: INodeNo,
        reply: ReplyAttr,
        change: impl FnOnce(&mut Core, Node) -> Result<(), Refusal>,
    ) {
        let found = self.call(request, |State { core, inodes, .. }| {
            let node = node(inode)?;
            change(core, node)?;
            let mut attr = self.attributes.of(core, node);
            if let Some(size) = inodes.follower(inode.0).and_then(|id| core.size_for(id)) {
                attr.size = size;
                attr.blocks = size.div_ceil(512);
            }
            Ok((lifetimes(node, inode.0).0, attr))
        });
        match found {
            Ok((time, attr)) => reply.attr(&time, &attr),
            Err(errno) => reply.error(Errno::from_i32(errno)),
        }
    }
}

impl Filesystem for Fuse {
    fn init(&mut self, _: &Request, config: &mut KernelConfig) -> io::Result<()> {
        // Without it, truncation comes as a SETATTR, which works too.
        _ = config.add_capabilities(InitFlags::FUSE_ATOMIC_O_TRUNC);
        // The kernel's own locks would not hold between the aliases of a file.
        _ = config.add_capabilities(InitFlags::FUSE_FLOCK_LOCKS);
        _ = config.add_capabilities(InitFlags::FUSE_POSIX_LOCKS);
        _ = config.set_max_write(MAX_WRITE);
        // A close is sent in the background, and must not fall behind the calls after it.
        _ = config.set_max_background(2048);
        Ok(())
    }

    fn interrupt(&self, _: &Request, request: RequestId) -> Result<(), Errno> {
        self.shared.call(|state| state.interrupt(CallId::Fuse(request.0)));
        Ok(())
    }

    fn lookup(&self, request: &Request, dir: INodeNo, name: &OsStr, reply: ReplyEntry) {
        self.reply_entry(request, reply, |core| core.lookup(node(dir)?, name.as_bytes()));
    }

    fn getattr(&self, request: &Request, inode: INodeNo, _: Option<FileHandle>, reply: ReplyAttr) {
        self.reply_attr(request, inode, reply, |_, _| Ok(()));
    }

    /// Only a size means anything. `touch` and `cp -p` set the rest, and must not fail.
    fn setattr(
        &self,
        request: &Request,
        inode: INodeNo,
        _mode: Option<u32>,
        _uid: Option<u32>,
        _gid: Option<u32>,
        size: Option<u64>,
        _atime: Option<TimeOrNow>,
        _mtime: Option<TimeOrNow>,
        _ctime: Option<SystemTime>,
        handle: Option<FileHandle>,
        _crtime: Option<SystemTime>,
        _chgtime: Option<SystemTime>,
        _bkuptime: Option<SystemTime>,
        _flags: Option<BsdFileFlags>,
        _kill_suid_gid: bool,
        reply: ReplyAttr,
    ) {
        self.reply_attr(request, inode, reply, |core, node| {
            size.map_or(Ok(()), |size| {
                core.truncate(node, handle.map(|handle| HandleId(handle.0)), size)
            })
        });
    }

    fn access(&self, _: &Request, inode: INodeNo, mask: AccessFlags, reply: ReplyEmpty) {
        let is_allowed =
            node(inode).is_ok_and(|node| mask.bits() & !i32::from(node.entry().mode() >> 6) == 0);
        acknowledge(reply, is_allowed.then_some(()).ok_or(libc::EACCES));
    }

    fn mkdir(
        &self,
        request: &Request,
        dir: INodeNo,
        name: &OsStr,
        _mode: u32,
        _umask: u32,
        _: Owner,
        reply: ReplyEntry,
    ) {
        self.reply_entry(request, reply, |core| core.mkdir(node(dir)?, name.as_bytes()));
    }

    fn unlink(&self, request: &Request, dir: INodeNo, name: &OsStr, reply: ReplyEmpty) {
        let removed = self.call(request, |State { core, inodes, .. }| {
            let (dir, name) = (node(dir)?, name.as_bytes());
            core.remove(dir, name)?;
            if let Ok(node) = core.lookup(dir, name) {
                inodes.removed_in_vain(request.pid(), node);
            }
            Ok(())
        });
        acknowledge(reply, removed);
    }

    fn rmdir(&self, request: &Request, dir: INodeNo, name: &OsStr, reply: ReplyEmpty) {
        self.unlink(request, dir, name, reply);
    }

    fn rename(
        &self,
        request: &Request,
        dir: INodeNo,
        name: &OsStr,
        new_dir: INodeNo,
        new_name: &OsStr,
        flags: RenameFlags,
        _: Option<Owner>,
        reply: ReplyEmpty,
    ) {
        // The kernel itself sees to it that nothing is replaced. It takes EINVAL for a flag that is unknown.
        if !RenameFlags::RENAME_NOREPLACE.contains(flags) {
            return reply.error(Errno::EINVAL);
        }
        let renamed = self.call(request, |State { core, .. }| {
            core.rename(node(dir)?, name.as_bytes(), node(new_dir)?, new_name.as_bytes())
        });
        acknowledge(reply, renamed);
    }

    fn create(
        &self,
        request: &Request,
        dir: INodeNo,
        name: &OsStr,
        _mode: u32,
        _umask: u32,
        flags: i32,
        _: bool,
        _: Owner,
        reply: ReplyCreate,
    ) {
        let created = self.call(request, |State { core, .. }| {
            let node = core.create(node(dir)?, name.as_bytes())?;
            Ok((core.open(node, flags)?, node, self.attributes.of(core, node)))
        });
        match created {
            Ok((id, node, attr)) => reply.created(
                &Duration::ZERO,
                &attr,
                Generation(0),
                FileHandle(id.0),
                open_flags(node),
            ),
            Err(errno) => reply.error(Errno::from_i32(errno)),
        }
    }

    fn open(
        &self,
        request: &Request,
        inode: INodeNo,
        flags: OpenFlags,
        _kill_suid_gid: bool,
        reply: ReplyOpen,
    ) {
        let opened = self.call(request, |State { core, inodes, .. }| {
            let node = node(inode)?;
            let writes = flags.0 & libc::O_ACCMODE != libc::O_RDONLY;
            if inodes.sends_back(request.pid(), node, core.might_queue(node, writes)) {
                return Err(Refusal::quiet(libc::ESTALE));
            }
            let id = core.open(node, flags.0)?;
            inodes.opened(request.pid(), inode.0, node, id);
            Ok((id, node))
        });
        match opened {
            Ok((id, node)) => reply.opened(FileHandle(id.0), open_flags(node)),
            Err(errno) => reply.error(Errno::from_i32(errno)),
        }
    }

    fn read(
        &self,
        request: &Request,
        inode: INodeNo,
        handle: FileHandle,
        offset: u64,
        size: u32,
        flags: OpenFlags,
        owner: Option<LockOwner>,
        reply: ReplyData,
    ) {
        // A read without an owner is the page cache's, for `sendfile`. Refused, the caller falls
        // back on `read`, and no key is taken for a page that nobody looks at.
        if owner.is_none() && node(inode).is_ok_and(|node| node.entry().waits()) {
            return reply.error(Errno::EINVAL);
        }
        let nonblocking = flags.0 & libc::O_NONBLOCK != 0;
        let mut locked = self.lock(request);
        let outcome =
            locked.state.core.read(HandleId(handle.0), offset, size as usize, nonblocking);
        locked.answer(call_id(request), outcome, Reply::Data(reply));
    }

    fn write(
        &self,
        request: &Request,
        _: INodeNo,
        handle: FileHandle,
        offset: u64,
        bytes: &[u8],
        _: WriteFlags,
        flags: OpenFlags,
        _: Option<LockOwner>,
        reply: ReplyWrite,
    ) {
        let nonblocking = flags.0 & libc::O_NONBLOCK != 0;
        let mut locked = self.lock(request);
        let written = locked.state.core.write_with(HandleId(handle.0), offset, bytes, nonblocking);
        let count = written.as_ref().map_or(0, |written| written.count as u32);
        let outcome = written.map(|written| written.outcome());
        locked.answer(call_id(request), outcome, Reply::Written(reply, count));
    }

    /// Comes with each `close(2)`, which ends the process's record locks on the file. It can fall
    /// between two writes, so it ends nothing else.
    fn flush(
        &self,
        request: &Request,
        _: INodeNo,
        handle: FileHandle,
        owner: LockOwner,
        reply: ReplyEmpty,
    ) {
        let span = Span::whole(files::LockOwner::Record(owner.0));
        _ = self.call(request, |state| state.core.unlock(HandleId(handle.0), span));
        reply.ok();
    }

    fn release(
        &self,
        _: &Request,
        inode: INodeNo,
        handle: FileHandle,
        _: OpenFlags,
        _: Option<LockOwner>,
        _flush: bool,
        reply: ReplyEmpty,
    ) {
        self.shared.call(|state| {
            state.inodes.closed(inode.0, HandleId(handle.0));
            state.close(HandleId(handle.0));
        });
        reply.ok();
    }

    fn fsync(
        &self,
        request: &Request,
        _: INodeNo,
        handle: FileHandle,
        _datasync: bool,
        reply: ReplyEmpty,
    ) {
        let mut locked = self.lock(request);
        let outcome = locked.state.core.fsync(HandleId(handle.0));
        locked.answer(call_id(request), outcome, Reply::Empty(reply));
    }

    fn flock(
        &self,
        request: &Request,
        _: INodeNo,
        handle: FileHandle,
        _: LockOwner,
        kind: i32,
        pid: u32,
        may_wait: bool,
        reply: ReplyEmpty,
    ) {
        let span = Span::whole(files::LockOwner::Flock(handle.0));
        let mut locked = self.lock(request);
        let outcome = set_lock(&mut locked.state.core, handle, span, kind, pid, may_wait);
        locked.answer(call_id(request), outcome, Reply::Empty(reply));
    }

    fn setlk(
        &self,
        request: &Request,
        _: INodeNo,
        handle: FileHandle,
        owner: LockOwner,
        first: u64,
        last: u64,
        kind: i32,
        pid: u32,
        may_wait: bool,
        reply: ReplyEmpty,
    ) {
        let span = Span { owner: files::LockOwner::Record(owner.0), first, last };
        let mut locked = self.lock(request);
        let outcome = set_lock(&mut locked.state.core, handle, span, kind, pid, may_wait);
        locked.answer(call_id(request), outcome, Reply::Empty(reply));
    }

    fn getlk(
        &self,
        request: &Request,
        _: INodeNo,
        handle: FileHandle,
        owner: LockOwner,
        first: u64,
        last: u64,
        kind: i32,
        pid: u32,
        reply: ReplyLock,
    ) {
        let span = Span { owner: files::LockOwner::Record(owner.0), first, last };
        let found = lock_of(span, kind, pid).map_or(Ok(None), |wanted| {
            self.call(request, |state| state.core.lock_in_the_way(HandleId(handle.0), wanted))
        });
        match found {
            Ok(Some(Lock { span, mode, pid })) => {
                let kind = if mode == LockMode::Shared { libc::F_RDLCK } else { libc::F_WRLCK };
                reply.locked(span.first, span.last, kind, pid);
            }
            Ok(None) => reply.locked(first, last, libc::F_UNLCK, 0),
            Err(errno) => reply.error(Errno::from_i32(errno)),
        }
    }

    fn opendir(&self, request: &Request, inode: INodeNo, _: OpenFlags, reply: ReplyOpen) {
        let mut locked = self.lock(request);
        let outcome = node(inode).and_then(|dir| locked.state.core.open_dir(dir));
        locked.answer(call_id(request), outcome, Reply::Directory(reply));
    }

    fn readdir(
        &self,
        request: &Request,
        inode: INodeNo,
        _: FileHandle,
        offset: u64,
        mut reply: ReplyDirectory,
    ) {
        let listed = self.call(request, |State { core, .. }| {
            node(inode).map(|dir| (dir, core.parent(dir), core.list(dir)))
        });
        let (dir, parent, mut files) = match listed {
            Ok(listed) => listed,
            Err(errno) => return reply.error(Errno::from_i32(errno)),
        };
        // A file's position comes from its inode, so that removing one skips no other.
        let position = |node: Node| node.inode() + 2;
        files.sort_by_key(|file| position(file.1));
        let dots = [(1, ".".to_owned(), dir), (2, "..".to_owned(), parent)];
        let entries = dots
            .into_iter()
            .chain(files.into_iter().map(|(name, node)| (position(node), name, node)));
        for (position, name, node) in entries.filter(|entry| entry.0 > offset) {
            if reply.add(INodeNo(node.inode()), position, kind(node), name) {
                break;
            }
        }
        reply.ok();
    }

    fn ioctl(
        &self,
        _: &Request,
        _: INodeNo,
        _: FileHandle,
        _: IoctlFlags,
        _: u32,
        _: &[u8],
        _: u32,
        reply: ReplyIoctl,
    ) {
        reply.error(Errno::ENOTTY);
    }

    fn poll(
        &self,
        _: &Request,
        _: INodeNo,
        handle: FileHandle,
        notifier: PollNotifier,
        wanted: PollEvents,
        flags: PollFlags,
        reply: ReplyPoll,
    ) {
        let notify: Notify = Arc::new(move || _ = notifier.clone().notify());
        let notify = flags.contains(PollFlags::FUSE_POLL_SCHEDULE_NOTIFY).then_some(notify);
        match self.shared.call(|state| state.poll(HandleId(handle.0), wanted.bits() as i16, notify))
        {
            Ok(events) => reply.poll(PollEvents::from_bits_truncate(events as u32)),
            Err(refusal) => reply.error(Errno::from_i32(refusal.errno)),
        }
    }
}
