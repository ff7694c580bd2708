//! What can be asked about the machine.

use std::fmt;
use std::path::PathBuf;

use crate::clients::error::{BadInput, refuse};

const FIELDS: &str = "host ip ip:INTERFACE interface uptime time time:FORMAT date cpu load load:5 \
                      load:15 mem mem-used mem-size swap swap-used swap-size disk:PATH used:PATH \
                      free:PATH size:PATH rx:INTERFACE tx:INTERFACE temp sensor:CHIP/LABEL \
                      probe:SERIAL raid raid:NAME raid-state:NAME raid-disks:NAME raid-left:NAME \
                      file:PATH";

/// A network interface's name. None is the one that leads to other networks.
pub type Interface = Option<String>;

/// As the user wrote it, in lower case.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct SensorName {
    pub chip: String,
    pub label: Option<String>,
}

impl SensorName {
    pub fn parse(argument: Option<&str>) -> Result<SensorName, BadInput> {
        let text = argument.unwrap_or_default().to_lowercase();
        let (chip, label) = text.split_once('/').map_or((&*text, None), |(a, b)| (a, Some(b)));
        let name = SensorName { chip: tidy(chip), label: label.map(tidy) };
        if name.chip.is_empty() || name.label.as_deref() == Some("") {
            return refuse(
                "a sensor needs its name, as in {sensor:nvme/Composite}; `lcdfs stats --list` has them",
            );
        }
        Ok(name)
    }
}

impl fmt::Display for SensorName {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        match &self.label {
            Some(label) => write!(out, "{}/{label}", self.chip),
            None => write!(out, "{}", self.chip),
        }
    }
}

/// With one blank between its words, and none around them.
pub fn tidy(name: &str) -> String {
    name.split_whitespace().collect::<Vec<_>>().join(" ")
}

#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Figure {
    Host,
    Ip(Interface),
    Uptime,
    Time,
    Date,
    /// The time in a format of `date`.
    Clock(String),
    /// The name of the card that has the machine's address.
    Interface,
    Cpu,
    Load,
    Load5,
    Load15,
    Mem,
    MemUsed,
    MemSize,
    Swap,
    SwapUsed,
    SwapSize,
    Disk(PathBuf),
    Used(PathBuf),
    Free(PathBuf),
    Size(PathBuf),
    Rx(Interface),
    Tx(Interface),
    Temp,
    Sensor(SensorName),
    /// Without a name it is the array that is worst off.
    Raid(Option<String>),
    RaidState(Option<String>),
    RaidDisks(Option<String>),
    /// The time that a rebuild or a check still needs.
    RaidLeft(Option<String>),
    /// One of the display's thermometers, by the start of its serial number.
    Probe(String),
    File(PathBuf),
}

/// Parts `disk:/srv` into a name in lower case and its argument.
pub fn split(text: &str) -> (String, Option<&str>) {
    let (name, argument) = text.split_once(':').map_or((text, None), |(a, b)| (a, Some(b.trim())));
    (name.trim().to_lowercase(), argument)
}

/// Without an argument it is the root.
pub fn path(argument: Option<&str>) -> Result<PathBuf, BadInput> {
    match argument.unwrap_or("/") {
        "" => refuse("the path after the colon is missing; give one, as in disk:/srv"),
        path => Ok(path.into()),
    }
}

pub fn interface(argument: Option<&str>) -> Result<Interface, BadInput> {
    let is_wrong = |name: &str| name.is_empty() || name.contains(['/', ' ']);
    match argument {
        Some(name) if is_wrong(name) => {
            refuse(format!("{name:?} cannot name an interface; `ip link` lists them"))
        }
        name => Ok(name.map(str::to_owned)),
    }
}

impl Figure {
    pub fn parse(text: &str) -> Result<Figure, BadInput> {
        let (name, argument) = split(text);
        Ok(match (name.as_str(), argument) {
            ("host", None) => Figure::Host,
            ("ip", _) => Figure::Ip(interface(argument)?),
            ("uptime", None) => Figure::Uptime,
            ("time", None) => Figure::Time,
            ("time", Some(format)) if format.contains('%') => Figure::Clock(format.to_owned()),
            ("time", Some(_)) => {
                return refuse("a time's format is that of `date`; write {time:%H:%M:%S}");
            }
            ("date", None) => Figure::Date,
            ("interface", None) => Figure::Interface,
            ("cpu", None) => Figure::Cpu,
            ("load", None | Some("1")) => Figure::Load,
            ("load", Some("5")) => Figure::Load5,
            ("load", Some("15")) => Figure::Load15,
            ("mem", None) => Figure::Mem,
            ("mem-used", None) => Figure::MemUsed,
            ("mem-size", None) => Figure::MemSize,
            ("swap", None) => Figure::Swap,
            ("swap-used", None) => Figure::SwapUsed,
            ("swap-size", None) => Figure::SwapSize,
            ("disk", _) => Figure::Disk(path(argument)?),
            ("free", _) => Figure::Free(path(argument)?),
            ("used", _) => Figure::Used(path(argument)?),
            ("size", _) => Figure::Size(path(argument)?),
            ("rx", _) => Figure::Rx(interface(argument)?),
            ("tx", _) => Figure::Tx(interface(argument)?),
            ("temp", None) => Figure::Temp,
            ("sensor", _) => Figure::Sensor(SensorName::parse(argument)?),
            ("probe", None | Some("")) => {
                return refuse("`probe` needs a serial number's start; write it as {probe:A1B2}");
            }
            ("probe", Some(serial)) => Figure::Probe(serial.to_uppercase()),
            ("raid" | "raid-state" | "raid-disks" | "raid-left", Some("")) => {
                return refuse("the name after the colon is missing; give one, as in {raid:md0}");
            }
            ("raid", name) => Figure::Raid(name.map(str::to_owned)),
            ("raid-state", name) => Figure::RaidState(name.map(str::to_owned)),
            ("raid-disks", name) => Figure::RaidDisks(name.map(str::to_owned)),
            ("raid-left", name) => Figure::RaidLeft(name.map(str::to_owned)),
            ("file", None | Some("")) => {
                return refuse("`file` needs a path; write it as {file:/run/note}");
            }
            ("file", Some(path)) => Figure::File(path.into()),
            _ => {
                return refuse(format!(
                    "there is no field {:?}; the fields are {FIELDS}, and bar: or graph: may come first",
                    text.trim()
                ));
            }
        })
    }

    pub fn is_number(&self) -> bool {
        use Figure::{Clock, Date, Host, Interface, Ip, RaidLeft, Time, Uptime};
        !matches!(self, Host | Ip(_) | Interface | Uptime | Time | Date | Clock(_) | RaidLeft(_))
    }

    /// Whether it is the growth of a counter, and so takes two looks.
    pub fn is_rate(&self) -> bool {
        matches!(self, Figure::Cpu | Figure::Rx(_) | Figure::Tx(_))
    }
}
