//! One turn of a session: it carries the conversation on, listens, and sends until the wire is full.

use std::time::{Duration, Instant};

use super::{Exit, Seen, Session};
use crate::device::{Action, Device, Failure, Heard, Job, Operation, Poll, Saved, Setting, Wear};
use crate::driver::arbiter::{Lane, Ready};
use crate::driver::arrival::{Arrival, Check};
use crate::driver::events::{Event, Mark, Wanted};
use crate::driver::settings;

/// An "off" waits this long for a job that has begun.
const QUICK_JOB: Duration = Duration::from_millis(200);
/// Between two turns that draw one view.
const DRAWING_PAUSE: Duration = Duration::from_millis(1);

impl Session {
    pub(in crate::driver) fn advance(
        &mut self,
        device: &mut dyn Device,
        now: Instant,
        wanted: &Wanted,
    ) -> (Vec<Action>, Vec<Event>) {
        let Wanted { revision, settings, scene, paint_from, wants_keys, .. } = *wanted;
        self.seen = Seen { state: (revision, settings, scene), paint_from, wants_keys };
        self.wire.lock().begin_turn(now);
        self.painter.begin_turn();
        self.progress.has_sent_all = false;
        while self.converse(device) && self.listen(device) {
            while !self.jobs().has_the_wire() && self.send_next(device, now, wanted) {}
            if !self.jobs().has_the_wire() {
                break;
            }
        }
        self.has_news = false;
        self.note_progress(device);
        self.progress.refreshing = self.progress.refreshing.filter(|&mark| !self.has_sent(mark));
        (self.wire.lock().end_turn(), std::mem::take(&mut self.events))
    }

    /// False while something waits to be acknowledged.
    fn note_progress(&mut self, device: &dyn Device) -> bool {
        let is_acknowledged = !device.awaits_acknowledgement();
        let sent = Mark { queued: self.requests.queue.sent(), ..self.mark() };
        self.progress.note(sent, is_acknowledged && self.wire.lock().is_flushed());
        is_acknowledged
    }

    /// Carries the conversation on. True if the wire is free of it, and still of use.
    fn converse(&mut self, device: &mut dyn Device) -> bool {
        if !self.jobs().has_the_wire() {
            return true;
        }
        let was_saving = self.jobs().is_running(Job::saves);
        let ended = self.requests.jobs.advance();
        let is_usable = self.take_heard(was_saving);
        let Some((entry, result)) = ended else {
            self.send_offs_past_job(device);
            return is_usable && !self.jobs().has_the_wire();
        };
        self.arbiter.record(Lane::Job, self.display.size.cells());
        self.is_mute = result == Err(Failure::NoAnswer);
        if entry.job.saves() {
            self.after_save(&entry.job);
        }
        self.events.push(Event::JobDone(entry, result.clone()));
        match result {
            Err(Failure::NoAnswer) => self.events.extend(self.requests.jobs.fail_all()),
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
    fn after_save(&mut self, job: &Job) {
        let wear = self.display.brightness.map(|level| level.wear);
        if matches!(job, Job::Save(Saved::Brightness(_))) && wear == Some(Wear::Perhaps) {
            self.settings.forget(|setting| matches!(setting, Setting::Brightness(_)));
        }
        self.settings.forget(|setting| !settings::is_level(setting));
        self.send_settings_again();
        self.requests.modes_are_fresh = false;
        if !self.is_mute {
            self.painter.send_again();
        }
    }

    fn send_offs_past_job(&mut self, device: &mut dyn Device) {
        let Some((_, since)) = self.jobs().running() else { return };
        let mut wire = self.wire.lock();
        let (now, due) = (wire.now(), since + QUICK_JOB);
        if due <= now && wire.job_is_waiting {
            self.requests.queue.send_offs_early(device, &mut wire);
        }
        if self.requests.queue.has_early_off() {
            wire.wake_by(if now < due { due } else { now + QUICK_JOB });
        }
    }

    /// An "off" goes between two of the user's commands.
    fn send_raw(&mut self, device: &mut dyn Device) -> bool {
        let (mut wire, requests) = (self.wire.lock(), &mut self.requests);
        requests.check = Check::Over;
        self.progress.has_sent_all = requests.raw.len() == 0;
        requests.queue.send_offs_early(device, &mut wire);
        let off_waits = requests.queue.has_early_off();
        if off_waits && requests.raw.len() == 0 && requests.raw.has_got_stuck(&mut wire) {
            let sentence = "an output cannot be turned off, since `raw` has been sent half a \
                            command; have its program finish that, or end it";
            self.events.push(Event::Notice(sentence.to_owned()));
        }
        requests.raw.send(device, &mut wire, off_waits)
    }

    /// False if the link is of no more use.
    fn listen(&mut self, device: &mut dyn Device) -> bool {
        if let Some(input) = self.requests.raw.take_input(&mut self.wire.lock()) {
            self.events.extend((!input.is_empty()).then_some(Event::Raw(input)));
            return true;
        }
        device.listen(&mut self.wire.lock());
        self.take_heard(false)
    }

    /// False if the link is of no more use. A display that `was_saving` may well be deaf.
    fn take_heard(&mut self, was_saving: bool) -> bool {
        let all = self.wire.lock().take_heard();
        for heard in all {
            match heard {
                Heard::Press(key, earliest) => self.events.push(Event::Press(key, earliest)),
                Heard::Release(key) => self.events.push(Event::Release(key)),
                Heard::CursorLost => self.painter.lose_cursor(),
                Heard::Stale => self.make_good(),
                Heard::StaleAfterChanges => {
                    self.last_lap_before_healing = Some(self.painter.laps())
                }
                Heard::WasDeaf if was_saving => {}
                Heard::Disturbed | Heard::WasDeaf => {
                    self.note_erasure();
                    self.make_good();
                    self.events.push(Event::Disturbed);
                }
                Heard::Restarted => self.restart_painting(),
                Heard::Revived => self.is_mute = false,
                Heard::Notice(sentence) => self.events.push(Event::Notice(sentence)),
                Heard::Gone(why) => self.events.push(Event::Closed(why)),
            }
        }
        !self.events.iter().any(|event| matches!(event, Event::Closed(_)))
    }

    /// What has been sent may not have arrived, and counts only once it has gone again.
    fn make_good(&mut self) {
        self.send_all_again();
        self.progress.note_loss(self.mark());
        self.requests.exit = self.requests.exit.and(Some(Exit::Begun));
    }

    fn lend_or_reclaim_wire(&mut self, device: &mut dyn Device) {
        let is_sent = |mark| self.progress.has_sent_all || self.progress.has_passed(mark);
        if self.requests.raw.awaited_mark().is_some_and(is_sent) {
            self.requests.raw.begin();
            self.note_erasure();
        }
        if self.requests.raw.end_if_over(device) {
            self.restart_painting();
        }
    }

    /// Sends one thing, or starts a conversation. False if there is nothing, or no room for it.
    fn send_next(&mut self, device: &mut dyn Device, now: Instant, wanted: &Wanted) -> bool {
        if !self.note_progress(device) {
            return false;
        }
        self.lend_or_reclaim_wire(device);
        if self.requests.raw.has_the_wire() {
            return self.send_raw(device);
        }
        self.progress.has_sent_all = false;
        if !std::mem::replace(&mut self.requests.modes_are_fresh, true) {
            device.refresh();
        }
        let wants_keys = self.wants_keys(wanted);
        let poll = self.requests.check.next_poll(wants_keys);
        if let Some(conversation) = device.poll(&self.wire, poll) {
            self.requests.jobs.begin_poll(conversation);
            return true;
        }
        // After `Poll::Now`, the device may wait for an answer.
        poll == Poll::Now || self.send_change(device, now, wanted)
    }

    /// Sends a setting, a queued operation or text, or begins a job. False as for `send_next`.
    fn send_change(&mut self, device: &mut dyn Device, now: Instant, wanted: &Wanted) -> bool {
        let delay = wanted.paint_from.filter(|&from| now < from);
        if let Some(from) = delay {
            self.wire.lock().wake_by(from);
        }
        let may_paint = delay.is_none() && !self.requests.raw.has_the_glass();
        let text = may_paint
            .then(|| self.painter.plan(device.addressing(), wanted.view, wanted.glyphs))
            .flatten();
        let is_behind = may_paint && self.painter.is_behind();
        if is_behind {
            self.wire.lock().wake_by(now + DRAWING_PAUSE);
        }
        // This comes before the scene is followed, which is whole only once it has gone again.
        if self.last_lap_before_healing.take_if(|lap| *lap != self.painter.laps()).is_some() {
            self.make_good();
            return true;
        }
        let change =
            self.settings.next(&wanted.settings.list(&self.display, wanted.view.cursor_style));
        if may_paint && self.follow_scene(wanted, change.map(|change| change.setting), now) {
            return true;
        }
        self.requests.check = Check::Over;
        let ready = Ready {
            job: self.jobs().has_waiting(),
            setting: change.is_some(),
            queued: self.requests.queue.front().is_some(),
            text: text.is_some(),
        };
        let Some(lane) = self.arbiter.next(ready) else {
            self.progress.has_sent_all = delay.is_none() && !is_behind;
            return self.progress.has_sent_all && self.end_idleness(device);
        };

        let operations = match lane {
            Lane::Job => return self.requests.jobs.begin_job(device, &self.wire),
            Lane::Setting => Vec::from_iter(change.map(|change| Operation::Set(change.setting))),
            Lane::Queued => Vec::from_iter(self.requests.queue.front().cloned()),
            Lane::Text => text.unwrap_or_default(),
        };
        let Some(cost) = device.send(&mut self.wire.lock(), &operations) else { return false };
        self.arbiter.record(lane, cost);
        if may_paint && lane != Lane::Queued {
            self.events.extend(self.arrival.as_mut().and_then(Arrival::begin));
        }
        match (lane, change) {
            (Lane::Setting, Some(change)) => self.settings.record(change),
            (Lane::Queued, _) => self.events.push(Event::Sent(self.requests.queue.pop())),
            _ => self.painter.record(device.addressing(), &operations),
        }
        self.take_heard(false)
    }

    fn wants_keys(&self, wanted: &Wanted) -> bool {
        wanted.wants_keys && self.requests.exit.is_none()
    }

    /// Notes how far the wanted scene has come, after a plan for it. `unsent` is the next setting.
    /// True if it has just arrived, and keys are to be fetched so that later ones count for it.
    fn follow_scene(&mut self, wanted: &Wanted, unsent: Option<Setting>, now: Instant) -> bool {
        let current = self.arrival.take().filter(|arrival| arrival.scene == wanted.scene);
        let mut arrival = current.unwrap_or_else(|| Arrival::new(wanted.scene, self.mark(), now));
        let is_lit = matches!(unsent, None | Some(Setting::Cursor(_)));
        let has_all = is_lit && self.painter.has_all_cells() && self.wire.lock().is_flushed();
        let is_whole = has_all || self.progress.has_passed(arrival.mark);
        let painted = is_whole.then(|| arrival.end(self.wire.lock().free_at())).flatten();
        self.arrival = Some(arrival);
        let must_fetch = painted.is_some() && self.wants_keys(wanted);
        self.events.extend(painted);
        if must_fetch {
            self.requests.check = Check::Due;
        }
        must_fetch
    }

    /// All has been sent. True if raw bytes have waited for that.
    fn end_idleness(&mut self, device: &mut dyn Device) -> bool {
        if self.requests.exit == Some(Exit::Begun) {
            self.requests.exit = Some(Exit::Done);
            device.leave(&mut self.wire.lock());
        }
        self.requests.raw.awaited_mark().is_some()
    }
}
