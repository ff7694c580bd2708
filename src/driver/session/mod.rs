//! One unbroken connection to a display: what has been sent over it, and what is asked of it.

mod turn;

use std::time::Instant;

use super::arbiter::Arbiter;
use super::arrival::{Arrival, Check};
use super::code_painter::CodePainter;
use super::events::{Event, JobId, Mark, QueuedId, Wanted};
use super::jobs::Jobs;
use super::painter::{Painter, Preview};
use super::pixel_painter::PixelPainter;
use super::progress::Progress;
use super::queue::Queue;
use super::raw::Raw;
use super::settings::{self, SentSettings, Settings};
use crate::device::{Capabilities, Kind, Operation, SharedWire, Wear};
use crate::screen::{Glyphs, View};

pub(super) fn new_painter(display: &Capabilities) -> Box<dyn Painter> {
    match display.kind {
        Kind::Characters { rom, .. } => Box::new(CodePainter::new(display, rom)),
        Kind::Pixels(matrix) => Box::new(PixelPainter::new(matrix, display.size)),
    }
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Exit {
    /// The device is still to put its modes back.
    Begun,
    Done,
}

/// All that has been asked besides what is `Wanted`.
#[derive(Default)]
struct Requests {
    queue: Queue,
    jobs: Jobs,
    raw: Raw,
    check: Check,
    exit: Option<Exit>,
    /// The device has been told to send its own modes again, or need not be.
    modes_are_fresh: bool,
}

/// What was `Wanted` at the last turn.
#[derive(Default)]
struct Seen {
    /// The revision, the settings and the scene.
    state: (u64, Settings, u64),
    paint_from: Option<Instant>,
    wants_keys: bool,
}

pub struct Session {
    display: Capabilities,
    wire: SharedWire,
    requests: Requests,
    seen: Seen,
    /// Something has been asked since the last turn began, and that turn is over or still running.
    has_news: bool,
    /// The display has left the last job unanswered, and has not spoken since.
    pub is_mute: bool,
    painter: Box<dyn Painter>,
    settings: SentSettings,
    arbiter: Arbiter,
    progress: Progress,
    /// All is to be sent again when this lap of the painter is over.
    last_lap_before_healing: Option<u64>,
    /// None until the first plan, and again when the glass has been erased.
    arrival: Option<Arrival>,
    events: Vec<Event>,
}

impl Session {
    pub(super) fn new(display: &Capabilities, wire: SharedWire) -> Session {
        Session {
            display: display.clone(),
            wire,
            requests: Requests::default(),
            seen: Seen::default(),
            has_news: true,
            is_mute: false,
            painter: new_painter(display),
            settings: SentSettings::default(),
            arbiter: Arbiter::default(),
            progress: Progress::default(),
            last_lap_before_healing: None,
            arrival: None,
            events: Vec::new(),
        }
    }

    /// The one way to make a request between turns. It makes the next turn due.
    fn ask(&mut self) -> &mut Requests {
        self.has_news = true;
        &mut self.requests
    }

    pub fn wire(&self) -> &SharedWire {
        &self.wire
    }

    /// Makes the next turn due if `wanted` asks more than it did at the last one.
    pub fn compare(&mut self, wanted: &Wanted, now: Instant) {
        let waits_in_vain = wanted.paint_from.is_none() && self.seen.paint_from > Some(now);
        self.has_news |= (wanted.revision, wanted.settings, wanted.scene) != self.seen.state
            || (wanted.wants_keys && !self.seen.wants_keys)
            || waits_in_vain;
    }

    pub(super) fn has_news(&self) -> bool {
        self.has_news
    }

    /// Whether the display has been sent all that is wanted.
    pub fn is_in_step(&self) -> bool {
        self.progress.has_sent_all && !self.has_news
    }

    pub fn mark(&self) -> Mark {
        Mark {
            laps: self.painter.laps(),
            laps_of_settings: self.settings.laps,
            queued: self.requests.queue.pushed(),
        }
    }

    /// Whether all that was wanted at `mark` has been sent or overtaken, carried out by an I²C
    /// bus, and acknowledged by a display that does so.
    pub fn has_sent(&self, mark: Mark) -> bool {
        self.is_in_step() || self.progress.has_passed(mark)
    }

    /// Has the display asked whether it still shows what it was sent, as far as it can tell.
    pub fn check_glass(&mut self) {
        self.ask().check = Check::Due;
    }

    /// Until this is over, a `Painted` or an `Erased` that concerns the past may still come.
    pub fn is_checking_glass(&self) -> bool {
        self.requests.check != Check::Over
    }

    pub(super) fn preview(&self, view: &View, glyphs: &Glyphs) -> Preview {
        self.painter.preview(view, glyphs)
    }

    /// Queues an operation that is an event and not a state: it is sent once, in its order.
    pub fn queue(&mut self, operation: Operation) -> QueuedId {
        self.ask().queue.push(operation)
    }

    pub fn queued(&self) -> usize {
        self.requests.queue.len()
    }

    pub fn jobs(&self) -> &Jobs {
        &self.requests.jobs
    }

    pub fn jobs_mut(&mut self) -> &mut Jobs {
        &mut self.ask().jobs
    }

    pub fn note_origin(&mut self, id: JobId, origin: u64) {
        self.requests.jobs.note_origin(id, origin);
    }

    pub fn has_jobs(&self) -> bool {
        self.jobs().iter().next().is_some()
    }

    /// Cancels queries and keeps saves. Used at exit, where a query could wait for seconds.
    pub fn stop(&mut self) {
        let requests = self.ask();
        requests.exit = Some(Exit::Begun);
        requests.jobs.cancel_queries();
    }

    /// Cancels the saves too, and the running one if all of it has been sent.
    pub fn abandon_jobs(&mut self) {
        let wire = self.wire.clone();
        self.ask().jobs.abandon(&wire);
    }

    /// Whether stopping now would leave an output on that should be off, or a save half sent.
    pub fn must_go_on(&self) -> bool {
        let is_sending = self.jobs().running().is_some() && !self.wire.lock().job_is_waiting;
        self.requests.queue.has_off() || is_sending
    }

    /// Claims the wire until `release_raw`. With `is_read`, input comes back as `Event::Raw`.
    pub fn write_raw(&mut self, bytes: &[u8], is_read: bool) {
        if self.requests.raw.must_repaint_first() {
            self.restart_painting();
        }
        let mark = self.mark();
        self.ask().raw.write(bytes, is_read, mark);
    }

    pub fn raw_waiting(&self) -> usize {
        self.requests.raw.len()
    }

    /// The holder waits for input, which on a bus has to be asked for.
    pub fn fetch_raw(&mut self, count: usize) {
        if !self.display.transport.is_line() {
            self.ask().raw.fetch(count);
        }
    }

    pub fn release_raw(&mut self) {
        self.ask().raw.release();
    }

    /// A screen was written. If raw bytes have had the glass, it is repainted in full.
    pub fn reclaim_glass(&mut self) {
        if self.requests.raw.is_in_use() {
            self.ask().raw.want_repaint();
        }
    }

    /// Has everything sent again, without a flicker. After raw bytes that is only the levels. False
    /// while `raw` is open, or while the last refresh is unfinished: starting over again and again
    /// would get nothing through.
    pub fn refresh_routinely(&mut self) -> bool {
        let has_started = self.may_refresh() && self.painter.refresh_routinely();
        if has_started {
            self.progress.refreshing = Some(self.mark());
            self.send_settings_again();
        }
        has_started
    }

    /// The same for a display that may have been without power.
    pub fn refresh(&mut self) -> bool {
        let may_start = self.may_refresh();
        if may_start {
            self.progress.refreshing = Some(self.mark());
            self.send_all_again();
        }
        may_start
    }

    fn may_refresh(&self) -> bool {
        self.progress.refreshing.is_none() && self.requests.raw.is_idle()
    }

    fn send_all_again(&mut self) {
        self.send_settings_again();
        self.painter.send_again();
    }

    fn send_settings_again(&mut self) {
        let (display, keeps_modes) = (&self.display, self.requests.raw.has_the_glass());
        self.settings.forget(|setting| {
            settings::wear(setting, display) == Wear::Never
                && (settings::is_level(setting) || !keeps_modes)
        });
        self.ask().modes_are_fresh &= keeps_modes;
    }

    fn note_erasure(&mut self) {
        self.arrival = None;
        self.events.push(Event::Erased);
    }

    fn restart_painting(&mut self) {
        self.note_erasure();
        self.requests.raw.note_repaint();
        self.painter = new_painter(&self.display);
        self.progress.restart_laps();
        self.send_settings_again();
    }
}
