//! What a row of the table can say about a file.

use super::node::Node;
use crate::device::{Capabilities, SavedKind};
use crate::files::refusal::Result;
use crate::files::request::{Document, Effect, Parsed, Request};
use crate::panel::Panel;

#[derive(Clone, Copy)]
pub enum Read {
    No,
    /// One line, to which a newline is added.
    Value(fn(&Panel, Node) -> String),
    Lines(fn(&Panel, Node) -> String),
    Status,
    /// An open handle sees it grow, like a log.
    Errors,
    Help,
    Screenshot,
    ScreenshotText,
    Keys,
    KeyEvents,
    NextKey,
    Temperature,
    Raw,
}

#[derive(Clone, Copy)]
pub enum Write {
    No,
    /// Gets each value, trimmed.
    Value(fn(&mut Panel, Request, &str) -> Result<Effect>),
    /// Gets each line.
    Lines(fn(&mut Panel, Request, &str) -> Result<()>),
    /// Gets all that has come, after each write and at close.
    Document(fn(&mut Panel, Request, Document) -> Result<Parsed>),
    Text,
    Raw,
    Hold,
}

/// Where in the tree a row of the table appears.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Place {
    Top,
    /// In each screen's directory.
    Screen,
    Both,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Access {
    Group,
    OwnerWrites,
    OwnerOnly,
}

/// Where a file departs from others that are read and written the same way.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Special {
    No,
    /// Its text goes to the alert, and not to a screen.
    Alerts,
    /// Its lines often make one frame, so the wire waits a moment for the next.
    Gathers,
    /// `>>` adds to this document.
    Appends,
    /// Listing this directory searches the 1-Wire bus.
    Searches,
    /// Its values go into the queue for the wire, and wait for room there.
    Queues,
    /// Its value replaces `chars/0` to `chars/7`.
    ReplacesSlots,
    /// Each value is a key, which takes nothing from the ones before it.
    Presses,
    /// `poll` reports every change of the glass's look, also one that leaves the content as it is.
    ShowsGlass,
    /// Each user opens a file of their own, so that no other's lock is in the way.
    PerUser,
}

/// One row of the table. A last component in capitals stands for a series of files: see `Series`.
pub struct Entry {
    pub path: &'static str,
    pub is_dir: bool,
    pub place: Place,
    pub access: Access,
    pub needs: fn(&Capabilities) -> bool,
    /// There must be keys: the display's, or an input device's.
    pub needs_keys: bool,
    /// There must be an input device.
    pub needs_input: bool,
    /// What the display must be able to save.
    pub saves: Option<SavedKind>,
    pub read: Read,
    pub write: Write,
    pub special: Special,
    /// What truncating and closing without a write does.
    pub empty: Option<fn(&mut Panel, Request)>,
    /// Its value for `config.toml`, if it belongs there once it has been written.
    pub setting: Option<fn(&Panel, Node) -> String>,
    pub help: &'static str,
    /// A shell line, with `{}` for the path.
    pub example: &'static str,
}

/// The files that one row of the table stands for.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Series {
    Single,
    Rows,
    Outputs,
    Leds,
    Characters,
    Banks,
    BankSlots,
    Screens,
    Devices,
}

impl Entry {
    pub fn exists_on(&self, panel: &Panel) -> bool {
        let display = panel.capabilities();
        (self.needs)(display)
            && (!self.needs_keys || panel.has_keys())
            && (!self.needs_input || panel.inputs.exist())
            && self.saves.is_none_or(|kind| display.can_save(kind))
    }

    pub fn dir(&self) -> &'static str {
        self.path.rsplit_once('/').map_or("", |(dir, _)| dir)
    }

    pub fn name(&self) -> &'static str {
        self.path.rsplit_once('/').map_or(self.path, |(_, name)| name)
    }

    pub fn series(&self) -> Series {
        match (self.dir(), self.name()) {
            ("rows", "N") => Series::Rows,
            ("gpo" | "saved/gpo", "N") => Series::Outputs,
            ("leds", "N") => Series::Leds,
            (_, "C") => Series::Characters,
            (_, "B") => Series::Banks,
            (_, "N") => Series::BankSlots,
            (_, "NAME") => Series::Screens,
            (_, "ID") => Series::Devices,
            _ => Series::Single,
        }
    }

    pub fn is_readable(&self) -> bool {
        self.is_dir || !matches!(self.read, Read::No)
    }

    pub fn is_writable(&self) -> bool {
        self.is_dir || !matches!(self.write, Write::No)
    }

    /// A read may have to wait, so the size says nothing and the page cache must stay out.
    pub fn waits(&self) -> bool {
        self.is_stream() || matches!(self.read, Read::NextKey | Read::Temperature)
    }

    /// Its content is there to be had at any time.
    pub fn has_content(&self) -> bool {
        !self.waits() && !matches!(self.read, Read::No)
    }

    pub fn reads_keys(&self) -> bool {
        matches!(self.read, Read::Keys | Read::KeyEvents | Read::NextKey)
    }

    pub fn queues(&self) -> bool {
        self.special == Special::Queues
    }

    /// A write may have to wait: for room, or for the display to save it.
    pub fn writes_wait(&self) -> bool {
        self.queues() || (self.access != Access::Group && self.special != Special::Presses)
    }

    /// It has no position, like a terminal.
    pub fn is_stream(&self) -> bool {
        matches!(self.read, Read::Keys | Read::KeyEvents | Read::Raw)
    }

    pub fn mode(&self) -> u16 {
        let owner = u16::from(self.is_readable()) * 4
            + u16::from(self.is_writable()) * 2
            + u16::from(self.is_dir);
        let group = match self.access {
            Access::Group => owner,
            Access::OwnerWrites => owner & !2,
            Access::OwnerOnly => 0,
        };
        owner << 6 | group << 3
    }
}
