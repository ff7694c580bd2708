//! An md array or a ZFS pool, and how it shows.

use crate::clients::stats::value::{Degrees, Measure, Reading, Severity, Unit, Value};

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
    /// `rebuild`, `resync`, `check`, `reshape`, `resilver` or `scrub`.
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

    /// Its state, or a task that is mending it or finds it clean, as in `rebuild 42%`.
    pub fn reading(&self) -> Reading {
        let is_mending = |task: &Task| matches!(task.name, "rebuild" | "resilver");
        let (task, severity) = match self.state {
            State::Clean => (self.task, Severity::Fine),
            State::Inactive => (None, Severity::Warning),
            State::Degraded => match self.task.filter(|it| is_mending(it) && it.progress.is_some())
            {
                Some(task) => (Some(task), Severity::Warning),
                None => (None, Severity::Critical),
            },
            State::Suspended | State::Failed => (None, Severity::Critical),
        };
        let words = match task {
            Some(Task { name, progress: Some(progress), .. }) => {
                let (amount, unit) = (progress * 100.0, Unit::Progress(name));
                return Reading::Number(Measure { amount, unit, full: Some(100.0), severity });
            }
            Some(task) => format!("{} due", task.name),
            None => self.state.word().to_owned(),
        };
        Reading::Words(Value { severity, ..Value::words(words) })
    }

    /// As the field `raid` shows it. The level is the task's progress.
    pub fn value(&self) -> Value {
        match self.reading() {
            Reading::Words(value) => value,
            Reading::Number(measure) => measure.plain(Degrees::Celsius),
        }
    }
}

/// The array of this name, or else the one that is worst off.
pub fn choose<'a>(arrays: &'a [Array], name: Option<&str>) -> Option<&'a Array> {
    let Some(name) = name else {
        let progress = |it: &Array| it.task.map(|task| task.progress.is_some());
        return arrays.iter().rev().max_by_key(|it| (it.state, it.value().severity, progress(it)));
    };
    let name = name.strip_prefix("/dev/").unwrap_or(name);
    let exact = arrays.iter().find(|array| array.name == name);
    exact.or_else(|| arrays.iter().find(|array| array.name.eq_ignore_ascii_case(name)))
}
