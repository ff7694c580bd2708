//! Bytes and processor time on a Turing screen, beside smartscreen-driver.

use std::fs;
use std::io::{BufRead, BufReader, Lines, Write};
use std::path::Path;
use std::process::{ChildStdout, Command, Stdio};
use std::time::Instant;

use support::sim::turing::{Edition, Screen};
use support::sim::{Port, Simulated};
use support::workloads::{self, Frame};
use tempfile::TempDir;

use crate::median;
use crate::mount::{LCDFS, Mount, ppm, whole_frame};
use crate::process::{PATIENCE, Process};
use crate::report::{Report, figure, row};

const WIDTH: usize = 480;
const HEIGHT: usize = 320;
const CELL: (usize, usize) = (12, 24);
const SPRITE: usize = 40;
const SPRITE_STEP: usize = 8;
const FRAMES: usize = 5;

/// Left, top, width and height.
type Area = [usize; 4];

/// The mean bytes of a step, and its median processor time in milliseconds.
struct Cost {
    bytes: f64,
    time: f64,
}

fn screen() -> Port<Screen> {
    Port::new(Box::new(Screen::new(Edition::UsbMonitor(1), Instant::now())), None).unwrap()
}

/// Step 0 does not count. Each step gives its time, once it has written all its bytes.
fn cost(port: &Port<Screen>, steps: usize, mut step: impl FnMut(usize) -> f64) -> Cost {
    let bytes = || {
        while port.with(|screen, _| screen.backlog() > 0) {
            assert!(port.wait_until(PATIENCE, |screen| screen.backlog() == 0));
        }
        port.with(|screen, _| screen.counters().bytes)
    };
    step(0);
    let before = bytes();
    let times: Vec<f64> = (1..=steps).map(step).collect();
    Cost { bytes: (bytes() - before) as f64 / steps as f64, time: median(&times) }
}

fn pixels(width: usize, height: usize, color: impl Fn(usize, usize) -> [u8; 3]) -> Vec<u8> {
    (0..width * height).flat_map(|at| color(at % width, at / width)).collect()
}

fn with_sprite(number: usize) -> Vec<u8> {
    let place = number * SPRITE_STEP..number * SPRITE_STEP + SPRITE;
    pixels(WIDTH, HEIGHT, |x, y| {
        if place.contains(&x) && place.contains(&y) {
            [255, (6 * (x - place.start)) as u8, (6 * (y - place.start)) as u8]
        } else {
            [0, y as u8, x as u8]
        }
    })
}

fn lcdfs(dashboard: &[Frame]) -> [Cost; 4] {
    let port = screen();
    let words = format!("--model=turing-a --size=40x13 {}", port.path().display());
    let mut mount = Mount::new(Command::new(LCDFS), &words);
    let digit = cost(&port, 9, |n| mount.write("text", format!("12:3{n}").as_bytes()));
    let text = |n: usize| mount.write("text", workloads::text(&dashboard[n]).as_bytes());
    let dashboard = cost(&port, dashboard.len() - 1, text);
    mount.write("text", b"");
    let mut picture = |pixels: Vec<u8>| mount.write("image", &ppm(WIDTH, HEIGHT, &pixels));
    let sprite = cost(&port, FRAMES, |n| picture(with_sprite(n)));
    [digit, dashboard, sprite, cost(&port, FRAMES, |n| picture(whole_frame(WIDTH, HEIGHT, n)))]
}

struct Peer {
    process: Process,
    answers: Lines<BufReader<ChildStdout>>,
    scratch: TempDir,
}

impl Peer {
    fn start(port: &Path) -> Peer {
        let script = concat!(env!("CARGO_MANIFEST_DIR"), "/tests/mount/smartscreen_client.py");
        let mut python = Command::new("python3");
        python.env("PYTHONPATH", Path::new(env!("CARGO_TARGET_TMPDIR")).with_file_name("peers"));
        python.args([script, "turing-a"]).arg(port).stdin(Stdio::piped()).stdout(Stdio::piped());
        let mut process = Process(python.spawn().unwrap());
        let answers = BufReader::new(process.0.stdout.take().unwrap()).lines();
        let mut peer = Peer { process, answers, scratch: tempfile::tempdir().unwrap() };
        peer.order("turn LANDSCAPE");
        peer
    }

    /// Gives its processor time, in milliseconds.
    fn order(&mut self, line: &str) -> f64 {
        writeln!(self.process.0.stdin.as_ref().unwrap(), "{line}").unwrap();
        self.answers.next().expect("the peer has ended").unwrap().parse::<f64>().unwrap() * 1e3
    }

    /// What it is given to paint makes no difference to it.
    fn paint(&mut self, [x, y, width, height]: Area) -> f64 {
        let file = self.scratch.path().join("pixels");
        fs::write(&file, whole_frame(width, height, 0)).unwrap();
        self.order(&format!("paint {x} {y} {width} {height} {}", file.display()))
    }
}

/// Each run of cells that has changed somewhere, and lies between blanks that both frames have.
fn changed_words(old: &Frame, new: &Frame) -> Vec<Area> {
    let mut areas = Vec::new();
    for (y, (old, new)) in old.iter().zip(new).enumerate() {
        let (cells, mut x): (Vec<(char, char)>, _) = (old.chars().zip(new.chars()).collect(), 0);
        for word in cells.split(|&cell| cell == (' ', ' ')) {
            if word.iter().any(|(old, new)| old != new) {
                areas.push([x * CELL.0, y * CELL.1, word.len() * CELL.0, CELL.1]);
            }
            x += word.len() + 1;
        }
    }
    areas
}

fn smartscreen(dashboard: &[Frame]) -> [Cost; 4] {
    let port = screen();
    let mut peer = Peer::start(&port.path());
    let digit = cost(&port, 9, |_| peer.paint([4 * CELL.0, 0, CELL.0, CELL.1]));
    let dashboard = cost(&port, dashboard.len() - 1, |n| {
        let words = changed_words(&dashboard[n.saturating_sub(1)], &dashboard[n]);
        words.into_iter().map(|area| peer.paint(area)).sum()
    });
    let side = SPRITE + SPRITE_STEP;
    let sprite =
        cost(&port, FRAMES, |n| peer.paint([n * SPRITE_STEP, n * SPRITE_STEP, side, side]));
    [digit, dashboard, sprite, cost(&port, FRAMES, |_| peer.paint([0, 0, WIDTH, HEIGHT]))]
}

pub fn measure(report: &mut Report) {
    let dashboard = &workloads::ALL[1].frames()[..30];
    let (ours, theirs) = (lcdfs(dashboard), smartscreen(dashboard));
    let names =
        ["One digit", "The dashboard", "A 40×40 sprite, in whole pictures", "A whole frame"];
    let bytes = |n: usize| {
        row(format!("{}, bytes", names[n]), [ours[n].bytes, theirs[n].bytes].map(figure))
    };
    let time =
        row("A whole frame, processor time in ms", [ours[3].time, theirs[3].time].map(figure));
    let head = row("Each change", ["lcdfs", "smartscreen-driver"].map(String::from));
    report.table(head, (0..names.len()).map(bytes).chain([time]).collect());
}
