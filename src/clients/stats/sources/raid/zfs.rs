//! ZFS's pools. Their states are in /proc, but only `zpool` knows of a resilver.

use std::io::ErrorKind;
use std::path::Path;
use std::process::{Command, Stdio};
use std::time::{Duration, Instant};

use super::array::{Array, State, Task};
use crate::clients::stats::sources::sysfs;

/// How often `zpool` is run, and how often after it has failed, as it does without /dev/zfs.
const PACE: Duration = Duration::from_secs(10);
const RETRY: Duration = Duration::from_secs(600);
/// A resilver reads more bytes than this in a transaction group. `zpool` itself reads far fewer.
const BUSY: u64 = 1 << 20;

/// `kstats` is /proc/spl/kstat/zfs. Reading a state takes no lock, and sends nothing to a disk.
pub fn pools(kstats: &Path) -> Option<Vec<Array>> {
    let pool = |entry: std::fs::DirEntry| {
        // `$import` is a pool that is only being looked at.
        let name = entry.file_name().into_string().ok().filter(|it| !it.starts_with('$'))?;
        let dir = entry.file_type().ok()?.is_dir().then(|| entry.path())?;
        let state = match sysfs::text(&dir.join("state"))?.as_str() {
            "ONLINE" => State::Clean,
            "DEGRADED" => State::Degraded,
            "SUSPENDED" => State::Suspended,
            "FAULTED" | "UNAVAIL" | "REMOVED" => State::Failed,
            _ => State::Inactive,
        };
        Some(Array { name, level: "zfs".to_owned(), state, disks: None, task: None })
    };
    Some(std::fs::read_dir(kstats).ok()?.flatten().filter_map(pool).collect())
}

/// Whether the pool's last transaction groups have read as a resilver does. `txgs` is their history.
pub(super) fn is_busy(txgs: &str) -> bool {
    let committed_read = |line: &str| match Vec::from_iter(line.split_whitespace())[..] {
        [_txg, _birth, "C", _dirty, read, ..] => read.parse::<u64>().ok(),
        _ => None,
    };
    txgs.lines().rev().filter_map(committed_read).take(2).any(|read| read >= BUSY)
}

/// A question for a pool's task, which may hang. `zpool status` can spin disks up, so it is run
/// only while they are known to work.
pub fn task_of(kstats: &Path, pool: String) -> impl FnMut() -> Option<Task> + use<> {
    let txgs = kstats.join(&pool).join("txgs");
    let has_read = move || std::fs::read_to_string(&txgs).is_ok_and(|txgs| is_busy(&txgs));
    let (mut due, mut task) = (Instant::now(), None::<Task>);
    move || {
        if Instant::now() >= due && (task.is_some() || has_read()) {
            let status = status(&pool);
            due = Instant::now() + if status.is_some() { PACE } else { RETRY };
            task = status.as_deref().and_then(running_task);
        }
        task
    }
}

fn status(pool: &str) -> Option<String> {
    let run = |program| {
        let mut command = Command::new(program);
        command.args(["status", "--", pool]).env("LC_ALL", "C").env_remove("ZFS_COLOR");
        command.stdin(Stdio::null()).stderr(Stdio::null()).output()
    };
    // A user's $PATH may lack it.
    let output = match run("zpool") {
        Err(error) if error.kind() == ErrorKind::NotFound => run("/sbin/zpool"),
        output => output,
    };
    let output = output.ok().filter(|output| output.status.success())?;
    Some(String::from_utf8_lossy(&output.stdout).into_owned())
}

/// From the output of `zpool status`.
pub fn running_task(status: &str) -> Option<Task> {
    let task = |scan: &str| {
        let mut lines = scan.lines();
        let first = lines.next().filter(|line| line.contains(" in progress "))?;
        let name = ["resilver", "scrub"].into_iter().find(|name| first.starts_with(name))?;
        let mut more = lines.take_while(|line| line.starts_with('\t'));
        let (before, after) = more.find_map(|line| line.split_once("% done")).unzip();
        let percent = before.and_then(|it| it.rsplit([' ', '\t']).next()?.parse::<f64>().ok());
        let progress = percent.filter(|it| it.is_finite()).map(|it| (it / 100.0).clamp(0.0, 1.0));
        Some(Task { name, progress, seconds_left: after.and_then(seconds_left) })
    };
    status.split(" scan: ").skip(1).find_map(task)
}

/// As in `, 1 days 02:03:04 to go`.
fn seconds_left(text: &str) -> Option<u64> {
    let time = text.strip_prefix(", ")?.strip_suffix(" to go")?;
    let (days, clock) = time.split_once(" days ").unwrap_or(("0", time));
    let parts = [days].into_iter().chain(clock.split(':')).zip([86_400, 3600, 60, 1]);
    parts.map(|(count, seconds)| Some(u64::from(count.parse::<u32>().ok()?) * seconds)).sum()
}
