//! The lock that makes menus and questions wait in line.
//!
//! It is a `flock` on `keypad/turn`, which ends with the process. It holds among one user's
//! programs. The mount itself orders the questions of different users.

use std::fs::File;
use std::sync::mpsc::channel;
use std::time::Duration;

use nix::fcntl::{Flock, FlockArg};

use super::error::{Error, Result};
use super::mount::Mount;

#[derive(Clone, Copy)]
pub(super) enum Kind {
    /// Waits until no question and no menu shows.
    Question,
    /// Waits until no question shows. Menus cover each other instead.
    Menu,
}

/// Drop it after the screen, so that the next in line finds the display free.
pub(super) struct DialogLock {
    _lock: Flock<File>,
}

impl DialogLock {
    /// None if it is not free within `timeout`.
    pub fn acquire(
        mount: &Mount,
        kind: Kind,
        timeout: Option<Duration>,
    ) -> Result<Option<DialogLock>> {
        let (what, sharing) = match kind {
            Kind::Question => ("question", FlockArg::LockExclusive),
            Kind::Menu => ("menu", FlockArg::LockShared),
        };
        if !mount.has("keys") {
            return Err(Error::NoKeypad { model: mount.model.clone(), dialog: what });
        }
        let failure = |error| Error::Io(format!("the {what} cannot wait its turn"), error);
        let file = mount.open("keypad/turn", File::options().read(true))?;
        // A thread does the waiting, since `flock` has no timeout.
        let (sender, receiver) = channel();
        let wait = move || _ = sender.send(Flock::lock(file, sharing));
        std::thread::Builder::new().spawn(wait).map_err(failure)?;
        let lock = receiver.recv_timeout(timeout.unwrap_or(Duration::MAX)).ok().transpose();
        Ok(lock.map_err(|(_, errno)| failure(errno.into()))?.map(|lock| DialogLock { _lock: lock }))
    }
}
