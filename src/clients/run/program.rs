//! One run of a program, in a session of its own that ends with it.

use std::ffi::OsString;
use std::fs::File;
use std::io::{self, PipeReader, PipeWriter, Read};
use std::os::fd::{AsFd, AsRawFd, OwnedFd, RawFd};
use std::os::unix::process::{CommandExt, ExitStatusExt};
use std::path::Path;
use std::process::{Child, Command};
use std::time::{Duration, Instant};

use nix::errno::Errno;
use nix::poll::{PollFd, PollFlags};
use nix::sys::signal::{SigSet, Signal, killpg};
use nix::unistd::{Pid, setsid};

use super::grid::Size;
use super::pty::Pty;
use super::terminfo;
use crate::clients::polling::never_block;

/// The most that a pipe can be made to hold.
pub const PIPE_SIZE: usize = 1 << 20;
/// The most output that is read at once.
pub const CHUNK: usize = 8 << 10;

/// The time between SIGTERM and SIGKILL, for what a program leaves behind.
const GRACE: Duration = Duration::from_secs(1);

/// Chooses the signal of `O_ASYNC`. The libc crate lacks it.
const F_SETSIG: libc::c_int = 10;

/// What a program is started with.
pub struct Setting<'a> {
    /// With a pipe of keys, its output goes through a pipe too. Without, it gets a terminal, since
    /// most programs hold their output back from a pipe.
    pub keys: Option<&'a PipeReader>,
    /// Its standard error, unless that is the one of lcdfs.
    pub stderr: Option<&'a OwnedFd>,
    pub size: Size,
    pub dir: &'a Path,
}

pub struct Program {
    child: Child,
    output: File,
    pub pty: Option<Pty>,
    /// While this is open the output has no end, even if the program closes its own.
    _far_end: OwnedFd,
    _kill_switch: (PipeReader, PipeWriter),
}

/// Makes a pipe's closing have the kernel kill this process's group, even if lcdfs got SIGKILL
/// itself. With `O_ASYNC`, the end that is closed first signals the owner of the other.
fn arm_kill_switch(ends: [RawFd; 2]) -> io::Result<()> {
    let settings = [
        (libc::F_SETOWN, -Pid::this().as_raw()),
        (F_SETSIG, libc::SIGKILL),
        (libc::F_SETFL, libc::O_ASYNC),
    ];
    for end in ends {
        for (setting, value) in settings {
            // SAFETY: the descriptor is open, and each of the three takes a plain number.
            Errno::result(unsafe { libc::fcntl(end, setting, value) })?;
        }
    }
    Ok(())
}

impl Program {
    pub fn start(words: &[OsString], setting: Setting) -> io::Result<Program> {
        let Setting { keys, stderr, size, dir } = setting;
        let (name, arguments) = words.split_first().ok_or(io::ErrorKind::NotFound)?;
        let mut command = Command::new(name);
        command.args(arguments).env("LCDFS_DIR", dir);
        terminfo::announce(&mut command, size);
        let (output, far_end, pty): (File, OwnedFd, _) = if let Some(keys) = keys {
            let (reader, writer) = io::pipe()?;
            never_block(&reader)?;
            command.env("COLUMNS", size.0.to_string()).env("LINES", size.1.to_string());
            command.stdin(keys.try_clone()?);
            (OwnedFd::from(reader).into(), writer.into(), None)
        } else {
            let (pty, far_end) = Pty::open(size)?;
            // A pager would wait for a keyboard.
            command.env("PAGER", "cat").env_remove("COLUMNS").env_remove("LINES");
            command.stdin(far_end.try_clone()?);
            (pty.ours.try_clone()?, far_end, Some(pty))
        };
        command.stdout(far_end.try_clone()?);
        if let Some(stderr) = stderr {
            command.stderr(stderr.try_clone()?);
        }
        let (has_terminal, kill_switch) = (pty.is_some(), io::pipe()?);
        let ends = [kill_switch.0.as_raw_fd(), kill_switch.1.as_raw_fd()];
        // SAFETY: between fork and exec it makes only system calls, with no pointer but to its stack.
        unsafe {
            command.pre_exec(move || {
                setsid()?;
                // It is armed here, or the program could start a child that outlives a SIGKILL.
                arm_kill_switch(ends)?;
                if has_terminal {
                    libc::ioctl(libc::STDOUT_FILENO, libc::TIOCSCTTY, 0);
                }
                Ok(SigSet::empty().thread_set_mask()?)
            });
        }
        let child = command.spawn()?;
        Ok(Program { child, output, pty, _far_end: far_end, _kill_switch: kill_switch })
    }

    pub fn poll_fd(&self) -> PollFd<'_> {
        PollFd::new(self.output.as_fd(), PollFlags::POLLIN)
    }

    /// Some of what it has printed, or nothing.
    pub fn read(&self) -> Vec<u8> {
        let mut bytes = vec![0; CHUNK];
        let length = (&self.output).read(&mut bytes).unwrap_or(0);
        bytes.truncate(length);
        bytes
    }

    /// Signals it and its children, and says whether any is left.
    pub fn signal(&self, signal: impl Into<Option<Signal>>) -> bool {
        killpg(Pid::from_raw(self.child.id() as i32), signal).is_ok()
    }

    /// Its exit status as a shell gives it, once it has ended.
    pub fn status(&mut self) -> Option<u8> {
        let status = self.child.try_wait().ok()??;
        Some(status.code().or(status.signal().map(|signal| 128 + signal))? as u8)
    }
}

impl Drop for Program {
    /// The kill switch then ends whatever has outlasted the grace.
    fn drop(&mut self) {
        let end = Instant::now() + GRACE;
        let mut is_any_left = self.signal(Signal::SIGTERM);
        while is_any_left && Instant::now() < end {
            std::thread::sleep(GRACE / 100);
            self.status();
            is_any_left = self.signal(None);
        }
    }
}
