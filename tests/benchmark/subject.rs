//! One of the programs, running on a simulated display of its own.

use std::fs::{self, File};
use std::io::{BufRead, BufReader, Write};
use std::path::PathBuf;
use std::process::{Command, Stdio};
use std::sync::mpsc::{self, Receiver, Sender};
use std::time::Instant;

use support::sim::{Port, Spec, Timing};
use tempfile::TempDir;

use crate::process::{PATIENCE, Process};
use crate::scene::Layout;
use crate::{lcd4linux, lcdd};
use support::workloads::{self, Frame};

/// The peers' tick in milliseconds: LCDd's default, and tuned.
pub const TICK: u32 = 125;
const TUNED: u32 = 10;

/// Copies frames of four lines to a file, with a write for each line.
const LINE_BY_LINE: &str = r#"while mapfile -t -n 4 rows && ((${#rows[@]})); do
    for row in "${rows[@]}"; do echo "$row"; done > "$0"
done"#;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Program {
    Lcdfs,
    /// lcdfs, written to by bash.
    Bash,
    Lcdd(u32),
    Lcd4linux(u32),
}

pub const PROGRAMS: [Program; 5] = [
    Program::Lcdfs,
    Program::Lcdd(TICK),
    Program::Lcdd(TUNED),
    Program::Lcd4linux(TICK),
    Program::Lcd4linux(TUNED),
];

impl Program {
    pub fn name(self) -> String {
        match self {
            Program::Lcdfs => "lcdfs".to_owned(),
            Program::Bash => "lcdfs from bash".to_owned(),
            Program::Lcdd(TICK) => "LCDd".to_owned(),
            Program::Lcd4linux(TICK) => "lcd4linux".to_owned(),
            Program::Lcdd(tick) => format!("LCDd, {tick} ms"),
            Program::Lcd4linux(tick) => format!("lcd4linux, {tick} ms"),
        }
    }
}

/// The display that all three programs drive, at 19200 baud.
pub fn common() -> Spec {
    Spec::named("LK204-25").unwrap()
}

/// The same on a wire that takes no time, which leaves only a program's own delay.
pub fn instant() -> Spec {
    Spec { timing: Timing::INSTANT, ..common() }
}

enum Writer {
    Files,
    Bash(Process),
    Lcdd(lcdd::Client),
    Lcd4linux,
}

/// The fields are dropped in their order, so the program ends before its display.
pub struct Subject {
    writer: Writer,
    pub process: Process,
    pub port: Port,
    scratch: TempDir,
    program: Program,
    layout: Layout,
    /// When each key reached a reader.
    keys: (Sender<Instant>, Receiver<Instant>),
    pub started: Instant,
}

impl Subject {
    /// Returns once the first frame shows.
    pub fn start(program: Program, spec: Spec, layout: Layout, first: &Frame) -> Subject {
        let (scratch, baud) = (tempfile::tempdir().unwrap(), spec.baud.to_string());
        let (port, keys) = (support::open_port(spec, None).unwrap(), mpsc::channel());
        let (tty, text, started) = (port.path(), scratch.path().join("lcd/text"), Instant::now());
        let (process, writer) = match program {
            Program::Lcdfs | Program::Bash => {
                let mut mount = Command::new(env!("CARGO_BIN_EXE_lcdfs"));
                mount.arg("mount").arg(tty).arg(scratch.path().join("lcd")).args(["--baud", &baud]);
                let mut process = Process::spawn(mount.stderr(Stdio::null()));
                process.wait_for("lcdfs mounts", || text.exists().then_some(()));
                let bash =
                    || Process::spawn(Command::new("bash").args(["-c", LINE_BY_LINE]).arg(text));
                (
                    process,
                    if program == Program::Bash { Writer::Bash(bash()) } else { Writer::Files },
                )
            }
            Program::Lcdd(tick) => {
                let (process, client) = lcdd::start(&tty, scratch.path(), tick, keys.0.clone());
                (process, Writer::Lcdd(client))
            }
            Program::Lcd4linux(tick) => {
                let widgets = layout.widgets(first);
                (lcd4linux::start(&tty, scratch.path(), tick, &widgets), Writer::Lcd4linux)
            }
        };
        let mut subject =
            Subject { writer, process, port, scratch, program, layout, keys, started };
        subject.show(first);
        subject
    }

    pub fn with_text(program: Program, spec: Spec) -> Subject {
        let first = workloads::churn(0, spec.columns, spec.rows);
        Subject::start(program, spec, Layout::Text, &first)
    }

    /// A file in the mount.
    pub fn path(&self, file: &str) -> PathBuf {
        self.scratch.path().join("lcd").join(file)
    }

    pub fn write(&mut self, frame: &Frame) {
        match &mut self.writer {
            Writer::Files => fs::write(self.path("text"), workloads::text(frame)).unwrap(),
            Writer::Bash(Process(bash)) => {
                bash.stdin.as_mut().unwrap().write_all(workloads::text(frame).as_bytes()).unwrap()
            }
            Writer::Lcdd(client) => client.show(self.layout.widgets(frame)),
            Writer::Lcd4linux => lcd4linux::show(self.scratch.path(), &self.layout.widgets(frame)),
        }
    }

    /// Ends the run if the frame does not reach the glass.
    pub fn expect(&self, frame: &Frame) {
        assert!(
            self.port.wait_until(PATIENCE, |display| self.layout.is_shown(
                frame,
                display,
                self.program
            )),
            "{} shows {:#?} instead of {frame:#?}",
            self.program.name(),
            self.port.with(|display, _| display.glass())
        );
    }

    pub fn show(&mut self, frame: &Frame) {
        self.write(frame);
        self.expect(frame);
    }

    /// How many bytes the display has had.
    pub fn bytes(&self) -> f64 {
        self.port.with(|display, _| display.counters().bytes as f64)
    }

    /// Blocks one more reader on `keys`, until lcdfs ends. LCDd's client reads keys anyway.
    pub fn add_reader(&self) {
        if self.program == Program::Lcdfs {
            let (file, times) = (File::open(self.path("keys")).unwrap(), self.keys.0.clone());
            let lines = BufReader::new(file).lines().map_while(Result::ok);
            std::thread::spawn(move || lines.for_each(|_| _ = times.send(Instant::now())));
        }
    }

    /// Taps a key, and says when.
    pub fn tap(&self) -> Instant {
        self.port.with(|display, now| {
            display.tap(now, b'A');
            now
        })
    }

    /// When a reader next had a key.
    pub fn next_key(&self) -> Instant {
        self.keys.1.recv_timeout(PATIENCE).expect("a key was lost")
    }
}
