//! What a row of the table can say about a file.

use super::node::Node;
use crate::device::SavedKind;
use crate::files::change::{Change, Facts, ScreenChange};
use crate::files::groups::draw;
use crate::files::refusal::{Refusal, Result};
use crate::files::values::document::Document;
use crate::files::values::trim;
use crate::panel::Panel;
use crate::screen::shapes::Pen;
use crate::screen::{Glyphs, Screen};

#[derive(Clone, Copy)]
pub enum Read {
    No,
    /// One line, to which a newline is added.
    Value(fn(&Panel, Node) -> String),
    /// The same, of the file's screen. One that is gone reads as empty.
    Screen(fn(&Screen) -> String),
    Lines(fn(&Panel, Node) -> String),
    Status,
    /// An open handle sees it grow, like a log.
    Errors,
    Help,
    Screenshot,
    ScreenshotPixels,
    ScreenshotText,
    Keys,
    KeyEvents,
    NextKey,
    Temperature,
    Raw,
}

impl Read {
    /// The line of a file that holds one value.
    pub fn value(self, panel: &Panel, node: Node) -> Option<String> {
        match self {
            Read::Value(get) => Some(get(panel, node)),
            Read::Screen(get) => {
                Some(panel.screens.get(node.screen_id()).map(get).unwrap_or_default())
            }
            _ => None,
        }
    }
}

#[derive(Clone, Copy)]
pub enum Write {
    No,
    /// Parses each value, trimmed.
    Value(fn(&str, Facts) -> Result<Change>),
    /// Parses all that has come, after each write and at close. None while more is needed.
    Document(fn(Document, Facts) -> Result<Option<Change>>),
    /// Each line is a row's text.
    Row,
    /// Each line is a command. They often make one frame, so the wire waits a moment for the next.
    Draw,
    Text,
    /// Each picture is decoded, and the write that ends it waits for that.
    Picture,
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
    /// Listing this directory searches the 1-Wire bus.
    Searches,
    /// Its values go into the queue for the wire, and wait for room there.
    Queues,
    /// Each value is a key.
    Presses,
    /// Each user opens a file of their own, so that no other's lock is in the way.
    PerUser,
}

/// One row of the table. A last component in capitals stands for a series of files: see `Series`.
pub struct Entry {
    pub path: &'static str,
    pub is_dir: bool,
    pub place: Place,
    pub access: Access,
    /// Whether a mount has it.
    pub needs: fn(Facts) -> bool,
    /// What the display must be able to save.
    pub saves: Option<SavedKind>,
    pub read: Read,
    pub write: Write,
    pub special: Special,
    /// What truncating and closing without a write does.
    pub empty: Option<fn() -> Change>,
    /// It changes how a question works, so it is refused while another user's is open.
    pub shapes_questions: bool,
    /// Its value for `config.toml`, if it belongs there once it has been written.
    pub setting: Option<Read>,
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
    Images,
    Banks,
    BankSlots,
    Screens,
    Devices,
}

impl Entry {
    pub fn exists_on(&self, facts: Facts) -> bool {
        (self.needs)(facts) && self.saves.is_none_or(|kind| facts.display.can_save(kind))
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
            ("images", "NAME") => Series::Images,
            (_, "C") => Series::Characters,
            (_, "B") => Series::Banks,
            (_, "N") => Series::BankSlots,
            (_, "NAME") => Series::Screens,
            (_, "ID") => Series::Devices,
            _ => Series::Single,
        }
    }

    /// Its files are made by writing them, and removed by `rm`.
    pub fn is_created(&self) -> bool {
        matches!(self.series(), Series::Characters | Series::Images)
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

    /// What a line asks for, in order. It holds one value, or a row, or commands to draw.
    pub fn parse_line(
        &self,
        line: &str,
        facts: Facts,
        glyphs: &Glyphs,
        pen: &mut Pen,
    ) -> Vec<Result<Change>> {
        match self.write {
            Write::Value(parse) if !trim(line).is_empty() => vec![parse(trim(line), facts)],
            Write::Row => vec![Ok(ScreenChange::Row(line.to_owned()).into())],
            Write::Draw => draw::parse_line(line, facts, glyphs, pen),
            _ => Vec::new(),
        }
    }

    pub fn shows_glass(&self) -> bool {
        matches!(self.read, Read::Screenshot | Read::ScreenshotPixels | Read::ScreenshotText)
    }

    /// Refuses a file that an option at start must not write.
    pub fn check_preset(&self) -> Result<()> {
        let (errno, sentence) = if self.special == Special::Presses {
            (
                libc::EPERM,
                "options run before anyone has seen the glass, so they cannot press keys; write to the file instead",
            )
        } else if self.access != Access::Group {
            (
                libc::EPERM,
                "options run at every start, so they cannot save; write to the file once instead",
            )
        } else if self.is_dir {
            (libc::EISDIR, "this is a directory; name a file in it")
        } else {
            return self.check_writable();
        };
        Err(Refusal::new(errno, sentence))
    }

    pub fn check_writable(&self) -> Result<()> {
        if self.is_writable() {
            Ok(())
        } else {
            Err(Refusal::new(libc::EACCES, "this file can only be read"))
        }
    }

    pub fn queues(&self) -> bool {
        self.special == Special::Queues
    }

    /// A write may have to wait: for room, for a decoder, for its turn, or for the display to save it.
    pub fn writes_wait(&self) -> bool {
        self.queues()
            || matches!(self.write, Write::Picture | Write::Draw)
            || (self.access != Access::Group && self.special != Special::Presses)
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
