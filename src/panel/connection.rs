//! The one way to the driver, and the books on what it has been asked.

use std::collections::VecDeque;
use std::time::{Duration, Instant, SystemTime};

use super::error::{Error, Result};
use super::users::{ClientId, Requester, User};
use crate::device::{Action, Capabilities, Failure, Job, Operation};
use crate::driver::{Driver, Event, JobId, Mark, QueuedId, Session, Wanted};

/// How many operations each user may have waiting for the wire.
pub const MAX_QUEUED: usize = 64;

/// What the core cannot know by itself.
#[derive(Clone, Debug)]
pub struct Setup {
    pub device: String,
    pub maker: &'static str,
    pub usb_serial: Option<String>,
    /// How often everything is sent again. Zero is never.
    pub refresh: Duration,
    pub wall_clock: fn() -> SystemTime,
}

#[derive(Clone, Copy, Default)]
pub struct Counters {
    pub bytes_sent: u64,
    /// Those among them that were sent while a question showed.
    pub private_bytes: u64,
    pub reconnects: u64,
}

pub struct Connection {
    setup: Setup,
    pub(super) driver: Driver,
    /// Why the display is away.
    pub(super) trouble: Option<String>,
    refreshed_at: Instant,
    /// Who asked for the newest queued operations. The first of them may have been sent since.
    askers: VecDeque<User>,
    pub(super) raw_holder: Option<ClientId>,
    counters: Counters,
    is_stopping: bool,
}

impl Connection {
    pub(super) fn new(driver: Driver, setup: Setup, now: Instant) -> Connection {
        Connection {
            setup,
            driver,
            trouble: None,
            refreshed_at: now,
            askers: VecDeque::new(),
            raw_holder: None,
            counters: Counters::default(),
            is_stopping: false,
        }
    }

    pub fn setup(&self) -> &Setup {
        &self.setup
    }

    pub fn driver(&self) -> &Driver {
        &self.driver
    }

    pub fn capabilities(&self) -> &Capabilities {
        self.driver.capabilities()
    }

    pub fn trouble(&self) -> Option<&str> {
        self.trouble.as_deref()
    }

    pub fn counters(&self) -> Counters {
        self.counters
    }

    pub fn is_stopping(&self) -> bool {
        self.is_stopping
    }

    pub fn session(&self) -> Result<&Session> {
        self.driver.session().ok_or(Error::Away)
    }

    pub(super) fn session_mut(&mut self) -> Result<&mut Session> {
        self.driver.session_mut().ok_or(Error::Away)
    }

    /// The session, for a request that cannot wait for the display or for the raw wire's holder.
    pub fn free_session(&self) -> Result<&Session> {
        let session = self.session()?;
        if self.raw_holder.is_some() { Err(Error::RawIsHeld) } else { Ok(session) }
    }

    /// What `fsync` waits for. Where nothing is left to send, no write would show that the display
    /// has gone or lost its power, so it is asked.
    pub fn mark_for_sync(&mut self) -> Result<Mark> {
        self.free_session()?;
        let session = self.session_mut()?;
        if session.is_in_step() {
            session.check_glass();
        }
        Ok(session.mark())
    }

    pub fn raw_holder(&self) -> Option<ClientId> {
        self.raw_holder
    }

    /// Queues an operation, to be sent once. It is dropped while the display is away.
    pub(super) fn queue(&mut self, operation: Operation, user: User) -> Option<QueuedId> {
        let session = self.driver.session_mut()?;
        let id = session.queue(operation);
        self.askers.push_back(user);
        self.askers.drain(..self.askers.len().saturating_sub(session.queued()));
        Some(id)
    }

    pub fn check_queue(&self, requester: impl Into<Requester>) -> Result<()> {
        let Requester { user, can_wait } = requester.into();
        let share = if can_wait { MAX_QUEUED } else { MAX_QUEUED * 2 };
        let waiting = self.askers.iter().rev().take(self.session().map_or(0, Session::queued));
        user.has_room(share, waiting.copied()).then_some(()).ok_or(Error::QueueFull(MAX_QUEUED))
    }

    /// Refuses a job that could not succeed. What no waiting would cure is told first.
    pub(super) fn check_job(&mut self, job: &Job) -> Result<()> {
        let checked = self.driver.check(job);
        if !matches!(checked, Err(Failure::Unsupported(_) | Failure::Invalid(_))) {
            self.free_session()?;
        }
        checked.map_err(Error::Job)
    }

    pub(super) fn start_job(&mut self, job: Job) -> Result<JobId> {
        if self.is_stopping {
            return Err(Error::Stopping);
        }
        self.check_job(&job)?;
        Ok(self.session_mut()?.jobs_mut().push(job))
    }

    /// An equal job that is waiting or running.
    pub(super) fn find_job(&self, job: &Job) -> Option<JobId> {
        self.driver.session()?.jobs().iter().find(|entry| entry.job == *job).map(|entry| entry.id)
    }

    /// Notes the inode of the file that has asked for a job. It comes back with the result.
    pub fn note_origin(&mut self, id: JobId, origin: u64) {
        _ = self.session_mut().map(|session| session.note_origin(id, origin));
    }

    pub(super) fn note_return(&mut self, now: Instant) {
        self.trouble = None;
        self.refreshed_at = now;
        self.counters.reconnects += 1;
    }

    pub(super) fn stop(&mut self) {
        self.is_stopping = true;
        _ = self.session_mut().map(Session::stop);
    }

    pub(super) fn link_opened(&mut self, device: String, now: Instant) {
        self.setup.device = device;
        self.driver.link_opened(now);
    }

    /// Gives the driver a turn. It `is_private` while a question is wanted.
    pub(super) fn advance(
        &mut self,
        wanted: &Wanted,
        is_private: bool,
        now: Instant,
    ) -> (Vec<Action>, Vec<Event>) {
        let (actions, events) = self.driver.advance(now, wanted);
        let count = actions.iter().map(Action::bytes_sent).sum::<usize>() as u64;
        self.counters.bytes_sent += count;
        self.counters.private_bytes += if is_private { count } else { 0 };
        (actions, events)
    }

    fn refresh_due(&self) -> Option<Instant> {
        (!self.setup.refresh.is_zero()).then(|| self.refreshed_at + self.setup.refresh)
    }

    /// Has everything sent again, if that is due. True if the driver has started on it.
    pub(super) fn run_refresh_timer(&mut self, now: Instant) -> bool {
        if self.refresh_due().is_none_or(|due| now < due) {
            return false;
        }
        self.refreshed_at = now;
        self.session_mut().is_ok_and(Session::refresh_routinely)
    }

    pub(super) fn deadline(&self, now: Instant) -> Option<Instant> {
        let session = self.driver.session();
        let last_byte = session.filter(|_| self.is_stopping).map(|on| on.wire().lock().free_at());
        let last_byte = last_byte.filter(|&time| time > now);
        let timers = [self.driver.deadline(now), session.and(self.refresh_due()), last_byte];
        timers.into_iter().flatten().min()
    }
}
