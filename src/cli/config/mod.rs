//! The config file: options for all displays, and a section for each that needs its own.
//!
//! It is a stored format. What `tests/mount/config.toml` holds must keep its meaning for ever.

mod parse;

use std::fs::{self, File};
use std::io::{ErrorKind, Read};
use std::path::{Path, PathBuf};

use super::settings::Settings;
use crate::daemon::Error;
use crate::link::{Address, describe, usb};

const SYSTEM_FILE: &str = "/etc/lcdfs.toml";
const MAX_SIZE: u64 = 256 * 1024;

#[derive(Default)]
pub struct Config {
    pub for_all: Settings,
    pub displays: Vec<Display>,
    /// Each key with its value, as `lcdfs check` shows them.
    listing: Vec<String>,
}

pub struct Display {
    /// Without a device, the USB serial number.
    pub name: String,
    pub device: Option<Address>,
    pub dir: Option<PathBuf>,
    /// Its own, over those for all.
    settings: Settings,
}

impl Config {
    pub fn of_system() -> Result<Config, String> {
        match fs::metadata(SYSTEM_FILE) {
            Err(error) if error.kind() == ErrorKind::NotFound => Ok(Config::default()),
            _ => Config::load(Path::new(SYSTEM_FILE)),
        }
    }

    pub fn load(path: &Path) -> Result<Config, String> {
        let (name, mut bytes) = (path.display().to_string(), Vec::new());
        let read =
            File::open(path).and_then(|file| file.take(MAX_SIZE + 1).read_to_end(&mut bytes));
        match read {
            Ok(size) if size as u64 <= MAX_SIZE => parse::parse(&name, &bytes),
            Ok(_) => Err(format!("{name}: this is over {} KiB; check the path", MAX_SIZE / 1024)),
            Err(error) if error.kind() == ErrorKind::PermissionDenied => {
                Err(format!("{name}: permission denied; run `sudo chmod a+r {name}`"))
            }
            Err(error) => Err(format!("{name}: {}; check the path", describe(&error))),
        }
    }

    pub fn settings(&self, display: Option<&Display>) -> Settings {
        display.map_or(&self.for_all, |display| &display.settings).clone()
    }

    pub fn display_named(&self, name: &str) -> Option<&Display> {
        self.displays.iter().find(|display| display.name.eq_ignore_ascii_case(name))
    }

    /// The section that has a USB port's serial number for its name.
    pub fn display_of(&self, port: &usb::UsbPort) -> Option<&Display> {
        let by_serial = port.serial.as_ref().and_then(|_| self.display_named(&port.name()));
        by_serial.filter(|display| display.device.is_none())
    }

    /// A section that names the device comes before one that names its serial number.
    pub fn display_at(&self, address: &Address) -> Option<&Display> {
        let is_it = |display: &&Display| display.device.as_ref().is_some_and(|d| d.is(address));
        self.displays.iter().find(is_it).or_else(|| match address {
            Address::Serial(path) => self.display_of(&usb::port_at(path)?),
            _ => None,
        })
    }
}

#[derive(clap::Args)]
pub struct Args {
    /// The config file
    #[arg(default_value = SYSTEM_FILE)]
    file: PathBuf,
}

/// `lcdfs check`.
pub fn check(args: Args) -> Result<(), Error> {
    let config = Config::load(&args.file).map_err(Error::WrongCall)?;
    match config.listing.is_empty() {
        true => super::print("It sets nothing, so the defaults hold.\n"),
        false => super::print(&(config.listing.join("\n") + "\n")),
    }
}
