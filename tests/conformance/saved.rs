//! The checks of `saved/`: each value is there after a power cycle.

use support::sim::Controls;

use crate::rig::{
    Lcd, await_refresh, controls, is_near, is_one_way, number_in, picture, put, shown,
};

/// What `look` sees at power-up, before lcdfs has set anything.
fn at_power_up<T>(lcd: &mut Lcd, look: impl FnOnce(&Lcd) -> T) -> T {
    lcd.cable.display.power_cycle(lcd.cable.now);
    let seen = look(lcd);
    await_refresh(lcd);
    seen
}

/// Saves each value in turn. The last is the factory's, so that later checks start from it.
fn save<T: Copy + ToString>(
    lcd: &mut Lcd,
    path: &str,
    values: [T; 2],
    is_so: impl Fn(Controls, T) -> bool,
) {
    for value in values {
        put(lcd, path, value.to_string());
        let found = at_power_up(lcd, controls);
        assert!(is_so(found.clone(), value), "{}: {found:?}", value.to_string());
    }
}

pub fn check(lcd: &mut Lcd, path: &str, parts: &[&str]) {
    match *parts {
        ["splash"] => {
            put(lcd, path, "Starting");
            assert_eq!(at_power_up(lcd, shown), "Starting");
        }
        ["contrast"] => save(lcd, path, [64, 128], |found, level| is_near(found.contrast, level)),
        ["brightness"] => {
            save(lcd, path, [64, 255], |found, level| is_near(found.brightness, level))
        }
        ["backlight"] => save(lcd, path, [false, true], |found, on| found.backlight == on),
        ["cursor_style"] => save(lcd, path, ["underline", "none"], |found, style| {
            (found.underline, found.block) == (style == "underline", false)
        }),
        ["wrap"] => save(lcd, path, [false, true], |found, on| found.wrap == Some(on)),
        ["autoscroll"] => save(lcd, path, [true, false], |found, on| found.autoscroll == Some(on)),
        ["repeat"] => save(lcd, path, [true, false], |found, on| found.repeats_keys == Some(on)),
        ["auto_transmit"] => {
            save(lcd, path, [false, true], |found, on| found.sends_keys == Some(on))
        }
        ["debounce"] => save(lcd, path, ["131ms", "52ms"], |found, time| {
            found.debounce.is_some_and(|found| format!("{}ms", found.as_millis()) == time)
        }),
        ["gpo", _] => {
            save(lcd, path, [true, false], |found, on| found.outputs[number_in(path) - 1] == on)
        }
        ["lock"] => save(lcd, path, ["8 confirm", "0 confirm"], |found, value| {
            found.lock.is_some_and(|level| format!("{level} confirm") == value)
        }),
        ["banks", bank, _] => {
            let (bank, slot) = (number_in(bank), number_in(path));
            let picture = picture(100 + 8 * bank + slot);
            put(lcd, path, picture.to_string());
            assert_eq!(lcd.display().stored().banks[bank][slot], picture);
        }
        ["key_codes"] => {
            let usual = lcd.display().stored().key_codes;
            for codes in [usual.iter().rev().copied().collect(), usual] {
                put(lcd, path, codes.iter().map(|code| format!("{code:#x} ")).collect::<String>());
                assert_eq!(lcd.display().stored().key_codes, codes);
            }
        }
        ["i2c_address"] => {
            put(lcd, path, "0x31");
            put(lcd, "text", "moved");
            assert_eq!(
                (lcd.display().stored().i2c_address, shown(lcd)),
                (Some(0x31), "moved".into())
            );
        }
        ["serial_number"] => {
            put(lcd, path, "0x1234 confirm");
            assert_eq!(lcd.display().stored().serial_number, Some(0x1234));
            let wanted = if is_one_way(lcd) { "unknown\n" } else { "0x1234\n" };
            assert_eq!(lcd.read(path), wanted);
        }
        ["customer_data"] => {
            put(lcd, path, "rack 4");
            assert!(lcd.display().stored().customer_data.starts_with(b"rack 4"));
            assert_eq!(lcd.read(path), "rack 4\n");
        }
        _ => panic!("the suite has no value for {path}; add a check for it"),
    }
}
