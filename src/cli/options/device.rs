//! The arguments that say which display is meant, and what it is.

use std::str::FromStr;

use super::models;
use crate::cli::error::UsageError;
use crate::cli::simulated::Simulator;
use crate::daemon::{self, Error};
use crate::device::{Generation, Rotation};
use crate::files::values;
use crate::link::{Address, Location, usb};
use crate::makers;
use crate::sim::{self, Variant};

pub const DEVICE_HELP: &str = "A serial port, i2c:/dev/i2c-1[:ADDRESS], spi[:PATH], fb:PATH, fb:NAME, gpio[:CHIP], tcp:HOST:PORT or sim[:MODEL]. \
                               Without it, or with auto, the one USB display that is plugged in";

#[derive(Clone)]
pub enum DeviceArg {
    Real(Location),
    Simulated(Variant),
    /// `auto`, since a line of fstab cannot leave the device out.
    OnUsb,
}

impl FromStr for DeviceArg {
    type Err = UsageError;

    fn from_str(text: &str) -> Result<DeviceArg, UsageError> {
        if text.trim().eq_ignore_ascii_case("auto") {
            return Ok(DeviceArg::OnUsb);
        }
        let (scheme, model) = text.split_once(':').unwrap_or((text, sim::USUAL_MODEL));
        if scheme.trim().eq_ignore_ascii_case("sim") {
            return models::simulated(model).map(DeviceArg::Simulated);
        }
        text.parse().map(DeviceArg::Real).map_err(UsageError::new)
    }
}

/// Where the display is. A simulated one lasts as long as it is kept.
pub fn locate(device: Option<DeviceArg>) -> Result<(Location, Option<Simulator>), Error> {
    match device {
        Some(DeviceArg::Real(location)) => Ok((location, None)),
        Some(DeviceArg::Simulated(variant)) => {
            let simulator = Simulator::start(variant)?;
            Ok((Location::Exact(simulator.address()), Some(simulator)))
        }
        Some(DeviceArg::OnUsb) | None => Ok((Location::Exact(the_usb_display()?), None)),
    }
}

fn the_usb_display() -> Result<Address, Error> {
    let ports = usb::ports();
    let displays: Vec<usb::UsbPort> =
        ports.iter().filter(|port| daemon::is_display(port)).cloned().collect();
    let paths = |ports: &[usb::UsbPort]| {
        ports.iter().map(|port| port.path.display().to_string()).collect::<Vec<String>>().join(", ")
    };
    let why = match (&displays[..], &ports[..]) {
        ([display], _) => return Ok(Address::Serial(display.path.clone())),
        ([], []) => "no USB display that lcdfs knows is plugged in; plug one in, name its port (such as /dev/ttyS0), or try `lcdfs demo`".to_owned(),
        ([], _) => format!("no USB display that lcdfs knows is plugged in; if one is behind an adapter, name its port: {}", paths(&ports)),
        _ => format!("several displays are plugged in; name one: {}", paths(&displays)),
    };
    Err(Error::Failed(why))
}

pub fn baud(text: &str) -> Result<u32, UsageError> {
    Ok(values::baud(text)?)
}

pub fn degrees(text: &str) -> Result<u16, UsageError> {
    let degrees = text.trim().trim_end_matches('°').parse().ok();
    degrees
        .filter(|&degrees| Rotation::from_degrees(degrees).is_some())
        .ok_or(UsageError::new("give 0, 90, 180 or 270, for degrees clockwise"))
}

pub fn rom(text: &str) -> Result<&'static str, UsageError> {
    Ok(values::word(text, &makers::ROMS.map(|rom| (rom.name, rom.name)))?)
}

pub fn generation(text: &str) -> Result<&'static str, UsageError> {
    Ok(values::word(text, &Generation::NAMES.map(|(name, _)| (name, name)))?)
}
