//! The keypad's reports. None is sent twice, so a damaged one is made up for from what follows it.

use std::time::{Duration, Instant};

use super::models::quirks::CORNER_KEYS;
use crate::device::{Heard, Key, Model, Wire};

/// Each key's name and its bit in a mask, in the order of their codes. The releases follow the presses.
const SIX_KEYS: [(&str, u8); 6] =
    [("up", 1), ("down", 0x20), ("left", 8), ("right", 0x10), ("enter", 2), ("escape", 4)];
/// Upper left, upper right, lower left and lower right.
const FOUR_KEYS: [(&str, u8); 4] = [("up", 1), ("enter", 2), ("down", 4), ("escape", 8)];

/// A key that seems held is asked after before its first repeat, and then before each.
const FIRST_POLL: Duration = Duration::from_millis(400);
const POLL_INTERVAL: Duration = Duration::from_millis(200);
/// Junk this long before a release without a press was that press.
const LONGEST_TAP: Duration = Duration::from_secs(2);

/// Sets of keys are masks.
#[derive(Default)]
pub struct KeyTracker {
    /// The code of the first press, and the keys.
    layout: (u8, &'static [(&'static str, u8)]),
    /// Those that are down, as far as the display has told.
    down: u8,
    /// Those that have been down since before the last poll was sent.
    polled: u8,
    poll_at: Option<Instant>,
    junk_at: Option<Instant>,
    /// Somebody goes by releases, so one must not stay lost.
    pub wants_releases: bool,
}

impl KeyTracker {
    pub fn new(model: &Model) -> KeyTracker {
        let layout = if model.has(CORNER_KEYS) { (13, &FOUR_KEYS[..]) } else { (1, &SIX_KEYS[..]) };
        KeyTracker { layout, ..KeyTracker::default() }
    }

    pub fn note_junk(&mut self, now: Instant) {
        self.junk_at = Some(now);
    }

    pub fn hear_report(&mut self, wire: &mut Wire, code: u8) {
        let (first, keys) = self.layout;
        let Some(place) = code.checked_sub(first).map(usize::from) else { return };
        if let Some(&(name, bit)) = keys.get(place) {
            self.down |= bit;
            self.polled &= !bit;
            self.poll_at = Some(wire.now() + FIRST_POLL);
            wire.report(Heard::Press(Key::Named(name), wire.now()));
        } else if let Some(&(name, bit)) = keys.get(place - keys.len()) {
            let is_recent = |at: &mut Instant| wire.now() < *at + LONGEST_TAP;
            if self.down & bit == 0
                && let Some(pressed_at) = self.junk_at.take_if(is_recent)
            {
                wire.report(Heard::Press(Key::Named(name), pressed_at));
            }
            self.down &= !bit;
            wire.report(Heard::Release(Key::Named(name)));
        }
    }

    /// Whether the display is to be asked now which keys are down.
    pub fn start_poll(&mut self, wire: &mut Wire) -> bool {
        let Some(due) = self.poll_at.filter(|_| self.wants_releases && self.down != 0) else {
            return false;
        };
        if wire.now() < due {
            wire.wake_by(due);
            return false;
        }
        self.polled = self.down;
        self.poll_at = Some(wire.now() + POLL_INTERVAL);
        true
    }

    pub fn hear_poll(&mut self, wire: &mut Wire, down_now: u8) {
        let released = self.down & self.polled & !down_now;
        self.down &= !released;
        self.report_releases(wire, released);
    }

    /// A display that does not answer would not tell of a release either, so no key goes on repeating.
    pub fn end_holds(&mut self, wire: &mut Wire) {
        if self.poll_at.take().is_some() {
            self.report_releases(wire, self.down);
        }
    }

    fn report_releases(&self, wire: &mut Wire, released: u8) {
        for &(name, _) in self.layout.1.iter().filter(|(_, bit)| released & bit != 0) {
            wire.report(Heard::Release(Key::Named(name)));
        }
    }
}
