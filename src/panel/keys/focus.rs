//! Who gets a key. It belongs to the scene that had fully reached the glass when it was pressed.

use std::collections::VecDeque;
use std::time::Instant;

use super::scene::{Alert, Scene};
use crate::panel::users::User;
use crate::screen::ScreenId;

/// A key that is older than so many changes of the glass counts as pressed in the middle of one.
const MAX_PERIODS: usize = 32;

/// Who may see a key.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Audience {
    /// Readers of all keys, and those of the screen that was showing, if one was.
    Public(Option<ScreenId>),
    /// The readers of a question's screen who may act for its asker.
    Private(ScreenId, User),
}

impl Audience {
    pub fn asker(self) -> Option<User> {
        match self {
            Audience::Public(_) => None,
            Audience::Private(_, asker) => Some(asker),
        }
    }
}

/// What a key does.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Verdict {
    Deliver(Audience),
    /// It is public, and its presser could read a page.
    DeliverAndPage(Audience),
    EndAlert,
    /// It may have been meant for a question, which cannot be known to have shown.
    Drop,
}

/// What a presser could see.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub struct Sight {
    /// The last scene to have been whole. None if the glass has been erased since.
    scene: Option<Scene>,
    /// Nothing else had begun to show.
    is_whole: bool,
    /// Some of a question may have shown, or lain under an alert.
    has_question: bool,
}

impl Sight {
    pub fn of(scene: Scene) -> Sight {
        Sight { scene: Some(scene), is_whole: true, has_question: scene.asker.is_some() }
    }

    /// The same, from a display that may have lost it meanwhile.
    pub fn doubted(self) -> Sight {
        Sight { is_whole: false, ..self }
    }

    pub fn awaits_key(self) -> bool {
        self.scene.is_some_and(Scene::awaits_key)
    }
}

pub struct Focus {
    wanted: Scene,
    /// Counts the changes of `wanted`.
    number: u64,
    /// What the glass has shown, each from its time on.
    periods: VecDeque<(Instant, Sight)>,
}

impl Focus {
    pub fn new(now: Instant) -> Focus {
        Focus { wanted: Scene::default(), number: 0, periods: [(now, Sight::default())].into() }
    }

    pub fn wanted(&self) -> Scene {
        self.wanted
    }

    /// Stands for the wanted scene in the driver.
    pub fn number(&self) -> u64 {
        self.number
    }

    pub fn want(&mut self, scene: Scene) {
        self.number += u64::from(scene != self.wanted);
        self.wanted = scene;
    }

    /// The wanted scene has begun to replace what was there.
    pub fn note_painting(&mut self, now: Instant) {
        let last = self.last();
        let has_question = last.has_question || self.wanted.asker.is_some();
        self.begin_period(now, Sight { has_question, ..last.doubted() });
    }

    /// The wanted scene is whole from then on.
    pub fn note_painted(&mut self, time: Instant) {
        self.begin_period(time, Sight::of(self.wanted));
    }

    /// Nobody knows what the glass shows.
    pub fn note_erased(&mut self, now: Instant) {
        self.begin_period(now, Sight { scene: None, ..self.last().doubted() });
    }

    /// When the glass next changes by what has been sent already.
    pub fn next_change(&self, now: Instant) -> Option<Instant> {
        self.periods.iter().map(|(start, _)| *start).find(|&start| start > now)
    }

    fn last(&self) -> Sight {
        self.periods.back().map(|(_, sight)| *sight).unwrap_or_default()
    }

    fn begin_period(&mut self, time: Instant, sight: Sight) {
        // What was sent later cannot arrive sooner.
        let start = self.periods.back().map_or(time, |(last, _)| time.max(*last));
        self.periods.push_back((start, sight));
        self.periods.drain(..self.periods.len().saturating_sub(MAX_PERIODS));
    }

    /// What one could see who pressed a key at some time from `earliest` to `latest`.
    pub fn sight(&self, earliest: Instant, latest: Instant) -> Sight {
        let begun_by = |time| self.periods.partition_point(|(start, _)| *start <= time);
        let (first, end) = (begun_by(earliest), begun_by(latest));
        let sights = self.periods.range(first.saturating_sub(1)..end).map(|(_, sight)| *sight);
        let joined = sights.reduce(|older, newer| Sight {
            has_question: older.has_question || newer.has_question,
            ..older.doubted()
        });
        let sight = joined.unwrap_or_default();
        if first == 0 { sight.doubted() } else { sight }
    }

    pub fn judge(&self, sight: Sight) -> Verdict {
        let readable = sight.scene.filter(|scene| !scene.is_dark);
        let whole = readable.filter(|_| sight.is_whole);
        match whole {
            Some(Scene { alert: alert @ Some(Alert::AwaitsKey(_)), .. })
                if alert == self.wanted.alert =>
            {
                Verdict::EndAlert
            }
            Some(Scene { screen: Some(screen), asker: Some(asker), alert: None, .. }) => {
                Verdict::Deliver(Audience::Private(screen, asker))
            }
            _ if sight.has_question => Verdict::Drop,
            _ => {
                let page = sight.scene.filter(|scene| scene.alert.is_none());
                let audience = Audience::Public(page.and_then(|scene| scene.screen));
                if page.is_some() && readable.is_some() {
                    Verdict::DeliverAndPage(audience)
                } else {
                    Verdict::Deliver(audience)
                }
            }
        }
    }

    /// What a repeat of a key that `pressed_for` got does now. It reaches no screen but that one.
    pub fn judge_repeat(&self, pressed_for: Audience, now: Instant) -> Verdict {
        let kept = |audience| match (pressed_for, audience) {
            _ if pressed_for == audience => Some(audience),
            (Audience::Public(_), Audience::Public(_)) => Some(Audience::Public(None)),
            _ => None,
        };
        let verdict = match self.judge(self.sight(now, now)) {
            Verdict::Deliver(audience) => kept(audience).map(Verdict::Deliver),
            Verdict::DeliverAndPage(audience) => kept(audience).map(Verdict::DeliverAndPage),
            Verdict::EndAlert | Verdict::Drop => None,
        };
        verdict.unwrap_or(Verdict::Drop)
    }
}
