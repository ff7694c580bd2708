//! One write on its way to the panel: it calls the file's function, and keeps the books on it.

use std::collections::HashMap;
use std::time::Instant;

use super::order::{Order, Unfinished};
use crate::driver::JobId;
use crate::files::groups::draw;
use crate::files::refusal::Result;
use crate::files::request::{Document, Effect, Parsed, Request};
use crate::files::tree::entry::{Series, Special, Write};
use crate::files::tree::mtimes::Mtimes;
use crate::files::tree::node::Node;
use crate::files::values::trim;
use crate::panel::{ClientId, Panel, User, WriteNumber};
use crate::screen::{Frame, Glyphs, ScreenId, Surface, decode, slot_number};

/// What is remembered of past writes.
pub struct Writes {
    pub order: Order,
    pub mtimes: Mtimes,
    /// The file that each job is for, under whose name a failure is recorded.
    pub job_files: HashMap<JobId, Node>,
}

impl Writes {
    pub fn new(now: Instant) -> Writes {
        Writes { order: Order::default(), mtimes: Mtimes::new(now), job_files: HashMap::new() }
    }
}

pub struct Writing<'a> {
    pub panel: &'a mut Panel,
    writes: &'a mut Writes,
    pub request: Request,
}

impl<'a> Writing<'a> {
    pub fn new(panel: &'a mut Panel, writes: &'a mut Writes, node: Node, user: User) -> Self {
        let (now, number) = (panel.now(), writes.order.begin_write());
        Writing { panel, writes, request: Request { node, user, now, number, is_late: false } }
    }

    /// The same file's earlier write `number`, to take effect now.
    pub fn as_of(&mut self, number: WriteNumber) -> Writing<'_> {
        let request = Request { number, is_late: true, ..self.request };
        Writing { panel: self.panel, writes: self.writes, request }
    }

    /// Notes that this write leaves `pending`, or a truncation, for the close.
    pub fn leave_unfinished(&mut self, client: ClientId, pending: &[u8]) {
        let (Request { node, number, .. }, size) = (self.request, self.panel.capabilities().size);
        let columns = usize::from(size.columns);
        let cells = if node.entry().series() == Series::Rows {
            let end = node.index as usize * columns;
            (end.saturating_sub(columns)..end).collect()
        } else if node.entry().special == Special::Gathers {
            draw::cells(
                &self.panel.screens,
                Frame::new(columns, size.rows.into()),
                pending,
                self.request.now,
            )
        } else {
            Vec::new()
        };
        self.writes.order.leave(Unfinished { client, node, number, cells });
    }

    /// The number of what `client` has left, unless a later write has overtaken that.
    pub fn take_unfinished(&mut self, client: ClientId) -> Option<WriteNumber> {
        self.writes.order.take(client)
    }

    /// Gives the file one value or line.
    pub fn line(&mut self, line: &[u8]) -> Result<Effect> {
        let line = decode(line);
        let effect = match self.request.node.entry().write {
            Write::Value(set) if !trim(&line).is_empty() => {
                set(self.panel, self.request, trim(&line))?
            }
            Write::Lines(take) => {
                self.paint(|panel, request| take(panel, request, &line)).map(|()| Effect::Done)?
            }
            _ => return Ok(Effect::Done),
        };
        self.took_value(effect);
        Ok(effect)
    }

    pub fn document(&mut self, document: Document) -> Result<Parsed> {
        let Write::Document(take) = self.request.node.entry().write else {
            return Ok(Parsed::NeedsMore);
        };
        let parsed = take(self.panel, self.request, document)?;
        if let Parsed::Used(effect) = parsed {
            self.took_value(effect);
        }
        Ok(parsed)
    }

    /// Empties a file that has a meaning for that.
    pub fn empty(&mut self) {
        if let Some(empty) = self.request.node.entry().empty {
            self.paint(empty);
            self.took_value(Effect::Done);
        }
    }

    /// Changes the text of the file's screen, or of the alert.
    pub fn text(&mut self, edit: impl FnOnce(&mut Surface, &Glyphs)) -> Result<()> {
        Ok(self.paint(|panel, request| panel.screens.edit(request.node.written_surface(), edit))?)
    }

    /// Runs `work`, and drops what earlier writes have left for the cells that it changes.
    pub fn paint<T>(&mut self, work: impl FnOnce(&mut Panel, Request) -> T) -> T {
        let screen = self.request.node.screen_id();
        let cells = |panel: &Panel| {
            panel.screens.get(screen).map(|screen| screen.surface.frame().cells().to_vec()).ok()
        };
        let before = self.writes.order.has_cells_on(screen).then(|| cells(self.panel)).flatten();
        let result = work(self.panel, self.request);
        if let Some(before) = before
            && let Some(after) = cells(self.panel)
        {
            self.writes.order.overtake(self.request.number, |left| {
                left.node.screen_id() == screen
                    && left.cells.iter().any(|&cell| before.get(cell) != after.get(cell))
            });
        }
        result
    }

    /// Drops what earlier writes have left for the characters that pass `test`.
    pub fn overtake_characters(&mut self, test: impl Fn(char) -> bool) {
        self.writes.order.overtake(self.request.number, |left| {
            left.node.entry().series() == Series::Characters && test(left.node.character())
        });
    }

    pub fn note_write(&mut self) {
        self.writes.mtimes.note_write(self.panel, self.request.node);
    }

    fn took_value(&mut self, effect: Effect) {
        let Request { node, number, .. } = self.request;
        match node.entry().special {
            // These are made of parts, and keep their order part by part.
            Special::Appends | Special::Gathers | Special::Presses => {}
            Special::ReplacesSlots => self.overtake_characters(|c| slot_number(c).is_some()),
            _ => {
                self.writes.order.overtake(number, |left| left.node.canonical() == node.canonical())
            }
        }
        if node.entry().setting.is_some() && node.screen_id() == ScreenId::MAIN {
            self.panel.chosen.note(node.entry().path);
        }
        if let Effect::Awaits(job) = effect {
            self.writes.job_files.insert(job, node);
        }
        self.note_write();
    }
}
