//! Calls that cannot be answered yet. Each has a ticket, and every wait but a reader's a deadline.

use std::collections::BTreeMap;
use std::time::{Duration, Instant};

use super::Core;
use super::handles::HandleId;
use super::node::Node;
use super::refusal::{Refusal, Result};
use crate::driver::Mark;
use crate::protocol::onewire::DeviceId;

const MAX_WAITS: usize = 4096;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Ticket(u64);

#[derive(Debug, PartialEq, Eq)]
pub enum Outcome {
    Done(Vec<u8>),
    Pending(Ticket),
}

pub enum Until {
    Key {
        id: HandleId,
        size: usize,
    },
    NextKey {
        id: HandleId,
        size: usize,
    },
    RawInput {
        id: HandleId,
        size: usize,
    },
    Measured {
        id: HandleId,
        size: usize,
        device: DeviceId,
    },
    /// The jobs with these tags are done.
    Jobs(Vec<u64>),
    Sent(Mark),
    /// No more than this many raw bytes are waiting.
    RawRoom(usize),
    /// The last byte has crossed the wire.
    Time(Instant),
}

pub struct Wait {
    node: Node,
    pub until: Until,
    deadline: Option<Instant>,
}

#[derive(Default)]
pub struct Waits {
    /// Readers of keys are many and patient, so they are looked at only when a key comes.
    for_keys: BTreeMap<Ticket, Wait>,
    others: BTreeMap<Ticket, Wait>,
    last_ticket: u64,
    finished: Vec<(Ticket, std::result::Result<Vec<u8>, i32>)>,
}

impl Waits {
    pub fn deadline(&self) -> Option<Instant> {
        let time = |wait: &Wait| {
            if let Until::Time(time) = wait.until { Some(time) } else { wait.deadline }
        };
        self.others.values().filter_map(time).min()
    }
}

impl Core {
    pub(super) fn park(
        &mut self,
        node: Node,
        until: Until,
        patience: Option<Duration>,
    ) -> Result<Ticket> {
        let waits = &mut self.waits;
        if waits.for_keys.len() + waits.others.len() >= MAX_WAITS {
            return Err(Refusal::new(
                libc::EAGAIN,
                format!("{MAX_WAITS} calls are waiting already; try again"),
            ));
        }
        waits.last_ticket += 1;
        let list = if matches!(until, Until::Key { .. }) {
            &mut waits.for_keys
        } else {
            &mut waits.others
        };
        list.insert(
            Ticket(waits.last_ticket),
            Wait { node, until, deadline: patience.map(|time| self.now + time) },
        );
        Ok(Ticket(waits.last_ticket))
    }

    pub(super) fn wait(
        &mut self,
        node: Node,
        until: Until,
        patience: Option<Duration>,
    ) -> Result<Outcome> {
        self.park(node, until, patience).map(Outcome::Pending)
    }

    /// The calls that have ended since the last time, each with its bytes or its errno.
    pub fn take_finished(&mut self) -> Vec<(Ticket, std::result::Result<Vec<u8>, i32>)> {
        std::mem::take(&mut self.waits.finished)
    }

    /// The caller got a signal.
    pub fn interrupt(&mut self, ticket: Ticket) {
        let Some(wait) =
            self.waits.for_keys.remove(&ticket).or_else(|| self.waits.others.remove(&ticket))
        else {
            return;
        };
        // Raw bytes were taken, and must not be written again.
        let result =
            if matches!(wait.until, Until::RawRoom(_)) { Ok(Vec::new()) } else { Err(libc::EINTR) };
        self.waits.finished.push((ticket, result));
    }

    /// Ends each wait for which `judge` has a result. Readers of `keys` are not among them.
    pub(super) fn end_waits(
        &mut self,
        judge: impl FnMut(&mut Core, &mut Wait) -> Option<Result<Vec<u8>>>,
    ) {
        let waits = std::mem::take(&mut self.waits.others);
        self.waits.others = self.sift(waits, judge);
    }

    pub(super) fn wake_key_readers(&mut self) {
        let waits = std::mem::take(&mut self.waits.for_keys);
        self.waits.for_keys = self.sift(waits, Core::judge);
    }

    fn sift(
        &mut self,
        mut waits: BTreeMap<Ticket, Wait>,
        mut judge: impl FnMut(&mut Core, &mut Wait) -> Option<Result<Vec<u8>>>,
    ) -> BTreeMap<Ticket, Wait> {
        waits.retain(|&ticket, wait| {
            let Some(result) = judge(self, wait) else { return true };
            let result = self.note(wait.node, result).map_err(|refusal| refusal.errno);
            self.waits.finished.push((ticket, result));
            false
        });
        waits
    }

    /// Answers a read that starts a snapshot.
    pub(super) fn fill_snapshot(
        &mut self,
        id: HandleId,
        size: usize,
        content: Vec<u8>,
    ) -> Result<Vec<u8>> {
        let start = content[..content.len().min(size)].to_vec();
        self.handles.get(id)?.snapshot = Some(content);
        Ok(start)
    }

    /// Whether a wait is over by now.
    pub(super) fn judge(&mut self, wait: &mut Wait) -> Option<Result<Vec<u8>>> {
        let is_late = wait.deadline.is_some_and(|deadline| deadline <= self.now);
        let needs_display = !matches!(
            wait.until,
            Until::Key { .. } | Until::NextKey { .. } | Until::RawInput { .. }
        );
        let driver = match self.present_driver() {
            Err(away) if needs_display => return Some(Err(away)),
            driver => driver.ok(),
        };
        match (&wait.until, driver) {
            (&Until::Key { id, size }, _) => return self.read_key(id, size).map(Ok),
            (&Until::RawInput { id, size }, _) => return self.read_raw(id, size).transpose(),
            (&Until::NextKey { id, size }, _) => {
                let line = self.read_key(id, usize::MAX).or(is_late.then(Vec::new))?;
                return Some(self.fill_snapshot(id, size, line));
            }
            (&Until::Sent(mark), Some(driver)) if driver.has_sent(mark) => {
                wait.until = Until::Time(driver.line().free_at())
            }
            (&Until::RawRoom(room), Some(driver)) if driver.raw_waiting() <= room => {
                return Some(Ok(Vec::new()));
            }
            _ => {}
        }
        match &wait.until {
            Until::Time(time) => (*time <= self.now).then(|| Ok(Vec::new())),
            Until::Jobs(tags) if is_late => {
                tags.iter().for_each(|&tag| self.cancel_job(tag));
                Some(Err(Refusal::new(libc::EIO, "the display is too busy; try again")))
            }
            _ => is_late.then(|| {
                Err(Refusal::new(libc::EIO, "the display did not take it in time; see `status`"))
            }),
        }
    }
}
