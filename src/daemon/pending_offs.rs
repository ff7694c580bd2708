//! The record of outputs that are still to be turned off. It outlives a crash, for the next mount.

use std::env;
use std::fs;
use std::io::{self, ErrorKind};
use std::path::{Path, PathBuf};

use crate::link::{Address, usb::UsbPort};

pub struct PendingOffs {
    /// None for a display that does not outlive its mount.
    path: Option<PathBuf>,
    /// What the file holds.
    outputs: Vec<u8>,
    has_warned: bool,
}

/// The service's own, or else the user's.
fn state_dir() -> Option<PathBuf> {
    let named = |name| env::var_os(name).map(PathBuf::from).filter(|path| path.is_absolute());
    let users = || named("XDG_STATE_HOME").or_else(|| Some(env::home_dir()?.join(".local/state")));
    named("STATE_DIRECTORY").or_else(|| Some(users()?.join("lcdfs")))
}

/// A USB display may come back under any port number, so it goes by its own name.
fn file_name(model: &str, address: &Address, usb: Option<&UsbPort>) -> Option<String> {
    let place = match (usb, address) {
        (Some(port), _) => port.name(),
        (None, Address::Serial(path)) => std::path::absolute(path).ok()?.display().to_string(),
        (None, Address::Simulated(_)) => return None,
        (None, _) => address.to_string(),
    };
    let name = format!("{model}@{place}").replace('/', "%");
    // A file's name has 255 bytes at most, and the end of a path tells most.
    let start = (name.len().saturating_sub(240)..).find(|&at| name.is_char_boundary(at))?;
    Some(format!("{}.off", &name[start..]))
}

impl PendingOffs {
    pub fn open(model: &str, address: &Address, usb: Option<&UsbPort>) -> PendingOffs {
        let path =
            state_dir().zip(file_name(model, address, usb)).map(|(dir, name)| dir.join(name));
        let text = path.as_ref().and_then(|path| fs::read_to_string(path).ok()).unwrap_or_default();
        let outputs = text.split_whitespace().filter_map(|word| word.parse().ok()).collect();
        PendingOffs { path, outputs, has_warned: false }
    }

    pub fn outputs(&self) -> &[u8] {
        &self.outputs
    }

    /// Call it before the commands that turn these on are sent.
    pub fn update(&mut self, outputs: Vec<u8>) {
        if let Some(path) = self.path.as_ref().filter(|_| outputs != self.outputs)
            && let Err(error) = write(path, &outputs)
            && !std::mem::replace(&mut self.has_warned, true)
        {
            log::warn!(
                "{}: {error}; a crash would leave timed outputs on, so set XDG_STATE_HOME to a \
                 directory that can be written",
                path.display()
            );
        }
        self.outputs = outputs;
    }
}

fn write(path: &Path, outputs: &[u8]) -> io::Result<()> {
    if outputs.is_empty() {
        return match fs::remove_file(path) {
            Err(error) if error.kind() == ErrorKind::NotFound => Ok(()),
            result => result,
        };
    }
    path.parent().map_or(Ok(()), fs::create_dir_all)?;
    let draft = path.with_extension("new");
    fs::write(&draft, outputs.iter().map(|number| format!("{number}\n")).collect::<String>())?;
    fs::rename(draft, path)
}
