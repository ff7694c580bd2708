//! The keys that are held down, their repeats, and the keypad's settings.

use std::time::{Duration, Instant};

use super::focus::Audience;
use super::ring::{Motion, Stroke, Withheld};
use super::scene::Scene;
use crate::device::Key;
use crate::driver::Settings;
use crate::panel::layered::Layered;
use crate::panel::users::User;

const REPEAT_DELAY: Duration = Duration::from_millis(500);
const REPEAT_INTERVAL: Duration = Duration::from_millis(200);
/// A key counts as released after this long, since its release may have got lost.
const LONGEST_HOLD: Duration = Duration::from_secs(10);

/// Where a key is.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum KeyOrigin {
    Display,
    /// An input device, by its place in the list.
    Input(usize),
    /// A program, which taps a key in a user's place.
    Program,
}

/// A press or a release that has been heard. A press was made at some time between two.
pub enum Unjudged {
    Press {
        source: KeyOrigin,
        key: Key,
        earliest: Instant,
        latest: Instant,
    },
    /// A program's key for a scene that it has seen in a screenshot, and how long it waits for the glass.
    Tap {
        key: Key,
        scene: Scene,
        until: Instant,
    },
    /// With the time at which it was heard.
    Release(KeyOrigin, Key, Instant),
}

/// An enter that is down, and may yet become escape.
pub(super) struct UndecidedEnter {
    pub source: KeyOrigin,
    pub stroke: Stroke,
    pub press: Withheld,
    pub long_at: Instant,
}

struct Held {
    source: KeyOrigin,
    key: Key,
    since: Instant,
    repeat_at: Instant,
    /// None if nobody got the press, or its time is up. Nobody gets its release then.
    audience: Option<Audience>,
}

#[derive(Default)]
pub struct KeypadState {
    held: Vec<Held>,
    repeats: Layered<bool>,
    /// Left and right turn the screens.
    pub pages: bool,
    /// It stays on once asked for, since a release in flight would otherwise become a press.
    wants_releases: bool,
    /// In the display's steps. None until it is set.
    pub debounce: Option<u8>,
    /// The display has reported the release of a key whose press it had reported.
    has_released: bool,
    pub(super) undecided: Vec<UndecidedEnter>,
}

impl KeypadState {
    pub fn repeats(&self) -> bool {
        *self.repeats.shared()
    }

    pub fn set_repeats(&mut self, repeats: bool, user: User) {
        self.repeats.change(user, |switch| *switch = repeats);
        self.wants_releases |= repeats;
    }

    pub(crate) fn ask_for_releases(&mut self) {
        self.wants_releases = true;
    }

    pub(crate) fn add_settings(&self, settings: Settings) -> Settings {
        Settings { debounce: self.debounce, key_releases: self.wants_releases, ..settings }
    }

    /// Whether a release of this key can be counted on. A keypad that gives codes may have been
    /// set up with any, so it must first have shown that its releases are known.
    pub(super) fn will_release(&self, source: KeyOrigin, key: Key) -> bool {
        match (source, key) {
            (KeyOrigin::Program, _) => false,
            (KeyOrigin::Input(_), _) => true,
            (KeyOrigin::Display, Key::Code(_)) => self.has_released,
            (KeyOrigin::Display, _) => self.wants_releases,
        }
    }

    pub(super) fn note_release(&mut self, source: KeyOrigin, key: Key) {
        let is_held = self.held.iter().any(|held| (held.source, held.key) == (source, key));
        self.has_released |= is_held && source == KeyOrigin::Display;
    }

    /// Notes a press, if its release will come.
    pub(crate) fn hold(
        &mut self,
        source: KeyOrigin,
        key: Key,
        audience: Option<Audience>,
        now: Instant,
    ) {
        if self.wants_releases || source != KeyOrigin::Display {
            self.held.push(Held {
                source,
                key,
                since: now,
                repeat_at: now + REPEAT_DELAY,
                audience,
            });
        }
    }

    /// Lets go of the held keys that pass `test`.
    pub(crate) fn release(&mut self, test: impl Fn(KeyOrigin, Key) -> bool) -> Vec<Stroke> {
        let release = |Held { key, audience, .. }| {
            Some(Stroke { key, motion: Motion::Release, audience: audience? })
        };
        self.held.extract_if(.., |held| test(held.source, held.key)).filter_map(release).collect()
    }

    pub(crate) fn deadline(&self) -> Option<Instant> {
        let due = |held: &Held| {
            let end = held.since + LONGEST_HOLD;
            let repeats = *self.repeats.for_asker(held.audience?.asker());
            Some(if repeats { held.repeat_at.min(end) } else { end })
        };
        self.held.iter().filter_map(due).min()
    }

    /// The repeats and releases that are due, each with the audience of its press.
    pub(crate) fn run_timers(&mut self, now: Instant) -> Vec<Stroke> {
        let mut strokes = Vec::new();
        for held in &mut self.held {
            let (key, Some(audience)) = (held.key, held.audience) else { continue };
            if held.since + LONGEST_HOLD <= now {
                held.audience = None;
                strokes.push(Stroke { key, motion: Motion::Release, audience });
            } else if *self.repeats.for_asker(audience.asker()) && held.repeat_at <= now {
                held.repeat_at = (held.repeat_at + REPEAT_INTERVAL).max(now + REPEAT_INTERVAL / 2);
                strokes.push(Stroke { key, motion: Motion::Repeat, audience });
            }
        }
        strokes
    }
}
