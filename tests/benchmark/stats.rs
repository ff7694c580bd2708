//! What it costs to show the processor's load and the memory.

use std::path::Path;
use std::process::{Command, Stdio};
use std::sync::mpsc;
use std::time::Duration;

use crate::process::{PATIENCE, Process};
use crate::report::{Report, figure, row};
use crate::{at_once, lcd4linux, lcdd, subject};

const WATCH: Duration = Duration::from_secs(30);

/// Starts the processes that drive a display, the one that gathers the figures first.
type Start = fn(&Path, &Path) -> Vec<Process>;

fn lcdfs(tty: &Path, scratch: &Path) -> Vec<Process> {
    let dir = scratch.join("lcd");
    let command = || Command::new(env!("CARGO_BIN_EXE_lcdfs"));
    let mount = Process::spawn(command().arg("mount").arg(tty).arg(&dir).stderr(Stdio::null()));
    vec![
        Process::spawn(command().args(["stats", "load", "--dir"]).arg(&dir).stderr(Stdio::null())),
        mount,
    ]
}

fn lcdproc(tty: &Path, scratch: &Path) -> Vec<Process> {
    let (server, client) = lcdd::start(tty, scratch, subject::TICK, mpsc::channel().0);
    let port = client.leave().to_string();
    let arguments = ["-f", "-c", "/dev/null", "-s", "127.0.0.1", "-p", &port, "C", "M"];
    vec![Process::spawn(Command::new("lcdproc").args(arguments).stderr(Stdio::null())), server]
}

/// The figures of the page `load`, as often.
fn lcd4linux(tty: &Path, scratch: &Path) -> Vec<Process> {
    let (cpu, total) = ("proc_stat::cpu('busy', 2000)", "meminfo('MemTotal')");
    let used = format!("({total} - meminfo('MemAvailable'))");
    let text = |prefix: &str, width: usize, precision: usize, postfix: &str| {
        format!(
            "class 'Text'\nalign 'R'\nprefix '{prefix}'\npostfix '{postfix}'\nwidth {width}\nprecision {precision}"
        )
    };
    let bar = || "class 'Bar'\ndirection 'E'\nlength 12\nmin 0\nmax 100".to_owned();
    let widgets = [
        (1, 1, text("CPU", 8, 0, "%"), cpu.to_owned()),
        (1, 9, bar(), cpu.to_owned()),
        (2, 1, text("Mem", 8, 0, "%"), format!("100 * {used} / {total}")),
        (2, 9, bar(), format!("100 * {used} / {total}")),
        (3, 1, text("Used", 13, 1, "G"), format!("{used} / 1048576")),
        (3, 14, text(" of", 7, 0, "G"), format!("{total} / 1048576")),
        (4, 1, text("Load", 10, 2, ""), "loadavg(1)".to_owned()),
        (4, 11, text("", 5, 2, ""), "loadavg(2)".to_owned()),
        (4, 16, text("", 5, 2, ""), "loadavg(3)".to_owned()),
    ];
    let (mut settings, mut places) = (String::new(), String::new());
    for (id, (row, column, kind, source)) in widgets.into_iter().enumerate() {
        settings += &format!("Widget W{id} {{\n{kind}\nexpression {source}\nupdate 2000\n}}\n");
        places += &format!("Row{row}.Col{column} 'W{id}'\n");
    }
    vec![lcd4linux::spawn(lcd4linux::MATRIX_ORBITAL, tty, scratch, &settings, &places)]
}

/// Processor time, wake-ups and bytes for each second, the first process's memory, and that of all.
fn cost(start: Start) -> [f64; 5] {
    let (scratch, port) =
        (tempfile::tempdir().unwrap(), support::open_port(subject::common(), None).unwrap());
    let processes = start(&port.path(), scratch.path());
    let is_shown = port.wait_until(PATIENCE, |display| display.glass().concat().contains("CPU"));
    assert!(is_shown, "no figures, but {:?}", port.with(|display, _| display.glass()));
    std::thread::sleep(Duration::from_secs(3));
    let sum = |each: fn(&Process) -> f64| processes.iter().map(each).sum::<f64>();
    let bytes = || port.with(|display, _| display.counters().bytes as f64);
    let look = || [sum(Process::cpu_time), sum(Process::wake_ups), bytes()];
    let before = look();
    std::thread::sleep(WATCH);
    let after = look();
    let rate = |index: usize| (after[index] - before[index]) / WATCH.as_secs_f64();
    [rate(0), rate(1), rate(2), processes[0].private_memory(), sum(Process::private_memory)]
}

pub fn measure(report: &mut Report) {
    let costs = at_once([lcdfs as Start, lcdproc, lcd4linux], cost);
    let labels = [
        "Processor time, µs a second",
        "Wake-ups a second",
        "Bytes a second",
        "Private memory of what gathers the figures, MB",
        "With what drives the display",
    ];
    let line = |(index, label)| row(label, costs.iter().map(|cost: &[f64; 5]| figure(cost[index])));
    let head = ["`lcdfs stats` and the mount", "`lcdproc C M` and LCDd", "lcd4linux"];
    report
        .table(row("", head.map(String::from)), labels.into_iter().enumerate().map(line).collect());
}
