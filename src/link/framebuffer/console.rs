//! Keeps the kernel's console, with its cursor and its messages, off a framebuffer.
//!
//! Its driver is unbound. The graphics mode of a terminal would not last, since each getty resets it.

use std::fs::{self, File};
use std::io;
use std::os::unix::fs::MetadataExt;
use std::path::PathBuf;

use super::calls::framebuffer_of_console;

/// The console has been taken off the framebuffers, until this is dropped.
pub struct Console(());

/// The file that says whether the console draws on framebuffers.
fn switch() -> Option<PathBuf> {
    let drivers = fs::read_dir("/sys/class/vtconsole").ok()?.flatten().map(|entry| entry.path());
    let is_fbcon = |dir: &PathBuf| {
        fs::read_to_string(dir.join("name")).is_ok_and(|name| name.contains("frame buffer"))
    };
    drivers.into_iter().find(is_fbcon).map(|dir| dir.join("bind"))
}

fn draws_on(framebuffer: &File) -> Option<bool> {
    let active = fs::read_to_string("/sys/class/tty/tty0/active").ok()?;
    let console = active.trim().strip_prefix("tty")?.parse().ok()?;
    let number = libc::minor(framebuffer.metadata().ok()?.rdev());
    Some(framebuffer_of_console(framebuffer, console).ok()? == number)
}

impl Console {
    /// None if the console does not draw on this framebuffer. Otherwise it needs root.
    pub(super) fn take_off(framebuffer: &File) -> io::Result<Option<Console>> {
        let is_bound = |path: &PathBuf| fs::read(path).is_ok_and(|state| state.starts_with(b"1"));
        match switch().filter(|path| is_bound(path) && draws_on(framebuffer) == Some(true)) {
            Some(path) => fs::write(path, "0").map(|()| Some(Console(()))),
            None => Ok(None),
        }
    }

    /// Leaves `give_console_back` to another process.
    pub fn keep_off(self) {
        std::mem::forget(self);
    }
}

pub fn give_console_back() {
    if let Some(path) = switch() {
        _ = fs::write(path, "1");
    }
}

impl Drop for Console {
    fn drop(&mut self) {
        give_console_back();
    }
}
