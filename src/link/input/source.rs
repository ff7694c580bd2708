//! Where keys come from besides the display: what one `--keys` names.

use std::fmt;
use std::os::fd::BorrowedFd;
use std::path::PathBuf;

use super::open::{InputDevice, Unavailable};
use crate::device::{InputEvent, Key};
use crate::link::errors::LinkError;
use crate::link::gpio::{InputLines, KeyLines, Switch};

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum KeySource {
    Device(PathBuf),
    Lines(KeyLines),
}

impl KeySource {
    /// Also gives the keys that it has.
    pub fn open(&self) -> Result<(OpenKeys, Vec<Key>), Unavailable> {
        match self {
            KeySource::Device(path) => {
                InputDevice::open(path).map(|(device, keys)| (OpenKeys::Device(device), keys))
            }
            KeySource::Lines(lines) => InputLines::open(lines)
                .map(|(lines, keys)| (OpenKeys::Lines(lines), keys))
                .map_err(|why| Unavailable::Refused(why.to_string())),
        }
    }

    /// The buttons that it names.
    pub fn buttons(&self) -> impl Iterator<Item = Key> {
        let switches = self.lines().into_iter().flat_map(|lines| &lines.switches);
        switches.filter_map(|switch| match *switch {
            Switch::Button { name, .. } => Some(Key::Named(name)),
            Switch::Knob { .. } => None,
        })
    }

    /// The same under its one name, whatever links lead to it.
    pub fn resolved(&self) -> KeySource {
        match self {
            KeySource::Device(path) => {
                KeySource::Device(path.canonicalize().unwrap_or(path.clone()))
            }
            KeySource::Lines(_) => self.clone(),
        }
    }

    pub fn lines(&self) -> Option<&KeyLines> {
        if let KeySource::Lines(lines) = self { Some(lines) } else { None }
    }
}

impl fmt::Display for KeySource {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            KeySource::Device(path) => path.display().fmt(f),
            KeySource::Lines(lines) => lines.fmt(f),
        }
    }
}

pub enum OpenKeys {
    Device(InputDevice),
    Lines(InputLines),
}

impl OpenKeys {
    pub fn descriptor(&self) -> BorrowedFd<'_> {
        match self {
            OpenKeys::Device(device) => device.descriptor(),
            OpenKeys::Lines(lines) => lines.descriptor(),
        }
    }

    /// What has happened, or None if nothing waits. An error means that the source has gone.
    pub fn read(&mut self) -> Result<Option<Vec<InputEvent>>, LinkError> {
        match self {
            OpenKeys::Device(device) => device.read(),
            OpenKeys::Lines(lines) => lines.read(),
        }
    }
}
