//! `raw`.

use libc::{EBUSY, O_RDONLY, O_RDWR, O_WRONLY};
use support::{Bench, Cable, Hints};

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

#[test]
fn a_holder_that_lost_the_display_cannot_send_the_rest_of_its_command() {
    let mut lcd = Bench::new("VK204-25");
    let raw = lcd.open("raw", O_RDWR).unwrap();
    lcd.write_at(raw, 0, "x").unwrap();
    lcd.unplug();
    lcd.replug();
    lcd.write("text", "back");
    assert_eq!(lcd.write_at(raw, 1, "y"), Err(libc::ENODEV));
    assert_eq!(lcd.wait(|core| core.read(raw, 0, 1, true)), Err(libc::ENODEV));
    assert_eq!(shown(&mut lcd), "back");
}

#[test]
fn it_holds_4_kib_and_fsync_waits_for_them() {
    let mut lcd = Bench::new("VK204-25");
    let raw = lcd.open("raw", O_WRONLY).unwrap();
    let mut write = |bytes: &[u8]| {
        let written = lcd.call(|core| core.write_with(raw, 0, bytes, true));
        written.map(|written| written.count).map_err(|refusal| refusal.errno)
    };
    assert_eq!([write(&[b'x'; 5000]), write(b"y")], [Ok(4096), Err(libc::EAGAIN)]);
    lcd.cable.writes.clear();
    lcd.pass(ms(1000));
    lcd.wait(|core| core.fsync(raw)).unwrap();
    assert_eq!(lcd.cable.writes.concat().len(), 4096);
}

#[test]
fn poll_tells_the_holder_of_an_answer_and_a_later_key_is_not_taken_for_it() {
    let mut lcd = Bench::new("VK204-25");
    let (keys, raw) = (lcd.open("keys", O_RDONLY).unwrap(), lcd.open("raw", O_RDWR).unwrap());
    let can_read =
        |lcd: &mut Bench| lcd.call(|core| core.poll(raw, None)).unwrap() & libc::POLLIN != 0;
    lcd.write_at(raw, 0, [254, 55]).unwrap();
    assert!(!can_read(&mut lcd));
    lcd.pass(ms(100));
    assert!(can_read(&mut lcd));
    assert_eq!(lcd.wait(|core| core.read(raw, 0, 99, false)), Ok(vec![0x0f]));
    lcd.close(raw);
    lcd.pass(ms(500));
    lcd.tap(b'A');
    assert_eq!(lcd.lines(keys), ["A"]);
}

#[test]
fn text_between_two_claims_is_painted_before_the_second() {
    for has_turn_after_close in [false, true] {
        let mut lcd = Bench::new("VK204-25");
        let raw = lcd.open("raw", O_WRONLY).unwrap();
        lcd.write_at(raw, 0, "the first claim").unwrap();
        lcd.settle();
        lcd.close(raw);
        if has_turn_after_close {
            lcd.settle();
        }
        lcd.write("text", "text");
        lcd.write("raw", " and raw");
        assert_eq!(shown(&mut lcd), "text and raw");
        lcd.write("raw", ", twice");
        assert_eq!(shown(&mut lcd), "text and raw, twice");
    }
}

#[test]
fn text_never_comes_between_the_writes_of_one_claim() {
    let mut lcd = Bench::new("VK204-25");
    let raw = lcd.open("raw", O_WRONLY).unwrap();
    let sent = wire(&mut lcd, |lcd| {
        lcd.write_at(raw, 0, [254, 71, 2]).unwrap();
        lcd.settle();
        lcd.write("text", "later");
        lcd.write_at(raw, 3, [2]).unwrap();
    });
    assert_eq!(sent, [254, 71, 2, 2]);
}

#[test]
fn a_refresh_leaves_the_cursor_that_raw_set_and_the_same_text_takes_the_glass_back() {
    let mut lcd = Cable::new(spec("VK204-25")).mount(&Hints::default(), ms(1000)).ok().unwrap();
    lcd.write("text", "text");
    lcd.write("raw", b"\xfe\x53 and raw");
    lcd.pass(ms(2500));
    assert!(lcd.display().state().block);
    lcd.write("text", "text");
    lcd.pass(ms(100));
    assert_eq!(lcd.display().glass()[0].trim_end(), "text");
}

/// Turns output 1 on, has a holder of `raw` write `bytes`, and turns the output off.
fn off_during(bytes: &[u8]) -> (Bench, support::HandleId) {
    let mut lcd = Bench::new("VK204-25");
    lcd.write("gpo/1", "1");
    let raw = lcd.open("raw", libc::O_WRONLY).unwrap();
    lcd.write_at(raw, 0, bytes).unwrap();
    lcd.pass(ms(100));
    lcd.write("gpo/1", "0");
    lcd.pass(ms(100));
    (lcd, raw)
}

#[test]
fn an_off_goes_between_the_commands_of_a_holder_and_harms_none() {
    let picture = b"\xfeN\x01\xfe\xfe\x01\x02\x03\x04\x05\x06";
    for bytes in
        [b"\xfeX".to_vec(), b"\xfe\x93\x01".to_vec(), [&b"x"[..], &picture.repeat(300)].concat()]
    {
        let (mut lcd, _) = off_during(&bytes);
        assert!(!lcd.display().state().outputs[0]);
        lcd.pass(ms(3000));
        assert_eq!(lcd.display().state().remember, bytes.contains(&0x93));
        assert_eq!(lcd.display().glass().concat().trim(), if bytes[0] == b'x' { "x" } else { "" });
        assert_eq!(lcd.display().counters().saves, 0);
    }
}

#[test]
fn an_off_waits_for_the_end_of_half_a_command_and_the_log_says_so() {
    for ends_by_close in [false, true] {
        let (mut lcd, raw) = off_during(b"\xfeN\x01\x02");
        lcd.pass(ms(2000));
        assert!(lcd.display().state().outputs[0]);
        assert_eq!(lcd.log.iter().filter(|line| line.contains("half a command")).count(), 1);
        if ends_by_close {
            lcd.close(raw);
        } else {
            lcd.write_at(raw, 0, [3; 7]).unwrap();
        }
        lcd.pass(ms(100));
        assert!(!lcd.display().state().outputs[0]);
    }
}
