//! Each owed "off" is sent, and nothing else moves an output.

use std::time::{Duration, Instant};

use super::Run;
use super::displays::Subject;
use crate::ms;

/// How long an "off" may wait, once the display is there.
const SLACK: Duration = Duration::from_millis(1300);

#[derive(Clone, Copy, Default)]
pub enum Relay {
    /// Nobody has turned it on.
    #[default]
    Untouched,
    On,
    OffFrom(Instant),
}

impl<D: Subject> Run<D> {
    pub fn switch(&mut self, index: usize, level: Option<Duration>) {
        if self.lcd.display().controls().outputs.len() <= index {
            return;
        }
        let value = level.map_or("on".to_owned(), |time| format!("{}ms", time.as_millis()));
        let value = if level == Some(Duration::ZERO) { "off".to_owned() } else { value };
        match self.lcd.try_write(&format!("gpo/{}", index + 1), &value) {
            Ok(()) => {
                let off = |time| Relay::OffFrom(self.lcd.now() + time);
                self.relays[index] = level.map_or(Relay::On, off);
            }
            Err(_) => assert_ne!(value, "off", "it is never refused"),
        }
    }

    pub fn watch_relays(&mut self) {
        let (now, outputs) = (self.lcd.now(), self.lcd.display().controls().outputs);
        for (index, _) in outputs.iter().enumerate().filter(|(_, is_on)| **is_on) {
            match self.relays.get(index).copied().unwrap_or_default() {
                Relay::Untouched => panic!("output {} is on unasked", index + 1),
                Relay::On => {}
                Relay::OffFrom(due) => {
                    let reachable_since = if self.back_at.is_some() || self.is_blind_at(now) {
                        now
                    } else {
                        self.came_at
                    };
                    let late = now.saturating_duration_since(due.max(reachable_since));
                    // The timer starts once the "on" has been sent, which a query may put off.
                    let slack = SLACK + if self.has_queried { ms(1000) } else { ms(0) };
                    assert!(late <= slack, "output {} is on, {late:?} after its time", index + 1);
                }
            }
        }
    }
}
