//! Sizes and shares.

use libc::{EFBIG, ENOSPC, O_RDONLY, O_WRONLY};
use support::User;

use super::*;

#[test]
fn too_large_a_picture_is_refused_by_its_header() {
    let mut lcd = oled();
    let png = b"\x89PNG\r\n\x1a\n\0\0\0\x0dIHDR\0\0\x1f\x40\0\0\x0f\xa1";
    let jpeg = b"\xff\xd8\xff\xc2\0\x0b\x08\xff\xff\xff\xff\x01\x01\x11\0";
    for header in [&png[..], jpeg, b"P4 32000001 1\n", b"P1 99999999999 99999999999\n"] {
        refused(&mut lcd, header, EFBIG, "over 32 million pixels");
    }
    refused(&mut lcd, b"P6 2400 2400 255\n", EFBIG, "over 16 MiB");
    assert_eq!(lcd.try_write("image", b"P4 8000 4000\n"), Ok(()));
}

#[test]
fn a_picture_without_an_end_is_refused_past_16_mib() {
    let mut lcd = oled();
    let comment = [&b"\xff\xfe\xff\xfe"[..], &[b' '; 65_532]].concat();
    let mut pieces = vec![&b"\xff\xd8"[..]];
    pieces.extend([&comment[..]; 256]);
    assert_eq!(lcd.write_pieces("image", 0, &pieces[..256]), Ok(()));
    assert_eq!(lcd.write_pieces("image", 0, &pieces), Err(EFBIG));
}

#[test]
fn each_user_may_hold_32_mib() {
    let mut lcd = oled();
    let small = ppm(&speckles(128, 64, 0));
    let most = [&b"P5 4000 4000 255\n"[..], &vec![0; 15 << 20]].concat();
    lcd.user = User::Member(1001);
    let handles = [(); 3].map(|()| lcd.open("image", O_WRONLY).unwrap());
    let results = handles.map(|id| lcd.write_at(id, 0, &most));
    assert_eq!(results, [Ok(()), Ok(()), Err(ENOSPC)]);
    // Each takes 32 KiB of the 2 MiB that are left.
    let stored =
        (0..).take_while(|n| lcd.try_write(&format!("images/{n}"), &small).is_ok()).count();
    assert_eq!(stored, 63);
    assert!(lcd.last_error().contains("32 MiB"));
    lcd.write("images/0", &small);

    lcd.user = User::Member(1002);
    lcd.write("images/other", &small);
    // What another has removed no longer counts, though it was kept for questions.
    lcd.remove("images", "1").unwrap();
    lcd.user = User::Member(1001);
    lcd.write("images/new", &small);
    assert_eq!(lcd.try_write("images/newer", &small), Err(ENOSPC));
    lcd.close(handles[0]);
    lcd.write("images/newer", &small);
}

#[test]
fn open_screenshots_are_bounded() {
    let mut lcd = panel();
    let read = |lcd: &mut Lcd| {
        let id = lcd.open("screenshot.ppm", O_RDONLY).unwrap();
        lcd.wait(|core| core.read(id, 0, 2, false))
    };
    assert_eq!((0..100).take_while(|_| read(&mut lcd).is_ok()).count(), 72);
    assert_eq!(read(&mut lcd), Err(ENOSPC));
    lcd.user = User::Member(1001);
    assert_eq!(read(&mut lcd), Ok(b"P6".to_vec()));
}

#[test]
fn a_screenshot_is_made_without_the_lock_and_once_for_all_of_a_users_reads() {
    let mut lcd = panel();
    lcd.core.has_decoders = true;
    let read = |lcd: &mut Lcd, offset| {
        let id = lcd.open("screenshot.ppm", O_RDONLY).unwrap();
        match lcd.call(|core| core.read(id, offset, 3, true)) {
            Ok(support::Outcome::Pending(ticket)) => ticket,
            other => panic!("{other:?}"),
        }
    };
    let early = [read(&mut lcd, 0), read(&mut lcd, 15)];
    let make = lcd.call(|core| core.take_shot()).unwrap();
    lcd.write("text", "\x1b[7m ");
    let late = read(&mut lcd, 15);
    lcd.call(|core| core.interrupt(late));
    assert!(lcd.call(|core| core.take_shot()).is_none());
    lcd.call(|core| core.end_shot(Some(make())));
    assert_eq!(early.map(|it| lcd.result(it)), [Some(Ok(b"P6\n".to_vec())), Some(Ok(vec![0; 3]))]);
    assert_eq!(lcd.result(late), None);
    let make = lcd.call(|core| core.take_shot()).unwrap();
    lcd.call(|core| core.end_shot(Some(make())));
    assert_eq!(lcd.result(late), Some(Ok(vec![255; 3])));
}
