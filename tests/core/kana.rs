//! Japanese: from the ROM where it has katakana, and spelled elsewhere.

use std::time::{Duration, Instant};

use libc::{O_TRUNC, O_WRONLY};
use support::sim::oled::{Oled, OledSpec};
use support::sim::{self, Simulated};
use support::{Bench, Cable, font, hints_for};
use unicode_normalization::UnicodeNormalization;

use crate::{HEART, shown};

const SPELLED: &[(&str, &str)] = &[
    ("ｶﾞｲﾄﾞ ﾊﾟﾝ", "gaido pan"),
    ("ガイド パン", "gaido pan"),
    ("カ゛イト゛ は゜ん", "gaido pan"),
    ("きょう セット", "kyou setto"),
    ("ｷｮｳ ｾｯﾄ", "kyou setto"),
    ("しゃちゃじゃぢゃ", "shachajaja"),
    ("し ち つ ふ じ づ", "shi chi tsu fu ji zu"),
    ("ファイル パーティー", "fairu paatii"),
    ("マッチ いっしょ", "matchi issho"),
    ("ｺｰﾋｰ ﾒﾆｭｰ", "koohii menyuu"),
    ("ウェブ ヴァ チェック", "webu va chekku"),
    ("デュオ トゥ クォ イェ", "dyuo tu kwo ye"),
    ("あっ えっ! ねぇ", "a e! nee"),
    ("きんえん こんや あんな", "kin'en kon'ya anna"),
    ("いすゞ こゝろ", "isuzu kokoro"),
    ("「はい、ジョン・リー」", "\"hai, jon rii\""),
    ("｢ﾊｲ､ｼﾞｮﾝ･ﾘｰ｣｡", "\"hai, jon rii\"."),
    ("ー ャ 21ﾟC", "- ya 21°C"),
    ("かé北き", "kaéBei ki"),
];

#[test]
fn kana_are_spelled_in_hepburn_and_read_back_so() {
    let mut lcd = Bench::new("VK204-25");
    for (kana, spelling) in SPELLED {
        for (file, start) in [("text", ""), ("rows/1", ""), ("draw", "clear\ntext 1 1 ")] {
            for form in [kana.to_string(), kana.nfd().collect()] {
                lcd.write(file, format!("{start}{form}\n"));
                assert_eq!(shown(&mut lcd), *spelling, "{file}: {form}");
                assert_eq!(lcd.read("rows/1").trim_end(), *spelling);
            }
        }
    }
}

fn codes(lcd: &mut Bench, text: &str) -> Vec<u8> {
    lcd.write("text", text);
    lcd.settle();
    lcd.display().codes().trim_ascii_end().to_vec()
}

#[test]
fn kana_of_every_kind_come_from_a_rom_that_has_katakana() {
    let mut lcd = Bench::new("LK162-12");
    for text in ["カタカナ", "ｶﾀｶﾅ", "かたかな"] {
        assert_eq!(codes(&mut lcd, text), b"\xb6\xc0\xb6\xc5");
    }
    for text in ["ガイド パン", "ｶﾞｲﾄﾞ ﾊﾟﾝ", "カ\u{3099}いと゛ ハ\u{309a}ン"]
    {
        assert_eq!(codes(&mut lcd, text), b"\xb6\xde\xb2\xc4\xde \xca\xdf\xdd");
        assert_eq!(lcd.read("rows/1"), "ｶﾞｲﾄﾞ ﾊﾟﾝ\n");
    }
    assert_eq!(codes(&mut lcd, "「ヴッー、・。」ヶ"), b"\xa2\xb3\xde\xaf\xb0\xa4\xa5\xa1\xa3\xb9");
    for (half_width, code) in ('｡'..='ﾟ').zip(0xa1..) {
        let half_width = half_width.to_string();
        assert_eq!(codes(&mut lcd, &half_width), [code]);
        assert_eq!(codes(&mut lcd, &String::from_iter(half_width.nfkc())), [code]);
    }
}

#[test]
fn a_display_of_pixels_draws_any_number_of_katakana() {
    let now = Instant::now();
    let cable = Cable::to(Box::new(Oled::new(OledSpec::named("ssd1306").unwrap(), now)), now);
    let hints = hints_for(&sim::find("ssd1306").unwrap());
    let mut lcd = cable.mount(&hints, Duration::ZERO).unwrap_or_else(|no| panic!("{}", no.0));
    lcd.write("text", "きょうはコーヒーをのんだ");
    lcd.settle();
    for (column, kana) in "ｷｮｳﾊｺｰﾋｰｦﾉﾝﾀﾞ".chars().enumerate() {
        assert!(lcd.display().pixels(column, 0).shows(font::picture(kana).unwrap()), "{kana}");
    }
}

#[test]
fn every_kana_shows_and_what_is_read_can_be_written_back() {
    for model in ["LK162-12", "VK202-25"] {
        let mut lcd = Bench::new(model);
        for kana in ('ぁ'..='ゖ').chain('ァ'..='ヾ').chain('゛'..='ゞ') {
            lcd.write("text", format!("{kana}か"));
            let (glass, text) = (shown(&mut lcd), lcd.read("text"));
            assert!(glass.chars().count() > 1 && !glass.contains('?'), "{kana}: {glass}");
            lcd.write("text", text);
            assert_eq!(shown(&mut lcd), glass);
        }
    }
}

#[test]
fn kana_may_be_cut_anywhere_between_writes() {
    let text = "ｷﾞｮｯﾁｬｰ か\u{3099}んい";
    for (model, expected) in [("VK202-25", "gyotchaa gan'i"), ("LK162-12", "ｷﾞｮｯﾁｬｰ ｶﾞﾝｲ")]
    {
        for cut in 1..text.len() {
            let mut lcd = Bench::new(model);
            let (first, second) = text.as_bytes().split_at(cut);
            let id = lcd.open("text", O_WRONLY | O_TRUNC).unwrap();
            lcd.write_at(id, 0, first).unwrap();
            lcd.settle();
            lcd.write_at(id, cut as u64, second).unwrap();
            lcd.close(id);
            assert_eq!(shown(&mut lcd), expected, "cut at {cut}");
        }
    }
}

#[test]
fn a_kana_with_a_users_picture_keeps_its_cell() {
    let mut lcd = Bench::new("VK202-25");
    lcd.write("chars/ま", HEART);
    lcd.write("text", "さまー");
    assert_eq!(lcd.read("rows/1"), "saま-\n");
}
