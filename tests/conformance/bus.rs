//! On I²C: what the bus has not confirmed does not count, a power cut is noticed before something
//! new is shown, and one lost transaction costs nothing.

use support::sim::Variant;
use support::{InputEvent, Key, Loss};

use crate::rig::{
    Lcd, await_refresh, cable, cells, controls, has, is_one_way, mount, ms, on_every_variant, put,
};

const OLD: &str = "Grüße é";
const NEW: &str = "Grüße à";

fn on_every_bus(test: impl Fn(&Variant, Lcd)) {
    on_every_variant(|variant, _| {
        let cable = cable(variant);
        if cable.display.connector().address().is_some() {
            let mut lcd = mount(cable, variant);
            put(&mut lcd, "text", OLD);
            test(variant, lcd);
        }
    });
}

fn is_matrix_orbital(lcd: &mut Lcd) -> bool {
    has(lcd, "raw")
}

/// The pause, in ms, after which it is asked about a power cut. None if it cannot answer.
fn quiet_before_asking(variant: &Variant, lcd: &mut Lcd) -> Option<u64> {
    if variant.model == "aip31068" || is_one_way(lcd) {
        None
    } else {
        Some(if is_matrix_orbital(lcd) { 1200 } else { 60 })
    }
}

fn fsync(lcd: &mut Lcd) -> Result<(), i32> {
    let text = lcd.open("text", libc::O_RDONLY).unwrap();
    let result = lcd.wait(|core| core.fsync(text));
    lcd.close(text);
    result.map(drop)
}

#[test]
fn fsync_fails_if_the_display_was_pulled_before_a_write() {
    for quiet in [0, 1000] {
        on_every_bus(|_, mut lcd| {
            lcd.pass(ms(quiet));
            lcd.cable.is_loose = true;
            lcd.write("text", format!("{OLD}!"));
            assert_eq!(fsync(&mut lcd), Err(libc::ENODEV));
            assert_eq!(lcd.read("info/connected"), "0\n");
        });
    }
}

#[test]
fn fsync_with_nothing_to_send_asks_a_display_that_can_answer() {
    on_every_bus(|variant, mut lcd| {
        let Some(quiet) = quiet_before_asking(variant, &mut lcd) else { return };
        lcd.pass(ms(quiet));
        lcd.cable.display.power_cycle(lcd.cable.now);
        assert_eq!(fsync(&mut lcd), Ok(()));
        assert_eq!(lcd.display().glass().concat().trim(), OLD);
        lcd.pass(ms(quiet));
        lcd.cable.is_loose = true;
        assert_eq!(fsync(&mut lcd), Err(libc::ENODEV));
    });
}

#[test]
fn any_one_transaction_may_be_lost_and_all_is_there_when_fsync_returns() {
    on_every_bus(|_, mut lcd| {
        if has(&mut lcd, "color") {
            put(&mut lcd, "color", "255 0 255");
        }
        lcd.log.clear();
        put(&mut lcd, "text", NEW);
        let wanted = (cells(&lcd), controls(&lcd));
        for (arriving, quiet) in [(0, 0), (0, 100), (1, 0), (2, 100), (7, 0)] {
            for after in 0.. {
                put(&mut lcd, "text", OLD);
                lcd.pass(ms(quiet));
                let before = lcd.display().counters();
                lcd.cable.loss = Some(Loss { after, arriving });
                lcd.write("text", NEW);
                let what = format!("{:?} after {quiet} ms", lcd.cable.loss);
                fsync(&mut lcd).expect(&what);
                assert!((cells(&lcd), controls(&lcd)) == wanted, "{what}");
                let counters = lcd.display().counters();
                assert_eq!(counters.clears, before.clears, "{what}");
                assert_eq!(counters.output_changes, before.output_changes, "{what}");
                if lcd.cable.loss.take().is_some() {
                    break;
                }
            }
        }
        assert_eq!(lcd.log, [] as [&str; 0]);
    });
}

#[test]
fn a_transaction_that_a_refresh_loses_shows_nothing() {
    on_every_bus(|_, mut lcd| {
        let version = lcd.display().glass_version();
        for after in (0..12).chain((12..).step_by(5)) {
            lcd.cable.loss = Some(Loss { after, arriving: 0 });
            await_refresh(&mut lcd);
            assert_eq!(lcd.display().glass_version(), version, "{after}");
            if lcd.cable.loss.is_some() {
                break;
            }
        }
    });
}

#[test]
fn an_alert_shows_at_once_after_a_power_cut() {
    on_every_bus(|variant, mut lcd| {
        if is_one_way(&mut lcd) {
            return;
        }
        // The first cut comes before anything has been written.
        let mut lcd = mount(cable(variant), variant);
        // An AiP31068 is sent everything again instead, but only after a long quiet.
        let quiet = quiet_before_asking(variant, &mut lcd).unwrap_or(3000);
        for (is_asleep, since_power_up) in [(false, 50), (false, 0), (true, 50)] {
            if is_asleep && has(&mut lcd, "idle_timeout") {
                put(&mut lcd, "idle_timeout", "2s");
                lcd.pass(ms(2100));
            }
            lcd.pass(ms(quiet));
            lcd.cable.display.power_cycle(lcd.cable.now);
            lcd.pass(ms(since_power_up));
            lcd.write("alert", "Failed é");
            lcd.pass(ms(800));
            let glass = lcd.display().glass().concat();
            assert_eq!(glass.trim(), "Failed é", "{is_asleep} {since_power_up}");
            assert!(controls(&lcd).backlight);
            put(&mut lcd, "alert", "");
        }
    });
}

#[test]
fn a_key_answers_no_question_that_a_power_cut_has_wiped_off_the_glass() {
    on_every_bus(|variant, mut lcd| {
        let Some(quiet) = quiet_before_asking(variant, &mut lcd) else { return };
        lcd.call(|core| core.panel.inputs.add("buttons".to_owned(), false));
        lcd.mkdir("screens", "menu").unwrap();
        put(&mut lcd, "screens/menu/text", "Reboot?");
        lcd.open("screens/menu/hold", libc::O_WRONLY).unwrap();
        put(&mut lcd, "screens/menu/priority", "input");
        let keys = lcd.open("screens/menu/keys", libc::O_RDONLY).unwrap();
        let press = |lcd: &mut Lcd| {
            lcd.call(|core| core.panel.hear_input(0, InputEvent::Press(Key::Named("enter"))));
            lcd.call(|core| core.panel.hear_input(0, InputEvent::Release(Key::Named("enter"))));
            lcd.pass(ms(1000));
            lcd.lines(keys)
        };
        lcd.pass(ms(quiet));
        lcd.cable.display.power_cycle(lcd.cable.now);
        lcd.pass(ms(60));
        assert_eq!(press(&mut lcd), [] as [&str; 0]);
        assert_eq!(lcd.glass().concat().trim(), "Reboot?");
        lcd.cable.loss = Some(Loss { after: 0, arriving: 0 });
        assert_eq!(press(&mut lcd), ["enter"]);
    });
}

#[test]
fn a_short_power_cut_that_a_write_falls_into_is_mended_at_once() {
    for length in [1, 10, 150] {
        on_every_bus(|_, mut lcd| {
            lcd.cable.is_loose = true;
            lcd.write("text", NEW);
            if length < 100 && is_matrix_orbital(&mut lcd) {
                return;
            }
            lcd.pass(ms(length));
            lcd.cable.display.power_cycle(lcd.cable.now);
            lcd.cable.is_loose = false;
            if !lcd.cable.is_open() {
                lcd.replug();
            }
            assert_eq!(lcd.glass().concat().trim(), NEW, "{length} ms");
            assert!(controls(&lcd).backlight);
        });
    }
}

#[test]
fn a_transaction_that_is_lost_at_the_start_does_not_fail_the_mount() {
    on_every_bus(|variant, wanted| {
        // If the very first is lost, no chip is there.
        for after in 1..20 {
            let mut cable = cable(variant);
            cable.loss = Some(Loss { after, arriving: 0 });
            let mut lcd = mount(cable, variant);
            put(&mut lcd, "text", OLD);
            assert!(cells(&lcd) == cells(&wanted), "{after}");
        }
    });
}
