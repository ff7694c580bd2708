//! The driver's end of the link: bytes waiting to be carried out, bytes that came in, and a clock
//! that knows when the wire will be free.

use std::collections::VecDeque;
use std::time::{Duration, Instant};

use crate::protocol::{Command, Transport};

/// What the daemon is to do to the link, in order.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Action {
    /// In one write, so that a command is never cut by us.
    Write(Vec<u8>),
    /// Reads this many bytes from a link that sends nothing unasked (I²C).
    Read(usize),
    SetSpeed(u32),
    SetAddress(u8),
    Close,
}

/// The most that is ever on its way. An output never waits behind more text than this.
const MAX_IN_FLIGHT: u32 = 19;
/// Enough is sent ahead to ride out a late wake-up, and so little that a newer frame can overtake.
const SEND_AHEAD: Duration = Duration::from_millis(6);
const MAX_INBOX: usize = 1024;

/// Ten bits, and 1.5% to spare. At the wire's full rate, whatever a late write or a slow adapter
/// had queued would stay queued for as long as a flood lasts.
const BYTE_AT_ONE_BAUD: Duration = Duration::from_millis(10_150);
const I2C_BYTE: Duration = Duration::from_micros(625);
const I2C_GAP: Duration = Duration::from_micros(375);

#[derive(Debug)]
pub struct Wire {
    pub now: Instant,
    pub transport: Transport,
    pub baud: u32,
    /// Paced by the clock, since no adapter reports what its own buffer holds.
    pub free_at: Instant,
    pub inbox: VecDeque<u8>,
    /// Keys that a conversation has come across.
    pub keys: Vec<u8>,
    pub wake_at: Option<Instant>,
    /// Something found no room in this turn.
    pub is_congested: bool,
    pub actions: Vec<Action>,
}

impl Wire {
    pub fn new(transport: Transport, baud: u32, now: Instant) -> Wire {
        Wire {
            now,
            transport,
            baud,
            free_at: now,
            inbox: VecDeque::new(),
            keys: Vec::new(),
            wake_at: None,
            is_congested: false,
            actions: Vec::new(),
        }
    }

    pub fn byte_time(&self) -> Duration {
        match self.transport {
            Transport::I2c => I2C_BYTE,
            Transport::Serial | Transport::Tcp => BYTE_AT_ONE_BAUD / self.baud.max(1),
        }
    }

    pub fn receive(&mut self, bytes: &[u8]) {
        let room = MAX_INBOX.saturating_sub(self.inbox.len());
        self.inbox.extend(bytes.iter().take(room));
    }

    pub fn wake_by(&mut self, time: Instant) {
        self.wake_at = Some(self.wake_at.map_or(time, |earlier| earlier.min(time)));
    }

    /// Whether `len` more bytes may go now. If not, asks to be woken when they may.
    pub fn has_room(&mut self, len: usize) -> bool {
        let (byte, len) = (self.byte_time(), len as u32);
        let window = SEND_AHEAD.clamp(byte * 4, byte * MAX_IN_FLIGHT);
        let in_flight = self.free_at.saturating_duration_since(self.now);
        let refill_at = match self.transport {
            Transport::I2c => Duration::ZERO,
            _ if in_flight + byte * len <= window => return true,
            // Waiting until a third has drained keeps wake-ups few.
            _ => (window * 2 / 3).min(byte * MAX_IN_FLIGHT.saturating_sub(len)),
        };
        self.is_congested = in_flight > refill_at;
        if self.is_congested {
            self.wake_by(self.now + (in_flight - refill_at));
        }
        !self.is_congested
    }

    pub fn send(&mut self, command: &Command) -> usize {
        let bytes = command.bytes();
        log::trace!("send {command:?} {bytes:02x?}");
        self.write(&bytes);
        bytes.len()
    }

    pub fn write(&mut self, bytes: &[u8]) {
        self.free_at = self.free_at.max(self.now) + self.byte_time() * bytes.len() as u32;
        if let Some(Action::Write(pending)) = self.actions.last_mut() {
            pending.extend(bytes);
        } else {
            self.actions.push(Action::Write(bytes.to_vec()));
            self.end_transaction();
        }
    }

    pub fn request(&mut self, count: usize) {
        self.actions.push(Action::Read(count));
        self.free_at = self.free_at.max(self.now) + self.byte_time() * count as u32;
        self.end_transaction();
    }

    fn end_transaction(&mut self) {
        if self.transport == Transport::I2c {
            self.free_at += I2C_GAP;
        }
    }
}
