//! Winstar's character OLEDs, where they differ from an HD44780.

use support::sim::Simulated;
use support::sim::hd44780::Spec;

use crate::healing::{disturb, heals, nibbles};
use crate::rig::{
    COMMON, await_refresh, cable, cells, hints, mount, mount_on, ms, put, show_sample, winstar,
};

#[test]
fn driven_as_an_hd44780_it_stays_dark() {
    let mut cable = cable(winstar());
    cable.now += ms(1000);
    let lcd = mount_on(cable, &hints(Spec::on(COMMON), &[]));
    assert!(!lcd.display().controls().backlight);
}

#[test]
fn text_after_a_clear_is_in_time_and_in_its_place() {
    let mut lcd = mount(winstar(), &[]);
    put(&mut lcd, "text", "0123456789abcdef\n0123456789abc");
    let clears = lcd.display().counters().clears;
    put(&mut lcd, "text", "x");
    assert_eq!(lcd.glass().concat().trim_end(), "x");
    let counters = lcd.display().counters();
    assert_eq!((counters.clears, counters.too_fast), (clears + 1, 0));
}

#[test]
fn any_half_of_a_byte_heals_without_a_clear() {
    for (open_pins, hertz) in [(0x0, 100_000), (0xf, 400_000)] {
        let mut lcd = mount(Spec { open_pins, hertz, ..winstar() }, &[]);
        show_sample(&mut lcd);
        let clears = lcd.display().counters().clears;
        let halves = (0..32).map(|number| (number >= 16, number % 16));
        heals(&mut lcd, halves, |lcd, &half| disturb(lcd, &[half]));
        assert_eq!(lcd.display().counters().clears, clears);
    }
}

#[test]
fn graphics_another_font_or_a_stopped_converter_do_not_outlast_a_restart() {
    let mut lcd = mount(winstar(), &[]);
    show_sample(&mut lcd);
    let wanted = (cells(&lcd), lcd.display().modes());
    for (byte, halves) in [(0x1f, 0), (0x13, 1), (0x29, 0), (0x1b, 1)] {
        disturb(&mut lcd, &nibbles(false, byte));
        disturb(&mut lcd, &[(false, 0x5)][..halves]);
        assert_ne!(lcd.display().modes(), wanted.1);
        lcd = mount_on(lcd.cable, &hints(winstar(), &[]));
        show_sample(&mut lcd);
        assert_eq!((cells(&lcd), lcd.display().modes()), wanted);
    }
}

#[test]
fn backlight_switches_the_glass_and_a_refresh_shows_nothing() {
    let mut lcd = mount(winstar(), &[("wiring", "rs=0,rw=1,e=2,d4=4,d5=5,d6=6,d7=7")]);
    show_sample(&mut lcd);
    for (value, is_lit) in [("off", false), ("on", true)] {
        put(&mut lcd, "backlight", value);
        let version = lcd.display().glass_version();
        await_refresh(&mut lcd);
        let display = lcd.display();
        assert_eq!((display.controls().backlight, display.glass_version()), (is_lit, version));
    }
}
