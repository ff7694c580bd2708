//! The display stalls, and then answers all that came meanwhile.

use support::Bench;

use crate::jobs::{JOBS, Job, prepared};
use crate::{expect_only_real_keys, ms, open_keys, pass_reconnecting, scaled, spec, time_until};

#[test]
fn a_save_that_takes_two_seconds_succeeds_and_makes_no_key() {
    for (model, job) in JOBS.into_iter().filter(|(_, job)| job.is_save()) {
        for stall in scaled(vec![900, 1400, 2000], (100..=2000).step_by(50).collect()) {
            let what = format!("{model}, {job:?}, {stall} ms");
            let mut lcd = prepared(spec(model));
            let keys = open_keys(&mut lcd);
            let saves = lcd.display().counters().saves;
            lcd.cable.display.stall_at_next_save(ms(stall));
            assert_eq!(job.run(&mut lcd, &what), Ok(()), "{what}");
            lcd.pass(ms(3000));
            expect_only_real_keys(&mut lcd, keys, &what);
            assert_eq!(lcd.display().counters().saves, saves + 1, "{what}");
            assert_eq!(lcd.status("state"), "connected", "{what}");
        }
    }
}

/// The job may fail. Whatever it was owed is no key, and the next try works.
fn expect_recovery(lcd: &mut Bench, job: Job, stall: u64, what: &str) {
    let keys = open_keys(lcd);
    let start = lcd.now();
    let result = job.run(lcd, what);
    assert!(matches!(result, Ok(()) | Err(libc::EIO)), "{what}: {result:?}");
    assert!(lcd.now() - start < ms(30_000), "{what}");
    lcd.pass(ms(stall + 5000));
    expect_only_real_keys(lcd, keys, what);
    assert!(!lcd.display().state().remember, "{what}");
    if job != Job::SetSerialNumber {
        assert_eq!(job.run(lcd, what), Ok(()), "{what}");
    }
}

#[test]
fn an_answer_is_no_key_however_late_it_comes() {
    for (model, job) in JOBS {
        for stall in scaled(vec![1200, 2000, 6000, 20_000], (200..25_000).step_by(300).collect()) {
            let mut lcd = prepared(spec(model));
            if job.is_save() {
                lcd.cable.display.stall_at_next_save(ms(stall));
            } else {
                lcd.cable.display.stall(lcd.cable.now, ms(stall));
            }
            expect_recovery(&mut lcd, job, stall, &format!("{model}, {job:?}, {stall} ms"));
        }
    }
}

#[test]
fn a_stall_at_any_moment_of_a_job_makes_no_key() {
    for (model, job) in JOBS {
        for moment in scaled(vec![0, 2, 20, 35, 60, 90], (0..150).collect()) {
            for stall in [472, 2000, 7000] {
                let mut lcd = prepared(spec(model));
                lcd.cable.display.stall(lcd.cable.now + ms(moment), ms(stall));
                let what = format!("{model}, {job:?}, {stall} ms from {moment} ms");
                expect_recovery(&mut lcd, job, stall, &what);
            }
        }
    }
}

#[test]
fn a_late_answer_is_not_taken_for_that_of_the_next_job() {
    let jobs = [Job::ListProbes, Job::SaveCustomerData, Job::ReadTemperature, Job::SaveBrightness];
    for (first, second) in jobs.into_iter().flat_map(|first| jobs.map(|second| (first, second))) {
        for stall in scaled(vec![2000, 6000, 8000], (1000..10_000).step_by(250).collect()) {
            let what = format!("{first:?}, then {second:?}, {stall} ms");
            let mut lcd = prepared(spec("VK204-25"));
            let keys = open_keys(&mut lcd);
            lcd.cable.display.stall(lcd.cable.now + ms(40), ms(stall));
            for job in [first, second] {
                let result = job.run(&mut lcd, &what);
                assert!(matches!(result, Ok(()) | Err(libc::EIO)), "{what}: {result:?}");
            }
            lcd.pass(ms(stall + 5000));
            expect_only_real_keys(&mut lcd, keys, &what);
        }
    }
}

#[test]
fn an_answer_from_before_a_replug_is_no_key_after_it() {
    for (model, job) in JOBS {
        let what = format!("{model}, {job:?}");
        let mut lcd = prepared(spec(model));
        let keys = open_keys(&mut lcd);
        lcd.cable.display.stall(lcd.cable.now + ms(40), ms(8000));
        let result = job.run(&mut lcd, &what);
        assert!(matches!(result, Ok(()) | Err(libc::EIO)), "{what}: {result:?}");
        lcd.unplug();
        pass_reconnecting(&mut lcd, ms(20_000));
        assert_eq!(lcd.status("state"), "connected", "{what}");
        expect_only_real_keys(&mut lcd, keys, &what);
    }
}

#[test]
fn keys_typed_during_a_slow_save_arrive_and_nothing_else() {
    for first in [0, 30, 400] {
        let mut lcd = prepared(spec("VK204-25"));
        let keys = open_keys(&mut lcd);
        lcd.cable.display.stall_at_next_save(ms(2000));
        lcd.cable.display.start_typing(lcd.cable.now + ms(first), ms(333), b"ABCDEFG");
        lcd.write("saved/brightness", "128");
        lcd.pass(ms(2000));
        let typed = lcd.cable.display.stop_typing(lcd.cable.now);
        lcd.pass(ms(3000));
        assert_eq!(lcd.lines(keys).concat(), String::from_utf8(typed).unwrap(), "{first} ms");
    }
}

#[test]
fn a_pulse_ends_soon_after_a_stall_does() {
    for stall in [2000, 6000] {
        let mut lcd = Bench::new("VK204-25");
        lcd.write("gpo/1", "500ms");
        lcd.settle();
        let start = lcd.now();
        lcd.cable.display.stall_at_next_save(ms(stall));
        let file = lcd.open("saved/brightness", libc::O_WRONLY).unwrap();
        assert!(lcd.call(|core| core.write(file, 0, b"128\n")).is_ok());
        time_until(&mut lcd, |display| !display.state().outputs[0]);
        assert!(lcd.now() - start < ms(stall + 1200), "{stall} ms: {:?}", lcd.now() - start);
    }
}
