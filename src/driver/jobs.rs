//! The one queue of jobs, which has each from its request to its result, and the conversation that
//! has the wire.

use std::collections::VecDeque;
use std::time::Instant;

use super::events::{Event, JobEntry, JobId};
use crate::device::{Conversation, Device, Failure, Job, JobResult, SharedWire};

enum Running {
    Job {
        entry: JobEntry,
        since: Instant,
        steps: Conversation<JobResult>,
    },
    /// The device has begun it by itself.
    Poll(Conversation<()>),
}

#[derive(Default)]
pub struct Jobs {
    waiting: VecDeque<JobEntry>,
    running: Option<Running>,
    count: u64,
}

impl Jobs {
    pub fn push(&mut self, job: Job) -> JobId {
        self.count += 1;
        self.waiting.push_back(JobEntry { id: JobId(self.count), job, origin: None });
        JobId(self.count)
    }

    /// The running job, and then those that wait.
    pub fn iter(&self) -> impl Iterator<Item = &JobEntry> {
        self.running().map(|(entry, _)| entry).into_iter().chain(&self.waiting)
    }

    pub(super) fn note_origin(&mut self, id: JobId, origin: u64) {
        let running = match &mut self.running {
            Some(Running::Job { entry, .. }) => Some(entry),
            _ => None,
        };
        if let Some(entry) = self.waiting.iter_mut().chain(running).find(|entry| entry.id == id) {
            entry.origin = Some(origin);
        }
    }

    /// With the time at which it began.
    pub(super) fn running(&self) -> Option<(&JobEntry, Instant)> {
        match &self.running {
            Some(Running::Job { entry, since, .. }) => Some((entry, *since)),
            _ => None,
        }
    }

    pub(super) fn is_running(&self, test: impl FnOnce(&Job) -> bool) -> bool {
        self.running().is_some_and(|(entry, _)| test(&entry.job))
    }

    pub(super) fn has_the_wire(&self) -> bool {
        self.running.is_some()
    }

    pub(super) fn has_waiting(&self) -> bool {
        !self.waiting.is_empty()
    }

    /// Drops a job and returns it, unless it has begun.
    pub fn cancel(&mut self, id: JobId) -> Option<Job> {
        let place = self.waiting.iter().position(|entry| entry.id == id)?;
        self.waiting.remove(place).map(|entry| entry.job)
    }

    pub(super) fn cancel_queries(&mut self) {
        self.waiting.retain(|entry| entry.job.saves());
        if self.is_running(|job| !job.saves()) {
            self.running = None;
        }
    }

    /// Cancels all that wait, and the running one if all of it has been sent.
    pub(super) fn abandon(&mut self, wire: &SharedWire) {
        self.waiting.clear();
        if wire.lock().job_is_waiting {
            self.running = None;
        }
    }

    pub(super) fn begin_poll(&mut self, steps: Conversation<()>) {
        self.running = Some(Running::Poll(steps));
    }

    /// False if no job waits.
    pub(super) fn begin_job(&mut self, device: &mut dyn Device, wire: &SharedWire) -> bool {
        let Some(extras) = device.extras() else { return false };
        let Some(entry) = self.waiting.pop_front() else { return false };
        let steps = extras.run(wire.clone(), entry.job.clone());
        self.running = Some(Running::Job { entry, since: wire.now(), steps });
        true
    }

    /// Carries the conversation on, and gives the result of a job that ends.
    pub(super) fn advance(&mut self) -> Option<(JobEntry, JobResult)> {
        let ended = match self.running.as_mut()? {
            Running::Job { entry, steps, .. } => {
                let result = steps.advance()?;
                Some((entry.clone(), result))
            }
            Running::Poll(steps) => steps.advance().map(|()| None)?,
        };
        self.running = None;
        ended
    }

    /// After one job has gone unanswered, each of the others would only wait as long in vain.
    pub(super) fn fail_all(&mut self) -> impl Iterator<Item = Event> {
        self.waiting.drain(..).map(|entry| Event::JobDone(entry, Err(Failure::NoAnswer)))
    }
}
