//! One unbroken connection to a display: what has been sent over it, and what waits to be.

use std::collections::VecDeque;
use std::time::{Duration, Instant};

use super::arrival::Arrival;
use super::code_painter::CodePainter;
use super::events::{Event, JobId, Mark, QueuedId, Wanted};
use super::painter::Painter;
use super::pixel_painter::PixelPainter;
use super::queue::Queue;
use super::raw::{Phase, Raw};
use super::settings::{self, SentSettings};
use super::turns::{Ready, Turn, Turns};
use crate::device::{
    Action, Bitmap, Capabilities, Conversation, Device, Failure, Heard, Job, JobResult, Operation,
    Poll, Saved, Setting, SharedWire, Wear,
};
use crate::screen::{Glyphs, View};

/// An "off" waits this long for a job that has begun.
const QUICK_JOB: Duration = Duration::from_millis(200);

pub(super) fn new_painter(display: &Capabilities) -> Box<dyn Painter> {
    match display.rom {
        Some(rom) => Box::new(CodePainter::new(display, rom)),
        None => Box::new(PixelPainter::new(display)),
    }
}

/// The conversation that has the wire. One that the device began by itself has no job.
struct Talk {
    conversation: Conversation<Option<JobResult>>,
    job: Option<(JobId, Job)>,
    since: Instant,
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Exit {
    /// The device is still to put its modes back.
    Begun,
    Done,
}

/// How far a check of the glass has come.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Check {
    Due,
    Begun,
}

pub struct Session {
    display: Capabilities,
    wire: SharedWire,
    talk: Option<Talk>,
    painter: Box<dyn Painter>,
    settings: SentSettings,
    queue: Queue,
    jobs: VecDeque<(JobId, Job)>,
    jobs_started: u64,
    raw: Raw,
    turns: Turns,
    /// None until the first plan, and again when the glass has been erased.
    arrival: Option<Arrival>,
    check: Option<Check>,
    /// How far the sending had come when the display had last acknowledged all of it.
    reached: Mark,
    /// Where the sending was when some of it may have been lost. `reached` waits until all has
    /// gone again.
    lost_at: Option<Mark>,
    /// The refresh that is still being sent.
    refreshing: Option<Mark>,
    /// The device is to send its own modes again.
    modes_are_stale: bool,
    exit: Option<Exit>,
    /// Something has been asked since the last turn.
    has_news: bool,
    /// The last turn left nothing to send.
    sent_all: bool,
    events: Vec<Event>,
}

/// What the state above the driver asks.
impl Session {
    pub(super) fn new(display: &Capabilities, wire: SharedWire) -> Session {
        Session {
            display: display.clone(),
            wire,
            talk: None,
            painter: new_painter(display),
            settings: SentSettings::default(),
            queue: Queue::default(),
            jobs: VecDeque::new(),
            jobs_started: 0,
            raw: Raw::default(),
            turns: Turns::default(),
            arrival: None,
            check: None,
            reached: Mark::default(),
            lost_at: None,
            refreshing: None,
            modes_are_stale: true,
            exit: None,
            has_news: true,
            sent_all: false,
            events: Vec::new(),
        }
    }

    pub fn wire(&self) -> &SharedWire {
        &self.wire
    }

    /// What `advance` will be given differs from what it was given last.
    pub fn wanted_changed(&mut self) {
        self.has_news = true;
    }

    pub(super) fn has_news(&self) -> bool {
        self.has_news
    }

    /// Whether the display has been sent all that is wanted.
    pub fn is_in_step(&self) -> bool {
        self.sent_all && !self.has_news
    }

    pub fn mark(&self) -> Mark {
        Mark {
            laps: self.painter.laps(),
            laps_of_settings: self.settings.laps,
            queued: self.queue.pushed(),
        }
    }

    /// Whether all that was wanted at `mark` has been sent or overtaken, carried out by an I²C
    /// bus, and acknowledged by a display that does so.
    pub fn has_sent(&self, mark: Mark) -> bool {
        let Mark { laps, laps_of_settings, queued } = self.reached;
        self.is_in_step()
            || (laps >= mark.laps + 2
                && laps_of_settings >= mark.laps_of_settings + 2
                && queued >= mark.queued)
    }

    /// Has the display asked whether it still shows what it was sent, as far as it can tell.
    pub fn check_glass(&mut self) {
        self.check = Some(Check::Due);
        self.has_news = true;
    }

    /// Until this is over, a `Painted` or an `Erased` that concerns the past may still come.
    pub fn is_checking_glass(&self) -> bool {
        self.check.is_some()
    }

    pub(super) fn preview(&self, view: &View, glyphs: &Glyphs) -> Vec<Option<Bitmap>> {
        self.painter.preview(view, glyphs)
    }

    /// Queues an operation that is an event and not a state: it is sent once, in its order.
    pub fn queue(&mut self, operation: Operation) -> QueuedId {
        self.has_news = true;
        self.queue.push(operation)
    }

    pub fn queued(&self) -> usize {
        self.queue.len()
    }

    pub fn start(&mut self, job: Job) -> JobId {
        (self.jobs_started, self.has_news) = (self.jobs_started + 1, true);
        self.jobs.push_back((JobId(self.jobs_started), job));
        JobId(self.jobs_started)
    }

    /// Drops a job unless it has begun.
    pub fn cancel(&mut self, id: JobId) -> bool {
        let waiting = self.jobs.iter().position(|job| job.0 == id);
        waiting.and_then(|index| self.jobs.remove(index)).is_some()
    }

    pub fn has_jobs(&self) -> bool {
        !self.jobs.is_empty() || self.running_job().is_some()
    }

    pub(super) fn running_job(&self) -> Option<&Job> {
        Some(&self.talk.as_ref()?.job.as_ref()?.1)
    }

    /// Cancels queries and keeps saves. Used at exit, where a query could wait for seconds.
    pub fn stop(&mut self) {
        (self.exit, self.has_news) = (Some(Exit::Begun), true);
        self.jobs.retain(|(_, job)| job.saves());
        if self.running_job().is_some_and(|job| !job.saves()) {
            self.talk = None;
        }
    }

    /// Cancels the saves too, and the running one if all of it has been sent.
    pub fn abandon_jobs(&mut self) {
        self.jobs.clear();
        self.has_news = true;
        if self.wire.lock().job_is_waiting {
            self.talk = None;
        }
    }

    /// Whether stopping now would leave an output on that should be off, or a save half sent.
    pub fn must_go_on(&self) -> bool {
        let is_sending = self.running_job().is_some() && !self.wire.lock().job_is_waiting;
        self.queue.has_off() || is_sending
    }

    /// Claims the wire until `release_raw`. With `is_read`, input comes back as `Event::Raw`.
    pub fn write_raw(&mut self, bytes: &[u8], is_read: bool) {
        let is_finished = !self.raw.is_held && self.raw.bytes.is_empty();
        if matches!(self.raw.phase, Phase::Off | Phase::Over) || is_finished {
            let has_the_glass = self.raw.has_the_glass() && !self.raw.repaint_is_owed;
            if self.raw.has_the_glass() && !has_the_glass {
                self.restart_painting();
            }
            self.raw.phase = Phase::Waiting { mark: self.mark(), has_the_glass };
        }
        self.raw.bytes.extend(bytes);
        (self.raw.is_held, self.raw.is_read, self.raw.repaint_is_owed) = (true, is_read, false);
        self.has_news = true;
    }

    pub fn raw_waiting(&self) -> usize {
        self.raw.bytes.len()
    }

    /// The holder waits for input, which over I²C has to be asked for.
    pub fn fetch_raw(&mut self, count: usize) {
        if !self.display.transport.is_line() {
            self.raw.fetch(count);
            self.has_news = true;
        }
    }

    pub fn release_raw(&mut self) {
        (self.raw.is_held, self.has_news) = (false, true);
    }

    /// A screen was written. If raw bytes have had the glass, it is repainted in full.
    pub fn reclaim_glass(&mut self) {
        self.raw.repaint_is_owed = true;
        self.has_news |= !matches!(self.raw.phase, Phase::Off);
    }

    /// Has everything sent again, without a flicker. After raw bytes that is only the levels. False
    /// while `raw` is open, or while the last refresh is unfinished: starting over again and again
    /// would get nothing through.
    pub fn refresh(&mut self) -> bool {
        let may_start =
            self.refreshing.is_none() && matches!(self.raw.phase, Phase::Off | Phase::Over);
        if may_start {
            self.refreshing = Some(self.mark());
            self.send_all_again();
        }
        may_start
    }

    fn send_all_again(&mut self) {
        self.send_settings_again();
        self.painter.send_again();
    }

    /// What has been sent may not have arrived, and counts only once it has gone again.
    fn make_good(&mut self) {
        self.send_all_again();
        self.lost_at = Some(self.mark());
        self.exit = self.exit.and(Some(Exit::Begun));
    }

    fn send_settings_again(&mut self) {
        let (display, keeps_modes) = (&self.display, self.raw.has_the_glass());
        self.settings.forget(|setting| {
            settings::wear(setting, display) == Wear::Never
                && (settings::is_level(setting) || !keeps_modes)
        });
        self.modes_are_stale |= !keeps_modes;
        self.has_news = true;
    }

    fn note_erasure(&mut self) {
        self.arrival = None;
        self.events.push(Event::Erased);
    }

    fn restart_painting(&mut self) {
        self.note_erasure();
        if matches!(self.raw.phase, Phase::Active | Phase::Over) && self.raw.repaint_is_owed {
            self.raw.phase = Phase::Off;
        }
        (self.painter, self.refreshing) = (new_painter(&self.display), None);
        self.reached.laps = 0;
        self.lost_at = None;
        self.send_settings_again();
    }
}

/// The turn itself.
impl Session {
    pub(super) fn advance(
        &mut self,
        device: &mut dyn Device,
        now: Instant,
        wanted: &Wanted,
    ) -> (Vec<Action>, Vec<Event>) {
        self.wire.lock().begin_turn(now);
        (self.sent_all, self.has_news) = (false, true);
        while self.converse(device) && self.listen(device) {
            while self.talk.is_none() && self.send_next(device, now, wanted) {}
            if self.talk.is_none() {
                break;
            }
        }
        self.has_news = false;
        self.note_progress(device);
        self.refreshing = self.refreshing.filter(|&mark| !self.has_sent(mark));
        (self.wire.lock().end_turn(), std::mem::take(&mut self.events))
    }

    /// False while something waits to be acknowledged.
    fn note_progress(&mut self, device: &dyn Device) -> bool {
        let is_acknowledged = !device.awaits_acknowledgement();
        let is_confirmed = is_acknowledged && self.wire.lock().is_flushed();
        let mark = self.mark();
        self.lost_at.take_if(|then| {
            mark.laps >= then.laps + 2 && mark.laps_of_settings >= then.laps_of_settings + 2
        });
        if is_confirmed && self.lost_at.is_none() {
            self.reached = Mark { queued: self.queue.sent(), ..mark };
        }
        self.sent_all &= is_confirmed;
        is_acknowledged
    }

    /// Carries the conversation on. True if the wire is free of it, and still of use.
    fn converse(&mut self, device: &mut dyn Device) -> bool {
        let Some(talk) = &mut self.talk else { return true };
        let result = talk.conversation.advance();
        let is_usable = self.take_heard();
        let Some(result) = result else {
            self.send_offs_early(device);
            return false;
        };
        let (Some((id, job)), Some(result)) = (self.talk.take().and_then(|talk| talk.job), result)
        else {
            return is_usable;
        };
        self.turns.record(Turn::Job, self.display.size.cells());
        self.events.push(Event::JobDone(id, result.clone()));
        if job.saves() {
            self.after_save(&job, result != Err(Failure::NoAnswer));
        }
        match result {
            // Each of the others would only wait as long in vain.
            Err(Failure::NoAnswer) => {
                let fail = |(id, _)| Event::JobDone(id, Err(Failure::NoAnswer));
                self.events.extend(self.jobs.drain(..).map(fail));
            }
            Err(Failure::Lost(why)) => {
                self.events.push(Event::Closed(why));
                return false;
            }
            _ => {}
        }
        is_usable
    }

    /// Saving a value may set the live one too, and a busy display may misread what follows. One
    /// that has not answered may be stalled with its buffer filling up, so it is spared the text.
    fn after_save(&mut self, job: &Job, has_answered: bool) {
        let wear = self.display.brightness.map(|level| level.wear);
        if matches!(job, Job::Save(Saved::Brightness(_))) && wear == Some(Wear::Perhaps) {
            self.settings.forget(|setting| matches!(setting, Setting::Brightness(_)));
        }
        self.settings.forget(|setting| !settings::is_level(setting));
        self.send_settings_again();
        self.modes_are_stale = true;
        if has_answered {
            self.painter.send_again();
        }
    }

    fn send_offs_early(&mut self, device: &mut dyn Device) {
        let Some(Talk { job: Some(_), since, .. }) = self.talk else { return };
        let mut wire = self.wire.lock();
        let (now, due) = (wire.now(), since + QUICK_JOB);
        if due <= now && wire.job_is_waiting {
            self.queue.send_offs_early(|off| {
                device.extras().is_some_and(|it| it.send_urgent(&mut wire, off))
            });
        }
        if self.queue.has_early_off() {
            wire.wake_by(if now < due { due } else { now + QUICK_JOB });
        }
    }

    /// An "off" goes between two of the user's commands.
    fn send_raw(&mut self, device: &mut dyn Device) -> bool {
        let mut wire = self.wire.lock();
        self.check = None;
        self.sent_all = self.raw.bytes.is_empty();
        self.queue.send_offs_early(|off| {
            device.extras().is_some_and(|it| it.send_urgent(&mut wire, off))
        });
        let off_waits = self.queue.has_early_off();
        if off_waits && self.raw.bytes.is_empty() && self.raw.has_got_stuck(&mut wire) {
            let sentence = "an output cannot be turned off, since `raw` has been sent half a \
                            command; have its program finish that, or end it";
            self.events.push(Event::Notice(sentence.to_owned()));
        }
        self.raw.send(device, &mut wire, off_waits)
    }

    /// False if the link is of no more use.
    fn listen(&mut self, device: &mut dyn Device) -> bool {
        if matches!(self.raw.phase, Phase::Active) && self.raw.is_read {
            let input = self.wire.lock().take_all_input();
            self.raw.was_read |= !input.is_empty();
            self.events.extend((!input.is_empty()).then_some(Event::Raw(input)));
            return true;
        }
        device.listen(&mut self.wire.lock());
        self.take_heard()
    }

    /// False if the link is of no more use.
    fn take_heard(&mut self) -> bool {
        let all = self.wire.lock().take_heard();
        let now = self.wire.now();
        for heard in all {
            match heard {
                Heard::Press(key) => self.events.push(Event::Press(key, now)),
                Heard::LatePress(key, earliest) => self.events.push(Event::Press(key, earliest)),
                Heard::Release(key) => self.events.push(Event::Release(key)),
                Heard::CursorLost => self.painter.lose_cursor(),
                Heard::Stale => self.make_good(),
                Heard::WasDeaf if self.running_job().is_some_and(Job::saves) => {}
                Heard::Disturbed | Heard::WasDeaf => {
                    self.note_erasure();
                    self.make_good();
                    self.events.push(Event::Disturbed);
                }
                Heard::Restarted => self.restart_painting(),
                Heard::Revived => self.events.push(Event::Revived),
                Heard::Notice(sentence) => self.events.push(Event::Notice(sentence)),
                Heard::Gone(why) => self.events.push(Event::Closed(why)),
            }
        }
        !self.events.iter().any(|event| matches!(event, Event::Closed(_)))
    }

    fn pass_raw_phases(&mut self, device: &mut dyn Device) {
        if matches!(self.raw.phase, Phase::Waiting { mark, .. } if self.sent_all || self.has_sent(mark))
        {
            self.raw.phase = Phase::Active;
            self.note_erasure();
        }
        if matches!(self.raw.phase, Phase::Active) && !self.raw.is_held && self.raw.bytes.is_empty()
        {
            self.raw.phase = Phase::Over;
            if let Some(extras) = device.extras() {
                extras.raw_ended(self.raw.was_read);
            }
        }
        if matches!(self.raw.phase, Phase::Over) && self.raw.repaint_is_owed {
            self.restart_painting();
        }
    }

    /// Sends one thing, or starts a conversation. False if there is nothing, or no room for it.
    fn send_next(&mut self, device: &mut dyn Device, now: Instant, wanted: &Wanted) -> bool {
        if !self.note_progress(device) {
            return false;
        }
        self.pass_raw_phases(device);
        if matches!(self.raw.phase, Phase::Active) {
            return self.send_raw(device);
        }
        self.sent_all = false;
        if std::mem::take(&mut self.modes_are_stale) {
            device.refresh();
        }
        let poll = self.next_poll(wanted);
        if let Some(chore) = device.poll(&self.wire, poll) {
            let conversation = Conversation::new(async {
                chore.await;
                None
            });
            self.talk = Some(Talk { conversation, job: None, since: now });
            return true;
        }
        if poll == Poll::Now {
            // The device may wait for an answer now.
            return true;
        }

        let delay = wanted.paint_from.filter(|&from| now < from);
        delay.into_iter().for_each(|from| self.wire.lock().wake_by(from));
        let may_paint = delay.is_none() && !self.raw.has_the_glass();
        let text = may_paint
            .then(|| self.painter.plan(device.addressing(), wanted.view, wanted.glyphs))
            .flatten();
        let change =
            self.settings.next(&wanted.settings.list(&self.display, wanted.view.cursor_style));
        if may_paint && self.follow_scene(wanted, change.map(|change| change.setting), now) {
            return true;
        }
        self.check = None;
        let ready = Ready {
            job: !self.jobs.is_empty(),
            setting: change.is_some(),
            queued: self.queue.front().is_some(),
            text: text.is_some(),
        };
        let Some(turn) = self.turns.next(ready) else {
            self.sent_all = delay.is_none();
            return self.sent_all && self.end_idleness(device);
        };

        let operations = match turn {
            Turn::Job => return self.start_job(device, now),
            Turn::Setting => Vec::from_iter(change.map(|change| Operation::Set(change.setting))),
            Turn::Queued => Vec::from_iter(self.queue.front().cloned()),
            Turn::Text => text.unwrap_or_default(),
        };
        let Some(cost) = device.send(&mut self.wire.lock(), &operations) else { return false };
        self.turns.record(turn, cost);
        if may_paint && turn != Turn::Queued {
            self.events.extend(self.arrival.as_mut().and_then(Arrival::begin));
        }
        match (turn, change) {
            (Turn::Setting, Some(change)) => self.settings.record(change),
            (Turn::Queued, _) => self.events.push(Event::Sent(self.queue.pop())),
            _ => self.painter.record(device.addressing(), &operations),
        }
        self.take_heard()
    }

    fn next_poll(&mut self, wanted: &Wanted) -> Poll {
        if self.check == Some(Check::Due) {
            self.check = Some(Check::Begun);
            Poll::Now
        } else if wanted.wants_keys && self.exit.is_none() {
            Poll::Keys
        } else {
            Poll::Nothing
        }
    }

    /// Notes how far the wanted scene has come, after a plan for it. `unsent` is the next setting.
    /// True if it has just arrived, and keys are to be fetched so that later ones count for it.
    fn follow_scene(&mut self, wanted: &Wanted, unsent: Option<Setting>, now: Instant) -> bool {
        let current = self.arrival.take().filter(|arrival| arrival.scene == wanted.scene);
        let mut arrival = current.unwrap_or_else(|| Arrival::new(wanted.scene, self.mark(), now));
        let is_lit = matches!(unsent, None | Some(Setting::Cursor(_)));
        let has_all = is_lit && self.painter.has_all_cells() && self.wire.lock().is_flushed();
        let is_whole = has_all || self.has_sent(arrival.mark);
        let painted = is_whole.then(|| arrival.end(self.wire.lock().free_at())).flatten();
        self.arrival = Some(arrival);
        let must_fetch = painted.is_some() && wanted.wants_keys && self.exit.is_none();
        self.events.extend(painted);
        if must_fetch {
            self.check_glass();
        }
        must_fetch
    }

    /// All has been sent. True if raw bytes have waited for that.
    fn end_idleness(&mut self, device: &mut dyn Device) -> bool {
        if self.exit == Some(Exit::Begun) {
            self.exit = Some(Exit::Done);
            device.leave(&mut self.wire.lock());
        }
        matches!(self.raw.phase, Phase::Waiting { .. })
    }

    fn start_job(&mut self, device: &mut dyn Device, now: Instant) -> bool {
        let Some((id, job)) = self.jobs.pop_front() else { return false };
        let Some(extras) = device.extras() else { return false };
        let run = extras.run(self.wire.clone(), job.clone());
        let conversation = Conversation::new(async { Some(run.await) });
        self.talk = Some(Talk { conversation, job: Some((id, job)), since: now });
        true
    }
}
