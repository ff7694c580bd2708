//! Notices that the machine has slept, after which a display may have lost its picture.

use std::os::fd::{AsFd, BorrowedFd};

use nix::sys::time::TimeSpec;
use nix::sys::timerfd::{ClockId, Expiration, TimerFd, TimerFlags, TimerSetTimeFlags};

/// A timer that never runs out. The kernel cancels it whenever the wall clock jumps, as it does at
/// the end of a sleep.
pub struct ResumeWatch(TimerFd);

impl ResumeWatch {
    /// None where the kernel gives no such timer. The refresh heals then.
    pub fn new() -> Option<ResumeWatch> {
        let flags = TimerFlags::TFD_NONBLOCK | TimerFlags::TFD_CLOEXEC;
        let timer = TimerFd::new(ClockId::CLOCK_REALTIME, flags).ok()?;
        let never = Expiration::OneShot(TimeSpec::new(i32::MAX.into(), 0));
        let flags =
            TimerSetTimeFlags::TFD_TIMER_ABSTIME | TimerSetTimeFlags::TFD_TIMER_CANCEL_ON_SET;
        timer.set(never, flags).ok()?;
        Some(ResumeWatch(timer))
    }

    /// Readable after a sleep, until `reset`.
    pub fn descriptor(&self) -> BorrowedFd<'_> {
        self.0.as_fd()
    }

    pub fn reset(&self) {
        _ = self.0.wait();
    }
}
