//! `chars/`.

use lcdfs::bench::{Bench, Picture};
use libc::{O_TRUNC, O_WRONLY};

use crate::{HEART, refused, shown, wire};

const DRAWN_HEART: &str = ".....\n.#.#.\n#####\n#####\n.###.\n..#..\n.....\n.....\n";

#[test]
fn a_picture_holds_a_slot_only_while_it_shows() {
    let mut lcd = Bench::new("LK162-12");
    assert_eq!(wire(&mut lcd, |lcd| lcd.write("chars/3", HEART)), []);
    assert_eq!(lcd.read("chars/3"), DRAWN_HEART);
    let sent = wire(&mut lcd, |lcd| lcd.write("text", "\x03\u{e003}\x04!"));
    assert_eq!(sent[..11], [254, 78, 0, 0, 10, 31, 31, 14, 4, 0, 0]);
    assert_eq!(
        (shown(&mut lcd), lcd.read("rows/1")),
        ("♥♥ !".into(), "\u{e003}\u{e003}\u{e004}!\n".into())
    );
    lcd.write("chars/3", "");
    assert_eq!(shown(&mut lcd), "   !");
}

#[test]
fn a_handle_kept_open_animates_a_picture() {
    let mut lcd = Bench::new("VK202-25");
    lcd.write("text", "\x00");
    let id = lcd.open("chars/0", O_WRONLY | O_TRUNC).unwrap();
    for row in 1..=20 {
        for line in 0..8 {
            lcd.write_at(id, u64::from(row) + line - 1, format!("{row}\n")).unwrap();
        }
        lcd.settle();
        assert_eq!(lcd.display().picture(0, 0), Picture::new([row; 8]));
    }
}

#[test]
fn a_refused_or_incomplete_picture_changes_nothing() {
    let mut lcd = Bench::new("VK202-25");
    lcd.write("chars/0", HEART);
    lcd.write("text", "\x00");
    refused(&mut lcd, "chars/0", "1 2 3 4 5 6 7 32\n", libc::EINVAL, "0 to 31");
    refused(&mut lcd, "chars/0", &"#####\n".repeat(9), libc::EINVAL, "9 rows");
    assert_eq!(lcd.write_pieces("chars/0", O_TRUNC, &[b"#####\n", b"######\n"]), Err(libc::EINVAL));
    assert_eq!(lcd.try_write("chars/0", "1 2 3\n"), Ok(()));
    assert!(lcd.last_error().contains("3 rows"));
    assert_eq!((shown(&mut lcd), lcd.read("chars/0")), ("♥".into(), DRAWN_HEART.into()));
}

#[test]
fn a_named_picture_draws_its_character_wherever_it_occurs() {
    let mut lcd = Bench::new("VK202-25");
    for name in ["a", "e\u{301}", "北", "☺\u{fe0f}"] {
        lcd.write(&format!("chars/{name}"), HEART);
    }
    lcd.write("text", "aé北☺b");
    assert_eq!(shown(&mut lcd), "♥♥♥♥b");
    lcd.remove("chars", "é").unwrap();
    assert_eq!(shown(&mut lcd), "♥é♥♥b");
    assert_eq!(lcd.list("chars").unwrap()[8..], ["a", "☺", "北"]);
    for name in ["chars/heart", "chars/8"] {
        refused(&mut lcd, name, HEART, libc::EINVAL, "0 to 7");
    }
}

#[test]
fn a_bank_holds_every_slot_until_a_numbered_picture_is_written() {
    let mut lcd = Bench::new("VK204-25");
    lcd.write("saved/banks/2/5", HEART);
    lcd.write("text", "\x05é");
    lcd.write("chars/bank", "2");
    assert_eq!(shown(&mut lcd), "♥e");
    lcd.write("saved/banks/2/5", "31 31 31 31 31 31 31 31");
    assert_eq!(shown(&mut lcd), "█e");
    lcd.write("chars/0", HEART);
    assert_eq!(shown(&mut lcd), " é");
    refused(&mut lcd, "chars/bank", "5", libc::EINVAL, "0 to 4");
}
