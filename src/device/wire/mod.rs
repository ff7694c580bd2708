//! The driver's end of the link: a clock, what came in, and a pacer for what is to go out.

mod action;
mod blocking;
mod bus;
mod delivery;
mod line;
mod pacer;
mod pacing;

use std::collections::VecDeque;
use std::time::{Duration, Instant};

use super::operation::Heard;
pub use action::{Action, Burst, FramebufferCall, SCREEN_INFO_LENGTH, SpiCall};
pub use delivery::Delivery;
use pacer::Pacer;
pub use pacing::{Pacing, USUAL_BAUD};

const MAX_INBOX: usize = 1024;

pub struct Wire {
    now: Instant,
    wake_at: Option<Instant>,
    inbox: VecDeque<u8>,
    heard: Vec<Heard>,
    delivery: Delivery,
    pacing: Pacing,
    pacer: Box<dyn Pacer>,
    /// Something found no room in this turn.
    is_congested: bool,
    bytes_sent: u64,
    /// A job has sent whole commands at a known speed, and now only waits for the display.
    pub job_is_waiting: bool,
}

impl Wire {
    pub fn new(pacing: Pacing, now: Instant) -> Wire {
        Wire {
            now,
            wake_at: Some(now),
            inbox: VecDeque::new(),
            heard: Vec::new(),
            delivery: Delivery::Done,
            pacing,
            pacer: pacing.pacer(now),
            is_congested: false,
            bytes_sent: 0,
            job_is_waiting: false,
        }
    }

    pub fn now(&self) -> Instant {
        self.now
    }

    pub fn pacing(&self) -> Pacing {
        self.pacing
    }

    /// How long a byte takes on a serial line.
    pub fn byte_time(&self) -> Duration {
        line::byte_time(self.pacing.baud())
    }

    /// When the last byte that was sent has reached the display, or will.
    pub fn free_at(&self) -> Instant {
        self.pacer.free_at(self.now)
    }

    /// Whether the link has carried out every transaction. One that fails counts too, but if it
    /// matters, `Heard::Stale` or `Heard::Gone` is reported in the same turn.
    pub fn is_flushed(&self) -> bool {
        self.pacer.next_turn().is_none()
    }

    /// How many transactions have failed.
    pub fn losses(&self) -> u64 {
        self.pacer.losses()
    }

    /// How many bytes it has been given to send.
    pub fn bytes_sent(&self) -> u64 {
        self.bytes_sent
    }

    /// Takes what the link says of the last turn's actions, before the next turn.
    pub fn hear_link(&mut self, delivery: Delivery) {
        self.delivery = delivery;
    }

    /// Begins a turn, in which whoever waits for something says again when to wake. It gives the
    /// reason, if no display is to be accepted on this link.
    pub fn begin_turn(&mut self, now: Instant) -> Option<String> {
        self.now = now;
        self.wake_at = None;
        self.is_congested = false;
        let delivery = std::mem::take(&mut self.delivery);
        let heard = self.pacer.begin_turn(now, delivery.clone());
        self.heard.extend(heard.clone());
        match (delivery, heard) {
            (Delivery::Unfit(why), _) | (_, Some(Heard::Gone(why))) => Some(why),
            _ => None,
        }
    }

    /// Gives what the daemon is to do now.
    pub fn end_turn(&mut self) -> Vec<Action> {
        let actions = self.pacer.end_turn(self.now);
        if let Some(time) = self.pacer.next_turn() {
            self.wake_by(time.max(self.now));
        }
        actions
    }

    pub fn wake_by(&mut self, time: Instant) {
        self.wake_at = Some(self.wake_at.map_or(time, |earlier| earlier.min(time)));
    }

    pub fn deadline(&self) -> Option<Instant> {
        self.wake_at
    }

    /// Whether a change could not be sent before the deadline anyway.
    pub fn is_congested(&self) -> bool {
        self.is_congested
    }

    pub fn receive(&mut self, bytes: &[u8]) {
        if !bytes.is_empty() {
            log::trace!("received {bytes:02x?}");
        }
        let room = MAX_INBOX.saturating_sub(self.inbox.len());
        self.inbox.extend(bytes.iter().take(room));
    }

    pub fn input_len(&self) -> usize {
        self.inbox.len()
    }

    /// Takes up to `count` of the bytes that have come in.
    pub fn take_input(&mut self, count: usize) -> Vec<u8> {
        self.inbox.drain(..count.min(self.inbox.len())).collect()
    }

    pub fn take_all_input(&mut self) -> Vec<u8> {
        self.take_input(usize::MAX)
    }

    /// Tells the driver.
    pub fn report(&mut self, heard: Heard) {
        self.heard.push(heard);
    }

    pub fn take_heard(&mut self) -> Vec<Heard> {
        std::mem::take(&mut self.heard)
    }

    /// Whether `len` more bytes may go now. If not, asks to be woken when they may.
    pub fn has_room(&mut self, len: usize) -> bool {
        let full_until = self.pacer.full_until(self.now, len);
        self.is_congested = full_until.is_some();
        if let Some(time) = full_until {
            self.wake_by(time);
        }
        !self.is_congested
    }

    /// Queues an action, after which the link rests for this long.
    pub fn transact(&mut self, action: Action, rest: Duration) {
        self.bytes_sent += action.bytes_sent() as u64;
        self.pacer.push(self.now, action, rest);
    }

    pub fn write(&mut self, bytes: &[u8]) {
        self.transact(Action::Write(bytes.to_vec()), Duration::ZERO);
    }

    pub fn burst(&mut self, burst: Burst, rest: Duration) {
        self.transact(Action::Burst(burst), rest);
    }

    /// The display has answered the last bytes, so they have arrived.
    pub fn note_acknowledgement(&mut self) {
        self.pacer.note_acknowledgement(self.now);
    }

    /// For a port that holds its sender back: from now on each write stays apart, and none is paced
    /// by the clock. Nothing may be queued.
    pub fn let_link_pace(&mut self) {
        self.pacing = Pacing::HeldBack { baud: self.pacing.baud() };
        self.pacer = self.pacing.pacer(self.now);
    }

    /// Only a serial port's speed is ours to set. What came in at the old speed is dropped.
    pub fn set_speed(&mut self, baud: u32) {
        if let Some(pacing) = self.pacing.at(baud).filter(|&pacing| pacing != self.pacing) {
            log::trace!("speed {baud}");
            self.pacing = pacing;
            self.inbox.clear();
            self.transact(Action::SetSpeed(baud), Duration::ZERO);
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn burst(header: Option<u8>, count: usize) -> Burst {
        Burst::i2c(header, &vec![1; count])
    }

    /// The length of each transaction, turn by turn.
    fn turns(wire: &mut Wire) -> Vec<Vec<usize>> {
        let mut turns = Vec::new();
        while !wire.is_flushed() {
            turns.push(wire.end_turn().iter().map(Action::bytes_sent).collect());
            wire.begin_turn(wire.deadline().unwrap());
        }
        turns
    }

    #[test]
    fn a_turn_holds_the_bus_for_ten_milliseconds_at_most() {
        for (hertz, wanted) in [
            (None, vec![vec![109], vec![109], vec![85]]),
            (Some(400_000), vec![vec![301]]),
            (Some(1000), vec![vec![2]; 300]),
        ] {
            let mut wire = Wire::new(Pacing::I2c { hertz }, Instant::now());
            (0..3).for_each(|_| wire.burst(burst(Some(0x40), 100), Duration::ZERO));
            assert_eq!(turns(&mut wire), wanted);
        }
    }

    #[test]
    fn bursts_join_only_where_that_means_the_same() {
        let mut wire = Wire::new(Pacing::I2c { hertz: None }, Instant::now());
        // The first transaction on a bus goes alone.
        wire.burst(burst(None, 1), Duration::ZERO);
        turns(&mut wire);
        wire.burst(burst(None, 1), Duration::ZERO);
        wire.burst(burst(None, 2), Duration::ZERO);
        wire.burst(Burst { chip: Some(0x62), ..burst(None, 4) }, Duration::ZERO);
        wire.burst(burst(Some(9), 1), Duration::ZERO);
        wire.burst(burst(Some(9), 0), Duration::ZERO);
        wire.burst(burst(None, 5), Duration::from_millis(2));
        assert!(!wire.has_room(1));
        wire.burst(burst(None, 6), Duration::ZERO);
        assert_eq!(turns(&mut wire), [vec![3, 4, 2, 1, 5], vec![], vec![6]]);
    }
}
