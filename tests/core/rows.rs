//! `rows/`.

use libc::{O_TRUNC, O_WRONLY};
use support::Bench;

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

#[test]
fn a_close_never_undoes_a_later_write() {
    let picture = "1 2 3 4 5 6 7 8\n";
    let cases: [(&str, &[u8], &str, &str); 13] = [
        ("rows/1", b"", "rows/1", "later\n"),
        ("rows/1", b"early", "screens/main/rows/1", "later"),
        ("rows/1", b"", "text", "later\n"),
        ("rows/1", b"early", "draw", "text 1 1 later\n"),
        ("draw", b"text 1 1 early", "rows/1", "later\n"),
        ("text", b"caf\xe9", "text", "later\n"),
        ("keypad/map", b"", "keypad/map", "A up\n"),
        ("keypad/map", b"B down\n", "keypad/map", "A up\n"),
        ("chars/0", b"", "chars/0", picture),
        ("chars/0", b"#....\n#....\n#....\n#....\n#....\n#....\n#....\n", "chars/0", picture),
        ("brightness", b"64\n128", "brightness", "255"),
        ("gpo/1", b"0\n1", "gpo/1", "0"),
        ("wrap", b"on\noff", "screens/main/wrap", "on"),
    ];
    for (file, early, other, later) in cases {
        let mut lcd = Bench::new("VK204-25");
        let first = lcd.open(file, libc::O_WRONLY | libc::O_TRUNC).unwrap();
        if !early.is_empty() {
            lcd.write_at(first, 0, early).unwrap();
        }
        lcd.write(other, later);
        let files = ["text", "keypad/map", "chars/0", "brightness", "gpo/1", "wrap"];
        let before = files.map(|file| lcd.read(file));
        lcd.close(first);
        assert_eq!(files.map(|file| lcd.read(file)), before, "{file}, then {other}");
    }
}

#[test]
fn handles_that_overlap_all_count_where_they_write_different_things() {
    let mut lcd = Bench::new("VK204-25");
    let writes = [
        ("keypad/map", "A up\nC early\n"),
        ("keypad/map", "B down\nC late\n"),
        ("rows/1", "early"),
        ("rows/1", "one"),
        ("draw", "text 1 2 two"),
        ("rows/3", "three"),
    ];
    let handles = writes.map(|(file, bytes)| {
        let id = lcd.open(file, libc::O_WRONLY | libc::O_APPEND).unwrap();
        lcd.write_at(id, 0, bytes).unwrap();
        id
    });
    [1, 0, 2, 3, 5, 4].into_iter().for_each(|index| lcd.close(handles[index]));
    assert_eq!(lcd.read("keypad/map"), "A up\nB down\nC late\n");
    assert_eq!(shown(&mut lcd), "one|two|three");
}
