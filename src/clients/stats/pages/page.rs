//! The names of the ready pages.

use std::path::PathBuf;
use std::str::FromStr;

use crate::clients::error::{BadInput, refuse};
use crate::clients::stats::figure::{self, Interface};

#[derive(Clone, Debug, PartialEq)]
pub enum Page {
    Overview(PathBuf),
    Host,
    Load,
    Disk(PathBuf),
    Net(Interface),
    Temp,
    Clock,
    Raid,
    Sensors,
}

impl FromStr for Page {
    type Err = BadInput;

    fn from_str(text: &str) -> Result<Page, BadInput> {
        let (name, argument) = figure::split(text);
        match (name.as_str(), argument) {
            ("overview", _) => figure::path(argument).map(Page::Overview),
            ("host", None) => Ok(Page::Host),
            ("load", None) => Ok(Page::Load),
            ("disk", _) => figure::path(argument).map(Page::Disk),
            ("net", _) => figure::interface(argument).map(Page::Net),
            ("temp", None) => Ok(Page::Temp),
            ("clock", None) => Ok(Page::Clock),
            ("raid", None) => Ok(Page::Raid),
            ("sensors", None) => Ok(Page::Sensors),
            _ => refuse(
                "there is no such page; take host, load, disk[:PATH], net[:INTERFACE], temp, \
                 clock, overview[:PATH], raid or sensors, or make one with --row or --page",
            ),
        }
    }
}
