//! An input device that is open and grabbed.

use std::fs::{self, File};
use std::io::{self, ErrorKind};
use std::os::fd::{AsFd, BorrowedFd};
use std::os::unix::fs::{FileTypeExt, MetadataExt, OpenOptionsExt};
use std::path::Path;

use evdevil::Evdev;
use evdevil::event::InputEvent as KernelEvent;

use super::translate::Translator;
use crate::device::{InputEvent, Key};
use crate::link::access;
use crate::link::errors::{LinkError, describe};

const INPUT_MAJOR: u32 = 13;
/// How many events are read in one turn, so that a flood of them holds up nothing else.
const BATCH: usize = 64;
const WHERE_TO_LOOK: &str =
    "`ls /dev/input/by-path /dev/input/by-id` lists them, with `event` in their names";

/// Why a device cannot be opened. Each sentence names the cause and the cure.
#[derive(Debug, thiserror::Error)]
pub enum Unavailable {
    /// It may yet be plugged in.
    #[error("it is not plugged in")]
    Absent,
    /// The path can never be an input device's.
    #[error("{0}")]
    WrongPath(String),
    #[error("{0}")]
    Refused(String),
}

impl Unavailable {
    fn wrong_path(cause: &str) -> Unavailable {
        Unavailable::WrongPath(format!("{cause}; {WHERE_TO_LOOK}"))
    }

    fn of(error: &io::Error, path: &Path) -> Unavailable {
        // udev removes `by-id` and `by-path` with their last link.
        let may_come = path.starts_with("/dev/input") || path.parent().is_some_and(Path::is_dir);
        match error.kind() {
            ErrorKind::NotFound if may_come => Unavailable::Absent,
            ErrorKind::NotFound | ErrorKind::NotADirectory => {
                Unavailable::wrong_path("there is no such input device, nor its directory")
            }
            ErrorKind::PermissionDenied => {
                Unavailable::Refused(access::forbidden(path, "input").to_string())
            }
            ErrorKind::ResourceBusy => Unavailable::Refused(format!(
                "another program or mount has grabbed it; `sudo fuser -v {}` shows which to stop",
                path.display()
            )),
            _ if error.raw_os_error() == Some(libc::ENODEV) => Unavailable::Absent,
            _ => Unavailable::Refused(describe(error)),
        }
    }
}

/// Closing it ends the grab.
pub struct InputDevice {
    device: Evdev,
    translator: Translator,
}

impl InputDevice {
    /// Also gives the keys that it has.
    pub fn open(path: &Path) -> Result<(InputDevice, Vec<Key>), Unavailable> {
        let explain = |error: io::Error| Unavailable::of(&error, path);
        let node = fs::metadata(path).map_err(explain)?;
        // Other devices are not even opened, since that can have effects, as on a serial port.
        if !node.file_type().is_char_device() || libc::major(node.rdev()) != INPUT_MAJOR {
            return Err(Unavailable::wrong_path("this is not an input device"));
        }
        let file = File::options().read(true).custom_flags(libc::O_NONBLOCK).open(path);
        // SAFETY: its major number shows that it belongs to the input system.
        let device = unsafe { Evdev::from_owned_fd(file.map_err(explain)?.into()) };
        let codes = device.supported_keys().map_err(|error| match error.raw_os_error() {
            Some(libc::ENODEV) => Unavailable::Absent,
            _ => Unavailable::wrong_path("this is not an event device"),
        })?;
        device.grab().map_err(explain)?;
        let translator = translator_for(&device).map_err(explain)?;
        let keys = translator.keys(codes.iter().map(|key| key.raw()));
        if keys.is_empty() {
            return Err(Unavailable::wrong_path("this device has neither keys nor a knob"));
        }
        Ok((InputDevice { device, translator }, keys))
    }

    pub fn descriptor(&self) -> BorrowedFd<'_> {
        self.device.as_fd()
    }

    /// What has happened, or None if nothing waits. An error means that the device has gone.
    pub fn read(&mut self) -> Result<Option<Vec<InputEvent>>, LinkError> {
        let mut events = [KernelEvent::zeroed(); BATCH];
        match self.device.read_events(&mut events) {
            Ok(0) => Err(LinkError::new("it was closed")),
            Ok(count) => Ok(Some(self.translator.translate(&events[..count]))),
            Err(error)
                if matches!(error.kind(), ErrorKind::WouldBlock | ErrorKind::Interrupted) =>
            {
                Ok(None)
            }
            Err(error) if error.raw_os_error() == Some(libc::ENODEV) => {
                Err(LinkError::new(Unavailable::Absent.to_string()))
            }
            Err(error) => Err(error.into()),
        }
    }
}

fn translator_for(device: &Evdev) -> io::Result<Translator> {
    let relative: Vec<_> = device.supported_rel_axes()?.iter().collect();
    let axes = device.supported_abs_axes()?;
    let absolute = axes.iter().map(|axis| Ok((axis, device.abs_info(axis)?)));
    Ok(Translator::new(&relative, &absolute.collect::<io::Result<Vec<_>>>()?))
}
