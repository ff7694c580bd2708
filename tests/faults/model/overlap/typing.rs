//! Every key once and in order, and none invented.

use std::ops::Range;
use std::time::{Duration, Instant};

use support::sim::Display;

use super::fates::{Fate, accounts_for, expect_keys};

/// No keypad gives two keys in less time.
const DEBOUNCE: Duration = Duration::from_millis(52);
/// How many keys a display can hold back.
const HELD_KEYS: usize = 10;

#[derive(Default)]
pub struct Typing {
    /// Each key, when it was noticed, and what the promises say of it.
    pressed: Vec<(u8, Instant, Fate)>,
    /// How many keys of the present burst are among them.
    noticed: usize,
    dropped: u64,
    pub ends: Option<Instant>,
    /// When the display stalled just as it was told to let its keys go. Until it is polled again,
    /// a new key comes ahead of those that it still holds.
    pub stalled_releases: Vec<Range<Instant>>,
}

impl Typing {
    /// Successive keys differ, so that one which is lost, doubled or overtaken shows.
    pub fn start(&mut self, display: &mut Display, now: Instant, gap: Duration, keys: u32) {
        self.stop(display, now);
        let mut codes: Vec<u8> = (b'A'..).take(display.spec().keys).collect();
        let used = self.pressed.len() % codes.len();
        codes.rotate_left(used);
        let first = self.pressed.last().map_or(now, |last| now.max(last.1 + DEBOUNCE));
        display.start_typing(first, gap, &codes);
        self.ends = Some(first + gap * keys - gap / 2);
    }

    fn stop(&mut self, display: &mut Display, now: Instant) {
        // A key that falls at this very moment has not been noticed.
        let last = display.stop_typing(now).split_off(self.noticed);
        self.pressed.extend(last.into_iter().map(|code| (code, now, Fate::MayArrive)));
        (self.noticed, self.ends) = (0, None);
    }

    /// Gives `fate` to the keys since the last call, unless the display's buffer was full.
    pub fn notice(&mut self, display: &mut Display, now: Instant, fate: Fate) {
        let dropped = std::mem::replace(&mut self.dropped, display.counters().dropped_keys);
        let fate =
            if dropped < self.dropped && fate == Fate::Arrives { Fate::MayArrive } else { fate };
        self.pressed.extend(display.typed()[self.noticed..].iter().map(|&code| (code, now, fate)));
        self.noticed = display.typed().len();
        if self.ends.is_some_and(|end| end <= now) {
            self.stop(display, now);
        }
    }

    /// An unplug takes the keys that were held back, or on the wire.
    pub fn excuse_since(&mut self, time: Instant) {
        for key in self.pressed.iter_mut().filter(|key| key.1 >= time && key.2 == Fate::Arrives) {
            key.2 = Fate::MayArrive;
        }
    }

    pub fn check(&self, lines: &[String]) {
        let named = |&(code, _, fate): &(u8, Instant, Fate)| (char::from(code).to_string(), fate);
        let pressed: Vec<_> = self.pressed.iter().map(named).collect();
        let with_a_key_early = |(key, ahead_of): (usize, usize)| {
            let mut order = pressed.clone();
            order[ahead_of..=key].rotate_right(1);
            accounts_for(&order, lines)
        };
        if !self.overtakings().any(with_a_key_early) {
            expect_keys(&pressed, lines, "keys");
        }
    }

    /// Each key that may have overtaken, with each held key that it may have come ahead of.
    fn overtakings(&self) -> impl Iterator<Item = (usize, usize)> {
        let may_overtake = |&key: &usize| {
            self.stalled_releases.iter().any(|stall| stall.contains(&self.pressed[key].1))
        };
        let keys = (0..self.pressed.len()).filter(may_overtake);
        keys.flat_map(|key| (key.saturating_sub(HELD_KEYS)..key).map(move |held| (key, held)))
    }
}
