//! One write on its way to the panel: it is parsed, applied, and noted.

use std::any::Any;
use std::sync::Arc;
use std::time::Instant;

use super::order::{Order, Unfinished};
use crate::driver::JobId;
use crate::files::change::{Change, Facts, Request, ScreenChange};
use crate::files::groups::draw;
use crate::files::pictures::ledger::Ledger;
use crate::files::pictures::queue::Queue;
use crate::files::refusal::{Refusal, Result};
use crate::files::tree::entry::{Series, Write};
use crate::files::tree::mtimes::Mtimes;
use crate::files::tree::node::Node;
use crate::files::values::document::Document;
use crate::files::values::trim;
use crate::panel::{ClientId, LevelChange, Panel, Screens, User, WriteNumber};
use crate::screen::shapes::Pen;
use crate::screen::{Effort, Glyphs, ScreenId, Surface, decode, slot_number};

/// What is remembered of past writes.
pub struct Writes {
    pub order: Order,
    pub mtimes: Mtimes,
    pub decodings: Queue,
    /// Those that are stored, and those on their way.
    pictures: Ledger,
}

impl Writes {
    pub fn new(now: Instant) -> Writes {
        Writes {
            order: Order::default(),
            mtimes: Mtimes::new(now),
            decodings: Queue::default(),
            pictures: Ledger::default(),
        }
    }
}

pub struct Writing<'a> {
    pub panel: &'a mut Panel,
    pub writes: &'a mut Writes,
    pub request: Request,
    /// When it is spent, a write to `draw` stops short after its line.
    pub effort: Effort,
}

impl<'a> Writing<'a> {
    pub fn new(panel: &'a mut Panel, writes: &'a mut Writes, node: Node, user: User) -> Self {
        let (now, number) = (panel.now(), writes.order.begin_write());
        let request = Request { node, user, now, number, is_late: false };
        Writing { panel, writes, request, effort: Effort::UNLIMITED }
    }

    /// The same file's earlier write `number`, to take effect now.
    pub fn as_of(&mut self, number: WriteNumber) -> Writing<'_> {
        let request = Request { number, is_late: true, ..self.request };
        Writing { panel: self.panel, writes: self.writes, request, effort: self.effort }
    }

    /// Notes that this write leaves `pending`, or a truncation, for the close.
    pub fn leave_unfinished(&mut self, client: ClientId, pending: &[u8]) {
        let (Request { node, number, .. }, size) = (self.request, self.panel.capabilities().size);
        let columns = usize::from(size.columns);
        let cells = if node.entry().series() == Series::Rows {
            let end = node.index as usize * columns;
            (end.saturating_sub(columns)..end).collect()
        } else if matches!(node.entry().write, Write::Draw) {
            draw::cells(pending, self.facts(), self.panel.screens.glyphs())
        } else {
            Vec::new()
        };
        self.writes.order.leave(Unfinished { client, node, number, cells });
    }

    /// The number of what `client` has left, unless a later write has overtaken that.
    pub fn take_unfinished(&mut self, client: ClientId) -> Option<WriteNumber> {
        self.writes.order.take(client)
    }

    fn facts(&self) -> Facts<'_> {
        Facts { index: self.request.node.index, ..Facts::of(self.panel) }
    }

    /// Gives the file one value or line. The write must wait for the job, if there is one.
    pub fn line(&mut self, line: &[u8], pen: &mut Pen) -> Result<Option<JobId>> {
        let (Request { node, user, .. }, line) = (self.request, decode(line));
        if node.entry().shapes_questions && !trim(&line).is_empty() {
            self.panel.screens.check_no_question(user)?;
        }
        let glyphs = self.panel.screens.glyphs_of(node.screen_id());
        let mut job = None;
        for change in node.entry().parse_line(&line, self.facts(), glyphs, pen) {
            job = self.apply(change?)?;
        }
        if matches!(node.entry().write, Write::Draw) {
            // A comment counts as a write too.
            self.note_write();
        }
        Ok(job)
    }

    /// Whether the document was whole, and so has been applied.
    pub fn document(&mut self, document: Document) -> Result<bool> {
        let entry = self.request.node.entry();
        let Write::Document(parse) = entry.write else { return Ok(false) };
        let change = parse(document, self.facts())?;
        // A write can report that a save could not start, and a close cannot.
        if entry.saves.is_some() {
            self.panel.connection.free_session()?;
            if change.is_none() {
                self.panel.saves.check_quota(self.request.now)?;
            }
        }
        let Some(change) = change else { return Ok(false) };
        self.apply(change)?;
        Ok(true)
    }

    /// Empties a file that has a meaning for that. It is no error if its screen is gone.
    pub fn empty(&mut self) {
        if let Some(empty) = self.request.node.entry().empty {
            _ = self.apply(empty());
        }
    }

    /// Applies a change, and drops what earlier writes have left that would undo it.
    pub fn apply(&mut self, change: Change) -> Result<Option<JobId>> {
        let Request { node, number, .. } = self.request;
        // These keep their order part by part, or take nothing from the writes before them.
        let is_partial = matches!(
            change,
            Change::KeyNames { .. } | Change::Press(_) | Change::Screen(ScreenChange::Draw { .. })
        );
        let replaces_slots = matches!(change, Change::Screen(ScreenChange::Bank(_)));
        let sets_brightness = matches!(change, Change::Level(LevelChange::LightAt(_)));
        if let Change::Screen(ScreenChange::Draw { drawing, .. }) = &change {
            self.effort.spend(drawing.cost(self.panel.screens.surface(node.surface())?.frame()));
        }
        let before = self.cells();
        let job = change.apply(self.panel, self.request)?;
        self.overtake_cells(before);
        self.writes.decodings.overtake(node, number);
        if replaces_slots {
            self.overtake_characters(|c| slot_number(c).is_some());
        } else if !is_partial {
            self.writes.order.overtake(number, |left| left.node.canonical() == node.canonical());
        }
        if node.entry().setting.is_some() && node.screen_id() == ScreenId::MAIN {
            self.panel.chosen.insert(node.entry().path);
        }
        if sets_brightness {
            self.panel.chosen.insert("brightness");
        }
        if let Some(job) = job {
            self.panel.connection.note_origin(job, node.inode());
        }
        self.note_write();
        Ok(job)
    }

    /// Counts a picture, or bytes of one, against the writer's share.
    pub fn hold<T: Any + Send + Sync>(
        &mut self,
        thing: &Arc<T>,
        bytes: usize,
        replaces: Option<&Arc<T>>,
    ) -> Result<()> {
        let user = self.request.user;
        let ledger = &mut self.writes.pictures;
        if ledger.enter(user, thing, bytes, replaces) {
            return Ok(());
        }
        self.panel.screens.drop_hidden_images(user, |image| ledger.is_of(user, image));
        if ledger.enter(user, thing, bytes, replaces) {
            return Ok(());
        }
        Err(Refusal::new(
            libc::ENOSPC,
            "that would be over 32 MiB of pictures for one user; rm some from images/, or close those that are half written",
        ))
    }

    /// Changes the text of the file's screen, or of the alert.
    pub fn text(&mut self, edit: impl FnOnce(&mut Surface, &Glyphs)) -> Result<()> {
        let surface = self.request.node.written_surface();
        Ok(self.paint(|screens| screens.edit(surface, edit))?)
    }

    /// Runs `work`, and drops what earlier writes have left for the cells that it changes.
    pub fn paint<T>(&mut self, work: impl FnOnce(&mut Screens) -> T) -> T {
        let before = self.cells();
        let result = work(&mut self.panel.screens);
        self.overtake_cells(before);
        result
    }

    /// The cells of the file's screen, if an earlier write has left something for them.
    fn cells(&self) -> Option<Vec<Option<crate::screen::Cell>>> {
        let screen = self.panel.screens.get(self.request.node.screen_id()).ok()?;
        self.writes.order.has_cells_on(screen.id).then(|| screen.surface.frame().cells().to_vec())
    }

    fn overtake_cells(&mut self, before: Option<Vec<Option<crate::screen::Cell>>>) {
        let Some((before, after)) = before.zip(self.cells()) else { return };
        let screen = self.request.node.screen_id();
        self.writes.order.overtake(self.request.number, |left| {
            left.node.screen_id() == screen
                && left.cells.iter().any(|&cell| before.get(cell) != after.get(cell))
        });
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
}
