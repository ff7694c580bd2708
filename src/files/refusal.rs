//! Errors, each an errno and a sentence, and the record of the last ones.

use std::collections::VecDeque;
use std::time::{Duration, Instant, SystemTime};

use super::quota::Quota;

pub type Result<T> = std::result::Result<T, Refusal>;

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Refusal {
    pub errno: i32,
    /// The cause and the cure. Empty where the errno is an ordinary answer and no mistake.
    pub sentence: String,
    /// The input may be the start of something right, if its writer has not finished.
    pub may_be_unfinished: bool,
}

impl Refusal {
    pub fn new(errno: i32, sentence: impl Into<String>) -> Refusal {
        Refusal { errno, sentence: sentence.into(), may_be_unfinished: false }
    }

    pub fn quiet(errno: i32) -> Refusal {
        Refusal::new(errno, "")
    }

    pub fn invalid(sentence: impl Into<String>) -> Refusal {
        Refusal::new(libc::EINVAL, sentence)
    }

    pub fn stopping() -> Refusal {
        Refusal::new(libc::ENODEV, "lcdfs is stopping; try again when it is back")
    }

    pub fn unfinished(self) -> Refusal {
        Refusal { may_be_unfinished: true, ..self }
    }
}

/// A user's words, short and safe enough for one line of a log.
pub fn quoted(text: &str) -> String {
    const MAX: usize = 40;
    let printable =
        |c: char| if c.is_control() { c.escape_default().to_string() } else { c.to_string() };
    let start: String = text.chars().take(MAX).map(printable).collect();
    format!("\"{start}{}\"", if text.chars().nth(MAX).is_some() { "..." } else { "" })
}

const KEPT: usize = 16;

pub struct Journal {
    last: VecDeque<(SystemTime, String)>,
    pub total: u64,
    /// A script in a loop must not flood the log.
    quota: Quota,
    unlogged: u64,
    /// Lines for the log, which is written outside the lock.
    pub outbox: Vec<String>,
}

impl Journal {
    pub fn new(now: Instant) -> Journal {
        let quota = Quota::new(20, Duration::from_secs(30), now);
        Journal { last: VecDeque::new(), total: 0, quota, unlogged: 0, outbox: Vec::new() }
    }

    pub fn refused(&mut self, line: String, now: Instant, time: SystemTime) {
        self.total += 1;
        if self.last.len() == KEPT {
            self.last.pop_front();
        }
        self.log(&line, now);
        self.last.push_back((time, line));
    }

    pub fn log(&mut self, line: &str, now: Instant) {
        if !self.quota.take(now) {
            self.unlogged += 1;
            return;
        }
        self.outbox.push(match std::mem::take(&mut self.unlogged) {
            0 => line.to_owned(),
            count => format!("{line} ({count} earlier messages were left out)"),
        });
    }

    pub fn text(&self) -> String {
        // The formatter takes only the years from 1970 to 9999.
        let latest = SystemTime::UNIX_EPOCH + Duration::from_secs(u32::MAX.into());
        let stamp = |time: SystemTime| {
            humantime::format_rfc3339_seconds(time.clamp(SystemTime::UNIX_EPOCH, latest))
        };
        self.last.iter().map(|(time, line)| format!("{} {line}\n", stamp(*time))).collect()
    }
}
