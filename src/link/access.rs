//! Opening a device node, and saying why it cannot be done.

use std::fs::{self, File};
use std::os::unix::fs::{FileTypeExt, MetadataExt, OpenOptionsExt};
use std::path::Path;

use nix::fcntl::{Flock, FlockArg};
use nix::unistd::{AccessFlags, access};

use super::errors::{LinkError, describe};
use crate::system::group_name;

/// The cure for a node that this user may not open. If no group has it yet, it names `usual_group`.
pub fn forbidden(path: &Path, usual_group: &str) -> LinkError {
    let shared = fs::metadata(path).ok().filter(|node| node.mode() & 0o060 == 0o060);
    let gid = shared.map(|node| node.gid()).filter(|&gid| gid != 0);
    let cure = match gid.and_then(group_name) {
        Some(name) => {
            format!("it belongs to the group {name}, so run `sudo usermod -aG {name} $USER`")
        }
        None => format!(
            "run `sudo groupadd -f {usual_group} && sudo chgrp {usual_group} {0} && \
             sudo chmod g+rw {0} && sudo usermod -aG {usual_group} $USER`",
            path.display()
        ),
    };
    LinkError::new(format!("permission denied; {cure} and log in again"))
}

/// Fails unless `path` is a device that this user may use. `if_missing` is the cure for that.
pub fn check_device(path: &Path, if_missing: &str) -> Result<(), LinkError> {
    let metadata = fs::metadata(path)
        .map_err(|error| LinkError::new(format!("{}; {if_missing}", describe(&error))))?;
    if !metadata.file_type().is_char_device() {
        return Err(LinkError::new(format!("this is not a device; {if_missing}")));
    }
    access(path, AccessFlags::R_OK | AccessFlags::W_OK).map_err(|_| forbidden(path, "dialout"))
}

/// Opens a node to read and write. `choices` gives the cure for a wrong path.
pub fn open(path: &Path, choices: fn() -> String) -> Result<File, LinkError> {
    let mut options = File::options();
    options.read(true).write(true).custom_flags(libc::O_NOCTTY | libc::O_NONBLOCK);
    options.open(path).map_err(|error| {
        let cure = choices();
        check_device(path, &cure).err().unwrap_or_else(|| LinkError::from(error).or_cure(&cure))
    })
}

/// Keeps any other lcdfs off a node, which `what` names.
pub fn lock(file: File, what: &str) -> Result<Flock<File>, LinkError> {
    Flock::lock(file, FlockArg::LockExclusiveNonblock).map_err(|_| taken(what))
}

pub fn taken(what: &str) -> LinkError {
    LinkError::new(format!(
        "another lcdfs has {what}; use its directory, which `findmnt -t fuse.lcdfs` shows, or \
         unmount that first"
    ))
}
