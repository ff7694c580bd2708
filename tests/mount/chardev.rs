//! The character device's convention, judged by the glass. `scripts/vm-test` has the real device.

use std::time::Duration;

use support::{Bench, Picture};

fn write(lcd: &mut Bench, pieces: &[&[u8]]) {
    let mut file = lcd.call(|core| core.open_device(libc::O_WRONLY)).unwrap();
    for piece in pieces {
        lcd.call(|core| core.write_device(&mut file, piece)).unwrap();
    }
    let id = lcd.call(|core| core.finish_device(file));
    lcd.close(id);
    lcd.settle();
}

fn shown(lcd: &mut Bench) -> Vec<String> {
    lcd.glass().iter().map(|row| row.trim_end().to_owned()).collect()
}

#[test]
fn each_escape_does_what_it_does_in_the_kernel_wherever_the_writes_are_cut() {
    for (text, rows) in [
        ("old\nold\x0cnew", ["new", ""]),
        ("old\nold\x1b[2Jnew", ["new", ""]),
        ("hello\nyou\x1b[HJ", ["Jello", "you"]),
        ("long line\ntwo\nend\n", ["end", "two"]),
        ("abc\x08\x08\tx\rA", ["A x", ""]),
        ("0123456789abcdefGH\nnext", ["0123456789abcdef", "next"]),
        ("\x1b[Lx3y1;a\x1b[Ly0;b\x1b[Ly1x0;c\x1b[Lx;d", ["    b", "cd a"]),
        ("abcdef\x1b[Ll\x1b[Ll\x1b[Ll\x1b[Lr\x1b[Lk", ["abcd", ""]),
        ("0123456789abcdefGH\x1b[LL\x1b[LL", ["23456789abcdefGH", ""]),
        ("ab\ncd\x1b[LRe", [" ab", " cde"]),
        ("ab\x1b[LL\x1b[HA", ["Ab", ""]),
        ("old\x1b[Ld\x1b[LInew", ["new", ""]),
        ("gone\x1b[Ld", ["", ""]),
        ("back\x1b[Ld!\x1b[LD", ["back!", ""]),
        ("\x1b[Lf\x1b[LF\x1b[Ln\x1b[LN\x1b[1;31mred\x1b(B\x1b[Lx1\nok", ["red", "ok"]),
    ] {
        for size in [1, 100] {
            let mut lcd = Bench::new("LK162-12");
            write(&mut lcd, &text.as_bytes().chunks(size).collect::<Vec<_>>());
            assert_eq!(shown(&mut lcd), rows, "{text:?}");
        }
    }
}

#[test]
fn the_device_and_the_files_share_one_screen_and_one_cursor() {
    let mut lcd = Bench::new("LK162-12");
    lcd.write("text", "21");
    write(&mut lcd, &[b"\xc2", b"\xb0C caf\xe9"]);
    lcd.append("text", "!");
    assert_eq!(lcd.read("text"), "21°C café!\n\n");
    write(&mut lcd, &[b"\x1b[LC\x1b[LB\x1b[Lc"]);
    assert_eq!(lcd.read("cursor_style"), "block\n");
}

#[test]
fn a_defined_picture_shows_and_a_short_definition_keeps_the_lower_rows() {
    let mut lcd = Bench::new("LK162-12");
    write(&mut lcd, &[b"\x1b[LG2000a1f1f0e040001;\x02\x1b[LG2ff;\x1b[LG900;"]);
    assert_eq!(lcd.display().picture(0, 0), Picture::new([31, 10, 31, 31, 14, 4, 0, 1]));
}

#[test]
fn a_flash_lights_a_dark_backlight_for_four_seconds_and_never_darkens_a_lit_one() {
    let mut lcd = Bench::new("LK162-12");
    for (text, afterwards) in [("\x1b[L-\x1b[L*", "0\n"), ("\x1b[L+\x1b[L*", "1\n")] {
        write(&mut lcd, &[text.as_bytes()]);
        lcd.pass(Duration::from_secs(3));
        assert_eq!(lcd.read("backlight"), "1\n");
        lcd.pass(Duration::from_secs(2));
        assert_eq!(lcd.read("backlight"), afterwards);
    }
}

#[test]
fn no_byte_written_to_the_device_becomes_a_command() {
    let mut lcd = Bench::new("VK204-25");
    let before = (lcd.display().memory().clone(), lcd.display().state().outputs.clone());
    for byte in 0..=255 {
        write(&mut lcd, &[&[b'\r', 0xfe, byte, 1]]);
    }
    assert_eq!((lcd.display().memory().clone(), lcd.display().state().outputs.clone()), before);
}
