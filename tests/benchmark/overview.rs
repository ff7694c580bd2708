//! What the page `overview` costs at its default pace, beside the same page with luma and psutil.

use std::fs::{self, File};
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};
use std::thread::sleep;
use std::time::{Duration, Instant};

use support::sim::oled::{Oled, OledSpec};
use tempfile::TempDir;

use crate::at_once;
use crate::fake_bus::{Adapter, FakeBus};
use crate::process::{PATIENCE, Process};
use crate::report::{Report, figure, row};

const LCDFS: &str = env!("CARGO_BIN_EXE_lcdfs");
const UPDATE: Duration = Duration::from_secs(2);
const UPDATES: u32 = 15;
/// The updates that fill the graph.
const HISTORY: u32 = 64;
const FRAME_BYTES: f64 = 480.0 * 320.0 * 2.0;

struct Mounted {
    process: Process,
    scratch: TempDir,
}

impl Mounted {
    fn new(mut lcdfs: Command, device: &str) -> Mounted {
        let scratch = tempfile::tempdir().unwrap();
        let dir = scratch.path().join("lcd");
        lcdfs.arg("mount").args(device.split(' ')).arg(&dir).args(["--refresh", "0"]);
        let mut process = Process::spawn(lcdfs.stderr(Stdio::null()));
        process.wait_for("lcdfs mounts", || dir.join("text").exists().then_some(()));
        Mounted { process, scratch }
    }

    fn path(&self, name: &str) -> PathBuf {
        self.scratch.path().join("lcd").join(name)
    }

    /// `command` ends in the program.
    fn show(&self, command: &mut Command, every: Duration) -> Process {
        command.args(["stats", "overview", "--dir"]).arg(self.path(""));
        let mut stats = Process::spawn(command.arg(format!("--every={}ms", every.as_millis())));
        let is_on = || fs::read_to_string(self.path("showing")).unwrap() == "stats-overview\n";
        stats.wait_for("the page shows", || is_on().then_some(()));
        stats
    }

    /// Once all that was written is sent.
    fn bytes_sent(&self) -> f64 {
        File::open(self.path("text")).unwrap().sync_all().unwrap();
        let status = fs::read_to_string(self.path("status")).unwrap();
        status.lines().find_map(|line| line.strip_prefix("bytes_sent: ")).unwrap().parse().unwrap()
    }

    fn bytes_an_update(&self, every: Duration) -> f64 {
        let before = self.bytes_sent();
        sleep(every * UPDATES);
        (self.bytes_sent() - before) / f64::from(UPDATES)
    }
}

/// Processor time an update in milliseconds, and private memory.
fn cost_on_an_oled(is_ours: bool) -> [f64; 2] {
    let bus = FakeBus::new(Adapter::default());
    let port = bus.attach(Box::new(Oled::new(OledSpec::named("ssd1306").unwrap(), Instant::now())));
    let device = "i2c:/dev/i2c-1:0x3c --model ssd1306";
    let mount = is_ours.then(|| Mounted::new(bus.command(LCDFS), device));
    let page = match &mount {
        Some(mount) => mount.show(&mut Command::new(LCDFS), UPDATE),
        None => Process::spawn(bus.python().arg(source("tests/benchmark/luma_overview.py"))),
    };
    assert!(port.wait_until(PATIENCE, |oled| oled.image().concat().contains(&true)));
    sleep(UPDATE * 3 / 2);
    let processes = || [&page].into_iter().chain(mount.as_ref().map(|mount| &mount.process));
    let time = || processes().map(Process::cpu_time).sum::<f64>();
    let before = time();
    sleep(UPDATE * UPDATES);
    let spent = (time() - before) / f64::from(UPDATES) / 1e3;
    [spent, processes().map(Process::private_memory).sum()]
}

fn source(path: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join(path)
}

/// The bytes of an update that shows, and of one that is covered.
fn bytes_on_a_turing(is_busy: bool) -> [f64; 2] {
    let mount = Mounted::new(Command::new(LCDFS), "sim:turing-a");
    let every = if is_busy { UPDATE / 10 } else { UPDATE };
    let _stats = if is_busy {
        mount.show(Command::new(source("tests/mount/made_up.sh")).args(["usual", LCDFS]), every)
    } else {
        mount.show(&mut Command::new(LCDFS), every)
    };
    sleep(if is_busy { every * HISTORY } else { every });
    let shown = mount.bytes_an_update(every);
    fs::write(mount.path("screens/main/priority"), "foreground").unwrap();
    fs::write(mount.path("text"), "Covered").unwrap();
    [shown, mount.bytes_an_update(every / 3) * 3.0]
}

pub fn measure(report: &mut Report) {
    let costs = at_once([true, false], cost_on_an_oled);
    let bytes = at_once([false, true], bytes_on_a_turing);
    let percent = |share: f64| format!("{}%", figure(100.0 * share));
    let cost = |index: usize, label: &str| {
        let [ours, theirs] = [costs[0][index], costs[1][index]];
        row(label, [figure(ours), figure(theirs), percent(ours / theirs)])
    };
    let head = ["`lcdfs stats` and the mount", "luma with psutil", "Share"].map(String::from);
    let rows = vec![cost(0, "Processor time an update, ms"), cost(1, "Private memory, MB")];
    report.table(row("128×64 on I²C", head), rows);
    let sent = |label: &str, bytes: f64| row(label, [figure(bytes), percent(bytes / FRAME_BYTES)]);
    let rows = vec![
        sent("This machine's figures", bytes[0][0]),
        sent("A processor that wanders between 12% and 68%", bytes[1][0]),
        sent("Covered", bytes[0][1].max(bytes[1][1])),
    ];
    let head = ["Bytes an update", "Of a frame"].map(String::from);
    report.table(row("480×320 on a Turing screen", head), rows);
}
