//! Bytes and processor time on a colour panel on SPI. The peers are handed the very pictures that
//! lcdfs has shown.

use std::fs;
use std::io::{BufRead, BufReader, Write};
use std::path::Path;
use std::process::{Command, Stdio};
use std::time::{Duration, Instant};

use support::sim::tft::{Tft, TftSpec};
use support::sim::{Mounting, Simulated};
use support::workloads::{self, Workload};
use support::{Cable, Hints, model_named};

use crate::median;
use crate::mount::{Mount, ppm, whole_frame, with_plain_devices};
use crate::process::Process;
use crate::report::{Report, figure, row};
use crate::spi_peer::SpiPeer;

const FRAMES: usize = 11;
const LUMA: &str = "luma.lcd ili9341 320 240";
const PIMORONI: &str = "st7789 - 320 240 dc=9 rotation=180";

type Picture = Vec<Vec<[u8; 3]>>;

fn panel(model: &str) -> Tft {
    Tft::new(TftSpec::mounted(model, Mounting::default()).unwrap())
}

/// The mean of the frames after the first, from the total after each.
fn mean(totals: &[u64]) -> f64 {
    (totals[FRAMES - 1] - totals[0]) as f64 / (FRAMES - 1) as f64
}

fn lcdfs(workload: &Workload) -> (f64, Vec<Picture>) {
    let hints = Hints { model: model_named("ili9341"), ..Hints::default() };
    let cable = Cable::to(Box::new(panel("ili9341")), Instant::now());
    let mut bench = cable.mount(&hints.with("wiring", "dc=25"), Duration::ZERO).ok().unwrap();
    let (mut totals, mut pictures) = (Vec::new(), Vec::new());
    for frame in &workload.frames()[..FRAMES] {
        bench.write("text", workloads::text(frame));
        bench.settle();
        totals.push(bench.display().counters().bytes);
        pictures.push(bench.display().rgb().unwrap());
    }
    (mean(&totals), pictures)
}

fn peer(model: &str, arguments: &str, pictures: &[Picture]) -> f64 {
    let (mut panel, mut peer) = (panel(model), SpiPeer::start(arguments));
    let show = |picture: &Picture| {
        peer.show(picture, &mut panel);
        assert!(panel.rgb().unwrap() == *picture, "{arguments} shows another picture");
        panel.counters().bytes
    };
    mean(&pictures.iter().map(show).collect::<Vec<u64>>())
}

/// The median of the frames after the first. `show` takes a file's bytes, and gives its time.
fn time_a_whole_frame(mut show: impl FnMut(&[u8]) -> f64) -> f64 {
    let time = |number| show(&ppm(320, 240, &whole_frame(320, 240, number)));
    median(&(0..FRAMES).map(time).collect::<Vec<f64>>()[1..])
}

fn own_time() -> f64 {
    let scratch = tempfile::tempdir().unwrap();
    let words = "spi:/dev/null --model=ili9341 --wiring=chip=99,dc=25";
    let mut mount = Mount::new(with_plain_devices(scratch.path()), words);
    time_a_whole_frame(|picture| mount.write("image", picture))
}

fn peers_time(arguments: &str) -> f64 {
    let tests = Path::new(env!("CARGO_MANIFEST_DIR")).join("tests");
    let libraries = Path::new(env!("CARGO_TARGET_TMPDIR")).with_file_name("peers");
    let mut python = Command::new("python3");
    python.env("PYTHONPATH", std::env::join_paths([libraries, tests.join("mount")]).unwrap());
    python.arg("-B").arg(tests.join("benchmark/spi_frames.py")).args(arguments.split(' '));
    let mut peer = Process(python.stdin(Stdio::piped()).stdout(Stdio::piped()).spawn().unwrap());
    let mut answers = BufReader::new(peer.0.stdout.take().unwrap()).lines();
    let file = tempfile::NamedTempFile::new().unwrap();
    time_a_whole_frame(|picture| {
        fs::write(&file, picture).unwrap();
        writeln!(peer.0.stdin.as_ref().unwrap(), "{}", file.path().display()).unwrap();
        answers.next().expect("the peer has ended").unwrap().parse::<f64>().unwrap() * 1e3
    })
}

pub fn measure(report: &mut Report) {
    let line = |workload: &Workload| {
        let (ours, pictures) = lcdfs(workload);
        let luma = peer("ili9341", LUMA, &pictures);
        let pimoroni = peer("display-hat-mini", PIMORONI, &pictures);
        row(format!("{}, bytes", workload.name), [ours, luma, pimoroni].map(figure))
    };
    let peers = ["lcdfs", "luma.lcd", "Pimoroni's st7789"].map(String::from);
    let times = [own_time(), peers_time(LUMA), peers_time(PIMORONI)];
    let time = row("Every pixel, processor time in ms", times.map(figure));
    let lines = workloads::ALL[..3].iter().map(line).chain([time]).collect();
    report.table(row("A frame on SPI, 320×240", peers), lines);
}
