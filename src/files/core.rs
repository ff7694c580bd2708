//! `Core`, and what begins and ends each call on it.

use std::time::Instant;

use super::handles::writer::Writer;
use super::handles::writing::{Writes, Writing};
use super::handles::{HandleId, Handles};
use super::journal::Journal;
use super::refusal::{Refusal, Result};
use super::shots::Shots;
use super::tree;
use super::tree::node::Node;
use super::waits::{Ending, Outcome, Ticket, Until, Waits};
use crate::driver::{Found, Session};
use crate::panel::{Panel, Setup, User};

/// The panel as a tree of files. The order of calls is:
///
/// 1. `set_time`, and `set_caller` for a call that names a file.
/// 2. One call: on a name (`tree/names.rs`), on an open file (`handles/access.rs`), or of the
///    daemon's, which goes straight to `panel`.
/// 3. `settle` (`settle.rs`).
/// 4. `take_finished`, `take_messages` and `deadline`.
pub struct Core {
    pub panel: Panel,
    /// Other threads run what `take_decodings` and `take_shot` give. Without them, `settle` does.
    pub has_decoders: bool,
    pub(super) handles: Handles,
    pub(super) writes: Writes,
    pub(super) waits: Waits,
    pub(super) shots: Shots,
    pub(super) finished: Vec<(Ticket, Ending)>,
    pub(super) journal: Journal,
    pub(super) caller: User,
}

impl Core {
    /// Takes over a display that was found. Nothing is sent before `Panel::advance`.
    pub fn new(found: Found, setup: Setup, now: Instant) -> Core {
        Core {
            panel: Panel::new(found, setup, now),
            has_decoders: false,
            handles: Handles::default(),
            writes: Writes::new(now),
            waits: Waits::default(),
            shots: Shots::default(),
            finished: Vec::new(),
            journal: Journal::new(now),
            caller: User::Owner,
        }
    }

    /// Call it before anything is written. Until then there is only the built-in font.
    pub fn use_fonts(&mut self, fonts: crate::screen::Fonts) {
        self.panel.screens.use_fonts(fonts);
    }

    pub fn set_time(&mut self, now: Instant) {
        self.panel.set_time(now);
    }

    /// Says who makes the calls until the next `settle`. A call on a handle is its opener's.
    pub fn set_caller(&mut self, user: User) {
        self.caller = user;
    }

    /// The calls that have ended since the last time.
    pub fn take_finished(&mut self) -> Vec<(Ticket, Ending)> {
        std::mem::take(&mut self.finished)
    }

    /// Lines for the log.
    pub fn take_messages(&mut self) -> Vec<String> {
        self.journal.take_messages()
    }

    /// When `Panel::advance` is next needed, unless a call or a byte comes first.
    pub fn deadline(&self) -> Option<Instant> {
        self.panel.deadline().into_iter().chain(self.waits.deadline()).min()
    }

    /// The speed of the line, or the one at which to reopen it.
    pub fn baud(&self) -> u32 {
        self.panel.connection.driver().baud()
    }

    fn session(&self) -> Option<&Session> {
        self.panel.connection.session().ok()
    }

    pub fn is_connected(&self) -> bool {
        self.session().is_some()
    }

    /// Whether the display has all that it is going to get.
    pub fn is_drained(&self) -> bool {
        let now = self.panel.now();
        self.session().is_none_or(|session| session.is_in_step() && session.wire().free_at() <= now)
    }

    /// Whether stopping now would leave an output or a save undone.
    pub fn owes_commands(&self) -> bool {
        self.session().is_some_and(|session| session.queued() > 0 || session.has_jobs())
    }

    /// Whether stopping now would leave an output on that should be off, or a save half sent.
    pub fn must_go_on(&self) -> bool {
        self.session().is_some_and(Session::must_go_on)
    }

    pub(super) fn wait(&mut self, node: Node, user: User, until: Until) -> Result<Outcome> {
        self.waits.add(&self.panel, node, user, until).map(Outcome::Pending)
    }

    /// Starts a write on an open file. None if it was not opened for that.
    pub(super) fn writer(&mut self, id: HandleId) -> Option<(&mut Writer, Writing<'_>)> {
        let handle = self.handles.get(id).ok()?;
        let writer = handle.writer.as_mut()?;
        Some((writer, Writing::new(&mut self.panel, &mut self.writes, handle.node, handle.user)))
    }

    /// Passes a result on, having put its sentence into `errors`.
    pub(super) fn record<T>(&mut self, node: Node, user: User, result: Result<T>) -> Result<T> {
        if let Some(refusal) = result.as_ref().err().filter(|refusal| !refusal.sentence.is_empty())
        {
            self.record_at(&tree::path(&self.panel, node), user, refusal);
        }
        result
    }

    pub(super) fn record_at(&mut self, path: &str, user: User, refusal: &Refusal) {
        if !refusal.sentence.is_empty() {
            let line = format!("{path}: {}", refusal.sentence);
            let time = (self.panel.connection.setup().wall_clock)();
            self.journal.refused(user, refusal.errno, &line, self.panel.now(), time);
        }
    }
}
