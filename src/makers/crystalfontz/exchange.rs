//! One packet in flight: sending it, matching its answer, and sending it again.
//!
//! Answers carry no sequence number, so a late one could pass for the next packet's. After a missed
//! answer, only a ping with fresh data is sent until its echo shows that the line is clear.
//!
//! A restart shows only as deafness. So after a missed answer, and after a quiet in which one would
//! have gone unnoticed, some cells are read back before anything else is sent.

use std::collections::VecDeque;
use std::time::{Duration, Instant};

use super::command::{Command, PING, POLL_KEYS, READ_CELLS, Request, STORE_BOOT_STATE};
use super::keys::KeyTracker;
use super::measurements::Measurements;
use super::mirror::{Mirror, Sample};
use super::packet::{Packet, Parser};
use crate::device::{Failure, Heard, Model, SharedCell, SharedWire, Wire};

/// The data sheets' 250 ms, and the host's own delays.
pub const ANSWER_TIME: Duration = Duration::from_millis(280);
/// A display that restarts is deaf for up to 3 s.
pub const LONGEST_SILENCE: Duration = Duration::from_millis(3500);
/// How often a packet is sent to a display that echoes pings, and leaves the packet unanswered.
const TRIES: u8 = 8;
/// A restart takes longer than this. It is over a second, so that a clock pays nothing.
const QUIET: Duration = Duration::from_millis(1200);

pub const NO_PACKETS: &str = "bytes come from the display, but they form no packet; check the \
                              adapter's signal levels, its ground and the speed";
const NO_ANSWERS: &str = "the display has stopped answering; check its power and cable";

#[derive(Debug, PartialEq, Eq)]
pub enum Outcome {
    Reply(Vec<u8>),
    Refused,
    /// A save has gone unanswered. It is never sent twice.
    Unconfirmed,
}

/// What the exchange waits for. An answer that has not come by `due` counts as missed.
#[derive(Default)]
enum Phase {
    /// Answers to packets of unknown number may be on their way.
    #[default]
    InDoubt,
    Pinged {
        /// Each differs from the last, so that a display's parser cannot fall into a rut.
        pings: Vec<Request>,
        since: Instant,
        due: Instant,
    },
    Clear,
    Asked {
        due: Instant,
    },
    Dead(&'static str),
}

struct Pending {
    request: Request,
    /// How often it has been sent.
    tries: u8,
    /// When it last reached the display. None while no answer to it can come.
    arrival: Option<Instant>,
    /// What its reply must be, if it reads cells back.
    sample: Option<Sample>,
}

impl From<Request> for Pending {
    fn from(request: Request) -> Pending {
        Pending { request, tries: 0, arrival: None, sample: None }
    }
}

#[derive(Default)]
pub struct Exchange {
    parser: Parser,
    phase: Phase,
    /// Only the first is in flight.
    waiting: VecDeque<Pending>,
    last_ping: u32,
    outcome: Option<Outcome>,
    /// A bit for each command that has been refused.
    refused: u64,
    /// From the end of a packet to the end of its answer, smoothed.
    answer_time: Option<Duration>,
    answered_at: Option<Instant>,
    /// None until the display is known.
    mirror: Option<Mirror>,
    pub keys: KeyTracker,
    pub measurements: Measurements,
}

impl Exchange {
    /// Keys and restarts count only from now on.
    pub fn set_model(&mut self, model: &Model) {
        self.keys = KeyTracker::new(model);
        self.mirror = model.size.map(Mirror::new);
    }

    /// Gives the bytes that it will take.
    pub fn submit(&mut self, command: Command) -> usize {
        log::trace!("send {command:?}");
        let requests = command.requests();
        let size = requests.iter().map(|request| request.bytes().len()).sum();
        self.waiting.extend(requests.into_iter().map(Pending::from));
        size
    }

    /// Has cells read back, if the display could have restarted since its last answer.
    pub fn check_after_quiet(&mut self, now: Instant) {
        let was_quiet = self.answered_at.is_some_and(|then| then + QUIET <= now);
        if was_quiet
            && self.waiting.is_empty()
            && let Some(sample) = self.sample()
        {
            self.read_back(sample);
        }
    }

    fn sample(&self) -> Option<Sample> {
        self.mirror.as_ref().filter(|_| !self.has_refused(READ_CELLS))?.sample()
    }

    fn read_back(&mut self, sample: Sample) {
        log::trace!("send ReadCells({:#x})", sample.address);
        let request = Command::ReadCells(sample.address).requests().remove(0);
        self.waiting.push_front(Pending { sample: Some(sample), ..request.into() });
    }

    fn assume_restart(&mut self, wire: &mut Wire) {
        if let Some(mirror) = &mut self.mirror {
            mirror.forget_all();
            wire.report(Heard::Disturbed);
        }
    }

    pub fn is_busy(&self) -> bool {
        !self.waiting.is_empty() || matches!(self.phase, Phase::Pinged { .. } | Phase::Dead(_))
    }

    /// Why the link is of no more use, if it is not.
    pub fn failure(&self) -> Option<&'static str> {
        if let Phase::Dead(why) = self.phase { Some(why) } else { None }
    }

    pub fn has_refused(&self, command: u8) -> bool {
        self.refused & 1 << command != 0
    }

    /// It changes whenever an answer has been missed.
    pub fn last_ping(&self) -> u32 {
        self.last_ping
    }

    pub fn answer_time(&self) -> Duration {
        self.answer_time.unwrap_or_default()
    }

    /// Somebody else has used the line.
    pub fn ping_before_next(&mut self) {
        self.phase = Phase::InDoubt;
        if let Some(mirror) = &mut self.mirror {
            mirror.forget_all();
        }
    }

    /// Takes what has come in, and sends what is due.
    pub fn advance(&mut self, wire: &mut Wire) {
        let junk = self.parser.junk;
        let packets = self.parser.parse(&wire.take_all_input(), wire.now());
        if self.parser.junk != junk {
            self.keys.note_junk(wire.now());
        }
        packets.into_iter().for_each(|packet| self.hear(wire, packet));
        let may_poll = !self.has_refused(POLL_KEYS) && !self.is_busy();
        if may_poll && self.keys.start_poll(wire) {
            self.check_after_quiet(wire.now());
            self.submit(Command::PollKeys);
        }
        self.send_next(wire);
        if let Phase::Asked { due } | Phase::Pinged { due, .. } = self.phase {
            wire.wake_by(due);
        }
        if let Some(deadline) = self.parser.deadline() {
            wire.wake_by(deadline);
        }
    }

    fn hear(&mut self, wire: &mut Wire, packet: Packet) {
        match packet {
            Packet::Key(code) => self.keys.hear_report(wire, code),
            Packet::Temperature { index, sixteenths } => {
                self.measurements.hear_report(index, sixteenths);
            }
            Packet::Fan => {}
            Packet::Reply { command: PING, data } => self.hear_echo(wire, &data),
            Packet::Reply { command, data } => {
                self.hear_answer(wire, command, Outcome::Reply(data))
            }
            Packet::Refusal { command } => self.hear_answer(wire, command, Outcome::Refused),
        }
    }

    fn hear_echo(&mut self, wire: &mut Wire, data: &[u8]) {
        let Phase::Pinged { pings, .. } = &self.phase else { return };
        if !pings.iter().any(|ping| ping.data() == data) {
            return;
        }
        self.phase = Phase::Clear;
        let Some((missed, _)) = self.take_sent(|_| true) else { return };
        if let Some(mirror) = &mut self.mirror {
            mirror.doubt(&missed.request);
        }
        let was_reading = missed.sample.is_some();
        if missed.request.command() == STORE_BOOT_STATE {
            self.outcome = Some(Outcome::Unconfirmed);
        } else if missed.tries >= TRIES {
            self.phase = Phase::Dead(NO_ANSWERS);
            return;
        } else if !was_reading {
            self.waiting.push_front(Pending { arrival: None, ..missed });
        }
        match self.sample() {
            Some(sample) if sample.has_text() && !was_reading => self.read_back(sample),
            _ => self.assume_restart(wire),
        }
    }

    /// The packet in flight, if it passes `test`, and when it reached the display.
    fn take_sent(&mut self, test: impl Fn(&Request) -> bool) -> Option<(Pending, Instant)> {
        let arrival = self.waiting.front().filter(|first| test(&first.request))?.arrival?;
        Some((self.waiting.pop_front()?, arrival))
    }

    /// An answer that comes before the ping's echo is late, but it is this packet's.
    fn hear_answer(&mut self, wire: &mut Wire, command: u8, outcome: Outcome) {
        let awaited = self.take_sent(|request| request.command() == command);
        let Some((Pending { request, sample, .. }, arrival)) = awaited else { return };
        let time = wire.now().saturating_duration_since(arrival);
        self.answer_time = Some(self.answer_time.map_or(time, |usual| (usual * 7 + time) / 8));
        self.answered_at = Some(wire.now());
        if outcome == Outcome::Refused && !self.has_refused(command) {
            self.refused |= 1 << command;
            wire.report(Heard::Notice(format!("this firmware refuses command {command}")));
        }
        if let Phase::Asked { .. } = self.phase {
            self.phase = Phase::Clear;
            wire.note_acknowledgement();
        }
        match (sample, outcome) {
            (Some(sample), Outcome::Reply(cells)) if sample.matches(&cells) => {}
            (Some(_), _) => self.assume_restart(wire),
            (None, Outcome::Reply(masks)) if command == POLL_KEYS => {
                if let Some(&down) = masks.first() {
                    self.keys.hear_poll(wire, down);
                }
            }
            (None, Outcome::Refused) if command == POLL_KEYS => {}
            (None, outcome) => {
                if let (Some(mirror), Outcome::Reply(_)) = (&mut self.mirror, &outcome) {
                    mirror.note(&request);
                }
                self.outcome = Some(outcome);
            }
        }
    }

    fn send_next(&mut self, wire: &mut Wire) {
        let (now, timeout) = (wire.now(), ANSWER_TIME + self.answer_time());
        let is_in_doubt = match self.phase {
            Phase::InDoubt => !self.waiting.is_empty(),
            Phase::Asked { due } => due <= now,
            _ => false,
        };
        if is_in_doubt {
            self.phase = Phase::Pinged { pings: Vec::new(), since: now, due: now };
            self.parser.junk = 0;
            self.keys.end_holds(wire);
        }
        let mut send = |request: &Request| {
            request.send(wire);
            wire.free_at()
        };
        match (&mut self.phase, self.waiting.front_mut()) {
            (Phase::Clear, Some(first)) => {
                let arrival = send(&first.request);
                first.tries += 1;
                first.arrival = Some(arrival);
                self.phase = Phase::Asked { due: arrival + timeout };
            }
            (Phase::Pinged { due, .. }, _) if now < *due => {}
            (Phase::Pinged { since, .. }, _) if now >= *since + LONGEST_SILENCE => {
                self.phase =
                    Phase::Dead(if self.parser.junk > 0 { NO_PACKETS } else { NO_ANSWERS });
            }
            (Phase::Pinged { pings, due, .. }, _) => {
                self.last_ping = self.last_ping.wrapping_add(1);
                log::trace!("send Ping({})", self.last_ping);
                for ping in Command::Ping(self.last_ping).requests() {
                    *due = send(&ping) + timeout;
                    pings.push(ping);
                }
            }
            _ => {}
        }
    }
}

pub type SharedExchange = SharedCell<Exchange>;

impl SharedExchange {
    /// Sends a command, and waits until it is answered or the link is dead.
    pub async fn ask(&self, wire: &SharedWire, command: Command<'_>) -> Result<Outcome, Failure> {
        let now = wire.now();
        self.lock().check_after_quiet(now);
        self.lock().submit(command);
        let is_over = |wire: &mut Wire| {
            let mut exchange = self.lock();
            exchange.advance(wire);
            !exchange.is_busy() || exchange.failure().is_some()
        };
        wire.wait(now + LONGEST_SILENCE * 2 * TRIES.into(), is_over).await;
        let mut exchange = self.lock();
        let outcome = exchange.outcome.take().filter(|_| !exchange.is_busy());
        outcome.ok_or_else(|| Failure::Lost(exchange.failure().unwrap_or(NO_ANSWERS).to_owned()))
    }
}
