//! The calls on an open file, from `open` to `close`.

use super::chardev::DeviceFile;
use super::intake::Taken;
use super::locks::{Claim, Lock, LockOwner, Span};
use super::writer;
use super::writing::Writing;
use crate::files::change::Facts;
use crate::files::core::Core;
use crate::files::handles::HandleId;
use crate::files::refusal::{Refusal, Result};
use crate::files::rehearsal::no_such_file;
use crate::files::tree::content::{self, Fingerprint};
use crate::files::tree::entry::{Read, Write};
use crate::files::tree::node::Node;
use crate::files::waits::{Outcome, PendingRead, Rest, Ticket, Until};
use crate::panel::{MAX_QUEUED, User};
use crate::screen::Effort;

pub struct Written {
    pub count: usize,
    /// The write is not over before this is. It ends with the bytes that were not written after all.
    ticket: Option<Ticket>,
}

impl Written {
    pub fn outcome(&self) -> Outcome {
        self.ticket.map_or(Outcome::Done(Vec::new()), Outcome::Pending)
    }
}

impl Core {
    /// `flags` are those of `open(2)`.
    pub fn open(&mut self, node: Node, flags: i32) -> Result<HandleId> {
        let result = self.handles.open(&mut self.panel, &self.journal, node, self.caller, flags);
        let id = self.record(node, self.caller, result)?;
        if flags & libc::O_TRUNC != 0 {
            self.truncate(node, Some(id), 0)?;
        }
        Ok(id)
    }

    /// Which file a handle has open, and for whom.
    pub fn opening(&mut self, id: HandleId) -> Result<(Node, User)> {
        self.handles.get(id).map(|handle| (handle.node, handle.user))
    }

    /// Whether a new handle and an open one might find each other in a write or a sync that waits.
    pub fn might_queue(&self, node: Node, writes: bool) -> bool {
        let meets = || self.handles.any_writer_on(node) || (writes && self.handles.any_on(node));
        (node.entry().writes_wait() && meets()) || self.waits.is_syncing(node)
    }

    /// The size of a file that grows, as one handle sees it.
    pub fn size_for(&self, id: HandleId) -> Option<u64> {
        Some(self.journal.size_for(self.handles.follower(id)?))
    }

    /// Makes a call for a handle's opener, and records its refusal.
    fn on_handle<T>(
        &mut self,
        id: HandleId,
        call: impl FnOnce(&mut Core, Node, User) -> Result<T>,
    ) -> Result<T> {
        let (node, user) = self.opening(id)?;
        let result = call(self, node, user);
        self.record(node, user, result)
    }

    pub fn read(
        &mut self,
        id: HandleId,
        offset: u64,
        size: usize,
        nonblocking: bool,
    ) -> Result<Outcome> {
        self.on_handle(id, |core, node, user| {
            match core.try_read(PendingRead { id, size }, offset)? {
                Ok(bytes) => Ok(Outcome::Done(bytes)),
                Err(until @ (Until::Measured(..) | Until::Shot(..))) => {
                    core.wait(node, user, until)
                }
                Err(_) if nonblocking => Err(Refusal::quiet(libc::EAGAIN)),
                Err(until) => core.wait(node, user, until).inspect(|_| {
                    if node.entry().reads_keys() {
                        core.panel.keys.note_use();
                    }
                }),
            }
        })
    }

    /// The bytes, or what to wait for.
    fn try_read(
        &mut self,
        read: PendingRead,
        offset: u64,
    ) -> Result<std::result::Result<Vec<u8>, Until>> {
        let Core { panel, journal, handles, .. } = self;
        let (PendingRead { id, size }, handle) = (read, handles.get(read.id)?);
        let (node, user) = (handle.node, handle.user);
        panel.screens.check_privacy(node.screen_id(), user)?;
        let starts_again = offset == 0 || (!handle.has_snapshot() && !node.entry().waits());
        match node.entry().read {
            Read::No => return Err(Refusal::new(libc::EACCES, "this file can only be written")),
            Read::Keys | Read::KeyEvents => {
                return Ok(handle.read_key(panel, size).ok_or(Until::Key(read)));
            }
            Read::Raw => {
                let mut raw = panel.raw_mut();
                if !raw.is_ready(id.client()) {
                    raw.fetch(size)?;
                }
                return Ok(raw.read(id.client(), size)?.ok_or(Until::RawInput(read)));
            }
            _ if !starts_again => {}
            Read::NextKey => match handle.read_key(panel, usize::MAX) {
                Some(line) => handle.set_snapshot(line, None),
                None => return Ok(Err(Until::NextKey(read))),
            },
            Read::Temperature => {
                let device = panel.thermometers.device(node.index);
                let device = device.ok_or(Refusal::quiet(libc::ENOENT))?;
                panel.measure(device, user)?;
                return Ok(Err(Until::Measured(read, device)));
            }
            _ if content::known_size(panel, node).is_some() => {
                handle.drop_snapshot();
                return Ok(Err(Until::Shot(read, offset)));
            }
            _ => {
                let seen = content::fingerprint(panel, journal, node, user);
                handle.set_snapshot(content::bytes(panel, journal, node, user), Some(seen));
            }
        }
        let handle = handles.get(id)?;
        Ok(Ok(match &mut handle.follower {
            Some(follower) => journal.read(follower, offset, size),
            None => handle.read_snapshot(offset, size),
        }))
    }

    pub fn write(&mut self, id: HandleId, offset: u64, bytes: &[u8]) -> Result<Written> {
        self.write_with(id, offset, bytes, false)
    }

    /// A write that finds no room waits for it, as on a pipe, unless it is `nonblocking`. So does one
    /// that is too much work for one turn.
    pub fn write_with(
        &mut self,
        id: HandleId,
        offset: u64,
        bytes: &[u8],
        nonblocking: bool,
    ) -> Result<Written> {
        // A display of characters has no line that is much work.
        let has_pixels = Facts::of(&self.panel).matrix().is_some();
        let effort = if has_pixels { Effort::TURN } else { Effort::UNLIMITED };
        self.write_within(effort, id, offset, bytes, nonblocking)
    }

    fn write_within(
        &mut self,
        effort: Effort,
        id: HandleId,
        offset: u64,
        bytes: &[u8],
        nonblocking: bool,
    ) -> Result<Written> {
        self.on_handle(id, |core, node, user| {
            core.panel.screens.check_access(node.screen_id(), user)?;
            let (writer, mut writing) = core.writer(id).ok_or(Refusal::quiet(libc::EBADF))?;
            writing.effort = effort;
            let Taken { count: taken, jobs } = writer.write(&mut writing, offset, bytes)?;
            let waits_for = if writing.effort.is_spent() { Until::Turn } else { Until::Room };
            let mut written = Written { count: taken, ticket: None };
            let number = writing.request.number;
            if core.writes.decodings.has(number) {
                let ticket = core.waits.add(&core.panel, node, user, Until::Decoded(number));
                written.ticket =
                    Some(ticket.inspect_err(|_| core.writes.decodings.give_up(number))?);
            }
            if !jobs.is_empty() {
                written.ticket =
                    Some(core.waits.add(&core.panel, node, user, Until::Jobs(jobs))?);
            }
            if taken == bytes.len() || (nonblocking && taken > 0) {
                return Ok(written);
            }
            if nonblocking {
                return Err(no_room(node));
            }
            let count = bytes.len().min(taken + core.waits.room_for_rest(user));
            let bytes = bytes[taken..count].to_vec();
            let rest = Rest { id, bytes, taken: 0, had_begun: taken > 0 };
            match core.waits.add(&core.panel, node, user, waits_for(rest)) {
                Err(_) if taken > 0 => Ok(written),
                ticket => Ok(Written { count, ticket: Some(ticket?) }),
            }
        })
    }

    /// `truncate(2)`, or with a handle `ftruncate(2)`.
    pub fn truncate(&mut self, node: Node, handle: Option<HandleId>, size: u64) -> Result<()> {
        match handle {
            Some(id) => self.on_handle(id, |core, node, user| {
                core.panel.screens.check_access(node.screen_id(), user)?;
                let Some((writer, mut writing)) = core.writer(id) else { return Ok(()) };
                writer.truncate(&mut writing, size)
            }),
            None if size == 0 => {
                self.open(node, libc::O_WRONLY | libc::O_TRUNC).and_then(|id| self.close(id))
            }
            None => Ok(()),
        }
    }

    /// Waits until what was written has been sent or overtaken.
    pub fn fsync(&mut self, id: HandleId) -> Result<Outcome> {
        self.panel.screens.stop_gathering(id.client());
        self.panel.stop_lingering();
        self.on_handle(id, |core, node, user| {
            if core.panel.connection.raw_holder() == Some(id.client()) {
                return core.wait(node, user, Until::RawSent);
            }
            if !node.entry().is_writable() {
                return Ok(Outcome::Done(Vec::new()));
            }
            core.panel.screens.check_privacy(node.screen_id(), user)?;
            if let Some((writer, mut writing)) = core.writer(id) {
                writer.sync(&mut writing)?;
            }
            let mark = core.panel.connection.mark_for_sync()?;
            core.wait(node, user, Until::Sent(mark))
        })
    }

    /// `flock(2)`, or `F_SETLK` and `F_SETLKW`.
    pub fn lock(&mut self, id: HandleId, lock: Lock, nonblocking: bool) -> Result<Outcome> {
        self.on_handle(id, |core, node, user| {
            let (locks, claim) =
                (&mut core.handles.locks, Claim { lock, client: id.client(), user });
            if let LockOwner::Flock(_) = lock.span.owner {
                // As in the kernel, the old lock goes even if the new one cannot be had.
                locks.release(node, lock.span, user)?;
            }
            if locks.take(node, claim)? {
                Ok(Outcome::Done(Vec::new()))
            } else if nonblocking {
                Err(Refusal::quiet(libc::EWOULDBLOCK))
            } else if locks.would_deadlock(node, lock, core.waits.for_locks()) {
                Err(Refusal::quiet(libc::EDEADLK))
            } else {
                core.wait(node, user, Until::Locked(claim))
            }
        })
    }

    pub fn unlock(&mut self, id: HandleId, span: Span) -> Result<()> {
        self.on_handle(id, |core, node, user| core.handles.locks.release(node, span, user))
    }

    /// `F_GETLK`.
    pub fn lock_in_the_way(&mut self, id: HandleId, wanted: Lock) -> Result<Option<Lock>> {
        let (node, _) = self.opening(id)?;
        Ok(self.handles.locks.in_the_way(node, wanted).min_by_key(|held| held.span.first))
    }

    pub fn fingerprint(&self, node: Node, user: User) -> Fingerprint {
        content::fingerprint(&self.panel, &self.journal, node, user)
    }

    /// The `poll(2)` events that hold now. With the file's fingerprint, a change is one of them.
    pub fn poll(&mut self, id: HandleId, content: Option<Fingerprint>) -> Result<i16> {
        const IN: i16 = libc::POLLIN | libc::POLLRDNORM;
        const OUT: i16 = libc::POLLOUT | libc::POLLWRNORM;
        const CHANGED: i16 = libc::POLLPRI | libc::POLLERR;
        let (panel, handle) = (&mut self.panel, self.handles.get(id)?);
        if let Some(keys) = &handle.keys {
            panel.keys.note_use();
            return Ok(IN * i16::from(keys.is_ready(panel)));
        }
        let entry = handle.node.entry();
        let can_read = !matches!(entry.read, Read::Raw) || panel.raw_mut().is_ready(id.client());
        let can_write = writer::has_room(panel, handle.node, handle.user);
        let has_changed = entry.has_content() && content.is_some_and(|now| handle.has_changed(now));
        Ok((IN * i16::from(can_read))
            | (OUT * i16::from(can_write))
            | (CHANGED * i16::from(has_changed)))
    }

    /// What is refused only now is in `errors`, since the kernel takes no answer to a close.
    pub fn close(&mut self, id: HandleId) -> Result<()> {
        let handle = self.handles.remove(id)?;
        let (node, user, now) = (handle.node, handle.user, self.panel.now());
        if handle.keys.is_some() {
            self.panel.keys.close(id.client(), now);
        }
        self.panel.screens.stop_gathering(id.client());
        let Some(writer) = handle.writer else { return Ok(()) };
        let result = writer.close(&mut Writing::new(&mut self.panel, &mut self.writes, node, user));
        self.record(node, user, result)
    }

    /// Writes a whole file, as an option at start does. That must never save anything.
    pub fn preset(&mut self, path: &str, value: impl AsRef<[u8]>) -> Result<()> {
        self.write_preset(path, value.as_ref(), libc::O_TRUNC)
    }

    /// The same, as with `>>`.
    pub fn add_to_preset(&mut self, path: &str, value: &[u8]) -> Result<()> {
        self.write_preset(path, value, libc::O_APPEND)
    }

    fn write_preset(&mut self, path: &str, value: &[u8], flag: i32) -> Result<()> {
        let node = self.resolve(path).map_err(|refusal| match refusal.errno {
            libc::ENOENT => no_such_file(),
            _ => refusal,
        })?;
        node.entry().check_preset()?;
        let id = self.open(node, libc::O_WRONLY | flag)?;
        let written = self.write_within(Effort::UNLIMITED, id, 0, value, false);
        let closed = self.close(id);
        self.decode_all().and(written).and(closed)
    }

    /// Opens the character device. `flags` are those of `open(2)`.
    pub fn open_device(&mut self, flags: i32) -> Result<DeviceFile> {
        let mut open = |path| self.resolve(path).and_then(|node| self.open(node, libc::O_RDONLY));
        let access = flags & libc::O_ACCMODE;
        let keys =
            if access == libc::O_WRONLY { Err(Refusal::quiet(libc::EBADF)) } else { open("keys") };
        match keys {
            Ok(id) => Ok(DeviceFile::new(id, None)),
            Err(refusal) if access == libc::O_RDONLY => Err(refusal),
            Err(refusal) => Ok(DeviceFile::new(open("text")?, Some(refusal))),
        }
    }

    pub fn read_device(
        &mut self,
        file: &DeviceFile,
        size: usize,
        nonblocking: bool,
    ) -> Result<Outcome> {
        file.check_readable()?;
        self.read(file.id(), 0, size, nonblocking)
    }

    pub fn write_device(&mut self, file: &mut DeviceFile, bytes: &[u8]) -> Result<()> {
        file.write(&mut self.writing_to_main(), bytes)
    }

    /// Shows what the writer left unfinished. Its handle is then closed like any other.
    pub fn finish_device(&mut self, file: DeviceFile) -> HandleId {
        file.finish(&mut self.writing_to_main())
    }

    fn writing_to_main(&mut self) -> Writing<'_> {
        Writing::new(&mut self.panel, &mut self.writes, Node::ROOT, self.caller)
    }
}

fn no_room(node: Node) -> Refusal {
    let what = match node.entry().write {
        Write::Raw => "earlier bytes".to_owned(),
        _ => format!("{MAX_QUEUED} changes"),
    };
    Refusal::new(libc::EAGAIN, format!("{what} are waiting for the wire; poll, or drop O_NONBLOCK"))
}
