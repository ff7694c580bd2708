//! The one queue of jobs, which has each from its request to its result, and the conversation that
//! has the wire.

use std::collections::VecDeque;
use std::time::Instant;

use super::events::{Event, JobId};
use crate::device::{Conversation, Device, Failure, Job, JobResult, SharedWire};

enum Running {
    Job {
        id: JobId,
        job: Job,
        since: Instant,
        steps: Conversation<JobResult>,
    },
    /// The device has begun it by itself.
    Poll(Conversation<()>),
}

#[derive(Default)]
pub struct Jobs {
    waiting: VecDeque<(JobId, Job)>,
    running: Option<Running>,
    count: u64,
}

impl Jobs {
    pub(super) fn push(&mut self, job: Job) -> JobId {
        self.count += 1;
        self.waiting.push_back((JobId(self.count), job));
        JobId(self.count)
    }

    /// The running job, and then those that wait.
    pub fn iter(&self) -> impl Iterator<Item = (JobId, &Job)> {
        let running = self.running().map(|(id, job, _)| (id, job));
        running.into_iter().chain(self.waiting.iter().map(|(id, job)| (*id, job)))
    }

    /// With the time at which it began.
    pub(super) fn running(&self) -> Option<(JobId, &Job, Instant)> {
        match &self.running {
            Some(Running::Job { id, job, since, .. }) => Some((*id, job, *since)),
            _ => None,
        }
    }

    pub(super) fn is_running(&self, test: impl FnOnce(&Job) -> bool) -> bool {
        self.running().is_some_and(|(_, job, _)| test(job))
    }

    pub(super) fn has_the_wire(&self) -> bool {
        self.running.is_some()
    }

    pub(super) fn has_waiting(&self) -> bool {
        !self.waiting.is_empty()
    }

    /// Drops a job and returns it, unless it has begun.
    pub(super) fn cancel(&mut self, id: JobId) -> Option<Job> {
        let place = self.waiting.iter().position(|job| job.0 == id)?;
        self.waiting.remove(place).map(|(_, job)| job)
    }

    pub(super) fn cancel_queries(&mut self) {
        self.waiting.retain(|(_, job)| job.saves());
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
        let Some((id, job)) = self.waiting.pop_front() else { return false };
        let steps = extras.run(wire.clone(), job.clone());
        self.running = Some(Running::Job { id, job, since: wire.now(), steps });
        true
    }

    /// Carries the conversation on, and gives the result of a job that ends.
    pub(super) fn advance(&mut self) -> Option<(JobId, Job, JobResult)> {
        let ended = match self.running.as_mut()? {
            Running::Job { id, job, steps, .. } => {
                let result = steps.advance()?;
                Some((*id, job.clone(), result))
            }
            Running::Poll(steps) => steps.advance().map(|()| None)?,
        };
        self.running = None;
        ended
    }

    /// After one job has gone unanswered, each of the others would only wait as long in vain.
    pub(super) fn fail_all(&mut self) -> impl Iterator<Item = Event> {
        self.waiting.drain(..).map(|(id, job)| Event::JobDone(id, job, Err(Failure::NoAnswer)))
    }
}
