//! `lcdfs view`: a mounted display, live on standard output.

mod keyboard;
mod live;
mod screenshot;

use std::io::{self, ErrorKind, IsTerminal, Write};
use std::os::fd::AsFd;
use std::path::Path;

use nix::poll::{PollFd, PollFlags};

use super::error::{Error, Result};
use super::follow::{Follower, Place, follow};
use super::mount::Mount;
use super::polling::sleep;
use crate::view::printed;
use live::Live;

pub fn show(dir: &Path) -> Result<()> {
    if io::stdout().is_terminal() {
        // The log is silenced, since it would tear the picture.
        log::set_max_level(log::LevelFilter::Off);
        follow(&Place::new(dir), &mut Live::start(dir)?)
    } else {
        follow(&Place::new(dir), &mut Printer { last: Vec::new() })
    }
}

/// Prints each changed frame, until nobody reads them.
struct Printer {
    last: Vec<String>,
}

impl Follower for Printer {
    type End = ();

    fn serve(&mut self, mount: &Mount) -> Result<()> {
        let (mut glass, stdout) = (mount.watch("screenshot.txt")?, io::stdout());
        loop {
            let rows = screenshot::rows(mount, &glass);
            if rows != self.last {
                match stdout.lock().write_all(printed(&rows).as_bytes()) {
                    Ok(()) => self.last = rows,
                    Err(error) if error.kind() == ErrorKind::BrokenPipe => return Ok(()),
                    Err(error) => return Err(Error::Io("standard output".into(), error)),
                }
            }
            // A pipe reports the end of its reader unasked.
            let mut news = [PollFd::new(stdout.as_fd(), PollFlags::empty()), glass.poll_fd()];
            sleep(&mut news, None)?;
            if news[0].any() == Some(true) {
                return Ok(());
            }
            glass.refresh()?;
        }
    }
}
