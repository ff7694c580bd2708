//! The signals that end or suspend a mount, as a descriptor to poll.

use std::io;
use std::os::fd::{AsFd, BorrowedFd};

use nix::sys::signal::{SigSet, Signal};
use nix::sys::signalfd::{SfdFlags, SignalFd};

/// These neither end nor stop a process.
const HARMLESS: [Signal; 4] = [Signal::SIGCHLD, Signal::SIGCONT, Signal::SIGURG, Signal::SIGWINCH];
const SUSPENDING: [Signal; 3] = [Signal::SIGTSTP, Signal::SIGTTIN, Signal::SIGTTOU];

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Request {
    End,
    Suspend,
}

pub struct Signals(SignalFd);

impl Signals {
    /// Call it before starting any thread: they inherit the mask.
    pub fn block() -> io::Result<Signals> {
        let mut set = SigSet::from_iter([Signal::SIGINT, Signal::SIGTERM]);
        // Under `nohup`, SIGHUP is left alone: once blocked, it would be delivered though ignored.
        if !is_ignored(Signal::SIGHUP) {
            set.add(Signal::SIGHUP);
        }
        Signals::of(set)
    }

    /// The same for every signal that would end or stop the process, since it may have outputs to
    /// turn off first.
    pub fn block_all() -> io::Result<Signals> {
        crate::system::ignore_reserved_signal();
        let mut set = SigSet::all();
        let stays = |signal: &Signal| HARMLESS.contains(signal) || is_ignored(*signal);
        Signal::iterator().filter(stays).for_each(|signal| set.remove(signal));
        set.extend([Signal::SIGINT, Signal::SIGTERM]);
        Signals::of(set)
    }

    fn of(set: SigSet) -> io::Result<Signals> {
        set.thread_block()?;
        Ok(Signals(SignalFd::with_flags(&set, SfdFlags::SFD_CLOEXEC | SfdFlags::SFD_NONBLOCK)?))
    }

    pub fn descriptor(&self) -> BorrowedFd<'_> {
        self.0.as_fd()
    }

    pub fn take(&self) -> Option<Request> {
        let number = self.0.read_signal().ok()??.ssi_signo;
        let suspends = SUSPENDING.iter().any(|&signal| signal as u32 == number);
        Some(if suspends { Request::Suspend } else { Request::End })
    }

    /// Whether the process is to end. It is for times at which nothing stands against a suspension.
    pub fn have_come(&self) -> bool {
        let request = self.take();
        if request == Some(Request::Suspend) {
            Signals::suspend();
        }
        request == Some(Request::End)
    }

    /// Stops the process until it is continued.
    pub fn suspend() {
        _ = nix::sys::signal::raise(Signal::SIGSTOP);
    }

    pub fn wait(&self) {
        while !self.have_come() {
            super::channel::sleep(None, &[self.descriptor()], None);
        }
    }

    /// Ends the mount from another thread, as a signal from outside would.
    pub fn raise() {
        _ = nix::sys::signal::kill(nix::unistd::getpid(), Signal::SIGTERM);
    }
}

fn is_ignored(signal: Signal) -> bool {
    // SAFETY: all zeros is a valid `sigaction`, and with no new action the call only fills it in.
    unsafe {
        let mut action: libc::sigaction = std::mem::zeroed();
        libc::sigaction(signal as i32, std::ptr::null(), &mut action) == 0
            && action.sa_sigaction == libc::SIG_IGN
    }
}
