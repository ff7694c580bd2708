//! Writes to the display's non-volatile memory. It lasts about 100,000 of them, which a script in a
//! loop would use up in a day. So they are rationed, and the same value is not saved twice.

use std::mem::discriminant;
use std::time::{Duration, Instant};

use super::connection::Connection;
use super::error::{Error, Result};
use super::quota::Quota;
use crate::device::{Job, Saved};
use crate::driver::JobId;

pub struct Saves {
    quota: Quota,
    /// The last save to each place in the memory, unless it may have failed.
    last: Vec<Job>,
}

impl Saves {
    pub fn new(now: Instant) -> Saves {
        Saves { quota: Quota::new(100, Duration::from_secs(10), now), last: Vec::new() }
    }

    /// Whether a save to the place of `job` is on record, with any value.
    pub fn has_saved_like(&self, job: &Job) -> bool {
        self.last.iter().any(|other| is_same_place(other, job))
    }

    pub fn check_quota(&self, now: Instant) -> Result<()> {
        match self.quota.wait(now) {
            Duration::ZERO => Ok(()),
            wait => Err(Error::TooManySaves(wait.as_secs() + 1)),
        }
    }

    pub(super) fn spend(&mut self, now: Instant) -> Result<()> {
        self.check_quota(now).map(|()| _ = self.quota.take(now))
    }

    /// The job to wait for. None if this value has been saved already.
    pub(super) fn start(
        &mut self,
        job: Job,
        connection: &mut Connection,
        now: Instant,
    ) -> Result<Option<JobId>> {
        if self.last.contains(&job) {
            return connection.free_session().map(|_| connection.find_job(&job));
        }
        connection.check_job(&job)?;
        self.spend(now)?;
        let id = connection.start_job(job.clone())?;
        self.forget(&job);
        self.last.push(job);
        Ok(Some(id))
    }

    pub(super) fn end(&mut self, job: &Job, has_failed: bool) {
        // A lock may have kept earlier saves from taking.
        if matches!(job, Job::Save(Saved::Lock(_))) {
            self.last.retain(|other| is_same_place(other, job));
        }
        if has_failed || matches!(job, Job::Speed(_)) {
            self.forget(job);
        }
    }

    /// What the place of `job` holds is no longer known.
    pub(super) fn forget(&mut self, job: &Job) {
        self.last.retain(|other| !is_same_place(other, job));
    }

    pub(super) fn forget_all(&mut self) {
        self.last.clear();
    }
}

/// Whether one save overwrites the other.
fn is_same_place(one: &Job, other: &Job) -> bool {
    let place = |saved: &Saved| match *saved {
        Saved::Output { number, .. } => (discriminant(saved), number, 0),
        Saved::Picture { bank, slot, .. } => (discriminant(saved), bank, slot),
        _ => (discriminant(saved), 0, 0),
    };
    match (one, other) {
        (Job::Save(one), Job::Save(other)) => place(one) == place(other),
        _ => matches!((one, other), (Job::Speed(_), Job::Speed(_))),
    }
}
