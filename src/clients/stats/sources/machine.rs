//! What the kernel says of the machine. None is a figure that cannot be had.

use std::fs::File;
use std::io::Read;
use std::path::Path;
use std::str::FromStr;

use rustix::fs::statvfs;

pub use crate::system::local_time as clock;
use crate::text::{decode_file, plain_lines};

/// How much of a file is searched for its first line.
const FILE_START: u64 = 4096;

/// Bytes of a disk or of memory. Those that are reserved are neither used nor free.
#[derive(Clone, Copy)]
pub struct Space {
    pub used: u64,
    pub free: u64,
    pub size: u64,
}

impl Space {
    fn of(size: u64, free: u64) -> Option<Space> {
        (size > 0).then_some(Space { used: size.saturating_sub(free), free, size })
    }

    /// A whole percentage comes out exact, so that rounding up does not raise it.
    pub fn percent_used(self) -> f64 {
        self.used as f64 * 100.0 / (self.used as f64 + self.free as f64).max(1.0)
    }
}

pub fn host() -> Option<String> {
    first_line(Path::new("/proc/sys/kernel/hostname"))
}

/// A file of /proc. Each figure takes only the lines that it needs, so the others may be odd.
struct Table(String);

impl Table {
    fn read(path: &str) -> Table {
        // Its size is given as 0, so `fs::read` would start with a few bytes at a time.
        let mut bytes = Vec::with_capacity(8192);
        _ = File::open(path).and_then(|file| file.take(u64::MAX).read_to_end(&mut bytes));
        Table(String::from_utf8_lossy(&bytes).into_owned())
    }

    /// The numbers after a line's name, which a blank or a colon ends.
    fn row(&self, name: &str) -> Option<Vec<u64>> {
        let mut rests = self.0.lines().filter_map(|line| line.trim_start().strip_prefix(name));
        rests.find_map(|rest| rest.strip_prefix([':', ' ', '\t'])).map(numbers)
    }

    fn number(&self, name: &str, column: usize) -> Option<u64> {
        self.row(name)?.get(column).copied()
    }
}

/// Those that the text starts with.
fn numbers<T: FromStr>(text: &str) -> Vec<T> {
    text.split_whitespace().map_while(|word| word.parse().ok()).collect()
}

fn sum(numbers: impl IntoIterator<Item = u64>) -> u64 {
    numbers.into_iter().fold(0, u64::saturating_add)
}

pub fn uptime() -> Option<u64> {
    Some(*numbers::<f64>(&Table::read("/proc/uptime").0).first()? as u64)
}

/// The ticks that all processors have been busy, and that have passed.
pub fn cpu_ticks() -> Option<(u64, u64)> {
    // user, nice, system, idle, iowait, irq, softirq and steal. The first two include guests.
    let mut ticks = Table::read("/proc/stat").row("cpu").filter(|ticks| ticks.len() >= 4)?;
    ticks.resize(8, 0);
    let idle = sum([ticks[3], ticks[4]]);
    let all = sum(ticks);
    Some((all - idle, all))
}

pub fn loads() -> Option<[f32; 3]> {
    numbers(&Table::read("/proc/loadavg").0).first_chunk().copied()
}

pub fn processors() -> Option<f64> {
    Some(nix::unistd::sysconf(nix::unistd::SysconfVar::_NPROCESSORS_ONLN).ok()?? as f64)
}

/// Memory and swap. Memory is in use unless it is available, or ZFS would give it back.
pub fn memory() -> [Option<Space>; 2] {
    let info = Table::read("/proc/meminfo");
    let bytes = |name| info.number(name, 0).map(|kibibytes| kibibytes.saturating_mul(1024));
    // Old kernels and some containers make no estimate of their own.
    let estimate = || {
        let caches = sum(["Buffers", "Cached", "SReclaimable"].into_iter().filter_map(bytes));
        Some(sum([bytes("MemFree")?, caches.saturating_sub(bytes("Shmem").unwrap_or(0))]))
    };
    let memory = || {
        let memory = Space::of(bytes("MemTotal")?, bytes("MemAvailable").or_else(estimate)?)?;
        // A cache that exceeds all that is in use is the host's, seen from a container.
        let cache = zfs_cache().filter(|&cache| cache <= memory.used).unwrap_or(0);
        Space::of(memory.size, memory.free + cache)
    };
    let swap = || Space::of(bytes("SwapTotal")?, bytes("SwapFree")?);
    [memory(), swap()]
}

/// The bytes by which ZFS's cache can shrink.
fn zfs_cache() -> Option<u64> {
    // Each line has a name, a type and a value.
    let table = Table::read("/proc/spl/kstat/zfs/arcstats");
    Some(table.number("size", 1)?.saturating_sub(table.number("c_min", 1).unwrap_or(0)))
}

/// It may hang.
pub fn disk(path: &Path) -> Option<Space> {
    // rustix counts blocks in 64 bits on every machine, which the C library's call does not.
    let disk = statvfs(path).ok()?;
    let bytes = |blocks: u64| blocks.saturating_mul(disk.f_frsize);
    let space = Space::of(bytes(disk.f_blocks), bytes(disk.f_bfree))?;
    Some(Space { free: bytes(disk.f_bavail), ..space })
}

/// The first that is not blank. It may hang.
pub fn first_line(path: &Path) -> Option<String> {
    let mut bytes = Vec::new();
    File::open(path).ok()?.take(FILE_START).read_to_end(&mut bytes).ok()?;
    Some(plain_lines(&decode_file(&bytes)).trim().lines().next().unwrap_or("").trim().to_owned())
}

/// The bytes that it has received and sent.
pub fn traffic(interface: &str) -> Option<[u64; 2]> {
    // A label such as eth0:1 stands for its card.
    let counts = Table::read("/proc/net/dev").row(interface.split(':').next()?)?;
    Some([*counts.first()?, *counts.get(8)?])
}
