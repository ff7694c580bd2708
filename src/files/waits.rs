//! Calls that cannot be answered yet. Each has a ticket, and a deadline unless it waits for a
//! stream, a lock, a screenshot or its turn.

use std::collections::VecDeque;
use std::time::{Duration, Instant};

use super::handles::intake::MAX_LINE;
use super::handles::locks::{Claim, Lock};
use super::handles::{HandleId, Handles};
use super::refusal::{Refusal, Result};
use super::tree::entry::Write;
use super::tree::node::Node;
use crate::device::SensorId;
use crate::driver::{JobId, Mark};
use crate::panel::{Panel, RAW_BUFFER, User, WriteNumber};

/// For each user.
const MAX_WAITS: usize = 4096;
/// The bytes that are kept for one user's waiting writes. Past it, a long write is cut short.
const MAX_KEPT: usize = 1 << 20;

const NEXT_KEY_TIME: Duration = Duration::from_secs(1);
const SYNC_TIME: Duration = Duration::from_secs(2);
/// Under a flood, `fsync` waits for a refresh and two laps of the glass, which share the wire.
const SYNC_FRAMES: u32 = 6;
/// Bounds a job's wait behind other jobs, so that its caller has an answer within half a minute.
/// The job's steps have timeouts of their own.
const JOB_TIME: Duration = Duration::from_secs(29);
/// From the start of one turn at a long write to the next. Other calls have the rest of that time.
const TURN_TIME: Duration = Duration::from_millis(20);

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Ticket(u64);

#[derive(Debug, PartialEq, Eq)]
pub enum Outcome {
    Done(Vec<u8>),
    Pending(Ticket),
}

/// How a wait has ended: with bytes, or with an errno.
pub type Ending = std::result::Result<Vec<u8>, i32>;

/// A read of up to `size` bytes.
#[derive(Clone, Copy)]
pub struct PendingRead {
    pub id: HandleId,
    pub size: usize,
}

impl PendingRead {
    /// Makes `content` the handle's snapshot, and answers with its start.
    pub fn answer(self, handles: &mut Handles, content: Vec<u8>) -> Result<Vec<u8>> {
        let handle = handles.get(self.id)?;
        handle.set_snapshot(content, None);
        Ok(handle.read_snapshot(0, self.size))
    }
}

/// The part of a write that has not been taken yet.
pub struct Rest {
    pub id: HandleId,
    pub bytes: Vec<u8>,
    /// How many of them have been taken since.
    pub taken: usize,
    /// Some of the write was taken before it began to wait.
    pub had_begun: bool,
}

pub enum Until {
    Key(PendingRead),
    NextKey(PendingRead),
    RawInput(PendingRead),
    Measured(PendingRead, SensorId),
    Jobs(Vec<JobId>),
    /// The pictures that this write has ended are decoded.
    Decoded(WriteNumber),
    /// A screenshot of pixels is made, to be read from this offset.
    Shot(PendingRead, u64),
    Sent(Mark),
    /// No raw bytes are waiting.
    RawSent,
    /// The rest of a write has been taken. It ends with the bytes that were not.
    Room(Rest),
    /// The same for a write that is too much work to be done at once.
    Turn(Rest),
    /// The last byte has crossed the wire.
    Time(Instant),
    Locked(Claim),
}

pub struct Wait {
    pub ticket: Ticket,
    pub node: Node,
    pub user: User,
    pub until: Until,
    deadline: Option<Instant>,
}

impl Wait {
    /// Counts the deadline from now.
    fn start(&mut self, panel: &Panel) {
        let timeout = match (&self.until, self.node.entry().write, panel.connection.session()) {
            (
                Until::Key(_)
                | Until::RawInput(_)
                | Until::Locked(..)
                | Until::Shot(..)
                | Until::Turn(_),
                ..,
            ) => {
                return;
            }
            (Until::NextKey(_), ..) => NEXT_KEY_TIME,
            (Until::Sent(_) | Until::RawSent, ..) => {
                SYNC_TIME + panel.capabilities().longest_frame() * SYNC_FRAMES
            }
            (Until::Room(_), Write::Raw, Ok(session)) => {
                session.wire().byte_time() * RAW_BUFFER as u32 + JOB_TIME
            }
            _ => JOB_TIME,
        };
        self.deadline = Some(panel.now() + timeout);
    }

    /// The call's result, if the wait is over by now.
    pub fn check(&mut self, panel: &mut Panel, handles: &mut Handles) -> Option<Result<Vec<u8>>> {
        let is_late = self.deadline.is_some_and(|deadline| deadline <= panel.now());
        let mut read_key =
            |id, size| handles.get(id).map_or(Some(Vec::new()), |file| file.read_key(panel, size));
        match self.until {
            Until::Key(PendingRead { id, size }) => read_key(id, size).map(Ok),
            Until::NextKey(read) => {
                let line = read_key(read.id, usize::MAX).or(is_late.then(Vec::new))?;
                Some(read.answer(handles, line))
            }
            Until::RawInput(PendingRead { id, size }) => {
                panel.raw_mut().read(id.client(), size).map_err(Refusal::from).transpose()
            }
            Until::Decoded(_) => is_late.then(|| {
                Err(Refusal::new(
                    libc::EIO,
                    "decoding took too long; try again, or a smaller picture",
                ))
            }),
            Until::Shot(..) | Until::Turn(_) => None,
            Until::Locked(claim) => {
                handles.locks.take(self.node, claim).map(|taken| taken.then(Vec::new)).transpose()
            }
            _ => self.check_display(panel, is_late).map(|over| over.then(Vec::new)).transpose(),
        }
    }

    /// Whether a wait that needs the display is over.
    fn check_display(&mut self, panel: &mut Panel, is_late: bool) -> Result<bool> {
        let session = panel.connection.session()?;
        if matches!(self.until, Until::Sent(mark) if session.has_sent(mark)) {
            self.until = Until::Time(session.wire().free_at());
        }
        match &self.until {
            Until::Time(time) => Ok(*time <= panel.now()),
            Until::RawSent if session.raw_waiting() == 0 => Ok(true),
            _ if !is_late => Ok(false),
            Until::Jobs(jobs) => {
                jobs.iter().for_each(|&job| panel.cancel_job(job));
                Err(Refusal::new(libc::EIO, "the display is too busy; try again"))
            }
            _ => Err(Refusal::new(libc::EIO, "the display did not take it in time; see `status`")),
        }
    }
}

/// The waits that have ended, each with its result.
pub type Ended = Vec<(Wait, Result<Vec<u8>>)>;

#[derive(Default)]
pub struct Waits {
    /// These are checked only when the keys have a new revision, since there may be thousands.
    for_keys: VecDeque<Wait>,
    keys_revision: u64,
    /// In the order of their turns.
    for_room: VecDeque<Wait>,
    others: VecDeque<Wait>,
    /// When the first write that waits for a turn gets it. None if there is none.
    next_turn: Option<Instant>,
    last_ticket: u64,
}

impl Waits {
    pub fn add(&mut self, panel: &Panel, node: Node, user: User, until: Until) -> Result<Ticket> {
        let all = self.for_keys.iter().chain(&self.others).chain(&self.for_room);
        if !user.has_room(MAX_WAITS, all.map(|wait| wait.user)) {
            let sentence = format!("{MAX_WAITS} calls are waiting already; try again");
            return Err(Refusal::new(libc::EAGAIN, sentence));
        }
        self.last_ticket += 1;
        let ticket = Ticket(self.last_ticket);
        self.enqueue(panel, Wait { ticket, node, user, until, deadline: None });
        Ok(ticket)
    }

    /// Puts a wait behind the others of its kind, with a new deadline.
    pub fn enqueue(&mut self, panel: &Panel, mut wait: Wait) {
        wait.start(panel);
        if matches!(wait.until, Until::Turn(_)) {
            self.next_turn.get_or_insert(panel.now() + TURN_TIME);
        }
        match wait.until {
            Until::Key(_) => self.for_keys.push_back(wait),
            Until::Room(_) => self.for_room.push_back(wait),
            _ => self.others.push_back(wait),
        }
    }

    pub fn deadline(&self) -> Option<Instant> {
        let time = |wait: &Wait| {
            if let Until::Time(time) = wait.until { Some(time) } else { wait.deadline }
        };
        self.others.iter().chain(&self.for_room).filter_map(time).chain(self.next_turn).min()
    }

    /// Removes the write whose turn has come.
    pub fn take_turn(&mut self, now: Instant) -> Option<Wait> {
        self.next_turn.take_if(|time| *time <= now)?;
        let is_long = |wait: &Wait| matches!(wait.until, Until::Turn(_));
        let first = self.others.remove(self.others.iter().position(is_long)?);
        self.next_turn = self.others.iter().any(is_long).then_some(now + TURN_TIME);
        first
    }

    pub fn is_syncing(&self, node: Node) -> bool {
        let syncs = |wait: &Wait| matches!(wait.until, Until::Sent(_) | Until::Time(_));
        self.others.iter().any(|wait| wait.node == node && syncs(wait))
    }

    /// The read that has waited longest for a screenshot, and the newest ticket of any call.
    pub fn first_for_shot(&self) -> Option<(&Wait, Ticket)> {
        let waits = self.others.iter().filter(|wait| matches!(wait.until, Until::Shot(..)));
        Some((waits.min_by_key(|wait| wait.ticket)?, Ticket(self.last_ticket)))
    }

    /// The locks that are waited for, each with its file.
    pub fn for_locks(&self) -> impl Iterator<Item = (Node, Lock)> {
        self.others.iter().filter_map(|wait| match wait.until {
            Until::Locked(claim) => Some((wait.node, claim.lock)),
            _ => None,
        })
    }

    /// How many bytes of another write can be kept for this user. That is always a whole line.
    pub fn room_for_rest(&self, user: User) -> usize {
        let kept = self.for_room.iter().chain(&self.others).map(|wait| match &wait.until {
            Until::Room(rest) | Until::Turn(rest) if wait.user == user => rest.bytes.len(),
            _ => 0,
        });
        MAX_KEPT.saturating_sub(kept.sum()).max(MAX_LINE + 1)
    }

    /// Removes the first write from `start` on that passes `test`, and says where it was.
    pub fn take_write(
        &mut self,
        start: usize,
        test: impl FnMut(&Wait) -> bool,
    ) -> Option<(usize, Wait)> {
        let index = start + self.for_room.iter().skip(start).position(test)?;
        Some((index, self.for_room.remove(index)?))
    }

    /// Ends a wait for a signal. A write that has begun ends short, and all else with `EINTR`.
    /// The read of a screenshot goes on, as that of a regular file does.
    pub fn interrupt(&mut self, ticket: Ticket) -> Option<Ending> {
        let take = |waits: &mut VecDeque<Wait>| {
            let is_it =
                |wait: &Wait| wait.ticket == ticket && !matches!(wait.until, Until::Shot(..));
            waits.remove(waits.iter().position(is_it)?)
        };
        let queues = [&mut self.for_keys, &mut self.for_room, &mut self.others];
        Some(match queues.into_iter().find_map(take)?.until {
            Until::Room(mut rest) | Until::Turn(mut rest) if rest.had_begun || rest.taken > 0 => {
                Ok(rest.bytes.split_off(rest.taken))
            }
            // Its bytes have been taken, and would be written twice after an `EINTR`.
            Until::Decoded(_) => Ok(Vec::new()),
            _ => Err(libc::EINTR),
        })
    }

    /// Removes each wait for which `check` has a result. Readers of `keys` are not among them.
    pub fn end(&mut self, mut check: impl FnMut(&mut Wait) -> Option<Result<Vec<u8>>>) -> Ended {
        let mut ended = end_in(&mut self.others, &mut check);
        ended.extend(end_in(&mut self.for_room, check));
        ended
    }

    /// Removes each reader of `keys` that has a key, or is at its end.
    pub fn end_key_readers(&mut self, panel: &mut Panel, handles: &mut Handles) -> Ended {
        let revision = panel.keys.revision();
        if std::mem::replace(&mut self.keys_revision, revision) == revision {
            return Vec::new();
        }
        end_in(&mut self.for_keys, |wait| wait.check(panel, handles))
    }
}

fn end_in(
    waits: &mut VecDeque<Wait>,
    mut check: impl FnMut(&mut Wait) -> Option<Result<Vec<u8>>>,
) -> Ended {
    let mut ended = Vec::new();
    for _ in 0..waits.len() {
        let Some(mut wait) = waits.pop_front() else { break };
        match check(&mut wait) {
            Some(result) => ended.push((wait, result)),
            None => waits.push_back(wait),
        }
    }
    ended
}
