//! The Pi Plate's buttons.

use support::sim::Simulated;
use support::sim::hd44780::{Board, Spec};
use support::{HandleId, Loss};

use crate::rig::{Lcd, cells, mount, ms, show_sample};

const NOTHING: [&str; 0] = [];

fn plate() -> Lcd {
    mount(Spec::on(Board::PiPlate), &[])
}

fn listen(lcd: &mut Lcd, path: &str) -> HandleId {
    let keys = lcd.open(path, libc::O_RDONLY).unwrap();
    lcd.pass(ms(100));
    keys
}

/// Puts a button down or up, and lets time pass.
fn set(lcd: &mut Lcd, name: &str, is_down: bool, millis: u64) {
    let (code, now) = (lcd.display().keypad().code(name).unwrap(), lcd.now());
    if is_down {
        lcd.cable.display.press(now, code);
    } else {
        lcd.cable.display.release(now, code);
    }
    lcd.pass(ms(millis));
}

fn tap(lcd: &mut Lcd, name: &str) {
    set(lcd, name, true, 50);
    set(lcd, name, false, 50);
}

fn is_polling(lcd: &mut Lcd) -> bool {
    let before = lcd.display().counters().bus_time;
    lcd.pass(ms(1000));
    lcd.display().counters().bus_time > before
}

#[test]
fn they_are_polled_only_while_keys_are_wanted() {
    let mut lcd = plate();
    assert!(!is_polling(&mut lcd));
    let keys = listen(&mut lcd, "keys");
    let before = lcd.display().counters().bus_time;
    assert!(is_polling(&mut lcd));
    assert!(lcd.display().counters().bus_time - before <= ms(21));
    lcd.close(keys);
    lcd.pass(ms(30_000));
    assert!(!is_polling(&mut lcd));
}

#[test]
fn a_button_that_bounces_counts_once_and_a_spike_not_at_all() {
    let mut lcd = plate();
    let events = listen(&mut lcd, "keypad/events");
    // Each round meets the polls at another phase.
    for _ in 0..21 {
        for is_down in [true, false] {
            for bounce in 0..8 {
                set(&mut lcd, "up", is_down == (bounce % 2 == 0), 1);
            }
            set(&mut lcd, "up", is_down, 60);
        }
        set(&mut lcd, "left", true, 5);
        set(&mut lcd, "left", false, 40);
        assert_eq!(lcd.lines(events), ["press up", "release up"]);
    }
}

#[test]
fn two_buttons_may_overlap() {
    let mut lcd = plate();
    let events = listen(&mut lcd, "keypad/events");
    for (name, is_down) in [("left", true), ("enter", true), ("left", false), ("enter", false)] {
        set(&mut lcd, name, is_down, 50);
    }
    assert_eq!(lcd.lines(events), ["press left", "press enter", "release left", "release enter"]);
}

#[test]
fn a_button_that_was_down_before_anyone_listened_is_no_press() {
    let mut lcd = plate();
    set(&mut lcd, "enter", true, 100);
    let events = listen(&mut lcd, "keypad/events");
    set(&mut lcd, "enter", false, 100);
    assert_eq!(lcd.lines(events), NOTHING);
    tap(&mut lcd, "enter");
    assert_eq!(lcd.lines(events), ["press enter", "release enter"]);
}

#[test]
fn no_tap_is_lost_under_a_flood_of_text() {
    let mut lcd = plate();
    let keys = listen(&mut lcd, "keys");
    for step in 0..300 {
        let letter = char::from(b'a' + (step % 23) as u8);
        lcd.write("text", letter.to_string().repeat(32));
        set(&mut lcd, "down", step % 20 < 10, 6);
    }
    assert_eq!(lcd.lines(keys), ["down"; 15]);
}

#[test]
fn a_power_cut_invents_no_key_and_heals_at_once() {
    let mut lcd = plate();
    show_sample(&mut lcd);
    let (keys, wanted) = (listen(&mut lcd, "keys"), cells(&lcd));
    for phase in 0..21 {
        lcd.pass(ms(phase));
        lcd.cable.display.power_cycle(lcd.cable.now);
        lcd.pass(ms(700));
        assert_eq!((lcd.lines(keys), cells(&lcd)), (Vec::new(), wanted.clone()), "{phase}");
        tap(&mut lcd, "right");
        assert_eq!(lcd.lines(keys), ["right"]);
    }
}

#[test]
fn one_lost_transaction_costs_no_key_and_shows_nothing() {
    let mut lcd = plate();
    show_sample(&mut lcd);
    let events = listen(&mut lcd, "keypad/events");
    let version = lcd.display().glass_version();
    // It strikes each transaction before, during and after the press.
    for after in 0..40 {
        lcd.cable.loss = Some(Loss { after, arriving: 0 });
        lcd.pass(ms(30));
        set(&mut lcd, "up", true, 150);
        set(&mut lcd, "up", false, 250);
        assert!(lcd.cable.loss.is_none());
        assert_eq!(lcd.lines(events), ["press up", "release up"], "{after}");
    }
    assert_eq!((lcd.display().glass_version(), lcd.log.concat()), (version, String::new()));
}

#[test]
fn a_tap_during_the_repair_of_a_lost_write_arrives() {
    let mut lcd = plate();
    let keys = listen(&mut lcd, "keys");
    for round in 0..20 {
        lcd.cable.loss = Some(Loss { after: round % 4, arriving: 0 });
        lcd.write("text", round.to_string().repeat(16));
        lcd.pass(ms(round as u64));
        set(&mut lcd, "left", true, 60);
        set(&mut lcd, "left", false, 100);
        assert_eq!(lcd.lines(keys), ["left"], "{round}");
    }
}

#[test]
fn polling_outlives_an_error_on_the_bus() {
    let mut lcd = plate();
    let keys = listen(&mut lcd, "keys");
    lcd.cable.is_loose = true;
    lcd.pass_until(|lcd| !lcd.cable.is_open());
    lcd.cable.is_loose = false;
    lcd.replug();
    lcd.pass(ms(100));
    tap(&mut lcd, "up");
    assert_eq!(lcd.lines(keys), ["up"]);
}

#[test]
fn select_is_escape_when_it_is_held_in_a_question() {
    let mut lcd = plate();
    lcd.mkdir("screens", "menu").unwrap();
    lcd.open("screens/menu/hold", libc::O_WRONLY).unwrap();
    for (file, value) in [("long_enter", "on"), ("priority", "input"), ("text", "Reboot?")] {
        lcd.write(&format!("screens/menu/{file}"), value);
    }
    let keys = listen(&mut lcd, "screens/menu/keys");
    lcd.pass(ms(200));
    for millis in [1200, 800] {
        set(&mut lcd, "enter", true, millis);
        set(&mut lcd, "enter", false, 100);
    }
    assert_eq!(lcd.lines(keys), ["escape", "enter"]);
}
