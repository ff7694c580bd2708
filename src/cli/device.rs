//! The arguments that say which display is meant, and what it is.

use std::str::FromStr;

use crate::daemon::Error;
use crate::driver::Hints;
use crate::files::{Refusal, values};
use crate::link::{Address, usb};
use crate::protocol::{Generation, Model, Rom, Size, models};
use crate::sim::{Port, Spec};

pub const DEFAULT_SIM: &str = "VK204-25";

pub const DEVICE_HELP: &str = "A serial port, i2c:/dev/i2c-1[:0x28], tcp:HOST:PORT or sim[:MODEL]. \
                               Without it, or with auto, the one Matrix Orbital USB display that is plugged in";

#[derive(Clone)]
pub enum Device {
    Real(Address),
    Simulated(Box<Spec>),
    /// `auto`, since a line of fstab cannot leave the device out.
    OnUsb,
}

impl FromStr for Device {
    type Err = String;

    fn from_str(text: &str) -> Result<Device, String> {
        if text.trim().eq_ignore_ascii_case("auto") {
            return Ok(Device::OnUsb);
        }
        let (scheme, model) = text.split_once(':').unwrap_or((text, DEFAULT_SIM));
        match scheme.trim().eq_ignore_ascii_case("sim") {
            true => simulated(model).map(|spec| Device::Simulated(Box::new(spec))),
            false => text.parse().map(Device::Real),
        }
    }
}

/// Where the display is. A simulated one lasts as long as its port is kept.
pub fn locate(device: Option<Device>) -> Result<(Address, Option<Port>), Error> {
    match device {
        Some(Device::Real(address)) => Ok((address, None)),
        Some(Device::Simulated(spec)) => {
            let port = Port::open(*spec, None)?;
            Ok((Address::Serial(port.path()), Some(port)))
        }
        Some(Device::OnUsb) | None => Ok((the_usb_display()?, None)),
    }
}

fn the_usb_display() -> Result<Address, String> {
    let (displays, others): (Vec<_>, Vec<_>) =
        usb::ports().into_iter().partition(usb::UsbPort::is_display);
    let paths = |ports: &[usb::UsbPort]| {
        ports.iter().map(|port| port.path.display().to_string()).collect::<Vec<String>>().join(", ")
    };
    match (&displays[..], &others[..]) {
        ([display], _) => Ok(Address::Serial(display.path.clone())),
        ([], []) => Err("no Matrix Orbital USB display is plugged in; plug one in, name its port (such as /dev/ttyS0), or try `lcdfs demo`".to_owned()),
        ([], _) => Err(format!("no Matrix Orbital USB display is plugged in; if one is behind an adapter, name its port: {}", paths(&others))),
        _ => Err(format!("several displays are plugged in; name one: {}", paths(&displays))),
    }
}

pub fn simulated(name: &str) -> Result<Spec, String> {
    Spec::named(name.trim()).ok_or_else(|| {
        format!(
            "the simulator has these, each with :old or :new if you like: {}",
            Spec::names().join(", ")
        )
    })
}

/// Turns a parser of file values into one for arguments, so that both take the same.
pub fn argument<T>(parsed: Result<T, Refusal>) -> Result<T, String> {
    parsed.map_err(|refusal| refusal.sentence)
}

pub fn model(name: &str) -> Result<&'static Model, String> {
    models::named(name).ok_or("there is no such model; `lcdfs models` lists them".to_owned())
}

pub fn baud(text: &str) -> Result<u32, String> {
    argument(values::baud(text))
}

pub fn rom(text: &str) -> Result<Rom, String> {
    argument(values::word(text, &Rom::NAMES))
}

pub fn generation(text: &str) -> Result<Generation, String> {
    argument(values::word(text, &Generation::NAMES))
}

#[derive(clap::Args, Clone, Debug, Default)]
#[command(next_help_heading = "The display")]
pub struct HintArgs {
    /// The model, where the display cannot say or its id is ambiguous. `lcdfs models` lists them
    #[arg(long, value_parser = model)]
    pub model: Option<&'static Model>,
    /// Columns and rows, as in 20x4
    #[arg(long)]
    pub size: Option<Size>,
    /// The display's present speed. No other is tried, and the display's is not changed
    #[arg(long, value_parser = baud)]
    pub baud: Option<u32>,
    /// The built-in characters: basic (ASCII without \ and ~) or a00 (old LCDs)
    #[arg(long, value_parser = rom)]
    pub rom: Option<Rom>,
    /// The firmware's generation, old or new, where the display does not tell
    #[arg(long, value_parser = generation)]
    pub generation: Option<Generation>,
    /// Ask the display nothing, since it cannot answer. Needs --model
    #[arg(long)]
    pub one_way: bool,
    /// For a VFD that gets dimmer when it should get brighter
    #[arg(long)]
    pub reverse_brightness: bool,
}

impl HintArgs {
    pub fn hints(self) -> Result<Hints, Error> {
        let HintArgs { model, size, baud, rom, generation, one_way, reverse_brightness } = self;
        if one_way && model.is_none() {
            return Err(Error::WrongCall(
                "--one-way needs --model; `lcdfs models` lists them".to_owned(),
            ));
        }
        Ok(Hints { model, size, baud, generation, rom, one_way, reverse_brightness })
    }
}
