//! Time a frame on an HD44780 on GPIO lines, beside RPLCD.

use std::time::Duration;

use support::workloads::{self, Frame};

use crate::gpio_frames::{whole_frames, with_lcdfs, with_rplcd};
use crate::millis;
use crate::report::{Report, figure, row};

/// Of the frames after the first.
fn mean(times: &[Duration]) -> String {
    figure(millis(times[1..].iter().sum()) / (times.len() - 1) as f64)
}

fn line(name: &str, frames: &[Frame]) -> Vec<String> {
    row(name, [mean(&with_lcdfs(frames)), mean(&with_rplcd(frames).1)])
}

pub fn measure(report: &mut Report) {
    let texts = workloads::ALL[..6].iter().map(|text| line(text.name, &text.frames()));
    let head = row("Pauses a frame, ms", ["lcdfs", "RPLCD"].map(String::from));
    report.table(head, texts.chain([line("Every cell", &whole_frames())]).collect());
}
