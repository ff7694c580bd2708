//! `menu` and `lcdproc`: ordinary users of the mounted files, which know nothing of the daemon.

mod cells;
mod keys;
pub mod lcdproc;
pub mod menu;
mod mount;

use std::io::{self, ErrorKind};
use std::time::Instant;

use nix::errno::Errno;
use nix::poll::{PollFd, ppoll};

pub use mount::Mount;

/// A failure is a sentence that names the cause and the cure.
type Result<T> = std::result::Result<T, String>;

fn is_passing(error: &io::Error) -> bool {
    matches!(error.kind(), ErrorKind::WouldBlock | ErrorKind::Interrupted)
}

/// Sleeps until a descriptor is ready or the deadline has come.
fn sleep(descriptors: &mut [PollFd], deadline: Option<Instant>) -> Result<()> {
    let time = deadline.map(|due| due.saturating_duration_since(Instant::now()).into());
    match ppoll(descriptors, time, None) {
        Ok(_) | Err(Errno::EINTR) => Ok(()),
        Err(error) => Err(format!("poll failed: {error}")),
    }
}
