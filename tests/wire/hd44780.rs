//! Bus time on a 20×4 behind a PCF8574, at 100 kHz.

#[path = "../benchmark/hd44780_floor.rs"]
mod floor;

use std::time::{Duration, Instant};

use support::sim::{self, Simulated};
use support::{Bench, Cable, hints_for};

use support::workloads::{self, Frame};

const REFRESH: Duration = Duration::from_secs(3600);

fn mount(tells_speed: bool) -> Bench<dyn Simulated> {
    let (variant, now) = (sim::find("hd44780:20x4").unwrap(), Instant::now());
    let mut cable = Cable::to(variant.build(now, None), now);
    cable.tells_speed = tells_speed;
    let mounted = cable.mount(&hints_for(&variant), REFRESH);
    mounted.unwrap_or_else(|failure| panic!("{}", failure.0))
}

/// The bus time, in microseconds, of what `act` brings about.
fn cost(lcd: &mut Bench<dyn Simulated>, act: impl FnOnce(&mut Bench<dyn Simulated>)) -> u128 {
    let before = lcd.display().counters().bus_time;
    act(lcd);
    lcd.settle();
    assert_eq!(lcd.display().counters().too_fast, 0);
    (lcd.display().counters().bus_time - before).as_micros()
}

fn show(lcd: &mut Bench<dyn Simulated>, frame: &Frame) -> u128 {
    let micros = cost(lcd, |lcd| lcd.try_write("text", workloads::text(frame)).unwrap());
    for (cell, picture) in crate::pictures(frame).into_iter().enumerate() {
        assert!(lcd.display().pixels(cell % 20, cell / 20).shows(picture), "{frame:?}");
    }
    micros
}

/// The mean microseconds of each workload's frames after the first.
fn means(tells_speed: bool) -> [u128; 8] {
    workloads::ALL.map(|workload| {
        let (mut lcd, frames) = (mount(tells_speed), workload.frames());
        let costs = frames.iter().map(|frame| show(&mut lcd, frame));
        costs.skip(1).sum::<u128>() / (frames.len() as u128 - 1)
    })
}

#[test]
fn the_workloads_are_within_a_twentieth_of_the_least_where_the_bus_tells_its_speed() {
    let means = means(true);
    let least = workloads::ALL.map(|workload| floor::least_millis(&workload.frames()) * 1e3);
    assert_eq!(
        means,
        [1070, 7208, 8533, 7653, 20042, 25900, 3946, 13886],
        "the least are {least:.0?}"
    );
    assert!(means.iter().zip(least).all(|(&mean, least)| mean as f64 >= least.floor()));
    assert!(means.iter().sum::<u128>() as f64 <= least.iter().sum::<f64>() * 1.05);
}

#[test]
fn the_workloads_take_a_fifth_longer_where_it_does_not() {
    assert_eq!(means(false), [1085, 7552, 10049, 9221, 24106, 34268, 4172, 15166]);
}

#[test]
fn an_idle_display_is_sent_nothing_but_the_refresh() {
    let (mut lcd, frame) = (mount(true), workloads::churn(0, 20, 4));
    show(&mut lcd, &frame);
    assert_eq!(show(&mut lcd, &frame), 0);
    assert_eq!(cost(&mut lcd, |lcd| lcd.pass(REFRESH - Duration::from_secs(1))), 0);
    assert_eq!(cost(&mut lcd, |lcd| lcd.pass(Duration::from_secs(2))), 33_860);
}
