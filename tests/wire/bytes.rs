//! What a frame costs.

use std::time::Duration;

use support::sim::{Interpretation, Spec};
use support::{Bench, Hints};

use crate::kinds::{self, Maker};
use crate::{least, mean, pictures, play, shown, write_whole};
use support::workloads::{self, Frame, SUM_TARGET, Workload, near};

/// The most characters that a clear may blank although they were to stay.
const MOST_KEPT: usize = 4;

fn named(name: &str) -> Workload {
    workloads::ALL.into_iter().find(|workload| workload.name == name).unwrap()
}

fn bytes(model: &str, frames: &[Frame]) -> u64 {
    play(&mut Bench::new(model), frames, write_whole)
}

/// As bash's `printf` does it.
fn write_by_lines(bench: &mut Bench, frame: &Frame) {
    const BETWEEN_CALLS: Duration = Duration::from_micros(300);
    let id = bench.open("text", libc::O_WRONLY | libc::O_TRUNC).unwrap();
    let mut offset = 0;
    for row in frame {
        bench.pass(BETWEEN_CALLS);
        bench.write_at(id, offset, format!("{row}\n")).unwrap();
        offset += row.len() as u64 + 1;
    }
    bench.pass(BETWEEN_CALLS);
    bench.close(id);
}

#[test]
fn each_workload_takes_exactly_these_bytes_and_meets_its_target() {
    let totals = workloads::ALL.map(|workload| bytes("VK204-25", &workload.frames()));
    assert_eq!(totals, [615, 4243, 3361, 2814, 2489, 8591, 2228, 6518]);
    let mut sum = 0.0;
    for (workload, total) in workloads::ALL.iter().zip(totals) {
        let mean = mean(total, &workload.frames());
        assert!(mean <= workload.target(), "{} takes {mean}", workload.name);
        sum += mean;
    }
    assert!(sum <= SUM_TARGET, "the sum is {sum}");
}

#[test]
fn without_hardware_scroll_each_workload_is_near_the_shortest_path() {
    for workload in workloads::ALL {
        let frames = workload.frames();
        let least = mean(least::bytes(&frames, usize::MAX), &frames);
        let stated = if workload.name == "logtail" { 64.4 } else { workload.least_known };
        assert!((least - stated).abs() < 0.1, "{}: the least is {least}", workload.name);
        let ours = mean(bytes("LK204-25", &frames), &frames);
        assert!(ours <= near(least), "{} takes {ours}, against {least}", workload.name);
    }
}

#[test]
fn other_workloads_of_the_same_kinds_are_near_the_shortest_path_at_every_size() {
    let mut misses = Vec::new();
    for model in ["LK162-12", "VK202-25", "VK204-25", "LK404-25"] {
        let spec = Spec::named(model).unwrap();
        for (seed, (kind, make)) in (0..).zip(kinds::ALL.iter().cycle().take(2 * 8)) {
            let frames = make(&mut Maker::new(seed, spec.columns, spec.rows));
            let (ours, least) = (bytes(model, &frames), least::bytes(&frames, MOST_KEPT));
            let (ours, least) = (mean(ours, &frames), mean(least, &frames));
            let scrolls = (model, *kind) == ("VK204-25", "logtail");
            if ours > if scrolls { named(kind).target() } else { near(least) } {
                misses.push(format!("{model} {kind} {seed}: {ours:.2} against {least:.2}"));
            }
        }
    }
    assert!(misses.is_empty(), "{misses:#?}");
}

#[test]
fn the_same_frame_again_takes_no_byte() {
    for workload in workloads::ALL {
        let mut bench = Bench::new("VK204-25");
        for frame in workload.frames().into_iter().take(10) {
            let twice = [frame.clone(), frame];
            assert_eq!(play(&mut bench, &twice, write_whole), 0, "{}", workload.name);
            assert_eq!(play(&mut bench, &twice, write_by_lines), 0, "{}", workload.name);
        }
    }
}

#[test]
fn a_frame_written_a_line_at_a_time_takes_the_same_bytes() {
    for workload in workloads::ALL {
        let frames = workload.frames();
        let by_lines = play(&mut Bench::new("VK204-25"), &frames, write_by_lines);
        assert_eq!(by_lines, bytes("VK204-25", &frames), "{}", workload.name);
    }
}

#[test]
fn hardware_scroll_is_right_under_every_reading_of_the_manual() {
    // Among other frames, so that autoscroll must also go off again.
    let log = named("logtail").frames();
    let others = [named("pages").frames(), named("menu").frames(), named("spectrum").frames()];
    let mixed = others.iter().flat_map(|other| [&log[..12], &other[..12]]).flatten();
    let frames: Vec<Frame> = mixed.cloned().collect();
    for interpretation in Interpretation::all() {
        let spec = Spec { interpretation, ..Spec::named("VK204-25").unwrap() };
        let mut bench = Bench::with(spec, &Hints::default());
        play(&mut bench, &frames, write_whole);
        assert!(bench.display().counters().scrolls >= 33, "{interpretation:?}");
    }
}

#[test]
fn a_log_that_is_appended_to_scrolls_as_cheaply_as_whole_frames() {
    let frames = named("logtail").frames();
    let mut bench = Bench::new("VK204-25");
    frames[0][..3].iter().for_each(|row| bench.append("text", format!("{}\n", row.trim_end())));
    let append = |bench: &mut Bench, frame: &Frame| {
        bench.append("text", format!("{}\n", frame[3].trim_end()));
    };
    assert_eq!(play(&mut bench, &frames, append), bytes("VK204-25", &frames));
}

#[test]
fn a_log_line_that_fills_its_row_takes_29_bytes() {
    // Autoscroll goes off for the last cell, and on again.
    let log: Frame = (0..20).map(|n| workloads::churn(n, 20, 1).concat()).collect();
    let frames: Vec<Frame> = log.windows(4).map(<[String]>::to_vec).collect();
    assert_eq!(bytes("VK204-25", &frames), 29 * 16);
}

#[test]
fn a_clear_never_blanks_more_than_four_characters_that_were_to_stay() {
    let mut clears = 0;
    for workload in workloads::ALL {
        let mut bench = Bench::new("LK204-25");
        for frame in workload.frames() {
            let (old, before) = (shown(&bench), bench.display().counters().clears);
            write_whole(&mut bench, &frame);
            bench.settle();
            if bench.display().counters().clears > before {
                let kept = least::kept(&old, &pictures(&frame));
                assert!(kept <= MOST_KEPT, "{kept} characters flickered before {frame:?}");
                clears += 1;
            }
        }
    }
    assert!(clears > 0, "no workload was worth a clear");
}

#[test]
fn a_small_change_never_clears() {
    let mut bench = Bench::new("VK204-25");
    bench.write("text", "100%\n");
    bench.settle();
    let before = bench.display().counters().clears;
    bench.write("text", "9%\n");
    assert_eq!(bench.glass()[0].trim_end(), "9%");
    assert_eq!(bench.display().counters().clears, before);
}

#[test]
fn a_bar_piece_is_sent_to_its_slot_only_once() {
    for (name, pieces) in [("bars", 5), ("spectrum", 8)] {
        let mut bench = Bench::new("VK204-25");
        bench.cable.display.record();
        play(&mut bench, &named(name).frames(), write_whole);
        let log = bench.cable.display.take_log();
        assert_eq!(log.iter().filter(|entry| entry.bytes.starts_with(b"\xfeN")).count(), pieces);
    }
}
