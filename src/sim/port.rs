//! A display on a pty, served by a thread of its own.

use std::io::{self, Read, Write};
use std::os::fd::AsFd;
use std::path::{Path, PathBuf};
use std::sync::{Arc, Condvar, Mutex, MutexGuard, PoisonError};
use std::thread::JoinHandle;
use std::time::{Duration, Instant};
use std::{fs, thread};

use nix::poll::{PollFd, PollFlags, ppoll};
use nix::sys::eventfd::{EfdFlags, EventFd};

use super::pty::Pty;
use super::simulated::Simulated;

/// With this much on the wire the pty is not read, so that a host who floods it has to wait.
const MAX_BACKLOG: usize = 4096;
const MAX_UNSENT: usize = 1 << 16;
/// The display keeps its own time, so waking for every byte would gain nothing.
const SHORTEST_SLEEP: Duration = Duration::from_millis(1);

/// A display on I²C ignores the pty, and is reached through [`Port::with`].
pub struct Port<D: Simulated + ?Sized = dyn Simulated> {
    shared: Arc<Shared<D>>,
    link: Option<PathBuf>,
    thread: Option<JoinHandle<()>>,
}

struct Shared<D: ?Sized> {
    inner: Mutex<Inner<D>>,
    served: Condvar,
    wake: EventFd,
    glass_changed: EventFd,
}

struct Inner<D: ?Sized> {
    display: Box<D>,
    /// `None` while unplugged.
    pty: Option<Arc<Pty>>,
    slave_path: PathBuf,
    /// Output for which the pty has no room yet.
    unsent: Vec<u8>,
    announced_version: u64,
    stalled: bool,
    closing: bool,
}

pub(super) fn event_fd() -> io::Result<EventFd> {
    Ok(EventFd::from_flags(EfdFlags::EFD_CLOEXEC | EfdFlags::EFD_NONBLOCK)?)
}

impl<D: Simulated + ?Sized> Port<D> {
    /// `link` becomes a symbolic link to the pty. It may replace another link, but nothing else.
    pub fn new(display: Box<D>, link: Option<&Path>) -> io::Result<Port<D>> {
        let inner = Inner {
            display,
            pty: None,
            slave_path: PathBuf::new(),
            unsent: Vec::new(),
            announced_version: 0,
            stalled: false,
            closing: false,
        };
        let shared = Arc::new(Shared {
            inner: Mutex::new(inner),
            served: Condvar::new(),
            wake: event_fd()?,
            glass_changed: event_fd()?,
        });
        let link = link.map(Path::to_path_buf);
        let mut port = Port { shared: shared.clone(), link, thread: None };
        port.replug()?;
        port.thread =
            Some(thread::Builder::new().name("sim".into()).spawn(move || shared.serve())?);
        Ok(port)
    }

    /// What a host should open.
    pub fn path(&self) -> PathBuf {
        self.link.clone().unwrap_or_else(|| self.shared.lock().slave_path.clone())
    }

    /// Acts on the display, once it has caught up with the pty and the clock.
    pub fn with<R>(&self, act: impl FnOnce(&mut D, Instant) -> R) -> R {
        let mut inner = self.shared.lock();
        let now = inner.exchange();
        let result = act(&mut inner.display, now);
        self.shared.wake();
        result
    }

    /// Whether the condition came true in time.
    pub fn wait_until(&self, timeout: Duration, mut condition: impl FnMut(&D) -> bool) -> bool {
        let waited = self
            .shared
            .served
            .wait_timeout_while(self.shared.lock(), timeout, |inner| !condition(&inner.display));
        !waited.unwrap_or_else(PoisonError::into_inner).1.timed_out()
    }

    /// Hangs up on the host and removes the link. What was on the wire is lost.
    pub fn unplug(&self) {
        let mut inner = self.shared.lock();
        let now = inner.exchange();
        inner.display.cut_wire(now);
        inner.unsent.clear();
        let Some(pty) = inner.pty.take() else {
            return;
        };
        // Left dangling, the link would lead to whoever gets this pty's number next.
        if let Some(link) = &self.link
            && fs::read_link(link).is_ok_and(|target| target == pty.path)
        {
            let _ = fs::remove_file(link);
        }
        self.shared.wake();
        // The thread lets go of the pty when it wakes.
        drop(self.shared.served.wait_while(inner, |_| Arc::strong_count(&pty) > 1));
    }

    /// Appears on a new pty, behind the same link. The display keeps its state.
    pub fn replug(&self) -> io::Result<()> {
        self.unplug();
        let pty = Pty::open()?;
        let mut inner = self.shared.lock();
        if let Some(link) = &self.link {
            point(link, &pty.path)?;
        }
        inner.exchange();
        inner.slave_path = pty.path.clone();
        inner.pty = Some(Arc::new(pty));
        self.shared.wake();
        Ok(())
    }

    /// Stops reading the pty, or resumes.
    pub fn stall(&self, stalled: bool) {
        self.shared.lock().stalled = stalled;
        self.shared.wake();
    }

    /// Readable once the display's `glass_version` has risen. It serves one watcher.
    pub(super) fn glass_changed(&self) -> &EventFd {
        &self.shared.glass_changed
    }
}

impl<D: Simulated + ?Sized> Drop for Port<D> {
    fn drop(&mut self) {
        self.unplug();
        self.shared.lock().closing = true;
        self.shared.wake();
        if let Some(thread) = self.thread.take() {
            let _ = thread.join();
        }
    }
}

fn point(link: &Path, target: &Path) -> io::Result<()> {
    if link.is_symlink() {
        fs::remove_file(link)?;
    }
    std::os::unix::fs::symlink(target, link)
}

impl<D: Simulated + ?Sized> Shared<D> {
    /// A test that fails inside `with` must not take the thread down too.
    fn lock(&self) -> MutexGuard<'_, Inner<D>> {
        self.inner.lock().unwrap_or_else(PoisonError::into_inner)
    }

    fn wake(&self) {
        let _ = self.wake.write(1);
    }

    fn serve(&self) {
        loop {
            let _ = self.wake.read();
            let mut inner = self.lock();
            if inner.closing {
                return;
            }
            let now = inner.exchange();
            let version = inner.display.glass_version();
            if std::mem::replace(&mut inner.announced_version, version) != version {
                let _ = self.glass_changed.write(1);
            }
            let sleep = inner.display.next_deadline().map(|at| (at - now).max(SHORTEST_SLEEP));
            let mut events = PollFlags::empty();
            events.set(PollFlags::POLLIN, inner.wants_input());
            events.set(PollFlags::POLLOUT, !inner.unsent.is_empty());
            let pty = inner.pty.clone();
            drop(inner);
            self.served.notify_all();

            let mut fds = vec![PollFd::new(self.wake.as_fd(), PollFlags::POLLIN)];
            if let Some(pty) = &pty {
                fds.push(PollFd::new(pty.master.as_fd(), events));
                fds.extend(pty.closes.iter().map(|fd| PollFd::new(fd.as_fd(), PollFlags::POLLIN)));
            }
            // An interruption is only an early wake-up.
            let _ = ppoll(&mut fds, sleep.map(Into::into), None);
        }
    }
}

impl<D: Simulated + ?Sized> Inner<D> {
    fn wants_input(&self) -> bool {
        !self.stalled && self.display.backlog() < MAX_BACKLOG
    }

    /// Moves bytes both ways without waiting, and gives the time that the display has reached.
    fn exchange(&mut self) -> Instant {
        let mut input = [0; 4096];
        let mut length = 0;
        if let Some(pty) = self.pty.as_ref().filter(|_| self.wants_input()) {
            length = (&pty.master).read(&mut input).unwrap_or(0);
        }
        let now = Instant::now();
        self.display.advance(now);
        if let Some(pty) = &self.pty {
            pty.release_after_close();
        }
        // A pty does not say at what speed bytes were written, only what the speed is now.
        let Some((pty, Ok(host))) = self.pty.as_ref().map(|pty| (pty, pty.host_settings())) else {
            if let Some(baud) = self.display.connector().baud() {
                self.display.take_output(baud);
            }
            return now;
        };
        self.display.receive_joined(now, host.baud, &input[..length]);
        let output = self.display.take_output(host.baud);
        // Until a host has set the port up, the pty would echo each key onto the glass.
        if host.echoes {
            self.unsent.clear();
        } else {
            self.unsent.extend(output);
            self.unsent.truncate(MAX_UNSENT);
        }
        if !self.unsent.is_empty() {
            let sent = (&pty.master).write(&self.unsent).unwrap_or(0);
            self.unsent.drain(..sent);
        }
        now
    }
}
