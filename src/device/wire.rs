//! The driver's end of the link: what waits to be carried out, what came in, and a clock that knows
//! when the wire will be free.

use std::collections::VecDeque;
use std::time::{Duration, Instant};

use super::delivery::{Delivery, Health};
use super::operation::Heard;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Transport {
    Serial,
    Tcp,
    I2c,
}

/// What the daemon is to do to the link, in order.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Action {
    /// In one write, so that a command is never cut by us. On I²C it is one transaction.
    Write(Vec<u8>),
    Burst(Burst),
    /// Reads this many bytes from a link that sends nothing unasked (I²C).
    Read(usize),
    SetSpeed(u32),
    /// The display has moved to this I²C address.
    SetAddress(u8),
    Close,
}

impl Action {
    /// How many bytes it sends.
    pub fn bytes_sent(&self) -> usize {
        match self {
            Action::Write(bytes) => bytes.len(),
            Action::Burst(burst) => usize::from(burst.header.is_some()) + burst.bytes.len(),
            _ => 0,
        }
    }

    /// Whether losing it could leave the display changed. Choosing a register does not.
    fn changes_display(&self) -> bool {
        match self {
            Action::Read(_) => false,
            Action::Burst(burst) => !burst.bytes.is_empty(),
            _ => true,
        }
    }

    /// How many clock cycles a burst holds the bus for.
    fn burst_bits(&self) -> usize {
        if let Action::Burst(_) = self { FRAME_BITS + BYTE_BITS * self.bytes_sent() } else { 0 }
    }
}

/// One I²C write. If it fails it is not tried again, since nobody knows how much of it arrived.
/// Everything is sent again instead, from the device's modes on.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Burst {
    /// The address of another chip that the user has named. None is the display's own.
    pub chip: Option<u8>,
    /// A register's number or a control byte. It is sent again wherever `bytes` is cut.
    pub header: Option<u8>,
    /// It may be cut anywhere.
    pub bytes: Vec<u8>,
}

impl Burst {
    /// What is on the wire after the address, where it is not cut.
    pub fn message(&self) -> Vec<u8> {
        [self.header.as_slice(), &self.bytes].concat()
    }

    fn trace(&self) {
        match self.chip {
            Some(chip) => log::trace!("write {:02x?} to {chip:#04x}", self.message()),
            None => log::trace!("write {:02x?}", self.message()),
        }
    }
}

/// A byte and its acknowledgement on I²C.
const BYTE_BITS: usize = 9;
/// A transaction's start, address and stop.
const FRAME_BITS: usize = BYTE_BITS + 2;
/// What a bus that does not tell its speed is taken to run at.
const USUAL_HERTZ: u32 = 100_000;
/// No burst holds the bus for longer, so that other chips get their turn.
const LONGEST_BURST: Duration = Duration::from_millis(10);
/// How often a transaction that is held up is looked after.
const HOLD_UP_POLL: Duration = Duration::from_millis(2);

/// The most that is ever on its way. An output never waits behind more text than this.
const MAX_IN_FLIGHT: u32 = 19;
/// Enough is sent ahead to ride out a late wake-up, and so little that a newer frame can overtake.
const SEND_AHEAD: Duration = Duration::from_millis(6);
const MAX_INBOX: usize = 1024;

/// Ten bits, and 1.5% to spare. At the wire's full rate, whatever a late write or a slow adapter
/// had queued would stay queued for as long as a flood lasts.
const BYTE_AT_ONE_BAUD: Duration = Duration::from_millis(10_150);

/// An I²C transaction that has not begun, and how long the bus must rest after it.
#[derive(Debug)]
struct Transaction {
    action: Action,
    rest: Duration,
}

#[derive(Debug)]
pub struct Wire {
    now: Instant,
    transport: Transport,
    baud: u32,
    bus_hertz: Option<u32>,
    /// It goes by the clock, since no adapter reports what its own buffer holds.
    free_at: Instant,
    actions: Vec<Action>,
    transactions: VecDeque<Transaction>,
    /// The rest after the transactions that the link has, and has not confirmed yet. It counts from
    /// the turn in which it does.
    rest_owed: Option<Duration>,
    /// Some transaction that is not confirmed yet changes the display.
    has_open_changes: bool,
    delivery: Delivery,
    health: Health,
    inbox: VecDeque<u8>,
    heard: Vec<Heard>,
    wake_at: Option<Instant>,
    /// Something found no room in this turn.
    is_congested: bool,
    /// The last three bytes from a server, in which a telnet negotiation is looked for.
    last_received: [u8; 3],
    speaks_telnet: bool,
    bytes_sent: u64,
    /// A job has sent whole commands at a known speed, and now only waits for the display.
    pub job_is_waiting: bool,
}

impl Wire {
    pub fn new(transport: Transport, baud: u32, now: Instant) -> Wire {
        Wire {
            now,
            transport,
            baud,
            bus_hertz: None,
            free_at: now,
            actions: Vec::new(),
            transactions: VecDeque::new(),
            rest_owed: None,
            has_open_changes: false,
            delivery: Delivery::Done,
            health: Health::default(),
            inbox: VecDeque::new(),
            heard: Vec::new(),
            wake_at: None,
            is_congested: false,
            last_received: [0; 3],
            speaks_telnet: false,
            bytes_sent: 0,
            job_is_waiting: false,
        }
    }

    pub fn now(&self) -> Instant {
        self.now
    }

    pub fn transport(&self) -> Transport {
        self.transport
    }

    pub fn baud(&self) -> u32 {
        self.baud
    }

    /// The speed of an I²C bus that tells it.
    pub fn bus_hertz(&self) -> Option<u32> {
        self.bus_hertz
    }

    pub fn set_bus_hertz(&mut self, hertz: Option<u32>) {
        self.bus_hertz = hertz;
    }

    /// How many clock cycles the bursts of one turn may take.
    fn bits_in_a_turn(&self) -> usize {
        (LONGEST_BURST * self.bus_hertz.unwrap_or(USUAL_HERTZ)).as_secs() as usize
    }

    /// How long a byte takes on a serial line.
    pub fn byte_time(&self) -> Duration {
        BYTE_AT_ONE_BAUD / self.baud.max(1)
    }

    /// When the last byte that was sent has reached the display, or will.
    pub fn free_at(&self) -> Instant {
        let rests = self.transactions.iter().map(|transaction| transaction.rest);
        match self.is_flushed() {
            true => self.free_at,
            false => self.free_at.max(self.now) + rests.chain(self.rest_owed).sum(),
        }
    }

    /// Whether the link has carried out every I²C transaction. One that fails counts too, but if it
    /// matters, `Heard::Stale` or `Heard::Gone` is reported in the same turn.
    pub fn is_flushed(&self) -> bool {
        self.transactions.is_empty() && self.rest_owed.is_none()
    }

    /// How many I²C transactions have failed.
    pub fn losses(&self) -> u64 {
        self.health.losses
    }

    /// Why an I²C bus was given up.
    pub fn trouble(&self) -> Option<&str> {
        self.health.trouble.as_deref()
    }

    pub fn bytes_sent(&self) -> u64 {
        self.bytes_sent
    }

    /// Whether a server has negotiated telnet, which would garble what is sent.
    pub fn speaks_telnet(&self) -> bool {
        self.speaks_telnet
    }

    /// Takes what the link says of the last turn's actions, before the next turn.
    pub fn hear_link(&mut self, delivery: Delivery) {
        self.delivery = delivery;
    }

    /// Begins a turn, in which whoever waits for something says again when to wake.
    pub fn begin_turn(&mut self, now: Instant) {
        self.now = now;
        self.wake_at = None;
        self.is_congested = false;
        let delivery = std::mem::take(&mut self.delivery);
        let Some(rest) = self.rest_owed else { return };
        match delivery {
            Delivery::Done => self.confirm(rest),
            Delivery::HeldUp => {
                self.health.note_hold_up(now);
                self.free_at = now + HOLD_UP_POLL;
            }
            Delivery::Failed(why) => self.drop_transactions(why),
        }
    }

    fn confirm(&mut self, rest: Duration) {
        self.rest_owed = None;
        self.free_at = self.now + rest;
        self.has_open_changes &= !self.transactions.is_empty();
        if self.health.note_success(self.now) {
            self.report(Heard::WasDeaf);
        }
    }

    /// What was queued behind a failed transaction counted on it.
    fn drop_transactions(&mut self, why: String) {
        let has_lost_changes = std::mem::take(&mut self.has_open_changes);
        self.transactions.clear();
        self.rest_owed = None;
        self.free_at = self.now + self.health.note_failure(why, has_lost_changes);
        if let Some(why) = self.health.trouble.clone() {
            self.report(Heard::Gone(why));
        } else if has_lost_changes {
            self.report(Heard::Stale);
        }
    }

    /// Gives what the daemon is to do now.
    pub fn end_turn(&mut self) -> Vec<Action> {
        let mut bits = 0;
        while self.free_at <= self.now
            && self.rest_owed.is_none_or(|rest| rest.is_zero())
            && let Some(next) = self.transactions.front().map(|next| next.action.burst_bits())
            && (bits == 0 || (self.health.has_delivered && bits + next <= self.bits_in_a_turn()))
            && let Some(Transaction { action, rest }) = self.transactions.pop_front()
        {
            bits += next;
            if let Action::Burst(burst) = &action {
                burst.trace();
            }
            self.actions.push(action);
            self.rest_owed = Some(rest);
        }
        if !self.is_flushed() {
            self.wake_by(self.free_at.max(self.now));
        } else if self.free_at <= self.now {
            self.health.note_idleness();
        }
        std::mem::take(&mut self.actions)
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
        for &byte in bytes.iter().filter(|_| self.transport == Transport::Tcp) {
            self.last_received = [self.last_received[1], self.last_received[2], byte];
            // IAC; WILL, WONT, DO or DONT; and one of the options that serial servers offer.
            self.speaks_telnet |= matches!(self.last_received, [0xff, 0xfb..=0xfe, 0..=0x2c]);
        }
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
        let (byte, len) = (self.byte_time(), len as u32);
        let window = SEND_AHEAD.clamp(byte * 4, byte * MAX_IN_FLIGHT);
        let in_flight = self.free_at().saturating_duration_since(self.now);
        let refill_at = match self.transport {
            Transport::I2c => Duration::ZERO,
            _ if in_flight + byte * len <= window => return true,
            // Waiting until a third has drained keeps wake-ups few.
            _ => (window * 2 / 3).min(byte * MAX_IN_FLIGHT.saturating_sub(len)),
        };
        self.is_congested = in_flight > refill_at || !self.is_flushed();
        if self.is_congested {
            self.wake_by(self.now + in_flight.saturating_sub(refill_at));
        }
        !self.is_congested
    }

    /// Sends bytes on a serial line. Those of one turn go in one write.
    pub fn write(&mut self, bytes: &[u8]) {
        self.free_at = self.free_at.max(self.now) + self.byte_time() * bytes.len() as u32;
        self.bytes_sent += bytes.len() as u64;
        match self.actions.last_mut() {
            Some(Action::Write(pending)) => pending.extend(bytes),
            _ => self.actions.push(Action::Write(bytes.to_vec())),
        }
    }

    /// The display has answered the last bytes, so they have arrived. Over USB that can be sooner
    /// than the speed allows.
    pub fn note_acknowledgement(&mut self) {
        self.free_at = self.free_at.min(self.now);
    }

    /// Queues an I²C transaction, after which the bus rests for this long.
    pub fn transact(&mut self, action: Action, rest: Duration) {
        self.bytes_sent += action.bytes_sent() as u64;
        self.has_open_changes |= action.changes_display();
        self.transactions.push_back(Transaction { action, rest });
    }

    /// Whether `len` more bytes of bursts may be queued in this turn. If not, asks to be woken when
    /// they may.
    pub fn has_burst_room(&mut self, len: usize) -> bool {
        let queued: usize = self.transactions.iter().map(|it| it.action.burst_bits()).sum();
        let fits = queued == 0 || queued + BYTE_BITS * len <= self.bits_in_a_turn();
        self.is_congested = !fits || self.free_at() > self.now;
        if self.is_congested {
            self.wake_by(self.free_at.max(self.now));
        }
        !self.is_congested
    }

    /// Queues an I²C write, after which the bus rests for this long. It joins the burst before it
    /// where it can, and is cut where it would hold the bus too long.
    pub fn burst(&mut self, Burst { chip, header, mut bytes }: Burst, rest: Duration) {
        if let Some(Transaction { action, rest: Duration::ZERO }) = self.transactions.back()
            && let Action::Burst(last) = action
            && (last.chip, last.header) == (chip, header)
            // A burst without bytes chooses a register, which joining would not do.
            && !(bytes.is_empty() || last.bytes.is_empty())
        {
            bytes = [&last.bytes[..], &bytes].concat();
            self.bytes_sent -= action.bytes_sent() as u64;
            self.transactions.pop_back();
        }
        let longest = self.bits_in_a_turn().saturating_sub(FRAME_BITS) / BYTE_BITS;
        let longest = longest.saturating_sub(header.iter().len()).max(1);
        while bytes.len() > longest {
            let bytes = bytes.drain(..longest).collect();
            self.transact(Action::Burst(Burst { chip, header, bytes }), Duration::ZERO);
        }
        self.transact(Action::Burst(Burst { chip, header, bytes }), rest);
    }

    /// Only a serial port's speed is ours to set. What came in at the old speed is dropped.
    pub fn set_speed(&mut self, baud: u32) {
        if self.transport == Transport::Serial && self.baud != baud {
            log::trace!("speed {baud}");
            self.baud = baud;
            self.inbox.clear();
            self.actions.push(Action::SetSpeed(baud));
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn burst(header: Option<u8>, count: usize) -> Burst {
        Burst { chip: None, header, bytes: vec![1; count] }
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
            let mut wire = Wire::new(Transport::I2c, 0, Instant::now());
            wire.set_bus_hertz(hertz);
            (0..3).for_each(|_| wire.burst(burst(Some(0x40), 100), Duration::ZERO));
            assert_eq!(turns(&mut wire), wanted);
            assert_eq!(wire.bytes_sent(), wanted.concat().iter().sum::<usize>() as u64);
        }
    }

    #[test]
    fn bursts_join_only_where_that_means_the_same() {
        let mut wire = Wire::new(Transport::I2c, 0, Instant::now());
        wire.health.has_delivered = true;
        wire.burst(burst(None, 1), Duration::ZERO);
        wire.burst(burst(None, 2), Duration::ZERO);
        wire.burst(Burst { chip: Some(0x62), ..burst(None, 4) }, Duration::ZERO);
        wire.burst(burst(Some(9), 1), Duration::ZERO);
        wire.burst(burst(Some(9), 0), Duration::ZERO);
        wire.burst(burst(None, 5), Duration::from_millis(2));
        assert!(!wire.has_burst_room(1));
        wire.burst(burst(None, 6), Duration::ZERO);
        assert_eq!(turns(&mut wire), [vec![3, 4, 2, 1, 5], vec![], vec![6]]);
    }
}
