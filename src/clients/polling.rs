//! Waiting for descriptors, as every client needs it.

use std::io::{self, ErrorKind};
use std::os::fd::AsFd;
use std::time::Instant;

use nix::errno::Errno;
use nix::fcntl::{FcntlArg, OFlag, fcntl};
use nix::poll::{PollFd, ppoll};

use super::error::{Error, Result};

/// Whether the call may simply be made again.
pub fn is_temporary(error: &io::Error) -> bool {
    matches!(error.kind(), ErrorKind::WouldBlock | ErrorKind::Interrupted)
}

pub fn never_block(descriptor: impl AsFd) -> io::Result<()> {
    Ok(fcntl(descriptor, FcntlArg::F_SETFL(OFlag::O_NONBLOCK)).map(drop)?)
}

/// Whether the last `sleep` found it ready, or broken.
pub fn has_events(descriptor: &PollFd) -> bool {
    descriptor.any() != Some(false)
}

/// Sleeps until a descriptor is ready or the deadline has come.
pub fn sleep(descriptors: &mut [PollFd], deadline: Option<Instant>) -> Result<()> {
    let time = deadline.map(|due| due.saturating_duration_since(Instant::now()).into());
    match ppoll(descriptors, time, None) {
        Ok(_) | Err(Errno::EINTR) => Ok(()),
        Err(error) => Err(Error::SystemCall("poll", error)),
    }
}
