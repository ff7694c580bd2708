//! What a config file sets, and which of its sections is meant for a display.

use std::path::PathBuf;

use crate::cli::error::UsageError;
use crate::cli::options::i2c_address::Meaning;
use crate::cli::options::table::MountOptions;
use crate::device::{GivenIn, Model};
use crate::link::{Address, Location, usb};

#[derive(Default)]
pub struct Config {
    pub for_all: MountOptions,
    pub displays: Vec<Section>,
    /// Each key with its value, as `lcdfs check` shows them.
    pub(super) listing: Vec<String>,
}

/// A section `[display.NAME]`.
pub struct Section {
    /// If the section names no device, this is a USB serial number.
    pub name: String,
    /// The file and the line.
    pub(super) origin: String,
    pub device: Option<Location>,
    pub dir: Option<PathBuf>,
    /// Only its own, which override those for all displays.
    pub(super) options: MountOptions,
}

impl Section {
    /// What its device means for a model, if it names one.
    pub fn meaning(&self, model: Option<&Model>) -> Option<Result<Meaning, UsageError>> {
        let source = GivenIn::Stored(self.origin.clone());
        self.device.as_ref().map(|device| Meaning::of(device, model, &source))
    }

    pub(super) fn has_presets(&self) -> bool {
        !self.options.presets.is_empty()
    }

    /// Whether it says nothing about its display.
    pub(super) fn is_bare(&self) -> bool {
        self.device.is_none() && self.options.describe_nothing()
    }
}

impl Config {
    pub fn options_for(&self, display: Option<&Section>) -> MountOptions {
        let own = display.map(|display| display.options.clone());
        self.for_all.clone().then(own.unwrap_or_default())
    }

    pub fn display_named(&self, name: &str) -> Option<&Section> {
        self.displays.iter().find(|display| display.name.eq_ignore_ascii_case(name))
    }

    /// The section that has a USB port's serial number for its name.
    pub fn display_of(&self, port: &usb::UsbPort) -> Option<&Section> {
        let by_serial = port.serial.as_ref().and_then(|_| self.display_named(&port.name()));
        by_serial.filter(|display| display.device.is_none())
    }

    /// A section that names the device comes before one that names its serial number. `model` is
    /// the one that overrides the file's.
    pub fn display_at(
        &self,
        location: &Location,
        source: &GivenIn,
        model: Option<&Model>,
    ) -> Option<&Section> {
        let is_it = |display: &&Section| {
            let model = model.or(display.options.model()).or(self.for_all.model());
            let (Some(Ok(own)), Ok(wanted)) =
                (display.meaning(model), Meaning::of(location, model, source))
            else {
                return false;
            };
            own.addresses().iter().any(|own| wanted.addresses().iter().any(|it| own.is(it)))
        };
        self.displays.iter().find(is_it).or_else(|| match location {
            Location::Exact(Address::Serial(path)) => self.display_of(&usb::port_at(path)?),
            _ => None,
        })
    }
}
