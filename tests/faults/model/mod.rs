//! Random operations on all files, against a plain model of what the files should read and the
//! glass should show. The model shares nothing with the product but the font's pictures.

mod check;
mod device;
mod grid;
mod handles;
mod keys;
mod ops;
mod overlap;
mod screens;

use std::collections::BTreeMap;
use std::time::{Duration, Instant};

use proptest::collection::vec;
use proptest::prelude::*;
use proptest::test_runner::{RngSeed, TestRunner};
use support::sim::{Glass, Interpretation, Memory, Spec};
use support::{Bench, Cable, HandleId};

use crate::{mount, ms, scaled, spec};
use grid::Grid;
use ops::{File, HandleOp, Op};

const REFRESH: Duration = Duration::from_secs(20);

/// The product, and beside it what the model says of it.
struct World {
    lcd: Bench,
    is_away: bool,

    screens: [Option<screens::Screen>; 3],
    kept: [Option<screens::Kept>; 2],
    handles: [Option<handles::Handle>; 3],
    /// When each part of a file was last written, as a serial number.
    written: BTreeMap<handles::Part, u64>,
    /// Rises with each operation, and so orders them.
    serial: u64,
    alert: Grid,
    alert_written: Instant,
    alert_time: u64,
    alert_awaits_key: bool,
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
    names: BTreeMap<u8, String>,
    keys_were_read: bool,
    /// When the mount, a save or a query last ended.
    job_ended: Instant,
    /// A power cut has taken the answers to the last polls of a job.
    has_lost_polls: bool,
}

fn seconds(count: u64) -> Duration {
    Duration::from_secs(count)
}

impl World {
    fn new(spec: Spec, was_left_dark: bool) -> World {
        let mut cable = Cable::new(spec.clone());
        let was_left_dark = was_left_dark && spec.glass == Glass::Lcd;
        if was_left_dark {
            // An earlier program has set the brightness to 0.
            cable.display.inject(cable.now, b"\xfe\x99\x00");
        }
        cable.display.attach_probe(device::PROBE, 21.5);
        let lcd = mount(cable, REFRESH);
        let (grid, now) = (Grid::new(spec.columns, spec.rows), lcd.now());
        World {
            is_away: false,
            screens: [Some(screens::Screen::new(grid.clone(), 0, now)), None, None],
            kept: Default::default(),
            handles: Default::default(),
            written: BTreeMap::new(),
            serial: 0,
            alert: grid.paged(),
            alert_written: now,
            alert_time: 5,
            alert_awaits_key: false,
            pictures: BTreeMap::new(),
            bank: None,
            values: BTreeMap::new(),
            light: device::Light::new(now, if was_left_dark { 0 } else { 255 }),
            outputs: vec![device::Output::Off; spec.outputs],
            pins_are_outputs: None,
            clicks: 0,
            saves: 0,
            memory: lcd.display().memory().clone(),
            keys: Vec::new(),
            readers: Default::default(),
            names: BTreeMap::new(),
            keys_were_read: false,
            job_ended: now,
            has_lost_polls: false,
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
        self.serial += 1;
        match op {
            Op::Handle(slot, op) => self.apply_to_handle(*slot, *op),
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

/// Tries `cases` cases from one seed, and shrinks one that fails.
fn run_seeded<S: Strategy>(seed: u64, cases: u32, strategy: &S, test: impl Fn(S::Value)) {
    let series: u64 = std::env::var("LCDFS_SEED").map_or(0, |seed| seed.parse().unwrap());
    let mut runner = TestRunner::new(ProptestConfig {
        cases,
        rng_seed: RngSeed::Fixed((series << 16) + seed),
        failure_persistence: None,
        max_shrink_time: 4_000,
        max_shrink_iters: 10_000,
        ..ProptestConfig::default()
    });
    let result = runner.run(strategy, |case| {
        test(case);
        Ok(())
    });
    result.unwrap_or_else(|failure| panic!("seed {seed}: {failure:?}"));
}

/// The same under each interpretation of the manuals.
fn for_each_case<S: Strategy>(model: &str, cases: u32, strategy: S, test: impl Fn(Spec, S::Value)) {
    for (seed, interpretation) in (u64::from(spec(model).id) * 8..).zip(Interpretation::all()) {
        eprintln!("{model}, {interpretation:?}");
        run_seeded(seed, cases, &strategy, |case| {
            test(Spec { interpretation, ..spec(model) }, case)
        });
    }
}

/// After each operation that has `true` beside it, all is compared with the model.
fn play(spec: Spec, was_left_dark: bool, ops: &[(Op, bool)]) {
    let mut world = World::new(spec, was_left_dark);
    for (op, looks) in ops {
        world.apply(op);
        if *looks {
            world.check();
        }
    }
    world.apply(&Op::Replug { lost_power: false });
    (0..3).for_each(|slot| world.apply(&Op::Handle(slot, HandleOp::Close)));
    (0..3).for_each(|reader| world.apply(&Op::ReadKeys(reader)));
    world.check();
}

fn agrees_with_the_model(model: &str) {
    // Without a look at the glass, the next operation meets a wire that is still busy.
    let runs = (any::<bool>(), vec((ops::op(), proptest::bool::weighted(0.4)), 0..160));
    for_each_case(model, scaled(2, 400), runs, |spec, (is_dark, ops)| play(spec, is_dark, &ops));
}

fn handles_agree_with_the_model(file: File) {
    let looks = |op: Op| {
        let may_close = matches!(op, Op::Handle(_, HandleOp::Close | HandleOp::Open { .. }));
        (op, may_close)
    };
    let runs = vec(ops::op_on(file).prop_map(looks), 0..40);
    for_each_case("VK204-25", scaled(1, 200), runs, |spec, ops| play(spec, false, &ops));
}

#[test]
fn several_handles_on_a_row_or_its_text_undo_no_later_write() {
    handles_agree_with_the_model(File::Row(0, 0));
    handles_agree_with_the_model(File::Row(1, 1));
}

#[test]
fn several_handles_on_a_picture_undo_no_later_write() {
    handles_agree_with_the_model(File::Picture(0));
    handles_agree_with_the_model(File::Picture(2));
}

#[test]
fn several_handles_on_the_map_of_keys_undo_no_later_write() {
    handles_agree_with_the_model(File::Map);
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

#[test]
fn a_key_between_a_query_and_an_unplug_is_kept() {
    let reader = Op::Screen(0, ops::ScreenOp::OpenKeys(0));
    let ops = [Op::Raw, reader, Op::Temperature, Op::Tap(b'K'), Op::Unplug];
    play(spec("VK204-25"), false, &ops.map(|op| (op, false)));
}

#[test]
fn a_line_that_is_unfinished_when_its_screen_expires_shows_at_its_close() {
    let write = |choice, ends_line| Op::Handle(0, HandleOp::Write { choice, ends_line });
    let open = Op::Handle(0, HandleOp::Open { file: File::Row(0, 1), appends: true });
    let expire = Op::Screen(0, ops::ScreenOp::Expire(3));
    let ops = [open, expire, write(2, true), write(1, false), Op::Pass(4000)];
    play(spec("VK202-25"), false, &ops.map(|op| (op, true)));
}

#[test]
fn a_key_that_follows_another_closely_is_not_as_old_as_the_last_job() {
    let alert = Op::Alert("in the way".chars().map(grid::Token::Char).collect());
    let [first, second] = [b'F', b'K'].map(Op::Tap);
    let ops = [alert, Op::SaveWrap(false), first, Op::AlertTime(0), second];
    play(spec("VK204-25"), false, &ops.map(|op| (op, true)));
}

#[test]
fn a_key_soon_after_a_job_belongs_to_the_screen_that_has_come_on_since() {
    use ops::ScreenOp::{Make, OpenKeys, Priority, Row};
    let behind = [Make, Priority(1), Row(0, "behind".to_owned()), OpenKeys(0)];
    let then = [Op::Screen(0, Row(0, "in front".to_owned())), Op::SaveAddress(9), Op::Tap(b'K')];
    let ops = [&behind.map(|op| (Op::Screen(1, op), true))[..], &then.map(|op| (op, false))];
    play(spec("LK162-12"), false, &ops.concat());

    let [row, reader, hide] =
        [Row(0, "a".to_owned()), OpenKeys(0), Priority(0)].map(|op| Op::Screen(2, op));
    let ops = [row, Op::Baud(9600), Op::Temperature, reader, hide, Op::Tap(b'A')];
    play(spec("VK204-25"), false, &ops.map(|op| (op, false)));
}

#[test]
fn a_key_ends_an_alert_that_has_only_just_begun_to_wait_for_one() {
    let alert = || Op::Alert(vec![grid::Token::Char('V')]);
    let pressed = [(alert(), true), (Op::AlertTime(0), false), (Op::Press(b'A'), true)];
    play(spec("VK202-25"), false, &pressed);
    let lost_polls = [Op::Temperature, Op::PowerCycle, Op::SaveAddress(8)];
    let ops = lost_polls.into_iter().chain([alert(), Op::AlertTime(0), Op::Tap(b'D')]);
    play(spec("VK204-25"), false, &Vec::from_iter(ops.map(|op| (op, false))));
}
