//! Random operations on all files, against a plain model of what the files should read and the
//! glass should show. The model shares nothing with the product but the font's pictures.

mod check;
mod device;
mod grid;
mod keys;
mod ops;
mod screens;

use std::collections::BTreeMap;
use std::time::{Duration, Instant};

use lcdfs::bench::sim::{Memory, Reading, Spec};
use lcdfs::bench::{Bench, Cable, HandleId};
use proptest::collection::vec;
use proptest::prelude::*;
use proptest::test_runner::{RngSeed, TestRunner};

use crate::{mount, ms, scaled, spec};
use grid::Grid;
use ops::Op;

const REFRESH: Duration = Duration::from_secs(20);

/// The product, and beside it what the model says of it.
struct World {
    lcd: Bench,
    is_away: bool,

    screens: [Option<screens::Screen>; 3],
    kept: [Option<screens::Kept>; 2],
    /// Orders the making of screens, and their becoming `input`.
    serial: u64,
    alert: Grid,
    alert_written: Instant,
    alert_time: u64,
    pictures: BTreeMap<char, [u8; 8]>,
    bank: Option<usize>,

    /// The files that read back a value, and those values.
    values: BTreeMap<&'static str, String>,
    light: device::Light,
    outputs: Vec<device::Output>,
    pins_are_outputs: Option<bool>,
    /// The most output changes and saves that the display may have counted.
    clicks: u64,
    saves: u64,
    memory: Memory,

    keys: Vec<keys::Key>,
    readers: [Option<keys::Reader>; 3],
    named_key: Option<u8>,
    keys_were_read: bool,
}

fn seconds(count: u64) -> Duration {
    Duration::from_secs(count)
}

impl World {
    fn new(spec: Spec) -> World {
        let mut cable = Cable::new(spec.clone());
        cable.display.attach_probe(device::PROBE, 21.5);
        let lcd = mount(cable, REFRESH);
        let (grid, now) = (Grid::new(spec.columns, spec.rows), lcd.now());
        World {
            is_away: false,
            screens: [Some(screens::Screen::new(grid.clone(), 0, now)), None, None],
            kept: Default::default(),
            serial: 0,
            alert: grid,
            alert_written: now,
            alert_time: 5,
            pictures: BTreeMap::new(),
            bank: None,
            values: BTreeMap::new(),
            light: device::Light::new(now),
            outputs: vec![device::Output::Off; spec.outputs],
            pins_are_outputs: None,
            clicks: 0,
            saves: 0,
            memory: lcd.display().memory().clone(),
            keys: Vec::new(),
            readers: Default::default(),
            named_key: None,
            keys_were_read: false,
            lcd,
        }
    }

    /// Lets time pass, for the product and for the model's timers.
    fn pass(&mut self, time: Duration) {
        self.lcd.pass(time);
        self.age_screens();
        self.age_device();
    }

    #[track_caller]
    fn write(&mut self, file: &str, value: impl AsRef<[u8]>, expected: Result<(), i32>) -> bool {
        assert_eq!(self.lcd.try_write(file, value), expected, "{file}: {}", self.lcd.last_error());
        expected.is_ok()
    }

    fn close(&mut self, id: Option<HandleId>) {
        id.into_iter().for_each(|id| self.lcd.close(id));
    }

    fn apply(&mut self, op: &Op) {
        match op {
            Op::Screen(index, op) => self.apply_to_screen(*index, op),
            Op::Pass(time) => self.pass(ms(*time)),
            Op::BadValue(file) => drop(self.write(file, "nonsense 1\n", Err(libc::EINVAL))),
            Op::Look(file) => assert!(self.lcd.try_read(file).is_ok()),
            // Each of these passes over the operations of the others.
            _ => {
                self.apply_to_stage(op);
                self.apply_to_device(op);
                self.apply_to_keys(op);
            }
        }
        self.pass(Duration::ZERO);
    }
}

fn agrees_with_the_model(model: &str) {
    let series: u64 = std::env::var("LCDFS_SEED").map_or(0, |seed| seed.parse().unwrap());
    for (seed, reading) in (series << 16..).zip(Reading::all()) {
        let mut runner = TestRunner::new(ProptestConfig {
            cases: scaled(2, 400),
            rng_seed: RngSeed::Fixed(seed + u64::from(spec(model).id) * 8),
            failure_persistence: None,
            max_shrink_time: 20_000,
            ..ProptestConfig::default()
        });
        // Without a look at the glass, the next operation meets a wire that is still busy.
        let run = vec((ops::op(), proptest::bool::weighted(0.4)), 0..160);
        let result = runner.run(&run, |ops| {
            let mut world = World::new(Spec { reading, ..spec(model) });
            for (op, looks) in &ops {
                world.apply(op);
                if *looks {
                    world.check();
                }
            }
            world.apply(&Op::Replug { lost_power: false });
            (0..3).for_each(|reader| world.apply(&Op::ReadKeys(reader)));
            world.check();
            Ok(())
        });
        result.unwrap_or_else(|failure| panic!("{reading:?}: {failure:?}"));
    }
}

#[test]
fn an_lk162_12_agrees_with_the_model() {
    agrees_with_the_model("LK162-12");
}

#[test]
fn a_vk202_25_agrees_with_the_model() {
    agrees_with_the_model("VK202-25");
}

#[test]
fn a_vk204_25_agrees_with_the_model() {
    agrees_with_the_model("VK204-25");
}
