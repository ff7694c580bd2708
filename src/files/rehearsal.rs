//! Checks the files that options write at start, before there is a display.

use std::sync::Arc;
use std::time::Instant;

use super::change::{Change, Facts, Request};
use super::groups::chars;
use super::handles::intake::{check_document, check_line};
use super::refusal::{Refusal, Result};
use super::tree::entry::{Entry, Series, Write};
use super::tree::node::Node;
use super::tree::{self, entries_in};
use super::values::document::{Document, Progress};
use super::values::trim;
use crate::device::{Capabilities, Key, Pins, SensorId};
use crate::files::formats;
use crate::panel::{Error, Levels, Saves, Screens, SurfaceId, Timed, User, WriteNumber, lay_out};
use crate::screen::ScreenId;
use crate::screen::shapes::Pen;

/// Parses each value, and keeps those parts of a panel by which one value can rule out a later one.
pub struct Rehearsal<'a> {
    facts: Facts<'a>,
    screens: Screens,
    levels: Levels,
    saves: Saves,
    pins: Option<Pins>,
}

pub(super) fn no_such_file() -> Refusal {
    Refusal::new(libc::ENOENT, "this display has no such file")
}

impl<'a> Rehearsal<'a> {
    pub fn new(display: &'a Capabilities, has_inputs: bool, now: Instant) -> Self {
        Rehearsal {
            facts: Facts { display, has_inputs, buttons: &[], index: 0, now },
            screens: Screens::new(display, now),
            levels: Levels::new(display, now),
            saves: Saves::new(now),
            pins: None,
        }
    }

    pub fn with_buttons(self, buttons: &'a [Key]) -> Self {
        Rehearsal { facts: Facts { buttons, ..self.facts }, ..self }
    }

    /// Refuses what `Core::preset` would.
    pub fn preset(&mut self, path: &str, bytes: &[u8]) -> Result<()> {
        let node = self.find(path)?;
        node.entry().check_preset()?;
        if let Some(empty) = node.entry().empty.filter(|_| bytes.is_empty()) {
            return self.apply(node, empty());
        }
        if matches!(node.entry().write, Write::Picture) {
            return self.picture(node, path, bytes);
        }
        let value = &*String::from_utf8_lossy(bytes);
        match node.entry().write {
            Write::Hold => Ok(self.screens.hold(ScreenId::MAIN, User::Daemon)?),
            Write::Text if node.written_surface() == SurfaceId::Alert => Ok(()),
            Write::Text => Ok(self.screens.edit(node.surface(), |surface, glyphs| {
                let (columns, rows) = (surface.frame().columns(), surface.frame().rows());
                *surface = lay_out(value.as_bytes(), columns, rows, glyphs, self.facts.now);
            })?),
            Write::Document(parse) => {
                check_document(value.as_bytes())?;
                let open = Document { bytes, before: &[], progress: Progress::Open, adds: false };
                let mut change = parse(open, self.facts)?;
                if change.is_none() && !trim(value).is_empty() {
                    change = parse(Document { progress: Progress::Closed, ..open }, self.facts)?;
                }
                change.map_or(Ok(()), |change| self.apply(node, change))
            }
            _ => {
                let mut pen = Pen::default();
                value.split_terminator('\n').try_for_each(|line| self.line(node, line, &mut pen))
            }
        }
    }

    /// Only its name matters to a later value.
    fn picture(&mut self, node: Node, path: &str, bytes: &[u8]) -> Result<()> {
        let image = formats::check(bytes)?;
        let name = path.trim_end_matches('/').rsplit('/').next();
        if let Some(name) = name.filter(|_| node.entry().series() == Series::Images) {
            self.screens.name_image(&name.into(), image.map(Arc::new), User::Daemon);
        }
        Ok(())
    }

    fn line(&mut self, node: Node, line: &str, pen: &mut Pen) -> Result<()> {
        check_line(line.len())?;
        let changes = node.entry().parse_line(line, self.facts, self.screens.glyphs(), pen);
        changes.into_iter().try_for_each(|change| self.apply(node, change?))
    }

    fn apply(&mut self, node: Node, change: Change) -> Result<()> {
        let (user, now) = (User::Daemon, self.facts.now);
        let request = Request { node, user, now, number: WriteNumber::default(), is_late: false };
        match change {
            Change::Screen(change) => change.apply(&mut self.screens, request)?,
            Change::Level(change) => self.levels.change(change, &mut self.saves, user, now)?,
            Change::Pins(pins) => self.pins = Some(pins),
            Change::Output(Timed::On | Timed::For(_)) if self.pins == Some(Pins::Keypad) => {
                return Err(Error::PinsAreKeypad.into());
            }
            _ => {}
        }
        Ok(())
    }

    /// Finds a file as it is at start, when `main` is the only screen.
    fn find(&self, path: &str) -> Result<Node> {
        let mut names = path.split('/').filter(|name| !name.is_empty()).peekable();
        let mut node = Node::ROOT;
        while let Some(name) = names.next() {
            node = match entries_in(node).find_map(|(like, entry)| self.member(like, entry, name)) {
                Some(found) => found,
                None if names.peek().is_none() => tree::new_file(self.facts.display, node, name)?,
                None => return Err(no_such_file()),
            };
        }
        Ok(node)
    }

    fn member(&self, like: Node, entry: &Entry, name: &str) -> Option<Node> {
        match entry.series() {
            _ if !entry.exists_on(self.facts) => None,
            Series::Single => (entry.name() == name).then_some(like),
            Series::Screens => {
                (name == "main").then_some(Node { screen: ScreenId::MAIN.0, ..like })
            }
            Series::Characters => Some(Node { index: chars::named(name).ok()?.into(), ..like }),
            Series::Devices => SensorId::parse(name).map(|_| like),
            _ => (tree::numbered_members(self.facts.display, like).into_iter())
                .find(|&node| tree::number(node).to_string() == name),
        }
    }
}
