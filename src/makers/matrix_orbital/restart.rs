//! Noticing a restart over I²C. New firmware powers up with its answers going to the serial pins,
//! so a query that gets none shows that it has lost its modes.

use std::time::{Duration, Instant};

use super::command::Command;
use super::keypad::I2C_READ_BUFFER;
use super::profile::Profile;
use super::remote::Remote;
use crate::device::{Conversation, Heard, Poll, Wire};

/// The query takes as long as six characters. This is over a second, so that a clock pays nothing.
const QUIET: Duration = Duration::from_millis(1200);
/// A poll for keys gives 00 after a restart too, so the query joins them this often.
const INTERVAL_WHILE_POLLING: Duration = Duration::from_secs(2);

pub struct RestartWatch {
    /// The answer of a display that has kept its modes.
    id: u8,
    /// When it was last written to, or asked on behalf of a write or a key.
    used_at: Option<Instant>,
    asked_at: Option<Instant>,
    write_waits: bool,
}

impl RestartWatch {
    /// None for a display that cannot tell.
    pub fn new(profile: &Profile) -> Option<RestartWatch> {
        let id = profile.id.filter(|_| profile.is_polled() && profile.is_new())?;
        Some(RestartWatch { id, used_at: None, asked_at: None, write_waits: false })
    }

    fn is_quiet(&self, now: Instant) -> bool {
        self.used_at.is_some_and(|then| now - then >= QUIET)
    }

    /// Whether a write has to wait for `ask_if_due`.
    pub fn holds_back(&mut self, wire: &mut Wire) -> bool {
        self.write_waits = self.is_quiet(wire.now());
        if self.write_waits {
            wire.wake_by(wire.now());
        }
        self.write_waits
    }

    pub fn note_write(&mut self, now: Instant) {
        self.used_at = Some(now);
    }

    pub fn ask_if_due(&mut self, remote: Remote, poll: Poll) -> Option<Conversation<()>> {
        let now = remote.now();
        let is_overdue = now - *self.asked_at.get_or_insert(now) >= INTERVAL_WHILE_POLLING;
        if std::mem::take(&mut self.write_waits) || (poll == Poll::Now && self.is_quiet(now)) {
            self.used_at = Some(now);
        } else if !(poll == Poll::Keys && is_overdue) {
            return None;
        }
        self.asked_at = Some(now);
        Some(Conversation::new(ask(remote, self.id)))
    }
}

async fn ask(remote: Remote, id: u8) {
    remote.send(&[Command::ReadType]).await;
    // The answer may lie behind others that nobody has fetched.
    if remote.fetch(1).await != [id] && !remote.fetch(I2C_READ_BUFFER).await.contains(&id) {
        remote.lock().report(Heard::Disturbed);
    }
}
