//! A thousand frames a second, each changing every cell.

use std::fs;
use std::time::{Duration, Instant};

use support::sim::Spec;

use crate::report::{Report, figure, row};
use crate::subject::{self, PROGRAMS, Program, Subject};
use crate::{at_once, median, millis};
use support::workloads::{Dice, churn};

const SPEEDS: [u32; 9] = [1200, 2400, 4800, 9600, 19200, 28800, 38400, 57600, 115_200];

fn flood(subject: &mut Subject, frames: usize) {
    let start = Instant::now();
    for n in 1..=frames {
        std::thread::sleep(Duration::from_millis(n as u64).saturating_sub(start.elapsed()));
        subject.write(&churn(n, 20, 4));
    }
}

/// From the start of the last write until all of its frame shows, in milliseconds.
fn last_frame(program: Program) -> f64 {
    let (mut subject, mut dice) = (Subject::with_text(program, subject::common()), Dice(7));
    let start = Instant::now();
    let lag = |round| {
        // A program that is seconds behind may still be showing the last round's.
        let last = churn(round, 20, 4).iter().map(|row| row.to_lowercase()).collect();
        std::thread::sleep(Duration::from_millis(dice.below(125) as u64));
        flood(&mut subject, 999);
        let written = Instant::now();
        subject.show(&last);
        millis(written.elapsed())
    };
    let rounds = (0..9).take_while(|_| start.elapsed() < Duration::from_secs(12));
    median(&rounds.map(lag).collect::<Vec<f64>>())
}

struct Pace {
    percent_used: f64,
    dropped: u64,
    /// The most bytes of text that came between a write to an output and its command.
    ahead_of_output: usize,
}

fn pace(baud: u32) -> Pace {
    let mut subject = Subject::with_text(Program::Lcdfs, Spec { baud, ..subject::common() });
    let look = |subject: &Subject| subject.port.with(|display, now| (now, display.counters()));
    flood(&mut subject, 50);
    let (start, before) = look(&subject);
    flood(&mut subject, 1500);
    let (end, after) = look(&subject);
    let busy = (after.bytes - before.bytes) as f64 * 10.0 / f64::from(baud);

    subject.port.with(|display, _| display.record());
    let ahead = |(value, command): (&str, &[u8])| {
        flood(&mut subject, 20);
        fs::write(subject.path("gpo/1"), value).unwrap();
        let (written, mut log) = (Instant::now(), Vec::new());
        while !log.iter().any(|entry: &support::sim::Logged| entry.bytes == command) {
            assert!(written.elapsed() < crate::process::PATIENCE, "the output never moved");
            flood(&mut subject, 5);
            log.extend(subject.port.with(|display, _| display.take_log()));
        }
        let text = log.iter().take_while(|entry| entry.bytes != command);
        text.filter(|entry| entry.at > written).map(|entry| entry.bytes.len()).sum::<usize>()
    };
    let changes = [("on\n", &b"\xfeW\x01"[..]), ("off\n", b"\xfeV\x01")];
    let ahead_of_output = changes.repeat(3).into_iter().map(ahead).max().unwrap();
    subject.show(&churn(0, 20, 4));
    let percent_used = (100.0 * busy / (end - start).as_secs_f64()).min(100.0);
    Pace { percent_used, dropped: look(&subject).1.dropped, ahead_of_output }
}

pub fn measure(report: &mut Report) {
    let mut lags = vec![last_frame(PROGRAMS[0])];
    lags.extend(at_once(PROGRAMS[1..].iter().copied(), last_frame));
    let head = row("At 19200 baud", PROGRAMS.map(Program::name));
    report
        .table(head, vec![row("Last frame to the glass, ms", lags.iter().map(|&lag| figure(lag)))]);

    let paces = SPEEDS.map(pace);
    let rows = vec![
        row("Use of the wire, %", paces.iter().map(|pace| format!("{:.1}", pace.percent_used))),
        row("Bytes that overran the display", paces.iter().map(|pace| pace.dropped.to_string())),
        row(
            "Most text ahead of an output",
            paces.iter().map(|pace| pace.ahead_of_output.to_string()),
        ),
    ];
    report.table(row("lcdfs, by baud", SPEEDS.map(|baud| baud.to_string())), rows);
}
