//! Bus time a frame on an SSD1306, beside luma.oled.

use std::fs;
use std::io::{BufRead, BufReader, Write};
use std::process::Stdio;
use std::time::Instant;

use support::sim::Simulated;
use support::sim::oled::{Oled, OledSpec};

use crate::fake_bus::{Adapter, FakeBus};
use crate::process::{PATIENCE, Process};
use crate::report::{Report, figure, row};
use crate::{at_once, millis};
use support::workloads::{self, Frame, Workload};

fn panel() -> Box<Oled> {
    Box::new(Oled::new(OledSpec::named("ssd1306").unwrap(), Instant::now()))
}

/// The mean of the frames after the first, in milliseconds. `show` returns once a frame shows.
fn play(bus: &FakeBus, workload: &Workload, mut show: impl FnMut(&Frame)) -> f64 {
    let frames = workload.frames();
    show(&frames[0]);
    let start = bus.bus_time();
    frames[1..].iter().for_each(show);
    millis(bus.bus_time() - start) / (frames.len() - 1) as f64
}

fn lcdfs(workload: &Workload) -> f64 {
    let (bus, dir) = (FakeBus::new(Adapter::default()), tempfile::tempdir().unwrap());
    let (port, text) = (bus.attach(panel()), dir.path().join("text"));
    let mut mount = bus.command(env!("CARGO_BIN_EXE_lcdfs"));
    mount.args(["mount", "i2c:/dev/i2c-1:0x3c", "--model", "ssd1306", "--refresh", "0"]);
    let mut process = Process::spawn(mount.arg(dir.path()).stderr(Stdio::null()));
    process.wait_for("lcdfs mounts", || text.exists().then_some(()));
    play(&bus, workload, |frame| {
        fs::write(&text, workloads::text(frame)).unwrap();
        let shows = |oled: &Oled| {
            let is_done = oled.backlog() == 0 && oled.controls().backlight;
            is_done && frame.iter().zip(oled.glass()).all(|(row, shown)| shown.starts_with(row))
        };
        assert!(port.wait_until(PATIENCE, shows), "{frame:?} never showed");
    })
}

fn luma(workload: &Workload) -> f64 {
    let bus = FakeBus::new(Adapter::default());
    let port = bus.attach(panel());
    let script = concat!(env!("CARGO_MANIFEST_DIR"), "/tests/mount/luma_client.py");
    let mut python = bus.python();
    python.args([script, "ssd1306", "64"]).stdin(Stdio::piped()).stdout(Stdio::piped());
    let mut luma = Process(python.spawn().unwrap());
    let mut answers = BufReader::new(luma.0.stdout.take().unwrap()).lines();
    play(&bus, workload, |frame| {
        writeln!(luma.0.stdin.as_ref().unwrap(), "text {}", frame.join("\t")).unwrap();
        answers.next().expect("luma has ended").unwrap();
        assert!(port.with(|oled, _| oled.image().concat().contains(&true)), "luma shows nothing");
    })
}

pub fn measure(report: &mut Report) {
    let texts = &workloads::ALL[..6];
    let ours = at_once(texts, lcdfs);
    let theirs = at_once(texts, luma);
    let line = |name: &str, ours: f64, theirs: f64| row(name, [ours, theirs].map(figure));
    let (our_sum, their_sum) = (ours.iter().sum(), theirs.iter().sum());
    let each = texts.iter().enumerate().map(|(n, text)| line(text.name, ours[n], theirs[n]));
    let head = row("Bus time a frame at 100 kHz, ms", ["lcdfs", "luma.oled"].map(String::from));
    report.table(head, each.chain([line("**Sum**", our_sum, their_sum)]).collect());
}
