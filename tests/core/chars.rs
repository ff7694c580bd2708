//! `chars/`.

use libc::{O_TRUNC, O_WRONLY};
use proptest::prelude::*;
use support::{Bench, Picture};

use crate::{HEART, refused, seeded, shown, wire};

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

const DRAWN_ARROW: &str = "..#..\n.###.\n#####\n..#..\n..#..\n..#..\n..#..\n.....\n";

/// The arrow, as tutorials and glyph editors give it.
const PASTED: &[&str] = &[
    "4 14 31 4 4 4 4\n",
    "4\n14\n31\n4\n4\n4\n4\n0\n# an arrow\n",
    "{4, 14, 31, /* stem */ 4, 4, 4, 4, 0}\n",
    "{4, 14, 31, 4}, {4, 4, 4, 0}\n",
    "byte up[8] = {\n  4, 14, 31, 4, 4, 4, 4, 0\n};\n",
    "static const unsigned char\nup[8] = {4, 14, 31, 4, 4, 4, 4, 0};\n",
    "uint8_t\nchar1\n[\n8\n]\nPROGMEM\n=\n{0x04,0x0E,0x1F,0x04,0x04,0x04,0x04,0x00,}\n;",
    "byte b1[7] = {\n\tB00100,\n\tB01110,\n\tB11111,\n\tB00100,\n\tB00100,\n\tB00100,\n\tB00100\n};\n",
    "#include <LiquidCrystal_I2C.h>\n#define ROWS 2\n\
     LiquidCrystal_I2C lcd(0x27, 2, 1, 0, 4, 5, 6, 7, 3, POSITIVE);\nconst int rs = 12, wait = 500;\n\
     byte up[] = {B00100, B01110, B11111, B00100, B00100, B00100, B00100, B00000};\n\n\
     void setup() {\n  lcd.begin(16, 2);\n  lcd.createChar(0, up);\n  lcd.print(\"#1 :-(\");\n}\n\
     void loop() { }\n",
    "/*\n * ..#.. 1 2 3 4 5 6 7 8\n * {9}\n */\nbyte up[8] = { // 5x8 = 40\n\
     4, 14, 31, 4, 4, 4, 4, 0}; /* was\n1 2 3 4 5 6 7 8\n*/\n// 8 7 6 5 4 3 2 1\n",
    "bytes([4, 14, 31, 4, 4, 4, 4, 0])\n",
    "xmas = bytearray([0x04,0x0e,0x1f,0x04,0x04,0x04,0x04,0x00])\nlcd.custom_char(0, xmas)\n",
    "lcd.create_char(0, (\n 0b00100,  # ..#..\n 0b01110,  # 14\n 0b11111,\n 4, 4, 4, 4, 0,\n)\n)\n",
    "lcd.create_char(location=1, bitmap=[4, 14, 31, 4, 4, 4, 4])",
    "#\n# ..#..\n# .###.\n#\n_up = 4, 14, 31, 4, 4, 4, 4, 0\nwhile True:\n    show(_up)\n",
    "#!/usr/bin/env python3\n\"\"\"It's\n1 2 3 4 5 6 7 8\n\"\"\"\nimport lcd\nUP = (4, 14, 31, 4, 4, 4, 4, 0)\n",
    "var up = [8]byte{4, 14, 31, 4, 4, 4, 4, 0}\n",
    "up := []uint8{\n\t0x04, 0x0e, 0x1f, 0x04,\n\t0x04, 0x04, 0x04, 0x00,\n}\n",
    "[8]byte{4, 14, 31, 4, 4, 4, 4}\n",
    "const UP: [u8; 8] = [0b0_0100, 14u8, 0x1f_u8, 0o4, 4, 4, 4, 0];\n",
    "#[rustfmt::skip]\npub static UP: &'static [u8] = &[4, 14, 31, 4, 4, 4, 4, 0];\n",
    "const up = new Uint8Array([4, 14, 31, 4, 4, 4, 4, 0]);\n",
    "lcd.createChar('up', Buffer.from([4, 14, 31, 4, 4, 4, 4, 0]));\n",
    "{\"name\": \"up\", \"rows\": [4, 14, 31, 4, 4, 4, 4, 0]}\n",
    "data:\n  - 0b00100\n  - 0b01110\n  - 0b11111\n  - 0b00100\n  - 0b00100\n  - 0b00100\n  - 0b00100\n  - 0b00000\n",
    "- 4\n- 14\n- 31\n- 4\n- 4\n- 4\n- 4\n",
    "#\n- 0b100\n- 14\n- 31\n- 4\n- 4\n- 4\n- 4\n- 0",
    "data: [4, 14, 31, 4, 4, 4, 4, 0]\n",
    "```yaml\ndata: [4, 14, 31, 4, 4, 4, 4, 0]\n```\n",
    "position: 3\nxmas tree:\n  [4, 14, 31, 4,\n   4, 4, 4]\nwidth: 5\n",
    "xmas: &up !!seq\n- 4 # tip\n- 14\n\n- 31\n# stem\n- 4\n- 4\n- 4\n- 4\nrows: 7\n",
    "%YAML 1.2\n---\n\"up\":\n  - - 4\n    - 14\n    - 31\n    - 4\n    - 4\n    - 4\n    - 4\n    - 0\n...\n",
    "chars:\n  - {position: 0, data: [4, 14, 31, 4, 4, 4, 4, 0]}\n",
    "display:\n  - platform: lcd_gpio\n    name: Anna's (hall)\n    dimensions: 20x4\n    address: 0x3F\n\
     \x20   data_pins:\n      - GPIO32\n      - 33\n    user_characters:\n      - position: 0\n        data:\n\
     \x20         - 4\n          - 14\n          - 31\n          - 4\n          - 4\n          - 4\n          - 4\n\
     \x20         - 0\n    update_interval: 60s\n    lambda: |-\n      it.print(0, 1, \"\\x08\");\n",
];

#[track_caller]
fn expect_arrow(lcd: &mut Bench, pieces: &[&[u8]]) {
    let text: Vec<_> = pieces.iter().map(|piece| String::from_utf8_lossy(piece)).collect();
    lcd.write("chars/1", HEART);
    let result = lcd.write_pieces("chars/1", O_TRUNC, pieces);
    assert_eq!((result, lcd.read("errors")), (Ok(()), String::new()), "{text:?}");
    assert_eq!(lcd.read("chars/1"), DRAWN_ARROW, "{text:?}");
}

#[test]
fn a_pasted_picture_is_taken_whole_by_lines_or_cut_at_any_byte() {
    let mut lcd = Bench::new("VK202-25");
    for pasted in PASTED {
        for text in [pasted.to_string(), format!("\u{feff}{}", pasted.replace('\n', "\r\n"))] {
            let bytes = text.as_bytes();
            expect_arrow(&mut lcd, &Vec::from_iter(bytes.split_inclusive(|&byte| byte == b'\n')));
            expect_arrow(&mut lcd, &Vec::from_iter(bytes.chunks(1)));
            for cut in 0..bytes.len() {
                expect_arrow(&mut lcd, &[&bytes[..cut], &bytes[cut..]]);
            }
        }
        let utf16 = format!("\u{feff}{pasted}");
        expect_arrow(&mut lcd, &[&Vec::from_iter(utf16.encode_utf16().flat_map(u16::to_le_bytes))]);
    }
}

proptest! {
    #![proptest_config(seeded(200))]

    #[test]
    fn any_rows_in_any_notation_survive_any_cuts(
        rows in any::<[u8; 8]>().prop_map(|rows| rows.map(|row| row % 32)),
        notation in 0..4usize,
        between in prop::sample::select(&[", ", ",\n", ", // 1 {\n", ", # 2]\n", " /* 3\n4 */, "][..]),
        piece in 1..40usize,
    ) {
        let written = rows.map(|row| {
            [format!("{row}u8"), format!("{row:#04x}"), format!("{row:#b}"), format!("B{row:05b}")]
                [notation].clone()
        });
        let text = format!("uint8_t c2[8] = {{{}}};\nlcd.createChar(2, c2);\n", written.join(between));
        let mut lcd = Bench::new("VK202-25");
        lcd.write_pieces("chars/2", O_TRUNC, &Vec::from_iter(text.as_bytes().chunks(piece))).unwrap();
        prop_assert_eq!(lcd.read("chars/2"), Picture::new(rows).to_string());
        prop_assert_eq!(lcd.read("errors"), "");
    }
}

#[test]
fn what_is_ambiguous_is_refused_with_its_cause_whole_or_by_lines() {
    let mut lcd = Bench::new("VK202-25");
    lcd.write("chars/0", HEART);
    for (text, cause) in [
        ("a = [1,2,3,4,5,6,7,8]; b = [1,2,3,4,5,6,7,8]\n", "2 lists"),
        ("byte a[2][8] = {\n{1,2,3,4,5,6,7,8},\n{1,2,3,4,5,6,7,8}\n};\n", "2 lists"),
        ("byte a[] = {\n1,2,3,4,5,6,7,8,\n9\n};\n", "9 rows"),
        ("{1,2,3,4,5,6,7,8}, 9\n", "9 rows"),
        ("bytes([\n1,\n32,\n3,4,5,6,7,8])\n", "\"32\" is out of range"),
        ("[1, 2, 3, -4, 5, 6, 7, 8]\n", "\"-4\" is out of range"),
        ("a = {1,2,3,4,5,6,7,\nLAST}\n", "\"LAST\" is not a number"),
        ("a = {B00200,2,3,4,5,6,7,8}\n", "\"B00200\" is not a number"),
        ("a = {(1 << 2),2,3,4,5,6,7,8}\n", "is not a number"),
        ("1 2 3 4 5 6 7 x\n", "\"x\" is not a number"),
        ("1 2 three\n", "\"three\" is not a number"),
        ("{1, 2, three}\n", "\"three\" is not a number"),
        ("a heart, please!\n", "\"a\" is not a number"),
        ("#    #\n", "too wide"),
        ("data:\n- 1\n- 2\n- 3\n- -4\n- 5\n- 6\n- 7\n- 8\n", "\"-4\" is out of range"),
        ("data:\n- 1\n- 2\n- 3\n- four\n- 5\n- 6\n- 7\n- 8\n", "\"four\" is not a number"),
        ("data: [1, 2, 3, 4, 5, 6, 7, 8, 9]\n", "9 rows"),
    ] {
        refused(&mut lcd, "chars/0", text, libc::EINVAL, cause);
        let lines = Vec::from_iter(text.split_inclusive('\n').map(str::as_bytes));
        assert_eq!(lcd.write_pieces("chars/0", O_TRUNC, &lines), Err(libc::EINVAL), "{text}");
        assert_eq!(lcd.read("chars/0"), DRAWN_HEART, "{text}");
    }
    assert_eq!(lcd.try_write("chars/0", "byte a[8] = {1, 2, 3, 4, 5, 6};\n"), Ok(()));
    assert!(lcd.last_error().contains("6 rows"));
    assert_eq!(lcd.read("chars/0"), DRAWN_HEART);
}

#[test]
fn a_handle_kept_open_takes_array_after_array() {
    let mut lcd = Bench::new("VK202-25");
    let id = lcd.open("chars/0", O_WRONLY | libc::O_APPEND).unwrap();
    for row in 1..4 {
        for line in ["byte a[] = {\n", &format!("{row},").repeat(8), "\n};\n", "show(a);\n"] {
            lcd.write_at(id, 1, line).unwrap();
        }
        assert_eq!(lcd.read("chars/0"), Picture::new([row; 8]).to_string());
    }
}

#[test]
fn brackets_elsewhere_do_not_end_a_block_list_at_its_seventh_row() {
    let mut lcd = Bench::new("VK202-25");
    let text = format!("size: [5, 8]\ndata:\n{}", "  - 31\n".repeat(8));
    let lines = Vec::from_iter(text.split_inclusive('\n').map(str::as_bytes));
    lcd.write_pieces("chars/0", O_TRUNC, &lines).unwrap();
    assert_eq!((lcd.read("chars/0"), lcd.read("errors")), ("#####\n".repeat(8), String::new()));
}
