//! More frames than the wire can carry, and none at all.

use std::time::Duration;

use support::sim::Spec;
use support::{Bench, Hints, Outcome};

use crate::{pictures, play, shown, write_whole};
use support::workloads::{self, Dice, Frame, churn};

const SPEEDS: [u32; 9] = [1200, 2400, 4800, 9600, 19200, 28800, 38400, 57600, 115_200];
/// Home and 80 characters.
const FULL_FRAME: f64 = 82.0;

fn at_speed(model: &str, baud: u32) -> Bench {
    let spec = Spec { baud, ..Spec::named(model).unwrap() };
    Bench::with(spec, &Hints::default().with("baud", baud))
}

fn byte_time(bench: &Bench) -> Duration {
    Duration::from_secs(10) / bench.display().baud()
}

/// Writes each frame a few bytes' time after the one before.
fn flood(bench: &mut Bench, frames: &[Frame], dice: &mut Dice) {
    for frame in frames {
        bench.pass(byte_time(bench) * dice.below(40) as u32 / 10);
        write_whole(bench, frame);
    }
}

fn churning(count: usize) -> Vec<Frame> {
    (0..count).map(|n| churn(n, 20, 4)).collect()
}

/// Every workload, and frames that change every cell.
fn floods() -> impl Iterator<Item = (&'static str, Vec<Frame>)> {
    let workloads = workloads::ALL.into_iter().map(|workload| (workload.name, workload.frames()));
    workloads.chain([("churn", churning(120))])
}

#[test]
fn the_last_frame_of_a_flood_shows_within_1_3_times_a_full_frame() {
    let mut dice = Dice(1);
    for baud in [1200, 19200, 115_200] {
        for (name, frames) in floods() {
            let mut bench = at_speed("VK204-25", baud);
            // Pictures that are not in their slots yet come on top.
            play(&mut bench, &frames[..3], write_whole);
            for burst in frames.chunks(30) {
                flood(&mut bench, burst, &mut dice);
                let (written, last) = (bench.now(), pictures(&burst[29]));
                bench.pass_until(|bench| shown(bench) == last);
                let lag = (bench.now() - written).div_duration_f64(byte_time(&bench));
                assert!(lag <= 1.3 * FULL_FRAME, "{name} at {baud}: {lag} bytes late");
            }
        }
    }
}

#[test]
fn an_output_waits_behind_at_most_20_bytes_of_a_flood() {
    let mut dice = Dice(2);
    for baud in [1200, 19200, 57600, 115_200] {
        for (name, frames) in floods() {
            let mut bench = at_speed("VK204-25", baud);
            let output = bench.open("gpo/1", libc::O_WRONLY).unwrap();
            for (burst, on) in frames.chunks(15).zip([true, false].into_iter().cycle()) {
                flood(&mut bench, burst, &mut dice);
                let before = bench.display().counters().bytes;
                bench.write_at(output, 0, if on { "on\n" } else { "off\n" }).unwrap();
                bench.pass_until(|bench| bench.display().state().outputs[0] == on);
                let ahead = bench.display().counters().bytes - before - 3;
                assert!(ahead <= 20, "{name} at {baud}: behind {ahead} bytes");
            }
        }
    }
}

#[test]
fn a_flood_keeps_the_wire_full_at_every_speed_and_never_overruns_the_display() {
    let mut dice = Dice(3);
    let old = [1200, 2400, 9600, 19200].map(|baud| ("LK204-25:old", baud));
    for (model, baud) in SPEEDS.map(|baud| ("VK204-25", baud)).into_iter().chain(old) {
        let mut bench = at_speed(model, baud);
        let (start, before) = (bench.now(), bench.display().counters().bytes);
        flood(&mut bench, &churning(500), &mut dice);
        let counters = bench.display().counters();
        let busy = byte_time(&bench) * (counters.bytes - before) as u32;
        let used = busy.div_duration_f64(bench.now() - start);
        assert!(used >= 0.98, "{model} at {baud}: {used}");
        assert_eq!(counters.dropped, 0, "{model} at {baud}");
    }
}

#[test]
fn a_loop_that_wakes_late_still_keeps_the_wire_full() {
    const LATE: Duration = Duration::from_micros(900);
    for baud in SPEEDS {
        let mut bench = at_speed("VK204-25", baud);
        let (start, before) = (bench.now(), bench.display().counters().bytes);
        for frame in churning(300) {
            write_whole(&mut bench, &frame);
            bench.cable.now = bench.core.deadline().unwrap() + LATE;
            bench.pass(Duration::ZERO);
        }
        let busy = byte_time(&bench) * (bench.display().counters().bytes - before) as u32;
        let used = busy.div_duration_f64(bench.now() - start);
        assert!(used >= 0.95, "at {baud}: {used}");
    }
}

#[test]
fn a_queue_that_the_driver_cannot_see_drains_while_a_flood_goes_on() {
    let (mut bench, mut dice) = (at_speed("VK204-25", 19200), Dice(4));
    flood(&mut bench, &churning(20), &mut dice);
    // As if a write had been held up for 40 bytes' time. The command turns the cursor off.
    bench.cable.display.receive(bench.cable.now, 19200, &b"\xfeK".repeat(20));
    flood(&mut bench, &churning(1500), &mut dice);
    assert!(bench.display().backlog() <= 20, "{} bytes wait", bench.display().backlog());
}

#[test]
fn an_idle_mount_with_a_blocked_reader_neither_wakes_nor_sends() {
    let mut bench = Bench::new("VK204-25");
    write_whole(&mut bench, &churn(0, 20, 4));
    let keys = bench.open("keys", libc::O_RDONLY).unwrap();
    assert!(matches!(bench.call(|core| core.read(keys, 0, 64, false)), Ok(Outcome::Pending(_))));
    bench.pass(Duration::from_secs(1));
    let before = (bench.turns, bench.display().counters().bytes);
    bench.pass(Duration::from_secs(3600));
    assert_eq!((bench.turns, bench.display().counters().bytes), before);
}
