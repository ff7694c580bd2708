//! Decides what each byte from the display means. Keys, answers, flow control and a serial server's
//! own words share one unframed stream, and a byte in doubt is never a key.
//!
//! Every question is followed by two type queries, the *end mark*. The display answers in order, so
//! its id twice in a row ends that answer, and shows that all sent before has been carried out.

use std::collections::VecDeque;
use std::time::{Duration, Instant};

use super::onewire::packet_length;

/// Displays have been seen to take up to 450 ms.
pub const ANSWER_TIME: Duration = Duration::from_millis(470);

pub const ALMOST_FULL: u8 = 0xfe;
pub const ALMOST_EMPTY: u8 = 0xff;
/// Set on a polled key when more are waiting.
const MORE: u8 = 0x80;

const MAX_PENDING: usize = 32;
const MAX_OPEN_POLLS: usize = 64;
/// How long an answer that seems lost is still recognised.
const LOST_ANSWER_LIFE: Duration = Duration::from_secs(60);
/// A tap is a press and perhaps a release. Anything longer in one burst is not from a finger.
const TAP_BYTES: usize = 2;
/// Longer than a 1-Wire search of a full bus.
const MAX_ANSWER: usize = 1024;

pub fn is_key(byte: u8) -> bool {
    !matches!(byte, 0 | ALMOST_FULL | ALMOST_EMPTY)
}

/// What stands before an answer's end mark.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Shape {
    Empty,
    Version,
    /// Two bytes on old firmware, sixteen on new, and none on a display that ignores the question.
    Identity,
    /// The same, from firmware that is known to be old.
    OldIdentity,
    /// The 1-Wire bridge's packets.
    Packets,
}

impl Shape {
    /// The lengths that an answer which starts with `bytes` may have, the longest first.
    fn lengths(self, bytes: &[u8]) -> Vec<usize> {
        match self {
            Shape::Empty => vec![0],
            Shape::Version => vec![1],
            Shape::Identity => vec![16, 2, 0],
            Shape::OldIdentity => vec![2, 0],
            Shape::Packets => {
                let mut length = 0;
                while let Some(next) = bytes.get(length..).and_then(packet_length) {
                    length += next;
                }
                vec![length]
            }
        }
    }

    fn may_hold_any_byte(self) -> bool {
        matches!(self, Shape::Identity | Shape::OldIdentity | Shape::Packets)
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Standing {
    /// A conversation waits for it.
    Awaited,
    /// Nobody waits for it, but it may still come.
    Unclaimed,
    /// The display has answered other things since. It is recognised until then, after all others.
    Lost(Instant),
}

#[derive(Debug)]
struct Pending {
    shape: Shape,
    standing: Standing,
}

impl Pending {
    fn is_lost(&self) -> bool {
        matches!(self.standing, Standing::Lost(_))
    }
}

enum Fit {
    /// The answer has this many bytes before its end mark.
    Whole(usize),
    Begun,
}

#[derive(Debug, Default)]
pub struct Listener {
    /// None until the display has been found. Until then no byte means anything.
    id: Option<u8>,
    pending: VecDeque<Pending>,
    /// Bytes that may be the start of an answer, and when the last of them came.
    undecided: Vec<u8>,
    heard_at: Option<Instant>,
    /// At most this many key polls are unanswered.
    open_polls: usize,
    /// When the keys that a job had held back were asked for, while one of them may still come.
    pub released_at: Option<Instant>,
    /// A question was repeated, so half of an end mark may come.
    expects_fragment: bool,
    /// A user's raw query: all until then is its answer, and so is the first burst after that.
    raw_answer: Option<RawAnswer>,

    /// The awaited answers that have come, without their end marks.
    pub answers: Vec<Vec<u8>>,
    /// Keys and flow control.
    pub unasked: Vec<u8>,
    /// How many end marks and how many empty polls have come. Each shows that the display listens.
    pub marks: u64,
    pub empty_polls: u64,
    /// The same for all polls, with a key or without.
    pub polls: u64,
    /// The last poll has said that more keys are waiting.
    pub has_keys_left: bool,
    /// How many bytes have come that were part of no answer.
    pub strays: u64,
}

#[derive(Clone, Copy, Debug)]
struct RawAnswer {
    due_by: Instant,
    has_begun: bool,
}

impl Listener {
    pub fn set_id(&mut self, id: u8) {
        self.id = Some(id);
    }

    pub fn await_answer(&mut self, shape: Shape) {
        self.add_pending(shape, Standing::Awaited);
    }

    /// For an answer that nobody waits for.
    pub fn expect_answer(&mut self, shape: Shape) {
        self.add_pending(shape, Standing::Unclaimed);
    }

    fn add_pending(&mut self, shape: Shape, standing: Standing) {
        if self.pending.len() == MAX_PENDING {
            self.pending.pop_front();
        }
        self.pending.push_back(Pending { shape, standing });
    }

    /// An identity of two bytes then need not wait to see whether more follow.
    pub fn expect_old_identity(&mut self) {
        let identities = self.pending.iter_mut().filter(|pending| pending.shape == Shape::Identity);
        identities.for_each(|pending| pending.shape = Shape::OldIdentity);
    }

    pub fn expect_polls(&mut self, count: usize) {
        self.open_polls = (self.open_polls + count).min(MAX_OPEN_POLLS);
    }

    /// How old the next key may be, if it has waited in the display or among the undecided bytes.
    /// One that comes less than `gap` after an answer may have queued behind it. Once the line has
    /// been quiet for that long, no key is left from the job.
    pub fn keys_since(&mut self, now: Instant, gap: Duration) -> Option<Instant> {
        let is_behind = self.open_polls > 0 || self.heard_at.is_some_and(|heard| now < heard + gap);
        self.released_at = self.released_at.filter(|&at| is_behind && now < at + ANSWER_TIME);
        self.released_at.or(self.heard_at.filter(|_| !self.undecided.is_empty()))
    }

    pub fn expect_fragment(&mut self, may_come: bool) {
        self.expects_fragment = may_come;
    }

    /// `is_certain` if every display answers that query, however late.
    pub fn expect_raw_answer(&mut self, due_by: Instant, is_certain: bool) {
        self.raw_answer = Some(RawAnswer { due_by, has_begun: !is_certain });
    }

    /// The holder of `raw` has read input itself.
    pub fn raw_answer_was_read(&mut self) {
        if let Some(answer) = &mut self.raw_answer {
            answer.has_begun = true;
        }
    }

    /// Rises whenever the display shows that it listens.
    pub fn signs_of_life(&self) -> u64 {
        self.marks + self.empty_polls
    }

    pub fn is_awaiting(&self) -> bool {
        self.pending.iter().any(|pending| pending.standing == Standing::Awaited)
    }

    /// The answers stay pending, so that they are no keys if they come late.
    pub fn stop_waiting(&mut self) {
        if self.is_awaiting() {
            self.undecided.clear();
        }
        let awaited =
            self.pending.iter_mut().filter(|pending| pending.standing == Standing::Awaited);
        awaited.for_each(|pending| pending.standing = Standing::Unclaimed);
    }

    /// What is pending now will not be taken for the answer to a later question.
    pub fn presume_lost(&mut self, now: Instant) {
        self.stop_waiting();
        let unclaimed =
            self.pending.iter_mut().filter(|pending| pending.standing == Standing::Unclaimed);
        unclaimed.for_each(|pending| pending.standing = Standing::Lost(now + LOST_ANSWER_LIFE));
    }

    /// Sorts `input`. The bytes of one answer come less than `gap` apart. Returns when to call
    /// again even if nothing more comes.
    pub fn hear(&mut self, input: &[u8], now: Instant, gap: Duration) -> Option<Instant> {
        self.pending
            .retain(|pending| !matches!(pending.standing, Standing::Lost(until) if until <= now));
        if input.is_empty() {
            self.decide(self.heard_at.is_none_or(|heard| heard + gap <= now));
        } else if !self.is_raw_answer(now, gap) {
            self.heard_at = Some(now);
            input.iter().for_each(|&byte| self.push(byte));
        }
        let quiet_at = self.heard_at.map(|heard| heard + gap);
        quiet_at.filter(|&time| now < time && !self.undecided.is_empty())
    }

    fn is_raw_answer(&mut self, now: Instant, gap: Duration) -> bool {
        let end = |answer: &RawAnswer| {
            if answer.has_begun { answer.due_by } else { answer.due_by + LOST_ANSWER_LIFE }
        };
        let answer = self.raw_answer.filter(|answer| now < end(answer) && !self.is_awaiting());
        self.raw_answer = answer.map(|answer| {
            let due_by =
                if answer.has_begun { answer.due_by } else { answer.due_by.max(now + gap) };
            RawAnswer { due_by, has_begun: true }
        });
        self.raw_answer.is_some()
    }

    fn push(&mut self, byte: u8) {
        let may_be_data = self.candidates().any(|(_, pending)| pending.shape.may_hold_any_byte());
        if byte >= ALMOST_FULL && !may_be_data {
            return self.unasked.push(byte);
        }
        if self.undecided.len() == MAX_ANSWER {
            self.undecided.clear();
        }
        self.undecided.push(byte);
        self.decide(false);
    }

    /// The answers that may come next, the likeliest first. None overtakes one that is awaited.
    fn candidates(&self) -> impl Iterator<Item = (usize, &Pending)> {
        let is_lost = |(_, pending): &(usize, &Pending)| pending.is_lost();
        let awaited = self.pending.iter().position(|pending| pending.standing == Standing::Awaited);
        let due =
            self.pending.iter().enumerate().take(awaited.map_or(MAX_PENDING, |index| index + 1));
        due.filter(move |item| !is_lost(item))
            .chain(self.pending.iter().enumerate().filter(is_lost))
    }

    /// Once the line `is_quiet`, a short answer no longer waits to see whether it is a longer one.
    fn fit(&self, shape: Shape, is_quiet: bool) -> Option<Fit> {
        let (bytes, mark) = (&self.undecided, [self.id?; 2]);
        let fit = |length: usize| match bytes.get(length..).unwrap_or_default() {
            rest if rest.starts_with(&mark) => Some(Fit::Whole(length)),
            rest => (mark.starts_with(rest) && !is_quiet).then_some(Fit::Begun),
        };
        shape.lengths(bytes).into_iter().find_map(fit)
    }

    fn decide(&mut self, is_quiet: bool) {
        while !self.undecided.is_empty() {
            let first_fit = |is_quiet: bool| {
                let fit = |(index, pending): (usize, &Pending)| {
                    Some((index, self.fit(pending.shape, is_quiet)?))
                };
                self.candidates().find_map(fit)
            };
            match first_fit(is_quiet).or_else(|| first_fit(false)) {
                Some((index, Fit::Whole(length))) => self.take_answer(index, length),
                Some((index, Fit::Begun)) if !is_quiet || self.is_worth_a_wait(index) => return,
                Some((_, Fit::Begun)) if self.undecided.len() > TAP_BYTES => self.undecided.clear(),
                _ => {
                    let byte = self.undecided.remove(0);
                    self.take_unasked(byte);
                }
            }
        }
    }

    fn is_worth_a_wait(&self, index: usize) -> bool {
        self.is_awaiting() && self.pending.get(index).is_some_and(|pending| !pending.is_lost())
    }

    fn take_answer(&mut self, index: usize, length: usize) {
        let answer = self.undecided.drain(..length + 2).take(length).collect();
        self.marks += 1;
        let Some(Pending { standing, shape }) = self.pending.remove(index) else { return };
        if standing == Standing::Awaited {
            self.answers.push(answer);
        }
        if !matches!(standing, Standing::Lost(_)) {
            // The display answers in order, so the earlier ones will never come. A lost one of the
            // same shape stays pending, since this may have been it.
            let later = self.pending.split_off(index);
            self.pending.retain(|pending| pending.is_lost() && pending.shape == shape);
            self.pending.extend(later);
        }
    }

    fn take_unasked(&mut self, byte: u8) {
        let is_polled = self.open_polls > 0 && byte < ALMOST_FULL;
        self.open_polls -= usize::from(is_polled);
        self.strays += 1;
        self.polls += u64::from(is_polled);
        self.empty_polls += u64::from(is_polled && byte == 0);
        if is_polled {
            self.has_keys_left = self.open_polls == 0 && byte & MORE != 0;
        }
        let awaited = self.pending.iter().find(|pending| pending.standing == Standing::Awaited);
        let is_in_doubt = if Some(byte) == self.id {
            self.expects_fragment || !(self.pending.is_empty() || byte.is_ascii_uppercase())
        } else {
            // Keys are held back while data is awaited, so this is a piece of a damaged answer.
            awaited.is_some_and(|pending| pending.shape != Shape::Empty)
        };
        if byte >= ALMOST_FULL {
            self.unasked.push(byte);
        } else if !is_in_doubt && byte != 0 {
            // A key that came by itself may have been counted as the answer to this one's poll.
            let may_be_polled = is_polled || !self.pending.is_empty();
            self.unasked.push(if may_be_polled { byte & !MORE } else { byte });
        }
    }
}
