//! `wrap`'s `words`.

use libc::{EINVAL, O_TRUNC};
use support::Bench;

use crate::{refused, shown};

#[test]
fn lines_break_at_blanks_wherever_the_stream_is_cut() {
    let mut lcd = Bench::new("LK204-25");
    lcd.write("wrap", " Words\r\n");
    for (text, glass) in [
        ("The backup finished without any errors", "The backup finished|without any errors"),
        ("exactly twenty cells   and more", "exactly twenty cells|and more"),
        ("exactly twenty cells\tand more", "exactly twenty cells|and more"),
        ("exactly twenty cells \nand more", "exactly twenty cells|and more"),
        ("see abcdefghijklmnopqrstuvwxyz now", "see|abcdefghijklmnopqrst|uvwxyz now"),
        ("1\n2\n3\nthe last row runs over", "2|3|the last row runs|over"),
    ] {
        for cut in 1..text.len() {
            let (start, rest) = text.as_bytes().split_at(cut);
            lcd.write_pieces("text", O_TRUNC, &[start, rest]).unwrap();
            assert_eq!(shown(&mut lcd), glass, "cut at {cut}");
            lcd.write("text", start);
            lcd.append("text", rest);
            assert_eq!(shown(&mut lcd), glass, "appended at {cut}");
        }
    }
    lcd.write("autoscroll", "off");
    lcd.write("text", "1\n2\n3\nthe last row runs over");
    assert_eq!(shown(&mut lcd), "1|2|3|the last row runs");
}

#[test]
fn wrap_reads_back_each_of_its_values_and_words_is_saved_as_on() {
    let mut lcd = Bench::new("VK204-25");
    for (value, read, saved) in
        [("no", "0\n", false), ("WORDS", "words\n", true), ("on", "1\n", true)]
    {
        lcd.write("wrap", value);
        lcd.write("saved/wrap", value);
        assert_eq!((&*lcd.read("wrap"), lcd.display().memory().startup.wrap), (read, saved));
    }
    refused(&mut lcd, "wrap", "lines", EINVAL, "or words");
}

#[test]
fn a_spelling_is_followed_by_a_blank_only_to_part_it_from_a_word() {
    let mut lcd = Bench::new("LK204-25");
    for (text, glass) in [
        ("北京 - x", "Bei Jing - x"),
        ("北京\u{3000}x", "Bei Jing x"),
        ("北京5, (北) \"京\"", "Bei Jing 5, (Bei) \"Jing\""),
        ("北京: 上海。 x", "Bei Jing: Shang Hai. x"),
        ("北\x1b[1m京\x1b[m!", "Bei Jing!"),
        ("twelve cells北京\nnext", "twelve cellsBei Jingnext"),
    ] {
        for cut in 1..text.len() {
            let (start, rest) = text.as_bytes().split_at(cut);
            lcd.write_pieces("text", O_TRUNC, &[start, rest]).unwrap();
            let cells = lcd.glass().concat();
            assert_eq!(cells.trim_end(), glass, "cut at {cut}");
        }
    }
    lcd.write("rows/1", "x\t北京");
    assert_eq!(lcd.glass()[0], "x           Bei Jing");
}
