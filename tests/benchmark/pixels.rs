//! Pictures and shapes on an SSD1306 and on 480×320 in colour, beside luma with Pillow.

use std::fs::{self, File};
use std::io::{BufRead, BufReader, Lines, Write};
use std::path::PathBuf;
use std::process::{ChildStdout, Stdio};
use std::sync::Arc;
use std::time::{Duration, Instant};

use support::sim::Port;
use support::sim::oled::{Oled, OledSpec};
use tempfile::{NamedTempFile, TempDir};

use crate::fake_bus::{Adapter, FakeBus};
use crate::mount::{LCDFS, Mount, with_plain_devices};
use crate::process::{PATIENCE, Process};
use crate::report::{Report, figure, row};
use crate::subject::{self, Program, Subject};
use crate::{median, millis};

const PICTURES: usize = 20;
const DASHBOARDS: usize = 60;
/// A stream has a hundred pictures a second, of which the bus carries about ten.
const STREAM_PAUSE: Duration = Duration::from_millis(10);

/// The lit pixels of 128×64, by row.
type Picture = Vec<Vec<bool>>;

fn picture(is_lit: impl Fn(usize, usize) -> bool) -> Picture {
    (0..64).map(|y| (0..128).map(|x| is_lit(x, y)).collect()).collect()
}

/// A disc of 16×16 that moves across the pages.
fn sprite(frame: usize) -> Picture {
    let square = |at: usize, start: usize| (2 * at).abs_diff(2 * start + 15).pow(2);
    picture(|x, y| square(x, 3 * frame) + square(y, 2 * frame) <= 16 * 16)
}

/// Each has every pixel of the last one inverted.
fn chequers(frame: usize) -> Picture {
    picture(|x, y| (x + y + frame).is_multiple_of(2))
}

/// No two have the same rows.
fn noise(frame: usize) -> Picture {
    picture(|x, y| (x * x + 7 * x * y + (frame + 1) * (x + 3 * y + frame)) % 251 < 125)
}

/// As PBM, where a set bit is black.
fn netpbm(picture: &Picture) -> Vec<u8> {
    let byte = |pixels: &[bool]| pixels.iter().fold(0, |byte, &lit| byte << 1 | u8::from(!lit));
    b"P4\n128 64\n".iter().copied().chain(picture.concat().chunks(8).map(byte)).collect()
}

/// The last 32 readings of something that wanders, in percent.
fn history(frame: usize) -> Vec<usize> {
    let reading = |time: f64| 50.0 + 30.0 * (time / 5.0).sin() + 15.0 * (time * 1.3).sin();
    (frame..frame + 32).map(|time| reading(time as f64) as usize).collect()
}

fn words(values: &[usize]) -> String {
    values.iter().map(usize::to_string).collect::<Vec<_>>().join(" ")
}

/// A line of text, a large figure, a gauge, a meter and a graph, on a grid of 16 by 8 units.
fn dashboard(glass: Glass, values: &[usize]) -> String {
    let (across, down) = if glass == Glass::Oled { (8, 8) } else { (30, 40) };
    let area = |x: usize, y: usize, width: usize, height: usize| {
        format!("{}px {}px {}px {}px", x * across, y * down, width * across, height * down)
    };
    let now = values[values.len() - 1];
    let lines = [
        format!("field 1 1 10 Load {now}%"),
        format!("style orange\nlabel {} {:.1}°C", area(0, 1, 10, 3), now as f64 / 4.0 + 10.0),
        format!("style cyan\ngauge {} {now}", area(11, 0, 5, 4)),
        format!("style green\nmeter {} {now}", area(0, 4, 16, 1)),
        format!("style yellow\ngraph {} {}", area(0, 5, 16, 3), words(values)),
    ];
    lines.join("\n") + "\n"
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Glass {
    Oled,
    Colour,
}

/// A bus with an SSD1306, and a folder with a file that stands for a framebuffer.
struct Rig {
    bus: FakeBus,
    port: Arc<Port<Oled>>,
    scratch: TempDir,
    /// In memory, so that no disk is written to.
    framebuffer: NamedTempFile,
}

impl Rig {
    fn new() -> Rig {
        let bus = FakeBus::new(Adapter::default());
        let oled = Oled::new(OledSpec::named("ssd1306").unwrap(), Instant::now());
        let framebuffer = NamedTempFile::new_in("/dev/shm").unwrap();
        framebuffer.as_file().set_len(480 * 320 * 4).unwrap();
        let scratch = tempfile::tempdir().unwrap();
        Rig { port: bus.attach(Box::new(oled)), bus, scratch, framebuffer }
    }

    fn path(&self, name: &str) -> PathBuf {
        self.scratch.path().join(name)
    }

    fn mount(&self, glass: Glass) -> Mount {
        let framebuffer = format!("fb:{}", self.framebuffer.path().display());
        match glass {
            Glass::Oled => {
                Mount::new(self.bus.command(LCDFS), "i2c:/dev/i2c-1:0x3c --model ssd1306")
            }
            Glass::Colour => Mount::new(with_plain_devices(self.scratch.path()), &framebuffer),
        }
    }

    /// All that the glass has.
    fn sight(&self, glass: Glass) -> Vec<u8> {
        match glass {
            Glass::Oled => netpbm(&self.port.with(|oled, _| oled.image())),
            Glass::Colour => fs::read(&self.framebuffer).unwrap(),
        }
    }

    /// The mean of the frames after the first. `show` gives the time of each.
    fn time_a_dashboard(&self, glass: Glass, mut show: impl FnMut(&[usize]) -> f64) -> f64 {
        show(&history(0));
        let first = self.sight(glass);
        let total: f64 = (1..=DASHBOARDS).map(|frame| show(&history(frame))).sum();
        assert!(self.sight(glass) != first, "the dashboard never changed");
        total / DASHBOARDS as f64
    }

    fn expect(&self, picture: &Picture) {
        assert!(self.port.wait_until(PATIENCE, |oled| oled.image() == *picture), "it never showed");
    }

    /// The mean of the pictures after the first, in milliseconds.
    fn bus_time(&self, pictures: fn(usize) -> Picture, mut show: impl FnMut(&[u8])) -> f64 {
        let mut play = |frame| {
            show(&netpbm(&pictures(frame)));
            self.expect(&pictures(frame));
        };
        play(0);
        let start = self.bus.bus_time();
        (1..=PICTURES).for_each(play);
        millis(self.bus.bus_time() - start) / PICTURES as f64
    }
}

struct Luma {
    process: Process,
    answers: Lines<BufReader<ChildStdout>>,
}

impl Luma {
    fn new(rig: &Rig, glass: Glass) -> Luma {
        let mut python = rig.bus.python();
        python.arg(concat!(env!("CARGO_MANIFEST_DIR"), "/tests/benchmark/luma_pixels.py"));
        python
            .arg(rig.scratch.path())
            .args((glass == Glass::Colour).then(|| rig.framebuffer.path()));
        let mut child = python.stdin(Stdio::piped()).stdout(Stdio::piped()).spawn().unwrap();
        let answers = BufReader::new(child.stdout.take().unwrap()).lines();
        Luma { process: Process(child), answers }
    }

    /// Returns once it is carried out, with its processor time in milliseconds.
    fn order(&mut self, line: &str) -> f64 {
        writeln!(self.process.0.stdin.as_ref().unwrap(), "{line}").unwrap();
        self.answers.next().expect("luma has ended").unwrap().parse::<f64>().unwrap() * 1e3
    }

    fn show(&mut self, rig: &Rig, picture: &[u8]) {
        fs::write(rig.path("picture.pbm"), picture).unwrap();
        self.order("picture picture.pbm");
    }
}

fn bus_times(pictures: fn(usize) -> Picture) -> [f64; 2] {
    let rig = Rig::new();
    let mut lcdfs = rig.mount(Glass::Oled);
    let ours = rig.bus_time(pictures, |bytes| _ = lcdfs.write("image", bytes));
    drop(lcdfs);
    let mut luma = Luma::new(&rig, Glass::Oled);
    [ours, rig.bus_time(pictures, |bytes| luma.show(&rig, bytes))]
}

/// In milliseconds.
fn processor_times(glass: Glass) -> [f64; 2] {
    let rig = Rig::new();
    let mut lcdfs = rig.mount(glass);
    let draw = |values: &[usize]| lcdfs.write("draw", dashboard(glass, values).as_bytes());
    let ours = rig.time_a_dashboard(glass, draw);
    drop(lcdfs);
    let mut luma = Luma::new(&rig, glass);
    [
        ours,
        rig.time_a_dashboard(glass, |values| luma.order(&format!("dashboard {}", words(values)))),
    ]
}

/// The longest write, and the longest time from the start of a stream's last write until the glass
/// shows that picture, in milliseconds. The streams end at different places on the glass.
fn stream(rig: &Rig, lengths: &[usize], mut write: impl FnMut(&[u8])) -> [f64; 2] {
    let mut longest = [0.0_f64; 2];
    for &length in lengths {
        let files: Vec<Vec<u8>> = (1..=length).map(|frame| netpbm(&noise(frame))).collect();
        let last = noise(length);
        let mut start = Instant::now();
        for file in files {
            std::thread::sleep(STREAM_PAUSE.saturating_sub(start.elapsed()));
            start = Instant::now();
            write(&file);
            longest[0] = longest[0].max(millis(start.elapsed()));
        }
        rig.expect(&last);
        longest[1] = longest[1].max(millis(start.elapsed()));
    }
    longest
}

fn streams() -> [[f64; 2]; 2] {
    let rig = Rig::new();
    let lcdfs = rig.mount(Glass::Oled);
    let mut image = File::create(lcdfs.path("image")).unwrap();
    let ours = stream(&rig, &[40, 42, 44, 46, 48], |bytes| image.write_all(bytes).unwrap());
    drop(image);
    drop(lcdfs);
    let mut luma = Luma::new(&rig, Glass::Oled);
    luma.show(&rig, &netpbm(&noise(0)));
    [ours, stream(&rig, &[5], |bytes| luma.show(&rig, bytes))]
}

fn memory_after_photo() -> [f64; 2] {
    let rig = Rig::new();
    Luma::new(&rig, Glass::Colour).order("photograph photo.jpg");
    let mut lcdfs = rig.mount(Glass::Colour);
    lcdfs.write("image", &fs::read(rig.path("photo.jpg")).unwrap());
    lcdfs.write("text", b"Twelve megapixels\n");
    let mut luma = Luma::new(&rig, Glass::Colour);
    luma.order("picture photo.jpg");
    [lcdfs.process.private_memory(), luma.process.private_memory()]
}

/// The time to start, in milliseconds, and the memory.
fn character_display() -> [f64; 2] {
    let runs = [(); 5].map(|()| {
        let subject = Subject::with_text(Program::Lcdfs, subject::instant());
        [millis(subject.started.elapsed()), subject.process.private_memory()]
    });
    [0, 1].map(|index| median(&runs.map(|run| run[index])))
}

pub fn measure(report: &mut Report) {
    let both = |label: &str, figures: [f64; 2]| row(label, figures.map(figure));
    let alone = |label: &str, value: f64| row(label, [figure(value), String::new()]);
    let [ours, theirs] = streams();
    let [start, memory] = character_display();
    let rows = vec![
        both("SSD1306, a 16×16 sprite that moves: bus time a frame, ms", bus_times(sprite)),
        both("SSD1306, every pixel changed: bus time a frame, ms", bus_times(chequers)),
        both("SSD1306, a dashboard: processor time a frame, ms", processor_times(Glass::Oled)),
        both("480×320, a dashboard: processor time a frame, ms", processor_times(Glass::Colour)),
        both("SSD1306, a stream: the longest write, ms", [ours[0], theirs[0]]),
        both("SSD1306, a stream: from its last write to the glass, ms", [ours[1], theirs[1]]),
        both("480×320, after a 12-megapixel photo: private memory, MB", memory_after_photo()),
        alone("A character display: start to first text, ms", start),
        alone("A character display: private memory, MB", memory),
    ];
    report.table(row("", ["lcdfs", "luma with Pillow"].map(String::from)), rows);
}
