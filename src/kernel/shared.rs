//! The one lock around the core, with the replies and polls that wait on it.

use std::collections::HashMap;
use std::io;
use std::os::fd::{AsFd, BorrowedFd};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError, Weak};
use std::time::Instant;

use nix::sys::eventfd::{EfdFlags, EventFd};

use super::decoders;
use super::inodes::Inodes;
use super::reply::{CallId, Reply};
use crate::files::{
    Core, Decoding, Fingerprint, HandleId, Maker, Node, Outcome, Refusal, Ticket, User,
};

/// Tells the kernel to poll again.
pub type Notify = Arc<dyn Fn() + Send + Sync>;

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
    parked: HashMap<Ticket, (CallId, Reply)>,
    watchers: HashMap<(Node, User), Watchers>,
    /// When the daemon's loop wakes by itself.
    alarm: Option<Instant>,
}

impl State {
    pub(super) fn interrupt(&mut self, request: CallId) {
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
        let (node, user) = self.core.opening(id)?;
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

    pub fn close(&mut self, id: HandleId) {
        if let Ok(opening) = self.core.opening(id)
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
    /// Held while waiting for `state`, so that a thread that has just let go of that cannot take it
    /// again first.
    turnstile: Mutex<()>,
    bell: EventFd,
    /// For the threads that it starts.
    itself: Weak<Shared>,
}

impl Shared {
    pub fn new(mut core: Core) -> io::Result<Arc<Shared>> {
        core.has_decoders = true;
        if core.panel.capabilities().rom().is_none() {
            decoders::return_large_blocks();
        }
        let state = State {
            core,
            inodes: Inodes::default(),
            parked: HashMap::new(),
            watchers: HashMap::new(),
            alarm: None,
        };
        let bell = EventFd::from_flags(EfdFlags::EFD_CLOEXEC | EfdFlags::EFD_NONBLOCK)?;
        Ok(Arc::new_cyclic(|itself| Shared {
            state: Mutex::new(state),
            turnstile: Mutex::new(()),
            bell,
            itself: itself.clone(),
        }))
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

    pub(super) fn lock(&self) -> Locked<'_> {
        // A panic ends the process, so nobody lives to find the lock poisoned.
        let turnstile = self.turnstile.lock().unwrap_or_else(PoisonError::into_inner);
        let mut state = self.state.lock().unwrap_or_else(PoisonError::into_inner);
        drop(turnstile);
        state.core.set_time(Instant::now());
        Locked { state, shared: self, answered: Vec::new(), is_daemon: false }
    }

    /// One call that needs no reply.
    pub fn call<T>(&self, work: impl FnOnce(&mut State) -> T) -> T {
        let mut locked = self.lock();
        let result = work(&mut locked.state);
        locked.unlock();
        result
    }

    /// A refusal goes to the write that waits, and to `errors`.
    fn decode(&self, decoding: Decoding) {
        let Some(shared) = self.itself.upgrade() else { return };
        let abandoned = decoding.abandoned();
        let work = move || {
            let decoded = decoding.run();
            _ = shared.call(|state| state.core.end_decoding(decoded));
        };
        if !decoders::spawn(work) {
            _ = self.call(|state| state.core.end_decoding(abandoned));
        }
    }

    fn shoot(&self, make: Maker) {
        let Some(shared) = self.itself.upgrade() else { return };
        let work = move || {
            let file = make();
            shared.call(|state| state.core.end_shot(Some(file)));
        };
        if !decoders::spawn(work) {
            self.call(|state| state.core.end_shot(None));
        }
    }

    /// One turn of the daemon's loop. Also says when the next is due.
    pub fn turn<T>(&self, work: impl FnOnce(&mut Core) -> T) -> (T, Option<Instant>) {
        let mut locked = Locked { is_daemon: true, ..self.lock() };
        let result = work(&mut locked.state.core);
        (result, locked.unlock())
    }
}

/// The lock, held for one call. That ends with `answer` or `unlock`.
#[must_use]
pub(super) struct Locked<'a> {
    pub state: MutexGuard<'a, State>,
    shared: &'a Shared,
    answered: Vec<(Reply, Result<Vec<u8>, i32>)>,
    is_daemon: bool,
}

impl Locked<'_> {
    /// Unlocks and replies, or parks the reply until its wait is over.
    pub fn answer(mut self, call_id: CallId, outcome: Result<Outcome, Refusal>, reply: Reply) {
        match outcome {
            Ok(Outcome::Pending(ticket)) => {
                drop(self.state.parked.insert(ticket, (call_id, reply)))
            }
            Ok(Outcome::Done(bytes)) => self.answered.push((reply, Ok(bytes))),
            Err(refusal) => self.answered.push((reply, Err(refusal.errno))),
        }
        self.unlock();
    }

    /// Lets the call's changes take effect, wakes the daemon if they need it, and sends the replies
    /// that are due. Gives the core's next deadline.
    pub fn unlock(self) -> Option<Instant> {
        let Locked { mut state, shared, mut answered, is_daemon } = self;
        state.core.settle();
        for (ticket, outcome) in state.core.take_finished() {
            answered.extend(state.parked.remove(&ticket).map(|(_, reply)| (reply, outcome)));
        }
        let news = state.news();
        let decodings = state.core.take_decodings();
        let shot = state.core.take_shot();
        let messages = state.core.take_messages();
        let deadline = state.core.deadline();
        let is_sooner =
            deadline.is_some_and(|deadline| state.alarm.is_none_or(|alarm| deadline < alarm));
        if is_daemon || is_sooner {
            state.alarm = deadline;
        }
        drop(state);

        if is_sooner && !is_daemon {
            shared.ring();
        }
        answered.into_iter().for_each(|(reply, outcome)| reply.send(outcome));
        news.iter().for_each(|notify| notify());
        messages.iter().for_each(|message| log::warn!("{message}"));
        decodings.into_iter().for_each(|decoding| shared.decode(decoding));
        shot.into_iter().for_each(|make| shared.shoot(make));
        deadline
    }
}
