//! The pseudo-terminal that stands in for a serial port.

use std::fs::{File, OpenOptions};
use std::io::{self, Read};
use std::os::fd::{AsRawFd, FromRawFd, OwnedFd};
use std::os::unix::fs::OpenOptionsExt;
use std::path::{Path, PathBuf};

use nix::NixPath;
use nix::fcntl::OFlag;
use nix::pty::{grantpt, posix_openpt, ptsname_r, unlockpt};

pub struct Pty {
    pub master: File,
    /// Held open, or the master would report a hang-up without end between hosts.
    slave: File,
    pub path: PathBuf,
    /// Readable once a host has closed the slave. `None` where inotify is not to be had.
    pub closes: Option<File>,
}

/// How the host has set up its end.
pub struct HostSettings {
    pub baud: u32,
    pub echoes: bool,
}

impl Pty {
    pub fn open() -> io::Result<Pty> {
        let flags = OFlag::O_RDWR | OFlag::O_NOCTTY | OFlag::O_CLOEXEC | OFlag::O_NONBLOCK;
        let master = posix_openpt(flags)?;
        grantpt(&master)?;
        unlockpt(&master)?;
        let path = PathBuf::from(ptsname_r(&master)?);
        let slave = OpenOptions::new().read(true).custom_flags(libc::O_NOCTTY).open(&path)?;
        let closes = watch_closes(&path);
        Ok(Pty { master: OwnedFd::from(master).into(), slave, path, closes })
    }

    pub fn host_settings(&self) -> io::Result<HostSettings> {
        // SAFETY: termios2 is all integers, and TCGETS2 writes exactly one of them.
        let termios = unsafe {
            let mut termios: libc::termios2 = std::mem::zeroed();
            if libc::ioctl(self.master.as_raw_fd(), libc::TCGETS2, &mut termios) != 0 {
                return Err(io::Error::last_os_error());
            }
            termios
        };
        Ok(HostSettings { baud: termios.c_ospeed, echoes: termios.c_lflag & libc::ECHO != 0 })
    }

    /// A real port stops being exclusive when its host dies. A pty would stay so.
    pub fn release_after_close(&self) {
        let mut events = [0; 1024];
        if self.closes.as_ref().is_some_and(|mut closes| closes.read(&mut events).is_ok()) {
            // SAFETY: TIOCNXCL takes no argument, and the descriptor is open.
            unsafe { libc::ioctl(self.slave.as_raw_fd(), libc::TIOCNXCL) };
        }
    }
}

fn watch_closes(path: &Path) -> Option<File> {
    // SAFETY: the call takes no pointer, and nothing else owns the descriptor that it returns.
    let inotify = unsafe {
        let fd = libc::inotify_init1(libc::IN_CLOEXEC | libc::IN_NONBLOCK);
        (fd >= 0).then(|| File::from_raw_fd(fd))?
    };
    let watch = path.with_nix_path(|path| {
        // SAFETY: the path is a C string that outlives the call.
        unsafe { libc::inotify_add_watch(inotify.as_raw_fd(), path.as_ptr(), libc::IN_CLOSE) }
    });
    (watch.ok()? >= 0).then_some(inotify)
}
