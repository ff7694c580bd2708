//! The panel's side of the traffic: what is wanted goes to the driver, and what the driver has
//! heard goes to the parts.

use std::time::Instant;

use super::error::Error;
use super::keys::keypad::KeyOrigin;
use super::keys::scene::Scene;
use super::screens::Screens;
use super::state::{Panel, Report};
use crate::device::{Action, Delivery, Job, JobResult};
use crate::driver::{Event, JobEntry, Session, Settings, Wanted};

impl Panel {
    /// Lets the changes since the last call take effect.
    pub fn settle(&mut self) {
        self.update_screens();
        let wanted = wanted(&self.screens, self.settings(), self.focus.number(), self.wants_keys());
        let now = self.now();
        _ = self.connection.session_mut().map(|session| session.compare(&wanted, now));
    }

    /// When `advance` is next needed, unless a request or a byte comes first.
    pub fn deadline(&self) -> Option<Instant> {
        let timers = [
            self.screens.deadline(),
            self.levels.deadline(),
            self.outputs.deadline(),
            self.keypad.deadline(),
            self.tap_deadline(),
            self.long_enter_deadline(),
            self.thermometers.deadline(),
            self.connection.deadline(self.now()),
        ];
        timers.into_iter().flatten().min()
    }

    /// Takes what has become of the last actions and what the display has sent since, and runs the
    /// timers and the driver. The new actions are to be carried out in order.
    pub fn advance(&mut self, delivery: Delivery, received: &[u8]) -> Vec<Action> {
        self.connection.driver().hear_link(delivery, received);
        self.run_timers();
        let wanted = wanted(&self.screens, self.settings(), self.focus.number(), self.wants_keys());
        let is_private = self.focus.wanted().asker.is_some();
        let (actions, events) = self.connection.advance(&wanted, is_private, self.now());
        // A key may change the scene, so it is judged after the events that speak of this one.
        let mut doubts_keys = false;
        for event in events {
            doubts_keys |= event == Event::Erased;
            self.hear(event);
        }
        if doubts_keys {
            self.judge_keys_in_doubt();
        }
        self.judge_keys();
        actions
    }

    pub fn link_opened(&mut self, device: String) {
        self.connection.link_opened(device, self.now());
    }

    /// The link has failed, or could not be opened.
    pub fn link_lost(&mut self, why: &str) {
        let now = self.now();
        self.connection.driver.link_lost(now);
        self.display_left(why);
    }

    fn display_left(&mut self, why: &str) {
        let now = self.now();
        if self.connection.trouble.replace(why.to_owned()).is_none() {
            self.reports.push(Report::News(format!("the display is away: {why}")));
        }
        self.thermometers.abandon_readings();
        self.outputs.note_loss(now);
        self.focus.note_erased(now);
        self.judge_keys_in_doubt();
        self.release_keys(|_, _| true);
        self.raw_mut().cut_off();
    }

    pub(super) fn update_screens(&mut self) {
        self.screens.update(self.now());
        let was_written = self.screens.take_was_written();
        if was_written && self.wakes_for_text() {
            self.levels.wake(self.now());
        }
        let asker = self.screens.front_asker();
        self.levels.follow_asker(asker);
        let scene = Scene::of(&self.screens, self.levels.is_dark());
        self.focus.want(scene);
        self.prepare_for_long_enter();
        // What waits for a key gets none until it shows, so it does not wait for a write.
        let needs_glass = scene.awaits_key() && self.raw_mut().take_has_ended();
        if was_written || needs_glass {
            _ = self.connection.session_mut().map(Session::reclaim_glass);
        }
    }

    /// Without a key to wake it, a display that `idle_timeout` turns off would stay dark for good.
    fn wakes_for_text(&self) -> bool {
        let has_keys = self.capabilities().keypad.is_some() || self.inputs.has_real_one();
        !has_keys && self.levels.idle_brightness() == 0
    }

    /// Where keys have to be polled, that is done only while this holds.
    fn wants_keys(&self) -> bool {
        self.capabilities().keypad.is_some()
            && (self.keys.is_wanted(self.now())
                || self.keypad.pages
                || self.screens.stage().alert_awaits_key()
                || !self.levels.idle_timeout().is_zero())
    }

    fn display_returned(&mut self, new_baud: Option<u32>, now: Instant) {
        let speed = new_baud.map_or(String::new(), |baud| format!(", at {baud} baud"));
        self.reports.push(Report::News(format!("the display is back{speed}")));
        self.connection.note_return(now);
        // It may be another unit of the same model.
        self.saves.forget_all();
        self.outputs_mut().resend(now);
    }

    /// The machine has slept, and the display may have been without power.
    pub fn refresh_after_sleep(&mut self) {
        if self.connection.session_mut().is_ok_and(|session| session.refresh()) {
            let now = self.now();
            self.outputs_mut().resend(now);
        }
    }

    fn run_timers(&mut self) {
        let now = self.now();
        self.levels.run_timers(now);
        self.outputs_mut().run_timers(now);
        self.run_key_timers();
        for (device, error) in self.thermometers.run_timers(&mut self.connection, now) {
            self.reports.push(Report::Measured(device, Err(error)));
        }
        self.update_screens();
        if self.connection.run_refresh_timer(now) {
            self.outputs_mut().resend(now);
        }
    }

    fn hear(&mut self, event: Event) {
        log::trace!("{event:02x?}");
        let now = self.now();
        match event {
            // At exit a key is ignored, since it may be the answer to a query that was dropped.
            Event::Press(..) | Event::Release(_) if self.connection.is_stopping() => {}
            Event::Press(key, earliest) => self.hear_press(KeyOrigin::Display, key, earliest),
            Event::Release(key) => self.hear_release(KeyOrigin::Display, key),
            Event::Painting => self.focus.note_painting(now),
            Event::Painted(time) => self.focus.note_painted(time),
            Event::Erased => self.focus.note_erased(now),
            Event::Sent(sent) => self.outputs_mut().note_sent(sent, now),
            Event::JobDone(entry, result) => self.end_job(entry, result),
            Event::Raw(bytes) => self.raw_mut().receive(&bytes),
            Event::Disturbed => self.outputs_mut().resend(now),
            Event::Notice(sentence) => self.reports.push(Report::News(sentence)),
            Event::Returned(new_baud) => self.display_returned(new_baud, now),
            Event::Closed(why) => {
                // A display that is turned away again and again is logged once for each reason.
                if self.connection.trouble().is_some_and(|old| old != why) {
                    self.reports.push(Report::News(why.clone()));
                }
                self.display_left(&why);
            }
        }
    }

    fn end_job(&mut self, entry: JobEntry, result: JobResult) {
        let answer = result.map_err(Error::Job);
        let report = match entry.job {
            Job::StartMeasuring(sensor) | Job::ReadTemperature(sensor) => {
                let temperature = self.thermometers.end_step(sensor, answer, self.now());
                temperature.map(|temperature| Report::Measured(sensor, temperature))
            }
            Job::FindSensors => Some(Report::JobEnded(
                entry,
                answer.map(|found| self.thermometers.end_search(found)),
            )),
            Job::Save(_) | Job::Speed(_) => {
                self.saves.end(&entry.job, answer.is_err());
                Some(Report::JobEnded(entry, answer.map(drop)))
            }
        };
        self.reports.extend(report);
    }
}

fn wanted(screens: &Screens, settings: Settings, scene: u64, wants_keys: bool) -> Wanted<'_> {
    let (view, glyphs) = (screens.stage().view(), screens.shown_glyphs());
    let (revision, paint_from) = (screens.revision(), screens.paint_from());
    Wanted { view, glyphs, revision, settings, scene, paint_from, wants_keys }
}
