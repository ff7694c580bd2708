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

fn memory(program: Program) -> f64 {
    median(&[(); 3].map(|()| resting(program).process.private_memory()))
}

/// Wake-ups, bytes and processor time for each second.
fn at_rest(subject: Subject) -> [f64; 3] {
    let look = || [subject.process.wake_ups(), subject.bytes(), subject.process.cpu_time()];
    let before = look();
    std::thread::sleep(WATCH);
    let after = look();
    std::array::from_fn(|index| (after[index] - before[index]) / WATCH.as_secs_f64())
}

/// From running the program until a full screen of text shows, in milliseconds.
fn start(program: Program, spec: Spec) -> f64 {
    let once = |_| millis(Subject::with_text(program, spec.clone()).started.elapsed());
    median(&[(); 5].map(once))
}

pub fn measure(report: &mut Report) {
    let memories = at_once(PROGRAMS, memory);
    // All start before any is watched. A new child closes its copy of the reader, which wakes lcdfs.
    let rest = at_once(at_once(PROGRAMS, resting), at_rest);
    let starts = [subject::instant, subject::common]
        .map(|spec| PROGRAMS.map(|program| start(program, spec())));
    let labels =
        ["Idle wake-ups a second", "Idle bytes a second", "Idle processor time, µs a second"];
    let line = |(index, label)| row(label, rest.iter().map(|rest: &[f64; 3]| figure(rest[index])));
    let mut rows: Vec<_> = labels.into_iter().enumerate().map(line).collect();
    rows.push(row("Private memory, MB", memories.into_iter().map(figure)));
    rows.push(row("Start to first text, ms", starts[0].map(figure)));
    rows.push(row("The same at 19200 baud, answers after 25 ms", starts[1].map(figure)));
    report.table(row("", PROGRAMS.map(Program::name)), rows);
}
