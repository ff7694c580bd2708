//! Saves, thermometers and a user's own bytes.

use super::*;

#[test]
fn the_boot_state_is_stored_only_when_asked_and_never_twice() {
    let mut lcd = mount("CFA533");
    for (path, value) in [("text", "live"), ("backlight", "off"), ("cursor_style", "block")] {
        put(&mut lcd, path, value);
    }
    lcd.pass(REFRESH * 2 + ms(1000));
    take_commands(&mut lcd);
    assert_eq!(lcd.display().counters().saves, 0);
    for _ in 0..2 {
        put(&mut lcd, "saved/splash", "Starting");
    }
    let boot = lcd.cable.display.boot_state().clone();
    assert_eq!((&boot.codes[..9], boot.light, boot.cursor_style), (&b"Starting "[..], 100, 0));
    assert_eq!((shown(&lcd), lcd.display().settings().light), ("live".into(), 0));

    let before_store = take_commands(&mut lcd).iter().position(|&command| command == 4).unwrap();
    lcd.cable.display.mishaps.extend([Mishap::None].repeat(before_store));
    lcd.cable.display.mishaps.push_back(Mishap::AnswerLost);
    _ = lcd.try_write("saved/splash", "Another");
    lcd.settle();
    assert!(lcd.last_error().contains("did not confirm"), "{}", lcd.last_error());
    assert_eq!((lcd.display().counters().saves, shown(&lcd)), (2, "live".into()));
}

#[test]
fn a_restart_in_the_middle_of_a_splash_stores_no_half_of_it() {
    let mut lcd = mount("CFA635");
    lcd.cable.fault = Some((lcd.display().counters().bytes + 50, Fault::PowerCycle));
    put(&mut lcd, "saved/splash", FOUR_ROWS);
    assert_eq!((lcd.display().counters().saves, shown(&lcd)), (1, String::new()));
    restart(&mut lcd);
    assert_eq!(shown(&lcd), FOUR_ROWS);
}

#[test]
fn no_file_but_raw_reaches_the_pins_of_the_hosts_power() {
    let mut lcd = mount("CFA635");
    for name in ["gpo/1", "leds/0", "leds/5", "leds/6", "leds/7", "baud"] {
        assert!(lcd.call(|core| core.resolve(name)).is_err(), "{name}");
    }
    (1..=4).for_each(|number| put(&mut lcd, &format!("leds/{number}"), "amber"));
    assert_eq!(
        lcd.display().settings().pins,
        [0, 0, 0, 0, 0, 100, 100, 100, 100, 100, 100, 100, 100]
    );
    assert_eq!(lcd.display().counters().harmful, 0);
    lcd.write("raw", packet(34, &[2, 0]));
    lcd.settle();
    assert_eq!(lcd.display().counters().harmful, 1);
}

#[test]
fn raw_gets_its_own_answers_and_none_of_the_drivers() {
    let mut lcd = mount("CFA635");
    lcd.cable.display.spec_mut().answer_delay = ms(16);
    lcd.write("text", FOUR_ROWS);
    let raw = lcd.open("raw", libc::O_RDWR).unwrap();
    lcd.write_at(raw, 0, packet(0, b"mine")).unwrap();
    lcd.pass(ms(300));
    assert_eq!(lcd.wait(|core| core.read(raw, 0, 64, true)), Ok(packet(0x40, b"mine")));
    lcd.write_at(raw, 0, [31, 22, 0]).unwrap();
    lcd.close(raw);
    put(&mut lcd, "text", "back");
    assert_eq!(shown(&lcd), "back");
}

#[test]
fn a_thermometer_reports_only_while_it_is_read_and_text_goes_on_meanwhile() {
    let mut lcd = mount("CFA633");
    assert_eq!(lcd.try_read(TEMPERATURE), Err(libc::EIO));
    lcd.cable.display.attach_probe([0x22, 1, 2, 3, 4, 5, 6], f32::NAN);
    lcd.cable.display.attach_probe(PROBE, -10.125);
    assert_eq!(lcd.list("onewire").unwrap(), ["22.010203040506", "28.A1B2C3D4E5F6"]);
    for phase in 0..5 {
        lcd.pass(ms(phase * 230));
        assert_eq!(lcd.read(TEMPERATURE), "-10.125\n");
        assert_eq!(lcd.display().settings().temperature_mask, 0);
    }
    assert_eq!(lcd.try_read("onewire/22.010203040506/temperature"), Err(libc::EIO));
    assert!(lcd.last_error().contains("damaged"), "{}", lcd.last_error());
    lcd.cable.display.attach_probe([0x28, 1, 2, 3, 4, 5, 6], 85.0);
    assert_eq!(lcd.try_read("onewire/28.010203040506/temperature"), Err(libc::EIO));

    let file = lcd.open(TEMPERATURE, libc::O_RDONLY).unwrap();
    lcd.call(|core| core.read(file, 0, 64, false)).unwrap();
    lcd.pass(ms(100));
    lcd.write("text", "meanwhile");
    lcd.pass(ms(50));
    assert_eq!((shown(&lcd), lcd.display().settings().temperature_mask), ("meanwhile".into(), 2));
}

#[test]
fn a_save_of_the_same_text_stores_the_levels_and_pictures_that_have_changed() {
    let mut lcd = mount("CFA635");
    put(&mut lcd, "saved/splash", "hello\x01");
    for (file, value) in [("contrast", "60"), ("leds/1", "red"), ("chars/1", "1 2 3 4 5 6 7 8")] {
        lcd.write(file, value);
    }
    for _ in 0..2 {
        put(&mut lcd, "saved/splash", "hello\x01");
    }
    assert_eq!(boot_levels(&mut lcd), (60, 100, 100));
    assert_eq!(lcd.cable.display.boot_state().glyphs[1], [1, 2, 3, 4, 5, 6, 7, 8]);
    assert_eq!(lcd.display().counters().saves, 2);
}

#[test]
fn a_save_stores_the_present_levels_or_says_that_it_failed_whenever_the_display_restarts() {
    let mut stored = 0;
    for byte in (0..200).step_by(7) {
        let mut lcd = mount("CFA635");
        lcd.cable.display.spec_mut().boot_time = ms(1000);
        let files = ["contrast", "leds/1", "brightness", "idle_brightness", "idle_timeout"];
        for (file, value) in files.into_iter().zip(["60", "red", "50%", "10%", "1s"]) {
            lcd.write(file, value);
        }
        lcd.pass(ms(1100));
        lcd.cable.fault = Some((lcd.display().counters().bytes + byte, Fault::PowerCycle));
        lcd.write("saved/splash", "hello");
        lcd.settle();
        if lcd.read("errors").is_empty() {
            assert_eq!(boot_levels(&mut lcd), (60, 50, 100), "{byte}");
            stored += 1;
        }
    }
    assert!(stored > 20, "{stored}");
}
