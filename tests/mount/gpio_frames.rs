//! Frames on a simulated 20×4 on GPIO lines, by RPLCD and by lcdfs. Both are timed by their pauses
//! alone, as if a call took no time.

use std::io::{Seek, Write};
use std::path::Path;
use std::process::Command;
use std::time::{Duration, Instant};

use support::sim::hd44780::Wired;
use support::sim::{self, Simulated};
use support::workloads::{self, Frame};
use support::{Cable, hints_for};

/// By how much Linux lets a sleep overshoot. RPLCD's clear needs it at the slowest oscillator. It
/// does not count towards RPLCD's time.
const TIMER_SLACK: Duration = Duration::from_micros(50);

/// The display afterwards, and the time of each frame.
pub fn with_rplcd(frames: &[Frame]) -> (Wired, Vec<Duration>) {
    let libraries = Path::new(env!("CARGO_TARGET_TMPDIR")).with_file_name("peers");
    assert!(libraries.exists(), "the Python peers are missing; scripts/test installs them");
    let mut rows = tempfile::tempfile().unwrap();
    frames.iter().flatten().for_each(|row| writeln!(rows, "{row}").unwrap());
    rows.rewind().unwrap();
    let mut python = Command::new("python3");
    python.args(["-c", include_str!("gpio_rplcd.py")]).env("PYTHONPATH", libraries);
    let output = python.stdin(rows).output().unwrap();
    assert!(output.status.success(), "{}", String::from_utf8_lossy(&output.stderr));

    let mut now = Instant::now();
    let (mut display, mut times) = (Wired::new(20, 4, now), Vec::new());
    for line in String::from_utf8(output.stdout).unwrap().lines() {
        match line.split(' ').collect::<Vec<_>>()[..] {
            ["set", line, level] => {
                display.set_lines(now, &[(line.parse().unwrap(), level == "1")])
            }
            ["sleep", nanos] => {
                let pause = Duration::from_nanos(nanos.parse().unwrap());
                now += pause + TIMER_SLACK;
                if let Some(time) = times.last_mut() {
                    *time += pause;
                }
            }
            _ => times.push(Duration::ZERO),
        }
    }
    (display, times)
}

/// The time of each frame, from its write until the glass has it.
pub fn with_lcdfs(frames: &[Frame]) -> Vec<Duration> {
    let (variant, now) = (sim::find("hd44780:gpio").unwrap(), Instant::now());
    let mounted =
        Cable::to(variant.build(now, None), now).mount(&hints_for(&variant), Duration::ZERO);
    let mut lcd = mounted.unwrap_or_else(|failure| panic!("{}", failure.0));
    let mut times = Vec::new();
    for frame in frames {
        lcd.settle();
        let start = lcd.now();
        lcd.write("text", workloads::text(frame));
        lcd.pass_until(|lcd| lcd.display().glass() == *frame);
        times.push(lcd.now() - start);
    }
    assert_eq!(lcd.display().counters().too_fast, 0);
    times
}

/// Frames in which every cell changes.
pub fn whole_frames() -> Vec<Frame> {
    ["a", "b", "c"].map(|letter| vec![letter.repeat(20); 4]).into()
}
