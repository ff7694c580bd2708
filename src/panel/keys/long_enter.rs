//! A long press of enter as escape, in a question whose `long_enter` is on.
//!
//! Such a press is withheld from the question's readers until the key is let go. The time is taken
//! here, since a reader that is late could not tell a long press from a short one.

use std::time::{Duration, Instant};

use super::focus::Audience;
use super::keypad::{KeyOrigin, UndecidedEnter};
use super::ring::{Motion, Stroke};
use crate::device::Key;
use crate::panel::state::Panel;
use crate::panel::users::User;

const LONG_PRESS: Duration = Duration::from_secs(1);

impl Panel {
    /// Whose question the keys go to, if its `long_enter` is on.
    fn long_enter_asker(&self, audience: Audience) -> Option<User> {
        let Audience::Private(screen, asker) = audience else { return None };
        self.screens.stage().get(screen)?.long_enter.then_some(asker)
    }

    fn means(&self, key: Key, wanted: &str, asker: User) -> bool {
        let names = self.key_names.for_asker(Some(asker));
        let name = names.meaning(key, self.capabilities().keypad);
        name.is_some_and(|name| name.eq_ignore_ascii_case(wanted))
    }

    fn has_escape(&self, asker: User) -> bool {
        let own = self.capabilities().keypad.into_iter().flat_map(|keypad| keypad.navigation);
        let named = self.key_names.for_asker(Some(asker)).all().map(|(key, _)| key);
        let codes = named.filter(|key| matches!(key, Key::Code(_)));
        let mut keys = own.chain(codes).chain(self.inputs.present_keys());
        keys.any(|key| self.means(key, "escape", asker))
    }

    fn takes_long_enter(&self, audience: Audience) -> Option<User> {
        self.long_enter_asker(audience).filter(|&asker| !self.has_escape(asker))
    }

    /// Has the display report releases, if the question that is to show goes by them.
    pub(crate) fn prepare_for_long_enter(&mut self) {
        let scene = self.focus.wanted();
        if let Some((screen, asker)) = scene.screen.zip(scene.asker)
            && self.takes_long_enter(Audience::Private(screen, asker)).is_some()
        {
            self.keypad.ask_for_releases();
        }
    }

    /// A repeat of enter or escape would act on what its press has only just brought up.
    pub(super) fn may_repeat(&self, Stroke { key, audience, .. }: Stroke) -> bool {
        self.long_enter_asker(audience).is_none_or(|asker| {
            !self.means(key, "enter", asker) && !self.means(key, "escape", asker)
        })
    }

    /// Withholds the press that has just been published, if it may become a long one.
    pub(super) fn withhold_enter(&mut self, source: KeyOrigin, stroke: Stroke, heard: Instant) {
        let asker = self.takes_long_enter(stroke.audience);
        if asker.is_some_and(|asker| self.means(stroke.key, "enter", asker))
            && self.keypad.will_release(source, stroke.key)
            && let Some(press) = self.keys.withhold_last()
        {
            let long_at = heard + LONG_PRESS;
            self.keypad.undecided.push(UndecidedEnter { source, stroke, press, long_at });
        }
    }

    /// There is none while keys wait to be judged, since the release may be among them.
    pub(crate) fn long_enter_deadline(&self) -> Option<Instant> {
        let first = self.keypad.undecided.iter().map(|enter| enter.long_at).min();
        first.filter(|_| self.unjudged.is_empty())
    }

    /// Makes escape of each enter that has been held long enough by `time`.
    pub(super) fn end_long_enters(&mut self, time: Instant) {
        let now = self.now();
        for enter in self.keypad.undecided.extract_if(.., |enter| enter.long_at <= time) {
            self.keys.decide(enter.press, false);
            self.keys.publish(Stroke { motion: Motion::LongPress, ..enter.stroke }, now);
        }
    }

    /// The key has been let go in time, so its press counts.
    pub(super) fn end_short_enter(&mut self, source: KeyOrigin, key: Key) {
        let is_it = |enter: &mut UndecidedEnter| (enter.source, enter.stroke.key) == (source, key);
        for enter in self.keypad.undecided.extract_if(.., is_it) {
            self.keys.decide(enter.press, true);
        }
    }

    /// Nobody can tell how long these were held, so they neither confirm nor cancel.
    pub(super) fn drop_enters(&mut self, test: impl Fn(KeyOrigin, Key) -> bool) {
        let is_it = |enter: &mut UndecidedEnter| test(enter.source, enter.stroke.key);
        for enter in self.keypad.undecided.extract_if(.., is_it) {
            self.keys.decide(enter.press, false);
        }
    }
}
