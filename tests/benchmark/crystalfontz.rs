//! Bytes and time a frame on a CFA635, whose every packet waits for its answer.

use std::fs;
use std::process::{Command, Stdio};
use std::sync::mpsc;
use std::time::{Duration, Instant};

use support::sim::crystalfontz::{Module, ModuleSpec};
use support::sim::{Port, Simulated};

use crate::process::{PATIENCE, Process};
use crate::report::{Report, figure, row};
use crate::scene::{Layout, Widget};
use crate::subject::Program;
use crate::{at_once, lcd4linux, lcdd, millis};
use support::workloads::{self, Frame, Workload};

/// The peers are tuned to a tick of 10 ms, so that their time is mostly the wire's.
const PROGRAMS: [Program; 3] = [Program::Lcdfs, Program::Lcdd(10), Program::Lcd4linux(10)];
/// The ROM's blocks, which the peers take for a full cell.
const BLOCKS: [u8; 2] = [0x1f, 0xd6];

/// The means of the frames after the first, and the bytes of a second without a change.
struct Costs {
    bytes: f64,
    millis: f64,
}

/// Whether a peer's widget is there, but for that peer's own rounding.
fn shows(module: &Module, widget: &Widget, program: Program) -> bool {
    let code = |column: usize, row: usize| module.settings().codes[row * 20 + column];
    // LCDd takes a cell for five pixels wide.
    let block = if matches!(program, Program::Lcdd(_)) { [0x1f; 8] } else { [0x3f; 8] };
    let lit = |column, row| {
        if BLOCKS.contains(&code(column, row)) { block } else { module.pixels(column, row).rows }
    };
    match *widget {
        // lcd4linux sends ASCII as it is, which shows `[` as `Ä`.
        Widget::Text { row, ref text } => {
            let glass = module.glass().swap_remove(row - 1);
            let mut cells = text.chars().zip(glass.chars()).enumerate();
            cells.all(|(column, (wanted, shown))| {
                wanted == shown || wanted == char::from(code(column, row - 1))
            })
        }
        Widget::RowBar { column, row, cells, length } => {
            let columns = column - 1..column - 1 + cells;
            let shown: u32 = columns.map(|column| lit(column, row - 1)[3].count_ones()).sum();
            match program {
                Program::Lcdd(_) => (length.saturating_sub(1)..=length).contains(&(shown as usize)),
                _ => shown as usize == ((length * 4 + 1) * 6 / 20).max(1),
            }
        }
        Widget::ColumnBar { column, cells, length } => {
            let height = |row| lit(column - 1, row).iter().skip_while(|&row| row & 4 == 0).count();
            let shown: usize = (0..cells).map(height).sum();
            match program {
                // It leaves each cell's last row dark.
                Program::Lcdd(_) => shown == length - usize::from(length % 8 == 1),
                _ => shown == length.max(1),
            }
        }
    }
}

fn play(program: Program, answer_delay: Duration, workload: &Workload) -> Costs {
    let spec = ModuleSpec { answer_delay, ..ModuleSpec::named("CFA635").unwrap() };
    let port = Port::new(Box::new(Module::new(spec, Instant::now())), None).unwrap();
    let (scratch, tty) = (tempfile::tempdir().unwrap(), port.path());
    let (frames, layout) = (workload.frames(), Layout::of(workload.name));
    let text = scratch.path().join("lcd/text");
    let (_process, mut client) = match program {
        Program::Lcdd(tick) => {
            let section = format!("Device={}\nModel=635", tty.display());
            let (driver, keys) = (("CFontzPacket", &section[..]), mpsc::channel().0);
            let (process, client) =
                lcdd::start_with(Command::new("LCDd"), driver, scratch.path(), tick, keys);
            (process, Some(client))
        }
        Program::Lcd4linux(tick) => {
            let driver = "Driver 'Crystalfontz'\nModel '635'\nSpeed 115200";
            let widgets = layout.widgets(&frames[0]);
            (lcd4linux::start_with(driver, &tty, scratch.path(), tick, &widgets), None)
        }
        Program::Lcdfs | Program::Bash => {
            let mut mount = Command::new(env!("CARGO_BIN_EXE_lcdfs"));
            mount.arg("mount").arg(&tty).arg(scratch.path().join("lcd"));
            mount.args(["--model", "CFA635", "--refresh", "0"]);
            let mut process = Process::spawn(mount.stderr(Stdio::null()));
            process.wait_for("lcdfs mounts", || text.exists().then_some(()));
            (process, None)
        }
    };
    let mut show = |frame: &Frame| {
        let widgets = layout.widgets(frame);
        match (&mut client, program) {
            (Some(client), _) => client.show(widgets.clone()),
            (None, Program::Lcd4linux(_)) => lcd4linux::show(scratch.path(), &widgets),
            (None, _) => fs::write(&text, workloads::text(frame)).unwrap(),
        }
        let is_shown = |module: &Module| match program {
            Program::Lcdfs => module.glass() == workloads::in_six_pixels(frame),
            _ => widgets.iter().all(|widget| shows(module, widget, program)),
        };
        assert!(
            port.wait_until(PATIENCE, is_shown),
            "{} shows {:#?} instead of {frame:#?}",
            program.name(),
            port.with(|module, _| module.glass())
        );
    };
    let bytes = || port.with(|module, _| module.counters().bytes as f64);
    show(&frames[0]);
    let (before, start, count) = (bytes(), Instant::now(), (frames.len() - 1) as f64);
    frames[1..].iter().for_each(show);
    let (after, time) = (bytes(), start.elapsed());
    Costs { bytes: (after - before) / count, millis: millis(time) / count }
}

pub fn measure(report: &mut Report) {
    let [quick, slow] = [1, 16].map(Duration::from_millis).map(|delay| {
        PROGRAMS.map(|program| at_once(&workloads::ALL, |workload| play(program, delay, workload)))
    });
    let sum = |costs: &[Costs], value: fn(&Costs) -> f64| costs.iter().map(value).sum::<f64>();
    let mut table = |title: &str, all: &[Vec<Costs>; 3], value: fn(&Costs) -> f64| {
        let line = |(n, workload): (usize, &Workload)| {
            row(workload.name, all.iter().map(|costs| figure(value(&costs[n]))))
        };
        let total = row("**Sum**", all.iter().map(|costs| figure(sum(costs, value))));
        let lines = workloads::ALL.iter().enumerate().map(line).chain([total]);
        report.table(row(title, PROGRAMS.map(Program::name)), lines.collect());
    };
    table("Bytes a frame, answers after 1 ms", &quick, |costs| costs.bytes);
    table("Milliseconds a frame, answers after 1 ms", &quick, |costs| costs.millis);
    table("Milliseconds a frame, answers after 16 ms", &slow, |costs| costs.millis);
}
