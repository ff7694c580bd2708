//! `rows/`.

use lcdfs::bench::Bench;
use libc::{O_TRUNC, O_WRONLY};

use crate::{ms, refused, shown};

const LONG: &str = "0123456789abcdefXYZ";

#[test]
fn a_row_replaces_itself_alone_and_the_last_line_wins() {
    let mut lcd = Bench::new("LK162-12");
    lcd.write("text", "first\nsecond row");
    lcd.write("rows/2", "lost\n\x1b[32mCPU\x1b[m\t42%\r\n");
    assert_eq!(shown(&mut lcd), "first|CPU          42%");
    assert_eq!(lcd.read("rows/2"), "CPU          42%\n");
    lcd.write("rows/1", "\n");
    assert_eq!(shown(&mut lcd), "|CPU          42%");
}

#[test]
fn a_line_shows_when_it_has_ended() {
    let mut lcd = Bench::new("LK162-12");
    lcd.write("rows/1", "old");
    let id = lcd.open("rows/1", O_WRONLY | O_TRUNC).unwrap();
    lcd.write_at(id, 0, b"Gr\xc3").unwrap();
    assert_eq!(shown(&mut lcd), "old");
    lcd.write_at(id, 3, b"\xbcn\nnext").unwrap();
    assert_eq!(shown(&mut lcd), "Grün");
    lcd.close(id);
    assert_eq!(shown(&mut lcd), "next");
}

#[test]
fn a_long_line_scrolls_and_writing_it_again_does_not_restart_it() {
    let mut lcd = Bench::new("LK162-12");
    let mut starts = String::new();
    for _ in 0..14 {
        lcd.write("rows/1", LONG);
        lcd.pass(ms(150));
        starts += &lcd.display().glass()[0][..1];
        lcd.pass(ms(150));
    }
    assert_eq!(starts, "00000123333300");
    assert_eq!(lcd.read("rows/1"), format!("{LONG}\n"));
}

#[test]
fn a_step_of_zero_or_a_new_frame_ends_the_scrolling() {
    for (file, value) in [("marquee_step", "0"), ("text", &LONG[..16])] {
        let mut lcd = Bench::new("LK162-12");
        lcd.write("rows/1", LONG);
        lcd.pass(ms(1600));
        assert_eq!(shown(&mut lcd), &LONG[1..17]);
        lcd.write(file, value);
        assert_eq!((shown(&mut lcd), lcd.core.deadline()), (LONG[..16].to_owned(), None));
    }
}

#[test]
fn a_line_past_the_limit_is_refused() {
    let mut lcd = Bench::new("LK162-12");
    lcd.write("rows/1", "x".repeat(4096) + "\n");
    refused(&mut lcd, "rows/1", &"y".repeat(4097), libc::EFBIG, "4 KiB");
}
