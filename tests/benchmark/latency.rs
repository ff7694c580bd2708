//! From a write to the changed character, and from a key to its reader.

use std::time::{Duration, Instant};

use support::sim::Spec;

use crate::chart::{self, Series};
use crate::report::{Report, figure, row};
use crate::subject::{self, PROGRAMS, Program, Subject};
use crate::{at_once, millis, percentile};
use support::workloads::{Dice, churn};

const SAMPLES: usize = 200;
/// For a program that has fallen seconds behind, fewer samples must do.
const LONGEST_SERIES: Duration = Duration::from_secs(32);

/// In milliseconds. Each sample falls at a random phase of a tick of this length.
fn samples(tick_micros: usize, mut sample: impl FnMut(usize) -> Duration) -> Vec<f64> {
    let (mut dice, start) = (Dice(7), Instant::now());
    let one = |n| {
        std::thread::sleep(Duration::from_micros(5000 + dice.below(tick_micros) as u64));
        millis(sample(n))
    };
    (0..SAMPLES).take_while(|_| start.elapsed() < LONGEST_SERIES).map(one).collect()
}

fn writes(program: Program, spec: Spec) -> Vec<f64> {
    let (mut subject, mut frame) = (Subject::with_text(program, spec), churn(0, 20, 4));
    subject.port.with(|display, _| display.record());
    samples(125_000, |n| {
        // No other cell holds a small letter.
        let letter = b'a' + (n % 26) as u8;
        frame[1].replace_range(10..11, &char::from(letter).to_string());
        let written = Instant::now();
        subject.show(&frame);
        let log = subject.port.with(|display, _| display.take_log());
        log.iter().find(|entry| entry.bytes == [letter]).unwrap().at - written
    })
}

fn keys(program: Program) -> Option<Vec<f64>> {
    if matches!(program, Program::Lcd4linux(_)) {
        return None;
    }
    let subject = Subject::with_text(program, subject::instant());
    subject.add_reader();
    // LCDd looks for keys 32 times a second, whatever its tick.
    Some(samples(31_250, |_| {
        let pressed = subject.tap();
        subject.next_key() - pressed
    }))
}

/// For each program. The peers, which mostly sleep, run at the same time, and lcdfs before them.
fn of_each<R: Send>(work: impl Fn(Program) -> R + Sync) -> Vec<R> {
    let ours = work(PROGRAMS[0]);
    std::iter::once(ours).chain(at_once(PROGRAMS[1..].iter().copied(), work)).collect()
}

pub fn measure(report: &mut Report) {
    let wires = [subject::instant, subject::common];
    let writes = of_each(|program| at_once(wires, |spec| writes(program, spec())));
    let keys = of_each(keys);
    let write = |wire: usize, percent| -> Vec<f64> {
        writes.iter().map(|wires| percentile(&wires[wire], percent)).collect()
    };
    let key = |percent| -> Vec<f64> {
        keys.iter().flatten().map(|samples| percentile(samples, percent)).collect()
    };
    let lines = [
        ("Write to character, p50", write(0, 50)),
        ("Write to character, p99", write(0, 99)),
        ("The same at 19200 baud, p50", write(1, 50)),
        ("The same at 19200 baud, p99", write(1, 99)),
        ("Key to reader, p50", key(50)),
        ("Key to reader, p99", key(99)),
    ];
    let mut rows = Vec::new();
    for (label, times) in &lines {
        let ratio = times[1] / times[0];
        let time = |index| times.get(index).map_or("–".to_owned(), |&time| figure(time));
        rows.push(row(*label, (0..PROGRAMS.len()).map(time).chain([format!("{ratio:.0}")])));
    }
    let names = PROGRAMS.map(Program::name);
    report.table(row("Milliseconds", names.iter().cloned().chain(["LCDd ÷ lcdfs".into()])), rows);

    let colours = [chart::BLUE, chart::RED, chart::ORANGE, chart::GREEN, chart::PINK];
    let series = names.into_iter().zip(colours).enumerate().map(|(index, (name, colour))| Series {
        name,
        colour,
        values: lines[..2].iter().map(|line| line.1[index]).collect(),
    });
    let title = "Milliseconds from a write to the changed character (fewer is better)";
    report.chart(chart::bars(title, &["p50", "p99"], &series.collect::<Vec<_>>()));
}
