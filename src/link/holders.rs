//! Why a device cannot be used: who may open it, and who has it open.

use std::fs;
use std::os::unix::fs::{FileTypeExt, MetadataExt};
use std::path::{Path, PathBuf};

use nix::unistd::{AccessFlags, Gid, Group, access};

/// Fails unless `path` is a device that this user may use. `if_missing` is the cure for that.
pub fn check_device(path: &Path, if_missing: &str) -> Result<(), String> {
    let metadata =
        fs::metadata(path).map_err(|error| format!("{}; {if_missing}", super::describe(&error)))?;
    if !metadata.file_type().is_char_device() {
        return Err(format!("this is not a device; {if_missing}"));
    }
    if access(path, AccessFlags::R_OK | AccessFlags::W_OK).is_ok() {
        return Ok(());
    }
    let group = Group::from_gid(Gid::from_raw(metadata.gid())).ok().flatten();
    Err(match group.filter(|group| metadata.mode() & 0o060 == 0o060 && group.gid.as_raw() != 0) {
        Some(Group { name, .. }) => format!(
            "permission denied; it belongs to the group {name}, so run `sudo usermod -aG {name} $USER` and log in again"
        ),
        None => format!(
            "permission denied; run `sudo chgrp dialout {0} && sudo chmod g+rw {0} && sudo usermod -aG dialout $USER` and log in again",
            path.display()
        ),
    })
}

/// Fails if another process has the port open. Locks would not tell: few programs take one.
pub fn check_unused(path: &Path) -> Result<(), String> {
    let Ok(device) = fs::canonicalize(path) else { return Ok(()) };
    let own = std::process::id().to_string();
    let processes = fs::read_dir("/proc").into_iter().flatten().flatten();
    for process in processes.filter(|entry| {
        entry.file_name().to_str().is_some_and(|pid| pid != own && pid.parse::<u32>().is_ok())
    }) {
        let descriptors = fs::read_dir(process.path().join("fd")).into_iter().flatten().flatten();
        let files: Vec<PathBuf> =
            descriptors.filter_map(|fd| fs::read_link(fd.path()).ok()).collect();
        // A simulator keeps both ends of its pseudo-terminal open.
        let is_far_end = is_pty(&device) && files.iter().any(|file| file.ends_with("ptmx"));
        if files.contains(&device) && !is_far_end {
            let name = fs::read_to_string(process.path().join("comm")).unwrap_or_default();
            return Err(format!(
                "the port is in use by {} (pid {}); stop that first",
                name.trim(),
                process.file_name().display()
            ));
        }
    }
    Ok(())
}

pub fn is_pty(path: &Path) -> bool {
    fs::canonicalize(path).is_ok_and(|device| device.starts_with("/dev/pts"))
}
