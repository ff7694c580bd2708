//! The machine's md arrays and ZFS pools.

use crate::clients::stats::value::{Severity, Value};

/// The worst comes last.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum State {
    Clean,
    /// It has been assembled, but does not run.
    Inactive,
    /// It works, with fewer disks than it should have.
    Degraded,
    /// ZFS holds all reads and writes back until the pool's disks return.
    Suspended,
    /// It has lost more disks than it can spare.
    Failed,
}

impl State {
    pub fn word(self) -> &'static str {
        match self {
            State::Clean => "clean",
            State::Inactive => "inactive",
            State::Degraded => "degraded",
            State::Suspended => "suspended",
            State::Failed => "failed",
        }
    }
}

/// A pass over all of an array.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Task {
    /// `rebuild`, `resync`, `check`, `repair`, `reshape`, `resilver` or `scrub`.
    pub name: &'static str,
    /// From 0 to 1. None while it waits for its turn, or if the kernel does not tell.
    pub progress: Option<f64>,
    pub seconds_left: Option<u64>,
}

#[derive(Clone, Debug, PartialEq)]
pub struct Array {
    /// Such as `md0` or `tank`.
    pub name: String,
    /// Such as `raid1`, `linear` or `zfs`. An inactive array may have none.
    pub level: String,
    pub state: State,
    /// The disks that work, and those that it should have.
    pub disks: Option<(u32, u32)>,
    pub task: Option<Task>,
}

impl Array {
    /// Whether it has lost a disk, or worse.
    pub fn is_degraded(&self) -> bool {
        self.state >= State::Degraded
    }

    /// Its task or else its state, as in `rebuild 42%`. The level is the task's progress.
    pub fn value(&self) -> Value {
        let severity = match (self.state, self.task) {
            (State::Clean, _) => Severity::Fine,
            (State::Inactive, _) => Severity::Warning,
            _ => Severity::Critical,
        };
        let level = self.task.and_then(|task| task.progress);
        Value { level, severity, ..Value::words(self.state.word()) }
    }
}

pub fn arrays() -> Option<Vec<Array>> {
    let table = std::fs::read_to_string("/proc/mdstat").ok()?;
    let array = |text: &str| {
        let (name, rest) = text.lines().find(|line| line.starts_with("md"))?.split_once(" : ")?;
        let level = rest.split(' ').find(|word| word.starts_with("raid")).unwrap_or_default();
        let state = match () {
            _ if rest.starts_with("inactive") => State::Inactive,
            _ if text.contains("U_") || text.contains("_U") => State::Degraded,
            _ => State::Clean,
        };
        Some(Array { name: name.into(), level: level.into(), state, disks: None, task: None })
    };
    Some(table.replace("\nmd", "\0md").split('\0').filter_map(array).collect())
}
