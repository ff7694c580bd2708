//! A program's standard error: a terminal of the display's size, which is copied to that of lcdfs.
//!
//! `watch`, `tput` and bash ask standard error for the size. If that were the one of lcdfs, they
//! would learn none, or that of the user's window. `dialog` draws there when its answer is
//! captured, so what comes while a program has taken it over is for the screen instead.

use std::io::{self, Read, Write};
use std::os::fd::{AsFd, OwnedFd};

use nix::poll::{PollFd, PollFlags};
use rustix::termios::{OptionalActions, OutputModes, tcgetattr, tcsetattr};

use super::grid::Size;
use super::program::PIPE_SIZE;
use super::pty::Pty;

pub struct Stderr {
    pty: Pty,
    pub far_end: OwnedFd,
    was_taken_over: bool,
}

impl Stderr {
    /// Every byte passes as it is.
    pub fn open(size: Size) -> io::Result<Stderr> {
        let (pty, far_end) = Pty::open(size)?;
        let mut modes = tcgetattr(&far_end)?;
        modes.output_modes.remove(OutputModes::OPOST);
        tcsetattr(&far_end, OptionalActions::Now, &modes)?;
        Ok(Stderr { pty, far_end, was_taken_over: false })
    }

    pub fn resize(&self, size: Size) {
        self.pty.resize(size);
    }

    pub fn poll_fd(&self) -> PollFd<'_> {
        PollFd::new(self.pty.ours.as_fd(), PollFlags::POLLIN)
    }

    pub fn is_taken_over(&self) -> bool {
        !self.pty.reads_lines()
    }

    /// Whether it was so when its last output was read.
    pub fn was_taken_over(&self) -> bool {
        self.was_taken_over
    }

    /// Copies what has come so far, or gives it if it is for the screen.
    pub fn pass_on(&mut self) -> Vec<u8> {
        let mut bytes = Vec::new();
        _ = (&self.pty.ours).take(PIPE_SIZE as u64).read_to_end(&mut bytes);
        if bytes.is_empty() {
            return bytes;
        }
        // A program's last sequences are read only after it has given the terminal back.
        let is_farewell = self.was_taken_over && bytes.contains(&0x1b);
        self.was_taken_over = self.is_taken_over();
        if self.was_taken_over || is_farewell {
            return bytes;
        }
        _ = io::stderr().write_all(&bytes);
        Vec::new()
    }
}

impl Drop for Stderr {
    fn drop(&mut self) {
        self.pass_on();
    }
}
