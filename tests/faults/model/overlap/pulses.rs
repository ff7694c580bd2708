//! A timed output goes on, stays on for its time, and goes off soon after.

use std::time::{Duration, Instant};

use support::sim::Firmware;

use super::{Run, SLICE};
use crate::ms;

/// How long an output may wait for the wire, once the display is there and listens.
const SLACK: Duration = Duration::from_millis(1300);

pub struct Pulse {
    length: Duration,
    asked: Instant,
    on: Option<Instant>,
    is_over: bool,
}

impl Run {
    pub fn pulse(&mut self, length: Duration) {
        // There, outputs would take the keypad's pins.
        if self.lcd.display().spec().firmware == Firmware::SharedPins {
            return;
        }
        let file = format!("gpo/{}", self.pulses.len() + 1);
        let result = self.lcd.try_write(&file, format!("{}ms", length.as_millis()));
        assert_eq!(result.err(), self.away.is_some().then_some(libc::ENODEV), "{file}");
        if result.is_ok() {
            self.pulses.push(Pulse { length, asked: self.lcd.now(), on: None, is_over: false });
        }
    }

    /// The latest time for what is due at `due`: stalls and absences put it off, and so does a
    /// change of speed, during which nothing else can be sent.
    fn latest(&self, due: Instant) -> Instant {
        let mut spans: Vec<_> = self.stalls.iter().chain(&self.absences).cloned().collect();
        spans.extend(self.away.as_ref().map(|away| away.since..self.lcd.now()));
        spans.extend(self.speed_changes().chain(self.overflows.iter().cloned()));
        spans.sort_by_key(|span| span.start);
        let put_off = |time: Instant, span: &std::ops::Range<Instant>| {
            if span.start <= time { time.max(span.end + SLACK) } else { time }
        };
        spans.iter().fold(due + SLACK, put_off)
    }

    pub fn watch_pulses(&mut self) {
        let (now, outputs) = (self.lcd.now(), &self.lcd.display().state().outputs);
        let mut pulses = std::mem::take(&mut self.pulses);
        for (index, &is_on) in outputs.iter().enumerate() {
            let Some(pulse) = pulses.get_mut(index).filter(|pulse| !pulse.is_over) else {
                assert!(!is_on, "output {} is on unasked", index + 1);
                continue;
            };
            // A display that catches up takes "on" and "off" together, and an unplug can lose both.
            let is_undisturbed = !self.was_away_since(pulse.asked)
                && self.stalls.iter().all(|stall| stall.end + ms(100) < pulse.asked)
                && self.overflows.iter().all(|overflow| overflow.end < pulse.asked);
            let length = pulse.length;
            match (pulse.on, is_on) {
                (None, true) => pulse.on = Some(now),
                (None, false) if now <= self.latest(pulse.asked + length) => {}
                (None, false) => {
                    assert!(!is_undisturbed, "a pulse of {length:?} has not begun");
                    pulse.is_over = true;
                }
                (Some(on), true) => assert!(
                    now <= self.latest(on + length),
                    "a pulse of {length:?} is still on after {:?}",
                    now - on
                ),
                (Some(on), false) => {
                    let is_whole = now + SLICE * 2 >= on + length;
                    assert!(is_whole || !is_undisturbed, "{length:?} ended after {:?}", now - on);
                    pulse.is_over = true;
                }
            }
        }
        self.pulses = pulses;
    }

    pub fn has_pulses(&self) -> bool {
        self.pulses.iter().any(|pulse| !pulse.is_over)
    }
}
