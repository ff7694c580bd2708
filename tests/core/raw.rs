//! `raw`.

use lcdfs::bench::{Bench, Cable, Hints};
use libc::{EBUSY, O_RDWR};

use crate::{ms, refused, shown, spec, wire};

#[test]
fn the_holder_has_the_wire_to_itself_both_ways() {
    let mut lcd = Bench::new("VK204-25");
    let raw = lcd.open("raw", O_RDWR).unwrap();
    let sent = wire(&mut lcd, |lcd| {
        lcd.write_at(raw, 0, [254, 55]).unwrap();
        lcd.settle();
        lcd.write("text", "later");
        lcd.write("brightness", "0");
        lcd.pass(ms(500));
    });
    assert_eq!(sent, [254, 55]);
    lcd.tap(b'A');
    assert_eq!(lcd.wait(|core| core.read(raw, 0, 99, false)), Ok(vec![0x0f, b'A']));
    for (file, value) in [("raw", "x"), ("gpo/1", "1"), ("saved/wrap", "1"), ("baud", "9600")] {
        assert_eq!(lcd.try_write(file, value), Err(EBUSY), "{file}");
    }
    lcd.close(raw);
    assert_eq!((shown(&mut lcd), lcd.display().state().brightness), ("later".into(), 64));
}

#[test]
fn the_glass_stays_as_raw_left_it_until_a_screen_is_written() {
    let mut lcd = Cable::new(spec("VK204-25")).mount(&Hints::default(), ms(1000)).ok().unwrap();
    lcd.write("text", "é before");
    // A picture in every slot, wrap off and the cursor on.
    lcd.write("raw", b"\xfe\x76\xfe\x44\xfe\x53 and raw");
    lcd.pass(ms(5000));
    assert!(shown(&mut lcd).ends_with(" before and raw"));
    lcd.write("rows/2", "é".repeat(20));
    assert_eq!(shown(&mut lcd), format!("é before|{}", "é".repeat(20)));
    assert!(!lcd.display().state().block);
}

#[test]
fn remember_may_stay_on_between_raw_writes_but_saves_nothing_of_ours() {
    let mut lcd = Bench::new("LK162-12");
    for bytes in [&[254, 147, 1][..], &[254, 74]] {
        lcd.write("raw", bytes);
        lcd.pass(ms(100));
    }
    lcd.write("backlight", "off");
    lcd.settle();
    let startup = &lcd.display().memory().startup;
    assert_eq!(
        (startup.underline, startup.backlight, lcd.display().state().backlight),
        (true, true, false)
    );
}

#[test]
fn an_answer_that_nobody_reads_is_no_key() {
    let mut lcd = Bench::new("VK204-25-USB");
    lcd.write("raw", [254, 55]);
    assert_eq!(lcd.read("next_key"), "");
}

#[test]
fn it_cannot_be_claimed_while_a_timed_output_runs() {
    let mut lcd = Bench::new("VK204-25");
    lcd.write("gpo/1", "1s");
    refused(&mut lcd, "raw", "x", EBUSY, "timed output");
}

#[test]
fn a_long_stream_is_paced_and_arrives_whole() {
    let mut lcd = Bench::new("VK204-25");
    let stream = b"0123456789abcdef".repeat(256);
    let sent = wire(&mut lcd, |lcd| lcd.write_pieces("raw", 0, &[&stream[..]; 3]).unwrap());
    assert_eq!((sent, lcd.display().counters().dropped), (stream.repeat(3), 0));
}
