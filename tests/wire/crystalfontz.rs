//! What a frame costs on CrystalFontz's displays, in bytes and in packets.

use std::time::{Duration, Instant};

use support::sim::Simulated;
use support::sim::crystalfontz::{Module, ModuleSpec};
use support::{Bench, Cable, Hints, model_named};

use support::workloads::{self, Workload};

fn mount(model: &str, answer_millis: u64, refresh: Duration) -> Bench<Module> {
    let (spec, now) = (ModuleSpec::named(model).unwrap(), Instant::now());
    let spec = ModuleSpec { answer_delay: Duration::from_millis(answer_millis), ..spec };
    let hints = Hints { model: model_named(spec.name), ..Hints::default() };
    let mounted = Cable::to(Box::new(Module::new(spec, now)), now).mount(&hints, refresh);
    let mut lcd = mounted.unwrap_or_else(|failure| panic!("{}", failure.0));
    lcd.settle();
    lcd
}

/// The bytes and the packets of `work`.
fn cost(lcd: &mut Bench<Module>, work: impl FnOnce(&mut Bench<Module>)) -> (u64, usize) {
    let before = lcd.display().counters().bytes;
    lcd.cable.display.commands = Some(Vec::new());
    work(lcd);
    lcd.settle();
    assert_eq!(lcd.display().overlaps, 0, "packets in flight together");
    (lcd.display().counters().bytes - before, lcd.cable.display.commands.take().unwrap().len())
}

/// Of the 119 frames after the first.
fn play(answer_millis: u64, workload: &Workload) -> (u64, usize) {
    let (mut lcd, frames) = (mount("CFA635", answer_millis, Duration::ZERO), workload.frames());
    let show = |lcd: &mut Bench<Module>, frame| {
        lcd.try_write("text", workloads::text(frame)).unwrap();
        assert_eq!(lcd.glass(), workloads::in_six_pixels(frame));
    };
    show(&mut lcd, &frames[0]);
    cost(&mut lcd, |lcd| frames[1..].iter().for_each(|frame| show(lcd, frame)))
}

fn mean(costs: &[(u64, usize)]) -> f64 {
    costs.iter().map(|cost| cost.0).sum::<u64>() as f64 / 119.0
}

#[test]
fn each_workload_takes_exactly_these_bytes_and_packets() {
    let costs = workloads::ALL.each_ref().map(|workload| play(1, workload));
    assert_eq!(costs.map(|cost| cost.0), [853, 6349, 4231, 3074, 8696, 11103, 3161, 8351]);
    assert_eq!(costs.map(|cost| cost.1), [119, 468, 324, 119, 466, 496, 410, 461]);
    assert!(mean(&costs[..6]) <= 280.4 * 1.05, "the text takes {}", mean(&costs[..6]));
}

#[test]
fn slow_answers_trade_bytes_for_packets() {
    let dashboard = &workloads::ALL[1];
    assert_eq!(
        [0, 16].map(|answer_millis| play(answer_millis, dashboard)),
        [(5898, 567), (6349, 468)]
    );
}

#[test]
fn old_firmware_gets_only_the_rows_that_have_changed() {
    let mut lcd = mount("CFA633:old", 1, Duration::ZERO);
    cost(&mut lcd, |lcd| lcd.write("text", "first\nsecond"));
    assert_eq!(cost(&mut lcd, |lcd| lcd.write("text", "first\nthird")), (20, 1));
}

#[test]
fn an_idle_display_is_sent_nothing_but_the_refresh() {
    let mut lcd = mount("CFA635", 1, Duration::from_secs(60));
    cost(&mut lcd, |lcd| lcd.write("text", "the same"));
    assert_eq!(cost(&mut lcd, |lcd| lcd.write("text", "the same")), (0, 0));
    let turns = lcd.turns;
    assert_eq!(
        (cost(&mut lcd, |lcd| lcd.pass(Duration::from_secs(59))), lcd.turns),
        ((0, 0), turns)
    );
    // The masks of keys and of thermometers, the cursor's style, and four rows.
    assert_eq!(cost(&mut lcd, |lcd| lcd.pass(Duration::from_secs(2))), (6 + 8 + 5 + 4 * 26, 7));
}
