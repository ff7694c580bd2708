//! What can be asked about the machine, and the form of an answer.

use std::path::PathBuf;

use crate::clients::error::{BadInput, refuse};

const FIELDS: &str = "host ip ip:INTERFACE uptime time date cpu load mem swap disk:PATH free:PATH \
                      rx:INTERFACE tx:INTERFACE temp file:PATH";

/// A network interface's name. None is the one that leads to other networks.
pub type Interface = Option<String>;

#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Figure {
    Host,
    Ip(Interface),
    Uptime,
    Time,
    Date,
    Cpu,
    Load,
    Mem,
    Swap,
    Disk(PathBuf),
    Free(PathBuf),
    Rx(Interface),
    Tx(Interface),
    Temp,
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
            ("date", None) => Figure::Date,
            ("cpu", None) => Figure::Cpu,
            ("load", None) => Figure::Load,
            ("mem", None) => Figure::Mem,
            ("swap", None) => Figure::Swap,
            ("disk", _) => Figure::Disk(path(argument)?),
            ("free", _) => Figure::Free(path(argument)?),
            ("rx", _) => Figure::Rx(interface(argument)?),
            ("tx", _) => Figure::Tx(interface(argument)?),
            ("temp", None) => Figure::Temp,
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
        !matches!(self, Figure::Host | Figure::Ip(_) | Figure::Uptime | Figure::Time | Figure::Date)
    }

    /// Whether it is the growth of a counter, and so takes two looks.
    pub fn is_rate(&self) -> bool {
        matches!(self, Figure::Cpu | Figure::Rx(_) | Figure::Tx(_))
    }
}

/// What stands for a figure that cannot be had.
pub const UNKNOWN: &str = "-";

#[derive(Clone, Debug)]
pub struct Value {
    pub text: String,
    /// From 0 to 1 for a full bar, but bytes a second for traffic, which has no upper end.
    pub level: Option<f64>,
}
