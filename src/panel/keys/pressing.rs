//! A key's way from its press to the ring. One that could act on a question or an alert waits until
//! the display has shown that it still has what it was sent.

use std::time::{Duration, Instant};

use super::focus::{Audience, Sight, Verdict};
use super::keypad::{KeyOrigin, Unjudged};
use super::ring::{Motion, Stroke};
use super::scene::Scene;
use crate::device::{InputEvent, Key};
use crate::driver::Session;
use crate::panel::error::{Error, Result};
use crate::panel::state::{Panel, Report};
use crate::screen::Direction;

/// More than these wait no longer, and count as pressed on a glass in doubt.
const MAX_UNJUDGED: usize = 1024;
/// How long a program's key waits for a question to reach the glass.
const TAP_WAIT: Duration = Duration::from_millis(300);

impl Panel {
    /// Takes an event of the input device at `index` in `inputs`.
    pub fn hear_input(&mut self, index: usize, event: InputEvent) {
        let source = KeyOrigin::Input(index);
        match event {
            InputEvent::Press(key) if self.shows_screens() => {
                self.hear_press(source, key, self.now());
            }
            InputEvent::Press(_) => {}
            InputEvent::Release(key) => self.hear_release(source, key),
            InputEvent::Overrun => self.release_all_of(source),
            InputEvent::Came(keys) => {
                self.reports.extend(self.inputs.note_arrival(index, keys).map(Report::News));
            }
            InputEvent::Went(why) => {
                self.release_all_of(source);
                self.reports.extend(self.inputs.note_absence(index, why).map(Report::News));
            }
        }
        self.judge_keys();
    }

    /// Presses a key and lets it go, if a key of the display's could be pressed now. Its presser
    /// sees the screenshots, which run ahead of the glass.
    pub fn tap(&mut self, key: Key) -> Result<()> {
        if self.connection.is_stopping() {
            return Err(Error::Stopping);
        }
        self.connection.free_session()?;
        self.update_screens();
        let (scene, now) = (self.focus.wanted(), self.now());
        self.levels.wake(now);
        self.unjudged.push(Unjudged::Tap { key, scene, until: now + TAP_WAIT });
        self.judge_keys();
        Ok(())
    }

    /// Whether the glass is lcdfs's to paint.
    fn shows_screens(&self) -> bool {
        self.connection.free_session().is_ok() && !self.connection.is_stopping()
    }

    /// The key went down at some time from `earliest` until now.
    pub(crate) fn hear_press(&mut self, source: KeyOrigin, key: Key, earliest: Instant) {
        let latest = self.now();
        self.levels.wake(latest);
        if self.focus.wanted().awaits_key() || self.focus.sight(earliest, latest).awaits_key() {
            _ = self.connection.session_mut().map(Session::check_glass);
        }
        self.unjudged.push(Unjudged::Press { source, key, earliest, latest });
    }

    pub(crate) fn hear_release(&mut self, source: KeyOrigin, key: Key) {
        self.unjudged.push(Unjudged::Release(source, key, self.now()));
    }

    /// Passes on the keys that have been heard, unless the glass is being checked.
    pub(crate) fn judge_keys(&mut self) {
        if self.unjudged.len() > MAX_UNJUDGED {
            self.judge_keys_in_doubt();
        } else if !self.connection.session().is_ok_and(Session::is_checking_glass)
            && self.tap_deadline().is_none()
        {
            self.judge_keys_by(|sight| sight);
        }
    }

    /// When to look again, while a program's key waits for the glass.
    pub(crate) fn tap_deadline(&self) -> Option<Instant> {
        let now = self.now();
        let until = self.unjudged.iter().find_map(|heard| match *heard {
            Unjudged::Tap { scene, until, .. } if now < until && !self.shows(scene, now) => {
                Some(until)
            }
            _ => None,
        })?;
        Some(self.focus.next_change(now).map_or(until, |change| change.min(until)))
    }

    /// Whether the glass has caught up with a screenshot by `time`, where that matters.
    fn shows(&self, scene: Scene, time: Instant) -> bool {
        !scene.awaits_key() || scene.is_dark || self.focus.sight(time, time) == Sight::of(scene)
    }

    /// The same, at once, for a glass that may not have shown what it was sent.
    pub(crate) fn judge_keys_in_doubt(&mut self) {
        self.judge_keys_by(Sight::doubted);
    }

    fn judge_keys_by(&mut self, trust: fn(Sight) -> Sight) {
        for heard in std::mem::take(&mut self.unjudged) {
            match heard {
                Unjudged::Press { source, key, earliest, latest } => {
                    self.press_key(source, key, trust(self.focus.sight(earliest, latest)), latest);
                }
                Unjudged::Tap { key, scene, until } => {
                    let sight = Sight::of(scene);
                    let sight = if self.shows(scene, until.min(self.now())) {
                        trust(sight)
                    } else {
                        sight.doubted()
                    };
                    let heard = until - TAP_WAIT;
                    self.press_key(KeyOrigin::Program, key, sight, heard);
                    self.release_key(KeyOrigin::Program, key, heard);
                }
                Unjudged::Release(source, key, heard) => {
                    self.keypad.note_release(source, key);
                    self.release_key(source, key, heard);
                }
            }
        }
    }

    fn press_key(&mut self, source: KeyOrigin, key: Key, sight: Sight, heard: Instant) {
        // If the key is held, its release has got lost.
        self.release_key(source, key, heard);
        self.update_screens();
        let audience = self.obey(self.focus.judge(sight), key, Motion::Press);
        if let Some(audience) = audience {
            self.withhold_enter(source, Stroke { key, motion: Motion::Press, audience }, heard);
        }
        self.keypad.hold(source, key, audience, self.now());
    }

    /// Gives the audience that has got the key.
    fn obey(&mut self, verdict: Verdict, key: Key, motion: Motion) -> Option<Audience> {
        let audience = match verdict {
            Verdict::Deliver(audience) => audience,
            Verdict::DeliverAndPage(audience) => {
                self.turn_page(key);
                audience
            }
            Verdict::EndAlert => {
                self.screens.dismiss_alert(self.now());
                return None;
            }
            Verdict::Drop => return None,
        };
        self.keys.publish(Stroke { key, motion, audience }, self.now());
        Some(audience)
    }

    /// With paging, left and right turn the screens, unless an alert has come to cover them.
    fn turn_page(&mut self, key: Key) {
        if !self.keypad.pages || self.screens.stage().shows_alert() {
            return;
        }
        let direction = match self.key_names.shared().meaning(key, self.capabilities().keypad) {
            Some(name) if name.eq_ignore_ascii_case("left") => Direction::Previous,
            Some(name) if name.eq_ignore_ascii_case("right") => Direction::Next,
            _ => return,
        };
        self.screens.turn(direction, self.now());
    }

    pub(crate) fn run_key_timers(&mut self) {
        let now = self.now();
        if self.unjudged.is_empty() {
            self.end_long_enters(now);
        }
        for stroke @ Stroke { key, motion, audience } in self.keypad.run_timers(now) {
            if motion != Motion::Repeat {
                self.keys.publish(stroke, now);
            } else if self.unjudged.is_empty() && self.may_repeat(stroke) {
                // Its release may be among the keys that wait.
                self.obey(self.focus.judge_repeat(audience, now), key, motion);
            }
        }
    }

    fn release_key(&mut self, source: KeyOrigin, key: Key, heard: Instant) {
        self.end_long_enters(heard);
        self.end_short_enter(source, key);
        self.release_keys(|from, held| (from, held) == (source, key));
    }

    fn release_all_of(&mut self, source: KeyOrigin) {
        self.judge_keys_in_doubt();
        self.release_keys(|from, _| from == source);
    }

    pub(crate) fn release_keys(&mut self, test: impl Fn(KeyOrigin, Key) -> bool) {
        self.drop_enters(&test);
        for stroke in self.keypad.release(test) {
            self.keys.publish(stroke, self.now());
        }
    }
}
