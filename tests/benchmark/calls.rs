//! What `> text` costs its caller, beside the least that FUSE can cost.

use std::fs;
use std::path::Path;
use std::time::Instant;

use crate::floor::Floor;
use crate::process::Process;
use crate::report::{Report, figure, row};
use crate::subject::{self, Program, Subject};
use crate::{median, millis};
use support::workloads::{self, churn};

const ROUNDS: usize = 40;
const CALLS: usize = 1000;

/// The caller's time and the server's processor time for one call, in microseconds.
fn round(file: &Path, server: &Process, texts: &[String]) -> [f64; 2] {
    let (cpu, start) = (server.cpu_time(), Instant::now());
    texts.iter().for_each(|text| fs::write(file, text).unwrap());
    [millis(start.elapsed()) * 1e3, server.cpu_time() - cpu].map(|sum| sum / texts.len() as f64)
}

pub fn measure(report: &mut Report) {
    let (floor, lcdfs) = (Floor::start(), Subject::with_text(Program::Lcdfs, subject::common()));
    let texts: Vec<String> = (1..=CALLS).map(|n| workloads::text(&churn(n, 20, 4))).collect();
    // They take turns, so that both meet the same weather.
    let both = |_| {
        let ours = round(&lcdfs.path("text"), &lcdfs.process, &texts);
        lcdfs.expect(&churn(CALLS, 20, 4));
        [ours, round(&floor.file(), &floor.process, &texts)]
    };
    let rounds: Vec<[[f64; 2]; 2]> = (0..ROUNDS).map(both).collect();
    let [wall, cpu] = [0, 1].map(|what| {
        let [ours, least] = [0, 1]
            .map(|who| median(&rounds.iter().map(|round| round[who][what]).collect::<Vec<_>>()));
        [ours, least, ours / least]
    });
    report.table(
        row("Microseconds", ["lcdfs", "Empty file system", "Ratio"].map(String::from)),
        vec![
            row("Open, write a frame and close", wall.map(figure)),
            row("The server's processor time for that", cpu.map(figure)),
        ],
    );
}
