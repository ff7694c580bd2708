//! The one lock around the core, with the replies and polls that wait on it.

use std::collections::HashMap;
use std::io;
use std::os::fd::{AsFd, BorrowedFd};
use std::sync::{Arc, Mutex, PoisonError};
use std::time::Instant;

use nix::sys::eventfd::{EfdFlags, EventFd};

use super::inodes::Inodes;
use crate::files::{Core, Fingerprint, HandleId, Node, Outcome, Refusal, Ticket, User};

/// Sends the kernel the bytes that were read, or an errno.
pub type Reply = Box<dyn FnOnce(Result<Vec<u8>, i32>) + Send>;

/// Tells the kernel to poll again.
pub type Notify = Arc<dyn Fn() + Send + Sync>;

/// The kernel's id of a request. Each channel counts for itself.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Caller {
    Fuse(u64),
    Cuse(u64),
}

struct Watcher {
    wanted: i16,
    last: i16,
    notify: Notify,
}

/// One user's handles that poll one file. Its content may differ between users.
#[derive(Default)]
struct Watchers {
    handles: HashMap<HandleId, Watcher>,
    /// The file's content after the last call, if one of them asks about changes.
    content: Option<Fingerprint>,
}

pub struct State {
    pub core: Core,
    pub(super) inodes: Inodes,
    parked: HashMap<Ticket, (Caller, Reply)>,
    answered: Vec<(Reply, Result<Vec<u8>, i32>)>,
    watchers: HashMap<(Node, User), Watchers>,
    /// When the daemon's loop wakes by itself.
    alarm: Option<Instant>,
}

impl State {
    /// Replies as soon as the lock is released, or parks the reply until its wait is over.
    pub fn answer(&mut self, request: Caller, outcome: Result<Outcome, Refusal>, reply: Reply) {
        match outcome {
            Ok(Outcome::Pending(ticket)) => drop(self.parked.insert(ticket, (request, reply))),
            Ok(Outcome::Done(bytes)) => self.answered.push((reply, Ok(bytes))),
            Err(refusal) => self.answered.push((reply, Err(refusal.errno))),
        }
    }

    pub fn interrupt(&mut self, request: Caller) {
        if let Some((&ticket, _)) = self.parked.iter().find(|(_, parked)| parked.0 == request) {
            self.core.interrupt(ticket);
        }
    }

    /// The events that hold now. `notify` is called at each new one until the handle closes, since
    /// an edge-triggered `epoll` does not ask again.
    pub fn poll(
        &mut self,
        id: HandleId,
        wanted: i16,
        notify: Option<Notify>,
    ) -> Result<i16, Refusal> {
        let (node, user) = self.opening(id)?;
        let earlier = self.watchers.get(&(node, user)).and_then(|file| file.handles.get(&id));
        let wanted = wanted | earlier.map_or(0, |watcher| watcher.wanted);
        let content = (wanted & libc::POLLPRI != 0).then(|| self.core.fingerprint(node, user));
        let last = self.core.poll(id, content)?;
        if let Some(notify) = notify {
            let file = self.watchers.entry((node, user)).or_default();
            file.content = file.content.or(content);
            file.handles.insert(id, Watcher { wanted, last, notify });
        }
        Ok(last)
    }

    fn opening(&mut self, id: HandleId) -> Result<(Node, User), Refusal> {
        Ok((self.core.node_of(id)?, self.core.opener_of(id)?))
    }

    pub fn close(&mut self, id: HandleId) {
        if let Ok(opening) = self.opening(id)
            && let Some(file) = self.watchers.get_mut(&opening)
        {
            file.handles.remove(&id);
            if file.handles.is_empty() {
                self.watchers.remove(&opening);
            }
        }
        // What fails only now is in `errors`.
        _ = self.core.close(id);
    }

    /// Each file is looked at once, however many poll it.
    fn news(&mut self) -> Vec<Notify> {
        let mut news = Vec::new();
        for (&(node, user), file) in &mut self.watchers {
            let content = file.content.map(|_| self.core.fingerprint(node, user));
            let has_changed = std::mem::replace(&mut file.content, content) != content;
            if !has_changed && !node.can_block() {
                continue;
            }
            for (&id, watcher) in &mut file.handles {
                let content = content.filter(|_| watcher.wanted & libc::POLLPRI != 0);
                let events = self.core.poll(id, content).unwrap_or(0);
                let last = std::mem::replace(&mut watcher.last, events);
                if events & !last != 0 || (has_changed && events & libc::POLLPRI != 0) {
                    news.push(watcher.notify.clone());
                }
            }
        }
        news
    }
}

pub struct Shared {
    state: Mutex<State>,
    bell: EventFd,
}

impl Shared {
    pub fn new(core: Core) -> io::Result<Arc<Shared>> {
        let state = State {
            core,
            inodes: Inodes::default(),
            parked: HashMap::new(),
            answered: Vec::new(),
            watchers: HashMap::new(),
            alarm: None,
        };
        let bell = EventFd::from_flags(EfdFlags::EFD_CLOEXEC | EfdFlags::EFD_NONBLOCK)?;
        Ok(Arc::new(Shared { state: Mutex::new(state), bell }))
    }

    /// Readable when the daemon's loop has work before its alarm.
    pub fn bell(&self) -> BorrowedFd<'_> {
        self.bell.as_fd()
    }

    pub fn ring(&self) {
        _ = self.bell.write(1);
    }

    pub fn silence_bell(&self) {
        _ = self.bell.read();
    }

    /// One call from the kernel.
    pub fn call<T>(&self, work: impl FnOnce(&mut State) -> T) -> T {
        self.locked(false, work).0
    }

    /// One turn of the daemon's loop. Also says when the next is due.
    pub fn turn<T>(&self, work: impl FnOnce(&mut Core) -> T) -> (T, Option<Instant>) {
        self.locked(true, |state| work(&mut state.core))
    }

    fn locked<T>(
        &self,
        is_daemon: bool,
        work: impl FnOnce(&mut State) -> T,
    ) -> (T, Option<Instant>) {
        // A panic ends the process, so nobody lives to find the lock poisoned.
        let mut state = self.state.lock().unwrap_or_else(PoisonError::into_inner);
        state.core.set_time(Instant::now());
        let result = work(&mut state);
        state.core.settle();

        let mut answered = std::mem::take(&mut state.answered);
        for (ticket, outcome) in state.core.take_finished() {
            answered.extend(state.parked.remove(&ticket).map(|(_, reply)| (reply, outcome)));
        }
        let (news, messages, deadline) =
            (state.news(), state.core.take_messages(), state.core.deadline());
        let is_sooner =
            deadline.is_some_and(|deadline| state.alarm.is_none_or(|alarm| deadline < alarm));
        if is_daemon || is_sooner {
            state.alarm = deadline;
        }
        drop(state);

        if is_sooner && !is_daemon {
            self.ring();
        }
        answered.into_iter().for_each(|(reply, outcome)| reply(outcome));
        news.iter().for_each(|notify| notify());
        messages.iter().for_each(|message| log::warn!("{message}"));
        (result, deadline)
    }
}
