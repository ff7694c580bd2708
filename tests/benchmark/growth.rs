//! How the cost of lcdfs grows with its work.

use std::fs::{self, File};
use std::io::Write;

use support::sim::Spec;

use crate::report::{Report, figure, row};
use crate::subject::{self, Program, Subject};
use crate::{at_once, median};
use support::workloads::{self, churn};

/// Processor time in microseconds, and private memory in megabytes.
type Cost = [f64; 2];

fn cost(spec: Spec, work: impl FnOnce(&mut Subject)) -> Cost {
    let mut subject = Subject::with_text(Program::Lcdfs, spec);
    let before = subject.process.cpu_time();
    work(&mut subject);
    [subject.process.cpu_time() - before, subject.process.private_memory()]
}

/// Each writes 300 frames, and all of them the same frame last.
fn writers(count: usize) -> Cost {
    cost(subject::common(), |subject| {
        let (text, frame) = (subject.path("text"), |n| workloads::text(&churn(n, 20, 4)));
        at_once(0..count, |_| (1..=300).for_each(|n| fs::write(&text, frame(n)).unwrap()));
        subject.expect(&churn(300, 20, 4));
    })
}

/// Each gets every one of 100 keys.
fn readers(count: usize) -> Cost {
    cost(subject::instant(), |subject| {
        (0..count).for_each(|_| subject.add_reader());
        for _ in 0..100 {
            subject.tap();
            (0..count).for_each(|_| _ = subject.next_key());
        }
    })
}

/// Log lines through one open file.
fn stream(megabytes: usize) -> Cost {
    cost(subject::common(), |subject| {
        let chunk: String = (0..=120).map(|n| workloads::text(&churn(n, 20, 4))).collect();
        let mut file = File::options().append(true).open(subject.path("text")).unwrap();
        for _ in 0..megabytes * 1_000_000 / chunk.len() {
            file.write_all(chunk.as_bytes()).unwrap();
        }
        subject.expect(&churn(120, 20, 4));
    })
}

/// Twenty frames that change every cell, each awaited.
fn repaint(spec: Spec) -> Cost {
    let (columns, rows) = (spec.columns, spec.rows);
    cost(spec, |subject| (1..=20).for_each(|n| subject.show(&churn(n, columns, rows))))
}

fn columns(count: usize) -> Cost {
    repaint(Spec::named(if count == 40 { "LK404-25" } else { "LK204-25" }).unwrap())
}

fn displays(count: usize) -> Cost {
    let costs = at_once(0..count, |_| repaint(subject::common()));
    [0, 1].map(|what| costs.iter().map(|cost| cost[what]).sum())
}

pub fn measure(report: &mut Report) {
    let cases = [
        ("Writers at once", 4, 40, writers as fn(usize) -> Cost),
        ("Readers of `keys`", 20, 200, readers),
        ("Megabytes in one stream", 1, 10, stream),
        ("Columns, with 4 rows", 20, 40, columns),
        ("Displays at once", 1, 16, displays),
    ];
    let mut rows = Vec::new();
    for (label, small, large, run) in cases {
        let runs = [(); 7].map(|()| [run(small), run(large)]);
        let [time, memory] =
            [0, 1].map(|what| [0, 1].map(|size| median(&runs.map(|run| run[size][what]))));
        let (work, growth) = ((large / small) as f64, time[1] / time[0]);
        let step = |[from, to]: [f64; 2]| format!("{} → {}", figure(from), figure(to));
        let cells = [
            format!("{small} → {large}"),
            format!("× {work}"),
            step(time.map(|micros| micros / 1e3)),
            format!("× {growth:.1}"),
            step(memory),
        ];
        rows.push(row(label, cells));
    }
    let head = ["Size", "Work", "Processor time, ms", "Its growth", "Private memory, MB"];
    report.table(row("", head.map(String::from)), rows);
}
