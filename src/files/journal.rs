//! `errors`: the record of refusals, and the lines for the log.

use std::collections::VecDeque;
use std::time::{Duration, Instant, SystemTime};

use super::values::escape::escaped;
use crate::panel::{Quota, User};

/// For each user.
const KEPT: usize = 16;
/// How many bytes a reader that follows the file may fall behind.
const BACKLOG: usize = 64 * 1024;

struct Record {
    user: User,
    /// It is dropped first. `grep -r` and editors are refused access by the dozen.
    is_minor: bool,
    line: String,
}

/// An open `errors`: the list as it was, and then every later refusal, as in a log that grows.
pub struct Follower {
    list: Vec<u8>,
    /// Where in the stream of all refusals the list ends.
    goes_on_at: u64,
    has_read: bool,
}

pub struct Journal {
    last: VecDeque<Record>,
    /// The end of the stream of all refusals, in whole lines, and where in the stream that starts.
    backlog: VecDeque<u8>,
    backlog_at: u64,
    total: u64,
    refused_at: Option<Instant>,
    /// Refusals and the link's news are rationed apart, so a script in a loop cannot crowd out the news.
    refusal_quota: Quota,
    news_quota: Quota,
    unlogged: u64,
    /// Lines for the log, which is written outside the lock.
    outbox: Vec<String>,
}

impl Journal {
    pub fn new(now: Instant) -> Journal {
        let quota = || Quota::new(20, Duration::from_secs(30), now);
        Journal {
            last: VecDeque::new(),
            backlog: VecDeque::new(),
            backlog_at: 0,
            total: 0,
            refused_at: None,
            refusal_quota: quota(),
            news_quota: quota(),
            unlogged: 0,
            outbox: Vec::new(),
        }
    }

    pub fn total(&self) -> u64 {
        self.total
    }

    pub fn refused_at(&self) -> Option<Instant> {
        self.refused_at
    }

    pub fn take_messages(&mut self) -> Vec<String> {
        std::mem::take(&mut self.outbox)
    }

    pub fn refused(&mut self, user: User, errno: i32, line: &str, now: Instant, time: SystemTime) {
        self.total += 1;
        self.refused_at = Some(now);
        let is_allowed = self.refusal_quota.take(now);
        self.log_if(is_allowed, line);
        // The formatter takes only the years from 1970 to 9999.
        let latest = SystemTime::UNIX_EPOCH + Duration::from_secs(u32::MAX.into());
        let stamp = humantime::format_rfc3339_seconds(time.clamp(SystemTime::UNIX_EPOCH, latest));
        let line = format!("{stamp} {}\n", escaped(line));

        while self.backlog.len() + line.len() > BACKLOG
            && let Some(newline) = self.backlog.iter().position(|&byte| byte == b'\n')
        {
            self.backlog.drain(..=newline);
            self.backlog_at += newline as u64 + 1;
        }
        self.backlog.extend(line.bytes());

        if !user.has_room(KEPT, self.last.iter().map(|record| record.user)) {
            let oldest = |test: &dyn Fn(&Record) -> bool| self.last.iter().position(test);
            let dropped = oldest(&|record| record.user == user && record.is_minor)
                .or_else(|| oldest(&|record| record.user == user))
                .or_else(|| oldest(&|record| record.user.is_member()));
            dropped.and_then(|index| self.last.remove(index));
        }
        let is_minor = matches!(errno, libc::EACCES | libc::EPERM);
        self.last.push_back(Record { user, is_minor, line });
    }

    pub fn log(&mut self, line: &str, now: Instant) {
        let is_allowed = self.news_quota.take(now);
        self.log_if(is_allowed, line);
    }

    fn log_if(&mut self, is_allowed: bool, line: &str) {
        if !is_allowed {
            self.unlogged += 1;
            return;
        }
        self.outbox.push(match std::mem::take(&mut self.unlogged) {
            0 => line.to_owned(),
            count => format!("{line} ({count} earlier messages were left out)"),
        });
    }

    pub fn text(&self) -> String {
        self.last.iter().map(|record| record.line.as_str()).collect()
    }

    fn end(&self) -> u64 {
        self.backlog_at + self.backlog.len() as u64
    }

    pub fn follow(&self) -> Follower {
        Follower { list: self.text().into_bytes(), goes_on_at: self.end(), has_read: false }
    }

    pub fn size_for(&self, follower: &Follower) -> u64 {
        (follower.list.len() as u64 + self.end()).saturating_sub(follower.goes_on_at)
    }

    /// Reading again from offset 0 starts with the present list.
    pub fn read(&self, follower: &mut Follower, offset: u64, size: usize) -> Vec<u8> {
        if offset == 0 && follower.has_read {
            *follower = self.follow();
        }
        let past_list = offset.saturating_sub(follower.list.len() as u64);
        // A reader that has fallen behind goes on at the oldest line that is left.
        follower.goes_on_at = follower.goes_on_at.max(self.backlog_at.saturating_sub(past_list));
        let in_backlog = follower.goes_on_at.saturating_add(past_list) - self.backlog_at;
        let index = |offset: u64| usize::try_from(offset).unwrap_or(usize::MAX);
        let list = follower.list.iter().skip(index(offset));
        let later = self.backlog.iter().skip(index(in_backlog));
        let bytes: Vec<u8> = list.chain(later).take(size).copied().collect();
        follower.has_read |= !bytes.is_empty();
        bytes
    }
}
