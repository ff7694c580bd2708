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
enum Phase {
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
    phase: Phase,
    bytes: VecDeque<u8>,
    is_held: bool,
    /// The holder can read, so all that the display sends is its own.
    is_read: bool,
    /// The holder has had input since its last write.
    was_read: bool,
    /// A screen was written after the last raw byte.
    repaint_is_pending: bool,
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

    pub fn has_the_wire(&self) -> bool {
        matches!(self.phase, Phase::Active)
    }

    /// Whether the wire is neither lent nor promised.
    pub fn is_idle(&self) -> bool {
        matches!(self.phase, Phase::Off | Phase::Over)
    }

    /// What has to be sent before the user's bytes, if those wait.
    pub fn awaited_mark(&self) -> Option<Mark> {
        if let Phase::Waiting { mark, .. } = self.phase { Some(mark) } else { None }
    }

    pub fn len(&self) -> usize {
        self.bytes.len()
    }

    /// Whether the next write begins a new claim.
    fn is_finished(&self) -> bool {
        self.is_idle() || (!self.is_held && self.bytes.is_empty())
    }

    /// Whether the glass is to be repainted before the next write, as it would have been soon.
    pub fn must_repaint_first(&self) -> bool {
        self.is_finished() && self.has_the_glass() && self.repaint_is_pending
    }

    /// A new claim waits until all up to `mark` has been sent.
    pub fn write(&mut self, bytes: &[u8], is_read: bool, mark: Mark) {
        if self.is_finished() {
            let has_the_glass = self.has_the_glass() && !self.repaint_is_pending;
            self.phase = Phase::Waiting { mark, has_the_glass };
        }
        self.bytes.extend(bytes);
        self.is_held = true;
        self.is_read = is_read;
        self.repaint_is_pending = false;
    }

    pub fn release(&mut self) {
        self.is_held = false;
    }

    /// Whether it has been used since the last repaint.
    pub fn is_in_use(&self) -> bool {
        !matches!(self.phase, Phase::Off)
    }

    pub fn want_repaint(&mut self) {
        self.repaint_is_pending = true;
    }

    pub fn note_repaint(&mut self) {
        if matches!(self.phase, Phase::Active | Phase::Over) && self.repaint_is_pending {
            self.phase = Phase::Off;
        }
    }

    pub fn begin(&mut self) {
        self.phase = Phase::Active;
    }

    /// Gives the wire back once the holder has left. True if the glass is to be repainted now.
    pub fn end_if_over(&mut self, device: &mut dyn Device) -> bool {
        if self.has_the_wire() && self.is_finished() {
            self.phase = Phase::Over;
            if let Some(extras) = device.extras() {
                extras.raw_ended(self.was_read);
            }
        }
        matches!(self.phase, Phase::Over) && self.repaint_is_pending
    }

    /// All that has come in, if that is the holder's.
    pub fn take_input(&mut self, wire: &mut Wire) -> Option<Vec<u8>> {
        let input = (self.has_the_wire() && self.is_read).then(|| wire.take_all_input())?;
        self.was_read |= !input.is_empty();
        Some(input)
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
