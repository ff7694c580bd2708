//! `Core`, and the calls that the daemon's loop makes on it.

use std::time::Instant;

use super::handles::writer::Writer;
use super::handles::writing::{Writes, Writing};
use super::handles::{HandleId, Handles};
use super::journal::Journal;
use super::refusal::{Refusal, Result};
use super::tree;
use super::tree::node::Node;
use super::waits::{Ending, Outcome, Ticket, Until, Waits};
use crate::device::{Action, Capabilities, Delivery, InputEvent};
use crate::driver::{Found, Session};
use crate::panel::{Panel, Setup, User};

/// The panel as a tree of files. The order of calls is:
///
/// 1. `set_time`, and `set_caller` for a call that names a file.
/// 2. One call: on a name (`tree/names.rs`), on an open file (`handles/access.rs`), or of the
///    daemon's (here).
/// 3. `settle` (`settle.rs`).
/// 4. `take_finished`, `take_messages` and `deadline`.
pub struct Core {
    pub(super) panel: Panel,
    pub(super) handles: Handles,
    pub(super) writes: Writes,
    pub(super) waits: Waits,
    pub(super) finished: Vec<(Ticket, Ending)>,
    pub(super) journal: Journal,
    pub(super) caller: User,
}

impl Core {
    /// Takes over a display that was found. Nothing is sent before `advance`.
    pub fn new(found: Found, setup: Setup, now: Instant) -> Core {
        Core {
            panel: Panel::new(found, setup, now),
            handles: Handles::default(),
            writes: Writes::new(now),
            waits: Waits::default(),
            finished: Vec::new(),
            journal: Journal::new(now),
            caller: User::Owner,
        }
    }

    pub fn capabilities(&self) -> &Capabilities {
        self.panel.capabilities()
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

    /// When `advance` is next needed, unless a call or a byte comes first.
    pub fn deadline(&self) -> Option<Instant> {
        self.panel.deadline().into_iter().chain(self.waits.deadline()).min()
    }

    /// Bytes from the display. `advance` must follow.
    pub fn receive(&mut self, bytes: &[u8]) {
        self.panel.receive(bytes);
    }

    /// Runs the timers and the driver. The actions are to be carried out in order.
    pub fn advance(&mut self) -> Vec<Action> {
        self.panel.advance()
    }

    /// Adds an input device. Call it before any file is looked at, since the key files come with it.
    pub fn add_input(&mut self, path: String) {
        self.panel.inputs.add(path, false);
    }

    pub fn add_simulated_input(&mut self, name: String) {
        self.panel.inputs.add(name, true);
    }

    /// The devices are counted from 0, as they were added.
    pub fn hear_input(&mut self, index: usize, event: InputEvent) {
        self.panel.hear_input(index, event);
    }

    pub fn link_opened(&mut self, device: String) {
        self.panel.link_opened(device);
    }

    /// What has become of the last actions. It must come before the next `advance`.
    pub fn hear_link(&mut self, delivery: Delivery) {
        self.panel.connection.driver().hear_link(delivery);
    }

    /// The link has failed, or could not be opened.
    pub fn link_lost(&mut self, why: &str) {
        self.panel.link_lost(why);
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

    /// The outputs that would stay on against their files, were lcdfs to end this moment.
    pub fn outputs_at_risk(&self) -> Vec<u8> {
        self.panel.outputs.at_risk()
    }

    /// The outputs whose "off" has not gone onto the wire.
    pub fn unsent_offs(&self) -> Vec<u8> {
        self.panel.outputs.unsent_offs()
    }

    /// Turns off what an earlier mount had to leave on.
    pub fn inherit_offs(&mut self, numbers: &[u8]) {
        self.panel.outputs_mut().inherit_offs(numbers);
    }

    /// Turns the timed outputs off before their time, since nothing would do it then.
    pub fn end_timed_outputs(&mut self) {
        self.panel.outputs_mut().end_timed();
    }

    /// Shows `text` until a screen has something to say.
    pub fn greet(&mut self, text: &str) {
        let now = self.panel.now();
        self.panel.screens.greet(text, now);
    }

    /// Prepares for the exit: readers get end of file, timed outputs go off, and `goodbye` shows.
    pub fn shut_down(&mut self, goodbye: Option<&str>) {
        self.panel.shut_down(goodbye);
    }

    /// Gives up the saves that are left at exit, so that the display's modes can be put back.
    pub fn abandon_jobs(&mut self) {
        self.panel.abandon_jobs();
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
