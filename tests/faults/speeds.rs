//! Wrong speeds, as the simulator's UART garbles them bit by bit.

use std::time::Duration;

use support::sim::crystalfontz::ModuleSpec;
use support::sim::{Interpretation, Quirks, Spec, Timing};
use support::{Bench, Cable, Fault, Hints, model_named};

use crate::{MODELS, crystalfontz, mount, ms, reconnect, scaled, spec};

const SPEEDS: [u32; 9] = [1200, 2400, 4800, 9600, 19_200, 28_800, 38_400, 57_600, 115_200];

fn speeds_of(model: &str) -> Vec<u32> {
    if model == "VK204-25" { SPEEDS.to_vec() } else { vec![1200, 2400, 9600, 19_200] }
}

/// Every model in both generations, under both readings of FE FE.
fn all_specs() -> Vec<Spec> {
    let names = scaled(MODELS.to_vec(), Spec::names());
    let names = names.iter().flat_map(|name| [format!("{name}:old"), format!("{name}:new")]);
    let read = |name: String| {
        [false, true].map(|prefix_restarts| Spec {
            interpretation: Interpretation { prefix_restarts, ..Interpretation::default() },
            ..spec(&name)
        })
    };
    names.flat_map(read).collect()
}

fn at_speed(baud: Option<u32>) -> Hints {
    baud.map_or_else(Hints::default, |baud| Hints::default().with("baud", baud))
}

#[test]
fn probing_at_any_pair_of_speeds_saves_nothing_and_moves_no_output() {
    for spec in all_specs() {
        let hosts = || SPEEDS.map(Some).into_iter().chain([None]);
        for (baud, host) in SPEEDS.into_iter().flat_map(|baud| hosts().map(move |h| (baud, h))) {
            let what = format!("{} at {baud}, probed at {host:?}", spec.name);
            let cable = Cable::new(Spec { baud, ..spec.clone() });
            let factory = cable.display.state().clone();
            let hints = at_speed(host);
            let (found_at, mut cable) = match cable.mount(&hints, Duration::ZERO) {
                Ok(lcd) => (Some(lcd.core.baud()), lcd.cable),
                Err(failure) => (None, failure.1),
            };
            cable.display.advance(cable.now + ms(1000));
            let counters = cable.display.counters();
            assert_eq!((counters.saves, counters.output_commands), (0, 0), "{what}");
            let state = cable.display.state();
            assert_eq!((state.lock, state.remember), (factory.lock, factory.remember), "{what}");
            let can_be_found = spec.name != "adafruit" && host.is_none_or(|host| host == baud);
            assert_eq!(found_at, can_be_found.then_some(baud), "{what}");
        }
    }
}

/// At a wrong speed a key arrives as other bytes, often as several equal ones.
#[test]
fn a_key_that_is_tapped_or_held_during_a_scan_is_not_taken_for_the_answer() {
    for model in MODELS {
        for (baud, delay) in speeds_of(model).into_iter().flat_map(|b| [(b, 0), (b, 25), (b, 400)])
        {
            for (key, is_held) in (b'A'..=b'Y').flat_map(|key| [(key, false), (key, true)]) {
                let what = format!("{model} at {baud}, {delay} ms, key {key}, held: {is_held}");
                let timing = Timing { answer_delay: ms(delay), ..Timing::default() };
                let mut cable = Cable::new(Spec { baud, timing, ..spec(model) });
                cable.display.press(cable.now, key);
                if !is_held {
                    cable.display.release(cable.now, key);
                }
                let mounted = cable.mount(&Hints::default(), Duration::ZERO);
                let mut lcd = mounted.unwrap_or_else(|failure| panic!("{what}: {}", failure.0));
                assert_eq!(
                    (lcd.core.baud(), lcd.read("info/model").trim()),
                    (baud, model),
                    "{what}"
                );
                let counters = lcd.display().counters();
                assert_eq!((counters.saves, counters.output_commands), (0, 0), "{what}");
            }
        }
    }
}

#[test]
fn noise_that_passes_for_answers_and_then_ends_is_not_mounted() {
    let mut cable =
        Cable::new(Spec { quirks: Quirks { mute: true, ..Quirks::default() }, ..spec("VK204-25") });
    cable.noise.extend(vec![vec![0x0f]; 4]);
    let failure = cable.mount(&Hints::default(), Duration::ZERO).err().unwrap();
    assert_eq!(failure.0.to_string(), "nothing answers");
}

/// Nothing but the first questions follows, and those are as harmless as the probe.
#[test]
fn noise_that_passes_for_answers_at_a_wrong_speed_saves_nothing() {
    for spec in all_specs() {
        for (baud, host) in SPEEDS.into_iter().flat_map(|baud| SPEEDS.map(|host| (baud, host))) {
            let quirks = Quirks { mute: true, ..Quirks::default() };
            let mut cable = Cable::new(Spec { baud, quirks, ..spec.clone() });
            cable.noise.extend(vec![vec![0x0f]; 4]);
            let hints = at_speed(Some(host));
            let counters = cable.mount(&hints, Duration::ZERO).err().unwrap().1.display.counters();
            let what = format!("{} at {baud}, asked at {host}", spec.name);
            assert_eq!((counters.saves, counters.output_commands), (0, 0), "{what}");
        }
    }
}

#[test]
fn a_scan_of_a_mute_display_saves_nothing_at_any_speed() {
    for spec in all_specs() {
        for baud in SPEEDS {
            let quirks = Quirks { mute: true, ..Quirks::default() };
            let mut cable = Cable::new(Spec { baud, quirks, ..spec.clone() });
            for _ in 0..2 {
                cable = cable.mount(&Hints::default(), Duration::ZERO).err().unwrap().1;
            }
            let counters = cable.display.counters();
            assert_eq!((counters.saves, counters.output_commands), (0, 0), "{} {baud}", spec.name);
        }
    }
}

fn expect_reachable(lcd: &mut Bench, what: &str) {
    assert!(lcd.core.is_connected() || reconnect(lcd), "{what}: at {}", lcd.display().baud());
    lcd.settle();
    let (ours, its) = (lcd.read("baud").trim().parse::<u32>().unwrap(), lcd.display().baud());
    assert!(ours.abs_diff(its) * 100 < its * 4, "{what}: {ours} against {its}");
    let counters = lcd.display().counters();
    assert!(counters.saves <= 1 && counters.output_commands == 0, "{what}: {counters:?}");
    lcd.pass(crate::REFRESH);
    assert_eq!(lcd.glass()[0].trim_end(), "reachable", "{what}");
}

fn mounted_at(model: &str, baud: u32) -> Bench {
    let mut lcd = mount(Cable::new(Spec { baud, ..spec(model) }), crate::REFRESH);
    lcd.write("text", "reachable");
    lcd.settle();
    lcd
}

#[test]
fn a_speed_change_that_fails_at_any_byte_leaves_the_display_reachable() {
    for model in MODELS {
        let mut targets = scaled(vec![2400, 9600], speeds_of(model));
        targets.extend((model == "VK204-25").then_some([14_400, 1000]).into_iter().flatten());
        for old in scaled(vec![19_200], speeds_of(model)) {
            for &new in targets.iter().filter(|&&new| new != old) {
                for fault in [Fault::Unplug, Fault::PowerCycle] {
                    // From holding the keys back to letting them go.
                    for byte in (1..=scaled(12, 56)).map(|byte| byte as u64) {
                        let mut lcd = mounted_at(model, old);
                        lcd.cable.fault = Some((lcd.display().counters().bytes + byte, fault));
                        let result = lcd.try_write("baud", new.to_string());
                        let what = format!("{model} {old} to {new}, {fault:?} after byte {byte}");
                        let is_new = lcd.display().baud().abs_diff(new) * 100 < new * 4;
                        assert!(result.is_err() || is_new, "{what}");
                        lcd.settle();
                        lcd.cable.fault = None;
                        expect_reachable(&mut lcd, &what);
                    }
                }
            }
        }
    }
}

#[test]
fn an_unplug_as_a_change_ends_loses_no_speed_that_a_scan_would_miss() {
    for byte in 20..45 {
        let mut lcd = mounted_at("VK204-25", 19_200);
        lcd.cable.fault = Some((lcd.display().counters().bytes + byte, Fault::Unplug));
        let result = lcd.try_write("baud", "14400");
        assert!(matches!(result, Ok(()) | Err(libc::ENODEV)), "{result:?}");
        lcd.settle();
        expect_reachable(&mut lcd, &format!("after byte {byte}"));
    }
}

#[test]
fn the_old_speed_is_not_said_to_be_set_on_a_display_that_left_during_a_change() {
    let mut lcd = mounted_at("VK204-25", 19_200);
    lcd.cable.fault = Some((lcd.display().counters().bytes + 13, Fault::Unplug));
    assert_eq!(lcd.try_write("baud", "9600"), Err(libc::ENODEV));
    assert_eq!((lcd.display().baud(), lcd.try_write("baud", "19200")), (9600, Err(libc::ENODEV)));
}

#[test]
fn a_change_of_speed_outlasts_a_stall_of_up_to_five_seconds() {
    for model in MODELS {
        for stall in scaled(vec![700, 1200, 4100, 4900], (100..5000).step_by(100).collect()) {
            let mut lcd = mounted_at(model, 19_200);
            lcd.cable.display.stall_at_next_save(crate::ms(stall));
            let (keys, what) = (crate::open_keys(&mut lcd), format!("{model}, {stall} ms"));
            assert_eq!(lcd.try_write("baud", "9600"), Ok(()), "{what}: {}", lcd.last_error());
            expect_reachable(&mut lcd, &what);
            crate::expect_only_real_keys(&mut lcd, keys, &what);
        }
    }
}

#[test]
fn a_display_that_keeps_its_speed_is_found_there() {
    for model in MODELS {
        for new in speeds_of(model).into_iter().filter(|&new| new != 19_200) {
            let mut lcd = mounted_at(model, 19_200);
            lcd.cable.display.quirks_mut().ignores_speed_change = true;
            assert_eq!(lcd.try_write("baud", new.to_string()), Err(libc::EIO));
            assert!(lcd.last_error().contains("answers at 19200"), "{}", lcd.last_error());
            expect_reachable(&mut lcd, &format!("{model} to {new}"));
        }
    }
}

#[test]
fn a_display_that_falls_deaf_at_its_new_speed_comes_to_no_harm() {
    for model in MODELS {
        for old in scaled(vec![9600], speeds_of(model)) {
            for new in speeds_of(model).into_iter().filter(|&new| new != old) {
                let mut lcd = mounted_at(model, old);
                lcd.cable.display.quirks_mut().deaf_after_save = true;
                assert_eq!(lcd.try_write("baud", new.to_string()), Err(libc::EIO));
                assert!(!reconnect(&mut lcd));
                let now = lcd.now();
                lcd.cable.display.power_cycle(now);
                expect_reachable(&mut lcd, &format!("{model} {old} to {new}"));
            }
        }
    }
}

/// Matrix Orbital's whole scan comes first, and is garbled at all speeds but one.
#[test]
fn no_scan_forms_a_packet_for_a_crystalfontz_display_which_is_then_found() {
    for (spec, baud) in ModuleSpec::all().into_iter().flat_map(|it| [(it, 19_200), (it, 115_200)]) {
        let hosts = SPEEDS.map(Some).into_iter().chain([None]);
        for (host, drops_whole_packet) in hosts.flat_map(|host| [(host, false), (host, true)]) {
            let what = format!("{} at {baud}, probed at {host:?}", spec.name);
            let cable = crystalfontz::cable_to(ModuleSpec { baud, drops_whole_packet, ..spec });
            let (found_at, cable) = match cable.mount(&at_speed(host), Duration::ZERO) {
                Ok(lcd) => (Some(lcd.core.baud()), lcd.cable),
                Err(failure) => (None, failure.1),
            };
            let commands = cable.display.commands.unwrap();
            assert!(
                commands.iter().all(|command| [0, 1].contains(command)),
                "{what}: {commands:?}"
            );
            if !spec.ignores_speed {
                assert_eq!(
                    found_at,
                    host.is_none_or(|host| host == baud).then_some(baud),
                    "{what}"
                );
            }
        }
    }
}

/// The user has named the wrong make, so its probes come many times. The display's clock may be off.
#[test]
fn crystalfontz_probes_save_nothing_and_move_no_output_on_a_matrix_orbital_display() {
    for spec in all_specs() {
        for (speed, percent) in SPEEDS.into_iter().flat_map(|it| [97, 100, 103].map(|p| (it, p))) {
            let (baud, model) = (speed * percent / 100, model_named("CFA635"));
            let cable = Cable::new(Spec { baud, ..spec.clone() });
            let factory = cable.display.state().clone();
            let failure = cable.mount(&Hints { model, ..Hints::default() }, Duration::ZERO).err();
            let display = failure.unwrap().1.display;
            let (counters, what) = (display.counters(), format!("{} at {baud}", spec.name));
            assert_eq!((counters.saves, counters.output_commands), (0, 0), "{what}");
            assert_eq!(*display.state(), factory, "{what}");
        }
    }
}
