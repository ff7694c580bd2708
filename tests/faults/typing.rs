//! Someone types all through an exchange with the display.

use std::time::Duration;

use support::sim::Spec;
use support::{Bench, Cable};

use crate::jobs::{JOBS, Job, prepared};
use crate::{MODELS, mount, ms, open_keys, reconnect, scaled, spec, time_until, top_row};

/// Every keypad has these.
const KEYS: &[u8] = b"AFKPBGLQCHMR";

#[derive(Clone, Copy, Debug)]
struct Rhythm {
    /// When the first key falls. With `None`, just as the display starts to hold its keys.
    first: Option<Duration>,
    interval: Duration,
}

impl Rhythm {
    fn start(self, cable: &mut Cable) {
        match self.first {
            Some(first) => cable.display.start_typing(cable.now + first, self.interval, KEYS),
            None => cable.display.start_typing_at_next_hold(self.interval, KEYS),
        }
    }
}

fn rhythms() -> Vec<Rhythm> {
    let firsts = scaled(vec![0, 1, 15, 40, 67, 80, 100], (0..130).collect());
    let firsts = [None].into_iter().chain(firsts.into_iter().map(|first| Some(ms(first))));
    firsts.flat_map(|first| [333, 125].map(|gap| Rhythm { first, interval: ms(gap) })).collect()
}

/// Gives what was typed, once the last key has had time to arrive.
fn stop_typing(lcd: &mut Bench) -> String {
    let typed = lcd.cable.display.stop_typing(lcd.cable.now);
    lcd.pass(ms(3000));
    String::from_utf8(typed).unwrap()
}

#[test]
fn typing_neither_fails_a_job_nor_stretches_a_pulse() {
    // The LK162-12 has either keys or outputs.
    for (model, job) in JOBS.into_iter().filter(|(model, _)| *model != "LK162-12") {
        for rhythm in rhythms() {
            let what = format!("{model}, {job:?}, {rhythm:?}");
            let mut lcd = prepared(spec(model));
            lcd.write("gpo/1", "500ms");
            time_until(&mut lcd, |display| display.state().outputs[0]);
            let start = lcd.now();
            rhythm.start(&mut lcd.cable);
            assert_eq!(job.run(&mut lcd, &what), Ok(()), "{what}");
            time_until(&mut lcd, |display| !display.state().outputs[0]);
            assert!(lcd.now() - start < ms(2000), "{what}: {:?}", lcd.now() - start);
        }
    }
}

#[test]
fn every_key_typed_during_a_job_arrives_once_and_in_order() {
    for (model, job) in JOBS {
        for rhythm in rhythms() {
            let what = format!("{model}, {job:?}, {rhythm:?}");
            let mut lcd = prepared(spec(model));
            let keys = open_keys(&mut lcd);
            rhythm.start(&mut lcd.cable);
            assert_eq!(job.run(&mut lcd, &what), Ok(()), "{what}");
            lcd.pass(ms(2000));
            let typed = stop_typing(&mut lcd);
            assert_eq!(lcd.lines(keys).concat(), typed, "{what}");
        }
    }
}

#[test]
fn no_key_is_lost_over_many_jobs_however_the_display_answers() {
    for delay in scaled(vec![0, 25, 100], (0..=100).step_by(5).collect()) {
        for (no_more_bit, polls_only_when_holding) in [(false, false), (true, false), (false, true)]
        {
            let what = format!("{delay} ms, {no_more_bit}, {polls_only_when_holding}");
            let mut spec = spec("VK204-25");
            spec.timing.answer_delay = ms(delay);
            spec.quirks.no_more_bit = no_more_bit;
            spec.quirks.polls_only_when_holding = polls_only_when_holding;
            let mut lcd = prepared(spec);
            let keys = open_keys(&mut lcd);
            Rhythm { first: None, interval: ms(211) }.start(&mut lcd.cable);
            for round in 0..10 {
                assert_eq!(Job::ListProbes.run(&mut lcd, &what), Ok(()), "{what}");
                lcd.write("saved/brightness", ["64", "128"][round % 2]);
            }
            let typed = stop_typing(&mut lcd);
            assert_eq!(lcd.lines(keys).concat(), typed, "{what}");
        }
    }
}

#[test]
fn releases_keep_their_place_among_presses_during_a_job() {
    for rhythm in rhythms() {
        let mut lcd = prepared(spec("VK204-25"));
        let events = lcd.open("keypad/events", libc::O_RDONLY).unwrap();
        lcd.settle();
        rhythm.start(&mut lcd.cable);
        lcd.write("saved/brightness", "128");
        lcd.pass(ms(1000));
        let typed = stop_typing(&mut lcd);
        let both = |key| [format!("press {key}"), format!("release {key}")];
        assert_eq!(lcd.lines(events), Vec::from_iter(typed.chars().flat_map(both)), "{rhythm:?}");
    }
}

#[test]
fn a_timed_output_goes_off_at_an_exit_in_the_middle_of_a_save() {
    for rhythm in rhythms() {
        for exit in [20, 500] {
            let mut lcd = Bench::new("VK204-25");
            lcd.write("gpo/1", "1m");
            lcd.settle();
            rhythm.start(&mut lcd.cable);
            let file = lcd.open("saved/brightness", libc::O_WRONLY).unwrap();
            assert!(lcd.call(|core| core.write(file, 0, b"128\n")).is_ok());
            lcd.pass(ms(exit));
            lcd.call(|core| core.panel.shut_down(None));
            let time = time_until(&mut lcd, |display| !display.state().outputs[0]);
            assert!(time < ms(1500), "{rhythm:?}, {exit} ms: {time:?}");
        }
    }
}

fn time_to_return(spec: Spec, rhythm: Option<Rhythm>) -> Duration {
    let mut lcd = mount(Cable::new(spec), Duration::ZERO);
    lcd.unplug();
    lcd.cable.display.power_cycle(lcd.cable.now);
    lcd.write("text", "back");
    let start = lcd.now();
    rhythm.into_iter().for_each(|rhythm| rhythm.start(&mut lcd.cable));
    assert!(reconnect(&mut lcd), "{rhythm:?}");
    time_until(&mut lcd, |display| top_row(display) == "back");
    lcd.now() - start
}

#[test]
fn typing_does_not_delay_the_return_of_a_display() {
    for model in MODELS {
        let usual = time_to_return(spec(model), None);
        for rhythm in rhythms() {
            let time = time_to_return(spec(model), Some(rhythm));
            assert!(time < usual + ms(700), "{model}, {rhythm:?}: {time:?} against {usual:?}");
        }
    }
}

#[test]
fn typing_does_not_keep_a_display_from_being_mounted() {
    for model in MODELS {
        let firmware = Bench::new(model).read("info/firmware");
        for rhythm in rhythms() {
            let what = format!("{model}, {rhythm:?}");
            let mut cable = Cable::new(spec(model));
            let start = cable.now;
            rhythm.start(&mut cable);
            let mut lcd = mount(cable, Duration::ZERO);
            assert_eq!(lcd.read("info/model").trim(), model, "{what}");
            assert_eq!(lcd.read("info/firmware"), firmware, "{what}");
            assert!(lcd.now() - start < ms(3000), "{what}: {:?}", lcd.now() - start);
        }
    }
}

#[test]
fn a_tap_after_an_unseen_power_cut_is_one_key_and_a_held_key_still_repeats() {
    for model in MODELS {
        let mut lcd = mount(Cable::new(spec(model)), crate::REFRESH);
        let keys = open_keys(&mut lcd);
        lcd.write("keypad/repeat", "1");
        lcd.settle();
        for (cut, key) in [(true, b'A'), (false, b'F'), (true, b'K')] {
            if cut {
                lcd.cable.display.power_cycle(lcd.cable.now);
            }
            // The shortest tap that the keypad's debounce lets through.
            lcd.cable.display.press(lcd.cable.now, key);
            lcd.pass(ms(52));
            lcd.cable.display.release(lcd.cable.now, key);
            lcd.pass(ms(11_000));
            assert_eq!(lcd.lines(keys).concat().as_bytes(), [key], "{model}");
        }
        lcd.cable.display.press(lcd.cable.now, b'B');
        lcd.pass(ms(3000));
        lcd.cable.display.release(lcd.cable.now, b'B');
        lcd.pass(ms(11_000));
        let repeats = lcd.lines(keys).concat();
        assert!((8..=15).contains(&repeats.len()), "{model}: {repeats}");
        assert_eq!(repeats, "B".repeat(repeats.len()));
    }
}
