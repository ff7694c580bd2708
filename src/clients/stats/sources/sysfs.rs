//! The kernel's files that hold one value each, and the directories that have them.

use std::ffi::OsString;
use std::fs::{self, File};
use std::io::Read;
use std::os::unix::fs::DirEntryExt;
use std::path::{Path, PathBuf};
use std::time::{Duration, Instant};

/// A device's files appear just after its directory does.
const SETTLE: Duration = Duration::from_secs(1);
/// A device may gain or lose files while it stays.
const RESCAN: Duration = Duration::from_secs(30);

/// Without the blanks around it. A driver may take any time to give it.
pub fn text(path: &Path) -> Option<String> {
    let mut bytes = [0; 512];
    let length = File::open(path).ok()?.read(&mut bytes).ok()?;
    Some(String::from_utf8_lossy(&bytes[..length]).trim().to_owned())
}

pub fn number(path: &Path) -> Option<f64> {
    text(path)?.parse().ok().filter(|number: &f64| number.is_finite())
}

pub fn entries(dir: &Path) -> Vec<PathBuf> {
    let entries = fs::read_dir(dir).into_iter().flatten().flatten();
    let mut paths: Vec<PathBuf> = entries.map(|entry| entry.path()).collect();
    paths.sort();
    paths
}

/// The last part of a path.
pub fn name(path: &Path) -> String {
    path.file_name().unwrap_or_default().to_string_lossy().into_owned()
}

/// Tells when the devices of a class are worth scanning again.
pub struct Class {
    dir: PathBuf,
    /// A device that takes another's name has a new inode.
    devices: Option<Vec<(OsString, u64)>>,
    due: Instant,
}

impl Class {
    pub fn new(dir: PathBuf) -> Class {
        Class { dir, devices: None, due: Instant::now() }
    }

    pub fn needs_scan(&mut self) -> bool {
        let entries = fs::read_dir(&self.dir).into_iter().flatten().flatten();
        let devices = Some(entries.map(|entry| (entry.file_name(), entry.ino())).collect());
        let now = Instant::now();
        if devices != self.devices {
            self.devices = devices;
            self.due = now + SETTLE;
        } else if now >= self.due {
            self.due = now + RESCAN;
        } else {
            return false;
        }
        true
    }
}
