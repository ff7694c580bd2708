//! Carries out the driver's actions on an open link, without ever blocking on it.

use std::collections::VecDeque;
use std::io::{self, ErrorKind};
use std::os::fd::BorrowedFd;
use std::time::{Duration, Instant};

use nix::poll::{PollFd, PollFlags, ppoll};
use nix::sys::time::TimeSpec;

use crate::device::{Action, Delivery};
use crate::link::{Link, LinkError, describe};

/// A port that takes nothing for this long is dead, since we send no faster than the wire carries.
const LONGEST_STALL: Duration = Duration::from_secs(2);
/// The time between tries on I²C, where nothing tells when a busy display is ready again.
const RETRY_PAUSE: Duration = Duration::from_millis(2);
const LAST_CHANCE: Duration = Duration::from_millis(150);

fn is_temporary(error: &io::Error) -> bool {
    matches!(error.kind(), ErrorKind::WouldBlock | ErrorKind::Interrupted)
}

/// Whether only this one I²C transaction has failed. The system's own error means that the adapter
/// is gone.
fn is_lost_transaction(action: &Action, error: &io::Error) -> bool {
    matches!(action, Action::Burst(_) | Action::Read(_)) && error.raw_os_error().is_none()
}

pub struct Channel {
    link: Box<dyn Link>,
    /// What the port has not taken yet, and since when it has taken nothing.
    backlog: VecDeque<Action>,
    stalled_since: Option<Instant>,
    /// Why a transaction has failed, until the driver is told.
    failure: Option<String>,
    /// The driver was last told of a hold-up.
    has_told_hold_up: bool,
}

impl Channel {
    pub fn new(link: Box<dyn Link>) -> Channel {
        Channel {
            link,
            backlog: VecDeque::new(),
            stalled_since: None,
            failure: None,
            has_told_hold_up: false,
        }
    }

    /// What has become of the actions so far. The driver must have this before its next turn.
    pub fn take_delivery(&mut self) -> Delivery {
        if let Some(why) = self.link.unfitness() {
            return Delivery::Unfit(why.to_owned());
        }
        self.has_told_hold_up = !self.backlog.is_empty();
        match self.failure.take() {
            Some(why) => Delivery::Failed(why),
            None if self.backlog.is_empty() => Delivery::Done,
            None => Delivery::HeldUp,
        }
    }

    /// Returns the bytes that the actions asked to be read. An error means that the link is lost.
    pub fn carry_out(&mut self, actions: Vec<Action>) -> Result<Vec<u8>, LinkError> {
        self.backlog.extend(actions);
        let mut fetched = Vec::new();
        while let Some(action) = self.backlog.pop_front() {
            match self.perform(&action, &mut fetched) {
                Ok(rest) => {
                    if let Some(rest) = rest {
                        self.backlog.push_front(rest);
                    }
                    self.stalled_since = None;
                }
                Err(error) if is_temporary(&error) => {
                    self.backlog.push_front(action);
                    let is_dead = self.stalled_since.get_or_insert_with(Instant::now).elapsed()
                        >= LONGEST_STALL;
                    return if is_dead {
                        Err(LinkError::new("the port has stopped taking bytes"))
                    } else {
                        Ok(fetched)
                    };
                }
                Err(error) if is_lost_transaction(&action, &error) => {
                    self.backlog.clear();
                    self.failure = Some(describe(&error));
                }
                Err(error) => return Err(error.into()),
            }
        }
        Ok(fetched)
    }

    /// At exit: gives the port a moment for what it has not taken, so that no command is cut.
    pub fn finish(&mut self) {
        let end = Instant::now() + LAST_CHANCE;
        while self.carry_out(Vec::new()).is_ok() && !self.backlog.is_empty() && Instant::now() < end
        {
            sleep(Some(self), &[], Some(end));
            _ = self.read();
        }
    }

    /// Returns what is left of the action.
    fn perform(&mut self, action: &Action, fetched: &mut Vec<u8>) -> io::Result<Option<Action>> {
        match action {
            Action::Write(bytes) => {
                return match self.link.write(bytes)? {
                    0 => Err(ErrorKind::WouldBlock.into()),
                    count => Ok(bytes
                        .get(count..)
                        .filter(|rest| !rest.is_empty())
                        .map(|rest| Action::Write(rest.to_vec()))),
                };
            }
            Action::Read(count) => {
                let mut bytes = vec![0; *count];
                let read = self.link.read(&mut bytes)?;
                fetched.extend(&bytes[..read]);
                return Ok((1..*count).contains(&read).then(|| Action::Read(count - read)));
            }
            Action::Burst(burst) => self.link.burst(burst)?,
            Action::Framebuffer(call) => self.link.call_framebuffer(call)?,
            Action::Drain => self.link.drain()?,
            Action::Spi(call) => self.link.call_spi(call)?,
            Action::Gpio(call) => self.link.call_gpio(call)?,
            Action::SetSpeed(baud) => self.link.set_speed(*baud)?,
            Action::SetAddress(address) => self.link.set_address(*address)?,
            Action::Close => {}
        }
        Ok(None)
    }

    /// What the display has sent by itself.
    pub fn read(&mut self) -> Result<Vec<u8>, LinkError> {
        let mut buffer = [0; 512];
        if self.link.descriptor().is_none() {
            return Ok(Vec::new());
        }
        match self.link.read(&mut buffer) {
            Ok(0) => Err(LinkError::new("the link was closed")),
            Ok(count) => Ok(buffer[..count].to_vec()),
            Err(error) if is_temporary(&error) => Ok(Vec::new()),
            Err(error) => Err(error.into()),
        }
    }
}

/// Sleeps until the deadline, or until the channel or one of `others` has something. Says which:
/// `others` in their order, then the channel.
pub fn sleep(
    channel: Option<&Channel>,
    others: &[BorrowedFd],
    deadline: Option<Instant>,
) -> Vec<bool> {
    let stalled_since = channel.and_then(|channel| channel.stalled_since);
    let mut fds: Vec<PollFd> =
        others.iter().map(|fd| PollFd::new(*fd, PollFlags::POLLIN)).collect();
    let events =
        PollFlags::POLLIN | stalled_since.map_or(PollFlags::empty(), |_| PollFlags::POLLOUT);
    fds.extend(
        channel.and_then(|channel| channel.link.descriptor()).map(|fd| PollFd::new(fd, events)),
    );
    let retry_at = stalled_since.map(|since| {
        if fds.len() > others.len() { since + LONGEST_STALL } else { Instant::now() + RETRY_PAUSE }
    });
    // The driver is to hear at once that a hold-up is over.
    let has_news = channel.is_some_and(|it| it.has_told_hold_up && it.backlog.is_empty());
    let deadline = deadline.into_iter().chain(retry_at).chain(has_news.then(Instant::now)).min();
    let timeout = deadline.map(|deadline| {
        TimeSpec::from_duration(deadline.saturating_duration_since(Instant::now()))
    });
    // An error is ignored: after an interrupted sleep, the caller only looks for work early.
    _ = ppoll(&mut fds, timeout, None);
    // Room in the port ends the sleep, and is nothing to read.
    let has_input =
        |fd: &PollFd| fd.revents().is_none_or(|it| !(it - PollFlags::POLLOUT).is_empty());
    let mut ready: Vec<bool> = fds.iter().map(has_input).collect();
    ready.resize(others.len() + 1, false);
    ready
}
