//! What a program costs while nothing happens, and how long it takes to start.

use std::time::Duration;

use support::sim::Spec;

use crate::report::{Report, figure, row};
use crate::subject::{self, PROGRAMS, Program, Subject};
use crate::{at_once, median, millis};

const WATCH: Duration = Duration::from_secs(8);

fn resting(program: Program) -> Subject {
    let subject = Subject::with_text(program, subject::instant());
    subject.add_reader();
    std::thread::sleep(Duration::from_secs(1));
    subject
}

/// Resident and private memory. They vary by 0.2 MB with where Linux happens to place the code.
fn memory(program: Program) -> [f64; 2] {
    let once = |()| {
        let subject = resting(program);
        [subject.process.resident(), subject.process.private()]
    };
    let runs = [(); 9].map(once);
    [0, 1].map(|kind| median(&runs.map(|run| run[kind])))
}

/// Wake-ups, bytes and processor time for each second, and then memory.
fn at_rest(program: Program) -> [f64; 5] {
    let ([resident, private], subject) = (memory(program), resting(program));
    let look = || [subject.process.wake_ups(), subject.bytes(), subject.process.cpu_time()];
    let before = look();
    std::thread::sleep(WATCH);
    let after = look();
    let rate = |index: usize| (after[index] - before[index]) / WATCH.as_secs_f64();
    [rate(0), rate(1), rate(2), resident, private]
}

/// From running the program until a full screen of text shows, in milliseconds.
fn start(program: Program, spec: Spec) -> f64 {
    let once = |_| millis(Subject::with_text(program, spec.clone()).started.elapsed());
    median(&[(); 5].map(once))
}

pub fn measure(report: &mut Report) {
    let rest = at_once(PROGRAMS, at_rest);
    let starts = [subject::instant, subject::common]
        .map(|spec| PROGRAMS.map(|program| start(program, spec())));
    let labels = [
        "Idle wake-ups a second",
        "Idle bytes a second",
        "Idle processor time, µs a second",
        "Resident memory, MB",
        "Of that, data of its own",
    ];
    let line = |(index, label)| row(label, rest.iter().map(|rest: &[f64; 5]| figure(rest[index])));
    let mut rows: Vec<_> = labels.into_iter().enumerate().map(line).collect();
    rows.push(row("Start to first text, ms", starts[0].map(figure)));
    rows.push(row("The same at 19200 baud, answers after 25 ms", starts[1].map(figure)));
    report.table(row("", PROGRAMS.map(Program::name)), rows);

    let [wake_ups, bytes, _, memory, _] = rest[0];
    let result = format!("{} and {}", figure(wake_ups), figure(bytes));
    let target = "Idle, with a reader blocked: no wake-ups and no bytes";
    report.target(target, result, wake_ups + bytes == 0.0);
    report.target("Resident memory: at most 4 MB", format!("{memory:.2} MB"), memory <= 4.0);
    let ratio = memory / rest[1][3];
    report.target("The same: at most 1.5 times LCDd's", format!("{ratio:.2} times"), ratio <= 1.5);
    let targets = ["Start: no slower than LCDd", "The same at 19200 baud, answers after 25 ms"];
    for (target, [ours, lcdd, ..]) in targets.into_iter().zip(starts) {
        report.target(target, format!("{:.2} of its time", ours / lcdd), ours <= lcdd);
    }
}
