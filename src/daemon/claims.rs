//! Which service has which directory. Only the steps that run as root keep these records, as
//! symbolic links: `NAME.dir` while it is mounted, and `NAME.last` after a crash.

use std::fs::{self, File};
use std::io;
use std::path::{Path, PathBuf};

use nix::fcntl::{Flock, FlockArg};

use crate::kernel::{self, MountError};

const RUN: &str = "/run/lcdfs";
pub const FIRST_DIR: &str = "/mnt/lcd";

/// The socket over which a service gets its mount. It is in the unit's `RuntimeDirectory`.
pub fn socket(name: &str) -> PathBuf {
    format!("{RUN}/{name}/socket").into()
}

fn record(name: &str, kind: &str) -> PathBuf {
    format!("{RUN}/{name}.{kind}").into()
}

/// Locks the records. Two displays start together at boot, and must not take the same directory.
fn lock() -> io::Result<Flock<File>> {
    let mut options = File::options();
    std::os::unix::fs::OpenOptionsExt::mode(options.create(true).append(true), 0o600);
    let file = options.open(Path::new(RUN).join(".lock"))?;
    Flock::lock(file, FlockArg::LockExclusive).map_err(|(_, errno)| errno.into())
}

fn is_free(dir: &Path) -> bool {
    let records = fs::read_dir(RUN).into_iter().flatten().flatten().map(|entry| entry.path());
    let mut claimed = records
        .filter(|path| path.extension().is_some_and(|kind| kind == "dir"))
        .filter_map(|path| fs::read_link(path).ok());
    kernel::detach_stale(dir);
    !claimed.any(|claimed| claimed == dir) && !kernel::is_mount_point(dir)
}

/// Takes the first free one of `candidates`, and makes it. After a crash the same one comes first.
pub fn claim(name: &str, mut candidates: Vec<PathBuf>) -> Result<PathBuf, MountError> {
    let failure =
        |error: io::Error| MountError(format!("{RUN}: {error}; this is a step of lcdfs@.service"));
    let _lock = lock().map_err(failure)?;
    _ = fs::remove_file(record(name, "dir"));
    let last = fs::read_link(record(name, "last")).ok();
    candidates.sort_by_key(|dir| Some(dir) != last.as_ref());
    let Some(dir) = candidates.iter().find(|dir| is_free(dir)) else {
        let names: Vec<_> = candidates.iter().map(|dir| dir.to_string_lossy()).collect();
        return Err(MountError(format!(
            "something is mounted at {} already; unmount it, or give this display another dir",
            names.join(" and ")
        )));
    };
    std::os::unix::fs::symlink(dir, record(name, "dir")).map_err(failure)?;
    fs::create_dir_all(dir).map_err(|error| {
        let dir = dir.display();
        MountError(format!("{dir} cannot be made ({error}); give this display another dir"))
    })?;
    Ok(dir.clone())
}

/// Notes that the console was taken off a service's framebuffer.
pub fn note_console(name: &str) -> io::Result<()> {
    File::create(record(name, "console")).map(drop)
}

/// Whether that was noted. The note is gone afterwards.
pub fn forget_console(name: &str) -> bool {
    fs::remove_file(record(name, "console")).is_ok()
}

/// Removes the mount and its directory, so that a late `echo` fails and leaves no ordinary file.
pub fn release(name: &str, will_return: bool) -> io::Result<()> {
    let _lock = lock()?;
    if let Ok(dir) = fs::read_link(record(name, "dir")) {
        kernel::detach_stale(&dir);
        // A directory that is not empty stays.
        _ = fs::remove_dir(dir);
        fs::rename(record(name, "dir"), record(name, "last"))?;
    }
    if !will_return {
        _ = fs::remove_file(record(name, "last"));
    }
    Ok(())
}
