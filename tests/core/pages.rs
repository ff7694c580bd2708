//! Alerts that are too long for the glass.

use libc::O_WRONLY;
use support::Bench;

use crate::{ms, shown};

const LONG: &str = "1\n2\n3\n4\n5\n";

/// The glass at each of the next seconds, half-way through it.
fn watch(lcd: &mut Bench, seconds: usize, mut each: impl FnMut(&mut Bench)) -> String {
    let second = |_| {
        let end = lcd.now() + ms(1000);
        lcd.pass(ms(500));
        let glass = shown(lcd);
        each(lcd);
        lcd.pass(end - lcd.now());
        glass
    };
    (0..seconds).map(second).collect::<Vec<String>>().join(" ")
}

fn alerted(time: &str, text: &str) -> Bench {
    let mut lcd = Bench::new("LK162-12");
    lcd.write("text", "-");
    lcd.write("alert_time", time);
    lcd.write("alert", text);
    lcd
}

#[test]
fn a_long_alert_stays_until_each_page_has_had_its_time() {
    let mut lcd = alerted("5s", LONG);
    assert_eq!(lcd.read("alert"), format!("{LONG}\n"));
    assert_eq!(watch(&mut lcd, 10, |_| ()), "1|2 1|2 1|2 3|4 3|4 3|4 5 5 5 -");
    assert_eq!(watch(&mut alerted("1s", LONG), 4, |_| ()), "1|2 3|4 5 -");
    assert_eq!(watch(&mut alerted("1s", "1\n2\n\n\n5\n\n\n\n"), 3, |_| ()), "1|2 5 -");
}

#[test]
fn a_long_alert_that_waits_for_a_key_goes_round_and_only_a_new_text_restarts_it() {
    let mut lcd = alerted("0", LONG);
    let seen = watch(&mut lcd, 13, |lcd| lcd.write("alert", LONG));
    assert_eq!(seen, "1|2 1|2 1|2 3|4 3|4 3|4 5 5 5 1|2 1|2 1|2 3|4");
    lcd.write("alert", "1\n2\nthree");
    assert_eq!(shown(&mut lcd), "1|2");
    lcd.tap(b'A');
    assert_eq!(shown(&mut lcd), "-");
}

#[test]
fn an_endless_alert_is_cut_and_its_writer_starts_afresh_once_it_has_gone() {
    let mut lcd = alerted("1s", "");
    let alert = lcd.open("alert", O_WRONLY).unwrap();
    lcd.write_at(alert, 0, "old\n".repeat(1000)).unwrap();
    assert_eq!(lcd.read("alert"), "old\n".repeat(64));
    lcd.mkdir("screens", "made meanwhile").unwrap();
    assert_eq!(lcd.read("screens/made meanwhile/text"), "\n\n");
    lcd.pass(ms(33_000));
    lcd.write_at(alert, 4000, "new\n").unwrap();
    assert_eq!(watch(&mut lcd, 2, |_| ()), "new -");
}

#[test]
fn a_slow_writer_is_paged_until_its_pages_are_full_and_then_scrolls_until_it_starts_a_frame() {
    let mut lcd = alerted("5s", "");
    let alert = lcd.open("alert", O_WRONLY | libc::O_TRUNC).unwrap();
    lcd.write_at(alert, 0, LONG).unwrap();
    let seen = watch(&mut lcd, 7, |lcd| lcd.write_at(alert, 1, "more\n").unwrap());
    assert_eq!(seen, "1|2 1|2 1|2 3|4 3|4 3|4 5|more");
    for line in 13..100 {
        lcd.write_at(alert, 1, format!("{line}\n")).unwrap();
        assert_eq!(shown(&mut lcd) == format!("{}|{line}", line - 1), line > 64, "{line}");
    }
    lcd.write_at(alert, 1, format!("\x0c{LONG}")).unwrap();
    assert_eq!(watch(&mut lcd, 4, |_| ()), "1|2 1|2 1|2 3|4");
}

#[test]
fn appended_text_scrolls_however_fast_it_comes() {
    for pause in [0, 1000] {
        let mut lcd = alerted("5s", LONG);
        let alert = lcd.open("alert", O_WRONLY | libc::O_APPEND).unwrap();
        for line in 6..100 {
            lcd.pass(ms(pause));
            if line < 50 {
                lcd.append("alert", format!("{line}\n"));
            } else {
                lcd.write_at(alert, 1, format!("{line}\n")).unwrap();
            }
            assert_eq!(shown(&mut lcd), format!("{}|{line}", line - 1));
        }
        lcd.write_at(alert, 1, format!("\x0c{LONG}")).unwrap();
        assert_eq!(shown(&mut lcd), "4|5");
        lcd.write("alert", LONG);
        assert_eq!(watch(&mut lcd, 4, |_| ()), "1|2 1|2 1|2 3|4");
    }
}
