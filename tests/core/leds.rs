//! `leds/`, where LEDs are levels and where they are outputs.

use std::time::Duration;

use support::Bench;
use support::sim::Simulated;

use crate::mount;

fn leds(lcd: &mut Bench<dyn Simulated>) -> Vec<[u8; 2]> {
    lcd.settle();
    lcd.display().controls().leds
}

#[test]
fn an_led_takes_names_and_percentages_and_reads_back_what_it_takes() {
    let mut lcd = mount("CFA635");
    for (value, read, percents) in [
        ("RED\r\n", "red\n", [100, 0]),
        ("yellow", "amber\n", [100, 100]),
        ("100 40", "100 40\n", [100, 40]),
        ("5 %, 60%", "5 60\n", [5, 60]),
        ("0 100", "green\n", [0, 100]),
        ("0", "off\n", [0, 0]),
    ] {
        lcd.write("leds/3", value);
        assert_eq!(lcd.read("leds/3"), read);
        assert_eq!(leds(&mut lcd), [[0, 0], [0, 0], percents, [0, 0]]);
    }
}

#[test]
fn the_two_percentages_may_come_word_by_word() {
    let mut lcd = mount("CFA635");
    lcd.write_pieces("leds/1", libc::O_TRUNC, &[b"100", b" ", b"40", b"\n"]).unwrap();
    assert_eq!(leds(&mut lcd)[0], [100, 40]);
}

#[test]
fn a_bad_value_or_number_is_refused_and_changes_nothing() {
    let mut lcd = mount("CFA635");
    for value in ["blue", "50\n", "101 0", "-1 5", "1 2 3", "red green"] {
        assert_eq!(lcd.try_write("leds/1", value), Err(libc::EINVAL), "{value}");
        assert!(lcd.last_error().contains("off, red, green or amber"));
    }
    assert!(lcd.create("leds", "5").is_err());
    assert!(lcd.last_error().contains("LEDs 1 to 4"), "{}", lcd.last_error());
    lcd.settle();
    assert_eq!(lcd.display().counters().output_commands, 0);
}

#[test]
fn only_the_leds_that_were_written_are_set_again_after_a_replug() {
    let mut lcd = mount("CFA635");
    lcd.unplug();
    lcd.write("leds/2", "amber");
    lcd.replug();
    assert_eq!(leds(&mut lcd)[1], [100, 100]);
    assert_eq!(lcd.display().counters().output_commands, 2);
}

#[test]
fn on_the_7t_leds_and_outputs_are_two_views_of_the_same_pins() {
    let mut lcd = mount("LK204-7T-1U");
    assert_eq!(lcd.list("leds").unwrap(), ["1", "2", "3"]);
    for (color, odd, even) in [("off", 1, 1), ("red", 1, 0), ("green", 0, 1), ("amber", 0, 0)] {
        lcd.write("leds/2", color);
        assert_eq!(lcd.read("gpo/3") + &lcd.read("gpo/4"), format!("{odd}\n{even}\n"));
        lcd.write("gpo/5", odd.to_string());
        lcd.write("gpo/6", even.to_string());
        assert_eq!(lcd.read("leds/3").trim_end(), color);
        let shining = [100 - 100 * even, 100 - 100 * odd];
        assert_eq!(leds(&mut lcd), [[100, 100], shining, shining]);
    }
    lcd.write("gpo/1", "200ms");
    assert_eq!(lcd.read("leds/1"), "red\n");
    lcd.pass(Duration::from_secs(1));
    assert_eq!(lcd.read("leds/1"), "amber\n");
    lcd.write("leds/1", "0 5");
    assert_eq!(lcd.read("leds/1"), "green\n");
    lcd.unplug();
    assert_eq!(lcd.try_write("leds/1", "red"), Err(libc::ENODEV));
    assert_eq!(lcd.read("leds/1"), "green\n");
}
