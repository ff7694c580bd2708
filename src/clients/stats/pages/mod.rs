//! The ready pages. Each is written in the language of `--page`, for one display.

mod characters;
mod page;
mod pixels;
mod words;

use super::figure::Figure;
use super::glass::{Glass, Kind};
use super::readings::Readings;
pub use page::Page;

impl Page {
    /// Those that show if none is named.
    pub(super) fn usual(glass: &Glass) -> Vec<Page> {
        if pixels::has_room_for_all(glass) {
            return vec![Page::Overview("/".into()), Page::Raid];
        }
        vec![
            Page::Host,
            Page::Load,
            Page::Disk("/".into()),
            Page::Net(None),
            Page::Temp,
            Page::Raid,
        ]
    }

    pub(super) fn name(&self) -> &'static str {
        match self {
            Page::Overview(_) => "overview",
            Page::Host => "host",
            Page::Load => "load",
            Page::Disk(_) => "disk",
            Page::Net(_) => "net",
            Page::Temp => "temp",
            Page::Clock => "clock",
            Page::Raid => "raid",
            Page::Sensors => "sensors",
        }
    }

    /// The figures that take two looks, so that the first must come before the page does.
    pub(super) fn rates(&self) -> Vec<Figure> {
        match self {
            Page::Overview(_) | Page::Load => vec![Figure::Cpu],
            Page::Net(name) => vec![Figure::Rx(name.clone()), Figure::Tx(name.clone())],
            _ => Vec::new(),
        }
    }

    pub(super) fn has_data(&self, readings: &mut Readings) -> bool {
        match self {
            Page::Load => readings.value(Figure::Cpu).is_some(),
            Page::Disk(path) => readings.disk(path).is_some(),
            Page::Net(name) => readings.interface(name).is_some(),
            Page::Temp => !readings.thermometers().is_empty(),
            Page::Raid => !readings.arrays().is_empty(),
            _ => true,
        }
    }

    /// Its lines, for the figures as they are. What does not fit at once takes turns, by the count
    /// of `updates`.
    pub(super) fn source(&self, readings: &mut Readings, glass: &Glass, updates: usize) -> String {
        if glass.kind == Kind::Characters || !pixels::has_room(glass) {
            characters::source(self, readings, glass, updates)
        } else {
            pixels::source(self, readings, glass, updates)
        }
    }
}
