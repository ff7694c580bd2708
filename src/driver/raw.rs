//! Lending the wire to a user's own bytes.

use std::collections::VecDeque;
use std::time::{Duration, Instant};

use super::events::Mark;
use crate::device::{Action, Device, Wire};

/// So many bytes go at a time, and so many can be read at a time over I²C.
const PIECE: usize = 16;
/// How long a display on I²C gets to prepare its answer, and to rest after each byte of it.
const ANSWER_TIME: Duration = Duration::from_millis(470);
const BYTE_REST: Duration = Duration::from_millis(1);
const STUCK_TIME: Duration = Duration::from_secs(1);

#[derive(Clone, Copy, Debug, Default)]
pub enum Phase {
    #[default]
    Off,
    /// What was written before the claim goes first.
    Waiting {
        mark: Mark,
        has_the_glass: bool,
    },
    Active,
    /// The glass stays as the raw bytes left it.
    Over,
}

#[derive(Debug, Default)]
pub struct Raw {
    pub phase: Phase,
    pub bytes: VecDeque<u8>,
    pub is_held: bool,
    /// The holder can read, so all that the display sends is its own.
    pub is_read: bool,
    /// The holder has had input since its last write.
    pub was_read: bool,
    /// A screen was written after the last raw byte.
    pub repaint_is_owed: bool,
    /// How many bytes to read over I²C.
    to_fetch: usize,
    sent_at: Option<Instant>,
    is_stuck: bool,
}

impl Raw {
    pub fn has_the_glass(&self) -> bool {
        matches!(
            self.phase,
            Phase::Active | Phase::Over | Phase::Waiting { has_the_glass: true, .. }
        )
    }

    pub fn fetch(&mut self, count: usize) {
        self.to_fetch = count.min(PIECE);
    }

    /// False if there is nothing to send, or no room for it. While something `is_urgent`, the bytes
    /// go one by one, so that it finds the end of their command.
    pub fn send(&mut self, device: &mut dyn Device, wire: &mut Wire, is_urgent: bool) -> bool {
        let length = if is_urgent { 1 } else { PIECE };
        let piece: Vec<u8> = self.bytes.iter().copied().take(length).collect();
        if piece.is_empty() {
            self.read_if_due(wire);
            return false;
        }
        let is_sent = device.extras().is_some_and(|extras| extras.send_raw(wire, &piece));
        if is_sent {
            log::trace!("send raw {piece:02x?}");
            self.bytes.drain(..piece.len());
            self.sent_at = Some(wire.free_at());
            self.was_read = false;
            self.is_stuck = false;
        }
        is_sent
    }

    /// True once, when the bytes have stood still for a second in the middle of a command.
    pub fn has_got_stuck(&mut self, wire: &mut Wire) -> bool {
        let Some(due) = self.sent_at.map(|sent| sent + STUCK_TIME).filter(|_| !self.is_stuck)
        else {
            return false;
        };
        self.is_stuck = due <= wire.now();
        if !self.is_stuck {
            wire.wake_by(due);
        }
        self.is_stuck
    }

    fn read_if_due(&mut self, wire: &mut Wire) {
        match self.sent_at.map(|sent| sent + ANSWER_TIME) {
            _ if self.to_fetch == 0 => {}
            Some(due) if wire.now() < due => wire.wake_by(due),
            _ => {
                let count = std::mem::take(&mut self.to_fetch);
                wire.transact(Action::Read(count), BYTE_REST * count as u32);
            }
        }
    }
}
