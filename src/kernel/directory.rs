//! The directory under a mount: who may change it, and whether it is still ours.

use std::fs::{self, File};
use std::os::unix::fs::OpenOptionsExt;
use std::path::{Path, PathBuf};
use std::time::{Duration, Instant};

use nix::errno::Errno;
use nix::fcntl::{Flock, FlockArg};
use rustix::fs::{AtFlags, CWD, StatxFlags, statx};

/// While one lcdfs has this, no other checks, makes, mounts, unmounts or removes the directory.
/// The lock is on the parent, since the directory itself comes, goes and is covered.
pub struct DirectoryLock {
    _lock: Option<Flock<File>>,
}

impl DirectoryLock {
    pub fn to_mount(dir: &Path) -> DirectoryLock {
        DirectoryLock::take(dir, Duration::from_secs(3))
    }

    /// Waits only briefly for the lock, since nothing is sent to the display meanwhile.
    pub(super) fn to_unmount(dir: &Path) -> DirectoryLock {
        DirectoryLock::take(dir, Duration::from_millis(200))
    }

    /// Takes the lock, or goes on without it after `timeout`. Any user could hold it for ever.
    fn take(dir: &Path, timeout: Duration) -> DirectoryLock {
        let start = Instant::now();
        let dir = fs::canonicalize(dir).or_else(|_| std::path::absolute(dir)).unwrap_or_default();
        let mut options = File::options();
        options.read(true).custom_flags(libc::O_DIRECTORY);
        let mut parent = dir.parent().and_then(|parent| options.open(parent).ok());
        while let Some(file) = parent.take() {
            match Flock::lock(file, FlockArg::LockExclusiveNonblock) {
                Ok(lock) => return DirectoryLock { _lock: Some(lock) },
                Err((file, Errno::EWOULDBLOCK)) if start.elapsed() < timeout => {
                    parent = Some(file);
                    std::thread::sleep(Duration::from_millis(5));
                }
                Err(_) => {}
            }
        }
        DirectoryLock { _lock: None }
    }
}

/// What a path leads to. Each mounted tree has a device number of its own.
#[derive(Clone, Copy, PartialEq)]
pub struct Identity {
    device: (u32, u32),
    inode: u64,
}

impl Identity {
    /// Unlike `stat`, this asks no FUSE server, which might be stopped, or be this very thread.
    pub fn of(path: &Path) -> Option<Identity> {
        let found = statx(CWD, path, AtFlags::STATX_DONT_SYNC, StatxFlags::INO).ok()?;
        Some(Identity { device: (found.stx_dev_major, found.stx_dev_minor), inode: found.stx_ino })
    }
}

/// A directory that we have made. It goes with this value, unless another has taken its place.
pub struct MadeDirectory {
    path: PathBuf,
    identity: Option<Identity>,
    /// While it is open, no new directory gets its inode number.
    _open: Option<File>,
}

impl MadeDirectory {
    pub fn at(path: &Path) -> MadeDirectory {
        let (identity, _open) = (Identity::of(path), File::open(path).ok());
        MadeDirectory { path: path.to_owned(), identity, _open }
    }
}

impl Drop for MadeDirectory {
    fn drop(&mut self) {
        if Identity::of(&self.path) == self.identity {
            _ = fs::remove_dir(&self.path);
        }
    }
}
