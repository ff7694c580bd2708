//! The machine's md arrays and ZFS pools.

mod array;
pub mod md;
#[cfg(test)]
mod tests;
pub mod zfs;

use std::collections::BTreeMap;
use std::path::Path;
use std::time::Duration;

pub use array::{Array, choose};
use array::{State, Task};

use super::background::{Background, Round, TIMEOUT};

const MDSTAT: &str = "/proc/mdstat";
const KSTATS: &str = "/proc/spl/kstat/zfs";
/// `zpool` takes seconds on a busy pool.
const ZPOOL_TIMEOUT: Duration = Duration::from_secs(5);

/// A machine without md or ZFS gets no thread for it.
#[derive(Default)]
pub struct Raid {
    md: Option<Background<Vec<Array>>>,
    zfs: Option<Background<Vec<Array>>>,
    /// Of the pools that are degraded. `zpool` is run for no other.
    tasks: BTreeMap<String, Background<Task>>,
}

impl Raid {
    /// The md arrays and then the pools, each by name.
    pub fn arrays(&mut self, round: &mut Round) -> Vec<Array> {
        if self.md.is_none() && Path::new(MDSTAT).exists() {
            let read = || md::arrays(Path::new(MDSTAT), Path::new("/sys/block"));
            self.md = Some(Background::new(TIMEOUT, read));
        }
        if self.zfs.is_none() && Path::new(KSTATS).exists() {
            self.zfs = Some(Background::new(TIMEOUT, || zfs::pools(Path::new(KSTATS))));
        }
        let [mut arrays, mut pools] = [&mut self.md, &mut self.zfs]
            .map(|source| source.as_mut().and_then(|it| it.get(round)).unwrap_or_default());
        arrays.sort_by(|a, b| (a.name.len(), &a.name).cmp(&(b.name.len(), &b.name)));
        pools.sort_by(|a, b| a.name.cmp(&b.name));
        // A question that hangs is kept, so that no second `zpool` joins it.
        self.tasks.retain(|name, task| {
            task.is_overdue() || pools.iter().any(|it| it.name == *name && it.is_degraded())
        });
        for pool in pools.iter_mut().filter(|pool| pool.state == State::Degraded) {
            let start = || {
                Background::new(ZPOOL_TIMEOUT, zfs::task_of(Path::new(KSTATS), pool.name.clone()))
            };
            pool.task = self.tasks.entry(pool.name.clone()).or_insert_with(start).get(round);
        }
        arrays.extend(pools);
        arrays
    }
}
