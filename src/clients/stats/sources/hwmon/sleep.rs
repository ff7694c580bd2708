//! When a device can be asked without waking it, or keeping it awake.
//!
//! drivetemp sends a SMART command for each reading. That spins some disks up, and restarts the
//! idle timer of others. Only root can ask a disk whether it spins, but anyone can see that it has
//! just moved data.

use std::path::PathBuf;
use std::time::{Duration, Instant};

use super::chip::Chip;
use crate::clients::stats::sources::sysfs;

/// The drivers of graphics cards, which a reading wakes as it does a disk.
const GRAPHICS: &[&str] = &["amdgpu", "i915", "nouveau", "radeon", "xe"];
/// No disk spins down this soon after it has worked. The shortest timer of ATA is 5 seconds.
const SPINS_FOR: Duration = Duration::from_secs(3);
/// How long a disk that has worked at some time is watched for more, and how often.
const WATCH: Duration = Duration::from_secs(30);
const GLANCE: Duration = Duration::from_millis(500);

/// Whether the kernel has powered a disk or a graphics card down.
pub fn is_suspended(chip: &Chip) -> bool {
    // An NVMe controller is powered with its parent on the bus.
    let device = if chip.name == "nvme" { "device/device" } else { "device" };
    let status = || sysfs::text(&chip.dir.join(device).join("power/runtime_status"));
    (chip.is_disk() || GRAPHICS.contains(&chip.name.as_str()))
        && status().is_some_and(|status| status.starts_with("suspend"))
}

/// A disk's counters.
#[derive(Clone, Copy)]
struct Look {
    at: Instant,
    /// Read and written. A flush alone proves nothing, since a sleeping disk answers it.
    sectors: [u64; 2],
    /// The reads, writes, discards and flushes, and all of its commands. Both wrap.
    requests: u32,
    commands: Option<u32>,
}

impl Look {
    fn proves_spinning(self, earlier: Look) -> bool {
        // Any other command may have been that of `hdparm -y`.
        let commands =
            self.commands.zip(earlier.commands).map(|(now, then)| now.wrapping_sub(then));
        let had_others = commands > Some(self.requests.wrapping_sub(earlier.requests));
        self.sectors != earlier.sectors && !had_others && earlier.at.elapsed() < SPINS_FOR
    }
}

pub struct Disk {
    /// The SCSI device.
    device: PathBuf,
    block: PathBuf,
    last: Option<Look>,
}

impl Disk {
    pub fn of(chip: &Chip) -> Disk {
        let device = chip.dir.join("device");
        let block = device.join("block").join(chip.device.as_deref().unwrap_or_default());
        Disk { device, block, last: None }
    }

    fn look(&self) -> Option<Look> {
        let at = Instant::now();
        let stat = sysfs::text(&self.block.join("stat"))?;
        let stat: Vec<u64> = stat.split_whitespace().map_while(|it| it.parse().ok()).collect();
        let requests = [0, 4, 11, 15].into_iter().filter_map(|column| stat.get(column));
        let commands = sysfs::text(&self.device.join("iodone_cnt"));
        Some(Look {
            at,
            sectors: [*stat.get(2)?, *stat.get(6)?],
            requests: requests.fold(0, |sum, &count| sum.wrapping_add(count as u32)),
            commands: commands.and_then(|it| u32::from_str_radix(it.strip_prefix("0x")?, 16).ok()),
        })
    }

    /// Whether it may be asked now. A disk that may be in use is watched for a while.
    pub fn wait_until_awake(&mut self) -> bool {
        if sysfs::number(&self.block.join("queue/rotational")) == Some(0.0) {
            return true;
        }
        let Some(mut look) = self.look() else { return false };
        let start = look.at;
        let mut earlier = self.last.replace(look);
        if earlier.is_some_and(|earlier| earlier.sectors == look.sectors) {
            return false;
        }
        while !earlier.is_some_and(|earlier| look.proves_spinning(earlier)) {
            std::thread::sleep(GLANCE);
            let Some(next) = self.look().filter(|_| start.elapsed() < WATCH) else { return false };
            earlier = self.last.replace(next);
            look = next;
        }
        true
    }
}
