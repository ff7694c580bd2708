//! `draw`'s `scroll` and `blink`.

use libc::{EINVAL, ENOSPC};
use support::Bench;

use crate::{ms, refused, shown};

fn glass_after(lcd: &mut Bench, time: u64) -> String {
    lcd.pass(ms(time));
    shown(lcd)
}

fn is_still(lcd: &mut Bench) -> bool {
    lcd.pass(ms(100));
    let turns = lcd.turns;
    lcd.pass(ms(10_000));
    lcd.turns == turns
}

#[test]
fn a_field_scrolls_while_its_row_stands_and_the_same_line_does_not_restart_it() {
    let mut lcd = Bench::new("LK162-12");
    lcd.write("draw", "text 1 1 [    ]\nSCROLL 2 1 4 abcdef\r\n");
    assert_eq!(glass_after(&mut lcd, 1400), "[abcd]");
    lcd.write("draw", "scroll 2 1 4 abcdef\ntext 8 1 x\n");
    assert_eq!(glass_after(&mut lcd, 200), "[bcde] x");
    assert_eq!(glass_after(&mut lcd, 300), "[cdef] x");
    assert_eq!([lcd.read("text"), lcd.read("screenshot.txt")], ["[abcd] x\n\n", "[cdef] x\n\n"]);
    lcd.write("draw", "scroll 2 1 4 abcdeg\n");
    assert_eq!(shown(&mut lcd), "[abcd] x");
}

#[test]
fn a_field_blinks_and_its_screen_keeps_its_turn_while_it_is_dark() {
    let mut lcd = Bench::new("LK162-12");
    lcd.write("draw", "blink 1 1 4 ALARM\n");
    lcd.mkdir("screens", "low").unwrap();
    lcd.write("screens/low/priority", "background");
    lcd.write("screens/low/text", "low");
    assert_eq!(glass_after(&mut lcd, 400), "ALAR");
    lcd.write("draw", "blink 1 1 4 ALARM\n");
    assert_eq!(glass_after(&mut lcd, 200), "");
    assert_eq!(glass_after(&mut lcd, 500), "ALAR");
}

#[test]
fn a_field_ends_when_it_is_drawn_over_and_costs_nothing_unless_it_is_seen_to_move() {
    for verb in ["scroll", "blink"] {
        for (file, value) in [
            ("draw", "text 4 2 x\n"),
            ("draw", "clear\n"),
            ("draw", "scroll 1 2 4 fits    \n"),
            ("draw", "blink 1 2 4\n"),
            ("rows/2", "abcd\n"),
            ("text", "new"),
            ("screens/main/priority", "hidden"),
        ] {
            let mut lcd = Bench::new("LK162-12");
            lcd.write("draw", format!("{verb} 1 2 4 abcdef\n"));
            assert!(!is_still(&mut lcd));
            lcd.write(file, value);
            assert!(is_still(&mut lcd), "{verb}, then {value}");
        }
    }
}

#[test]
fn a_field_is_clipped_and_goes_up_with_its_row() {
    let mut lcd = Bench::new("LK162-12");
    lcd.write("draw", "scroll 1 3 2 abc\nblink 17 1 9 abc\nscroll -9 1 2 abc\nscroll 1 1 0 abc\n");
    assert!(is_still(&mut lcd));
    lcd.write("draw", "scroll 15 2 999 abc\nscroll 0 2 3 -123\n");
    lcd.append("text", "\n\nx");
    assert_eq!(glass_after(&mut lcd, 1600), "23            bc|x");
}

#[test]
fn a_bad_field_and_too_much_scrolling_text_are_refused() {
    let mut lcd = Bench::new("LK162-12");
    refused(&mut lcd, "draw", "blink 1 1 Hot\n", EINVAL, "blink COL ROW WIDTH words");
    let line = |column: usize| format!("scroll {column} 1 1 {}\n", "x".repeat(4000));
    [1, 2, 3, 4, 4].into_iter().for_each(|column| lcd.write("draw", line(column)));
    refused(&mut lcd, "draw", &line(5), ENOSPC, "shorten");
}
