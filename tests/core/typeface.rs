//! Fonts, scripts and styles on displays that are sent pixels, judged by the glass.

use std::collections::BTreeSet;
use std::time::{Duration, Instant};

use support::sim::{self, Mounting, Simulated};
use support::{Bench, Cable};

use super::{mount, named};

type Image = Vec<Vec<[u8; 3]>>;

const BLACK: [u8; 3] = [0; 3];
const WHITE: [u8; 3] = [255; 3];

struct Glass {
    lcd: Bench<dyn Simulated>,
    columns: usize,
    rows: usize,
}

impl Glass {
    fn new(model: &str, columns: usize, rows: usize) -> Glass {
        let now = Instant::now();
        let mut display = sim::find(model).unwrap().build(now, None);
        display.mount(Mounting { grid: Some((columns, rows)), ..Mounting::default() });
        let hints = named(model).with("size", format!("{columns}x{rows}"));
        let mut lcd = Cable::to(display, now).mount(&hints, Duration::from_secs(60)).ok().unwrap();
        lcd.core.use_fonts(lcdfs::internals::fonts::of_system());
        Glass { lcd, columns, rows }
    }

    /// Each has cells of 8×16: on two colours, and in colour.
    fn both() -> [Glass; 2] {
        [Glass::new("ssd1306", 16, 4), Glass::new("fb", 60, 20)]
    }

    /// The pixels of some cells, counted from 0.
    fn cells(&mut self, columns: std::ops::Range<usize>, rows: std::ops::Range<usize>) -> Image {
        self.lcd.settle();
        let image = self.lcd.display().rgb().unwrap();
        let span = |length: usize, count: usize, cells: &std::ops::Range<usize>| {
            let edge = |cell| length % count / 2 + cell * (length / count);
            edge(cells.start)..edge(cells.end)
        };
        let across = span(image[0].len(), self.columns, &columns);
        image[span(image.len(), self.rows, &rows)]
            .iter()
            .map(|row| row[across.clone()].to_vec())
            .collect()
    }

    fn show(&mut self, text: &str, columns: std::ops::Range<usize>) -> Image {
        self.lcd.write("text", text);
        self.cells(columns, 0..1)
    }
}

fn lit_rows(image: &Image) -> Vec<usize> {
    (0..image.len()).filter(|&y| image[y].iter().any(|&pixel| pixel != BLACK)).collect()
}

fn colors(image: &Image) -> BTreeSet<[u8; 3]> {
    image.iter().flatten().copied().collect()
}

fn ink(image: &Image) -> usize {
    image.iter().flatten().map(|pixel| usize::from(pixel[1])).sum()
}

#[test]
fn letters_have_descenders_and_are_smoothed_in_colour() {
    for mut glass in Glass::both() {
        let baseline = *lit_rows(&glass.show("xHoe", 0..4)).last().unwrap();
        for letter in ["g", "j", "p", "q", "y"] {
            assert!(
                *lit_rows(&glass.show(letter, 0..1)).last().unwrap() >= baseline + 2,
                "{letter}"
            );
        }
    }
    assert!(colors(&Glass::new("fb", 30, 10).show("So", 0..2)).len() > 8);
}

#[test]
fn each_letter_can_be_told_from_the_others_in_any_grid() {
    for (columns, rows) in [(21, 8), (21, 6), (21, 5), (20, 4), (18, 5), (16, 4), (10, 4), (7, 2)] {
        let mut glass = Glass::new("ssd1306", columns, rows);
        let looks: BTreeSet<Image> =
            (' '..='~').map(|c| glass.show(&c.to_string(), 0..1)).collect();
        assert_eq!(looks.len(), 95, "{columns}x{rows}");
    }
}

#[test]
fn blocks_lines_and_pictures_have_no_seams() {
    for (model, columns, rows) in [("ssd1306", 18, 5), ("ssd1306", 16, 4), ("fb", 37, 11)] {
        let mut glass = Glass::new(model, columns, rows);
        glass.lcd.write("chars/1", "31 31 31 31 31 31 31 31\n");
        glass.lcd.write("text", "█⣿\x01\n\x01█⣿\n");
        assert_eq!(colors(&glass.cells(0..3, 0..2)), [WHITE].into());
        assert!(glass.show("─┼┬─", 0..4).iter().any(|row| row.iter().all(|&pixel| pixel == WHITE)));
        glass.lcd.write("text", "│\n┼\n│\n");
        let line = glass.cells(0..1, 0..3);
        assert!((0..line[0].len()).any(|x| line.iter().all(|row| row[x] == WHITE)));
    }
}

#[test]
fn bars_on_neighbouring_rows_stay_apart() {
    for (model, columns, rows) in [("ssd1306", 21, 8), ("ssd1306", 16, 4), ("fb", 30, 10)] {
        let mut glass = Glass::new(model, columns, rows);
        glass.lcd.write("draw", "hbar 1 1 4 100%\nhbar 1 2 4 100%\n");
        let image = glass.cells(0..4, 0..2);
        let lit = lit_rows(&image);
        assert_eq!(lit.windows(2).filter(|pair| pair[1] > pair[0] + 1).count(), 1);
        assert!(lit.iter().all(|&y| image[y].iter().all(|&pixel| pixel == WHITE)));
    }
}

#[test]
fn text_reads_back_as_it_was_written() {
    for mut glass in Glass::both() {
        for text in
            ["北京，你好", "ひらがな ｶﾞ 漢字", "서울", "שָׁלוֹם", "مَرْحَبًا", "می\u{200c}شود", "น้ำที่นี่"]
        {
            glass.lcd.write("text", text);
            assert_eq!(glass.lcd.read("text").trim_end(), text);
            glass.lcd.write("rows/1", text);
            assert_eq!(glass.lcd.read("rows/1").trim_end(), text);
        }
    }
}

#[test]
fn a_wide_character_takes_two_cells_and_is_never_parted() {
    for mut glass in Glass::both() {
        let letter = glass.show("x", 0..1);
        for text in ["北x", "あx", "한x"] {
            assert_eq!(glass.show(text, 2..3), letter);
            assert!(ink(&glass.cells(0..1, 0..1)) > 0 && ink(&glass.cells(1..2, 0..1)) > 0);
        }
        let dots = ".".repeat(glass.columns - 1);
        glass.lcd.write("text", format!("{dots}北"));
        assert_eq!(glass.lcd.read("text").trim_end(), format!("{dots}\n北"));
        assert_eq!(glass.show("北\rx", 0..2), glass.show("x", 0..2));
    }
}

#[test]
fn marks_sit_on_their_letters() {
    for mut glass in Glass::both() {
        let rows = |glass: &mut Glass, text| lit_rows(&glass.show(text, 0..1));
        let [bare, vowel, tone] = ["ท", "ที", "ที่"].map(|text| rows(&mut glass, text)[0]);
        assert!(tone < vowel && vowel < bare, "{tone} {vowel} {bare}");
        let [bare, vowel] = ["ב", "בָ"].map(|text| lit_rows(&glass.show(text, 0..glass.columns)));
        assert!(vowel.last() > bare.last());
        assert_eq!(ink(&glass.show("ที่", 1..3)), 0);
    }
}

#[test]
fn hebrew_runs_from_the_right_and_arabic_is_joined() {
    for mut glass in Glass::both() {
        assert_eq!(glass.show(">שלום", 4..5), glass.show(">ש", 1..2));
        let word = glass.show(">ببب", 1..4);
        let crosses = |word: &Image, edge: usize| {
            word.iter().any(|row| row[edge - 1..=edge].iter().all(|pixel| pixel[1] > 100))
        };
        assert!(crosses(&word, 8) && crosses(&word, 16));
        assert!(!crosses(&glass.show(">ادر", 1..4), 8));
    }
}

#[test]
fn a_row_that_starts_in_hebrew_stands_on_the_right_unless_it_was_given_a_column() {
    for mut glass in Glass::both() {
        let end = glass.columns;
        let [word, number] = [glass.show(">שלום", 1..5), glass.show("42%", 0..3)];
        for (file, text, column) in [
            ("text", "שלום", end - 4),
            ("rows/1", "שלום", end - 4),
            ("rows/1", "\tשלום", end - 4),
            ("rows/1", "שלום ██", 0),
            ("rows/1", "A שלום", 2),
            ("draw", "text 1 1 שלום", 0),
            ("draw", "field 1 1 9 שלום", 5),
            ("draw", "style left\nfield 1 1 9 שלום", 0),
        ] {
            glass.lcd.write("text", "\n");
            glass.lcd.write(file, format!("{text}\n"));
            assert!(glass.cells(column..column + 4, 0..1) == word, "{text}");
        }
        glass.lcd.write("rows/1", "שלום\t42%");
        assert!(glass.cells(end - 4..end, 0..1) == word && glass.cells(0..3, 0..1) == number);
        glass.lcd.write("text", "שלום");
        glass.lcd.write("draw", "meter 10 1 5 1 50%\nlabel 1 2 16 2 שלום\n");
        assert!(glass.cells(5..9, 0..1) == word);
        assert!(ink(&glass.cells(0..4, 1..3)) == 0 && ink(&glass.cells(14..16, 1..3)) > 0);
    }
}

#[test]
fn an_emoji_takes_two_cells_where_wide_characters_do() {
    for mut glass in Glass::both() {
        let letter = glass.show("x", 0..1);
        glass.lcd.create("chars", "🔔").unwrap();
        glass.lcd.write("chars/🔔", "4 14 14 14 31 0 4 0");
        for emoji in ["🔋", "⚡", "😀", "🦀", "👍🏽", "🔔"] {
            assert!(glass.show(&format!("{emoji}x"), 2..3) == letter, "{emoji}");
            assert!(ink(&glass.cells(0..1, 0..1)) > 0 && ink(&glass.cells(1..2, 0..1)) > 0);
        }
        assert!(glass.show("☀\u{fe0f}x", 1..2) == letter);
    }
    let mut low = Glass::new("ssd1306", 21, 8);
    assert!(low.show("🔋x", 1..2) == low.show("x", 0..1));
}

#[test]
fn double_lines_are_double_and_meet() {
    let strokes =
        |line: Vec<[u8; 3]>| line.split(|&it| it == BLACK).filter(|it| !it.is_empty()).count();
    for mut glass in [Glass::new("ssd1306", 21, 8), Glass::new("fb", 30, 10)] {
        for (lines, at_left, at_top) in
            [("═╕╗╤╦", 2, 0), ("║╙╚╟╠", 0, 2), ("╝╣╩╬", 2, 2), ("╛╡╧╪", 2, 1), ("╜╢╨╫", 1, 2)]
        {
            for line in lines.chars() {
                let cell = glass.show(&line.to_string(), 0..1);
                assert_eq!(strokes(cell.iter().map(|row| row[0]).collect()), at_left, "{line}");
                assert_eq!(strokes(cell[0].clone()), at_top, "{line}");
            }
        }
        let looks: BTreeSet<Image> =
            ('═'..='╬').map(|line| glass.show(&line.to_string(), 0..1)).collect();
        assert_eq!(looks.len(), 29);
    }
}

#[test]
fn the_ring_of_thai_am_lies_under_the_tone_mark_and_apart_from_it() {
    for mut glass in [Glass::new("fb", 30, 10), Glass::new("fb", 40, 13)] {
        assert!(glass.show("น้ำ", 0..2) == glass.show("น\u{e4d}\u{e49}า", 0..2));
        let rows = lit_rows(&glass.show("น้ำ", 0..1));
        assert_eq!(rows.windows(2).filter(|pair| pair[1] > pair[0] + 1).count(), 2, "{rows:?}");
        assert_eq!(glass.lcd.read("text").trim_end(), "น้ำ");
    }
}

#[test]
fn at_16_pixels_the_ring_of_am_touches_neither_its_letter_nor_a_tone_mark() {
    /// Those that touch at a corner are one.
    fn blots(image: &Image) -> usize {
        let all = (0..image.len()).flat_map(|y| (0..image[y].len()).map(move |x| (x, y)));
        let mut ink: BTreeSet<_> = all.filter(|&(x, y)| image[y][x] != BLACK).collect();
        let mut count = 0;
        while let Some(first) = ink.pop_first() {
            count += 1;
            let mut edge = vec![first];
            while let Some((x, y)) = edge.pop() {
                edge.extend(
                    ink.extract_if(.., |it| it.0.abs_diff(x) <= 1 && it.1.abs_diff(y) <= 1),
                );
            }
        }
        count
    }
    for mut glass in Glass::both() {
        for letter in ['น', 'ค', 'ซ', 'ป'] {
            for tone in '\u{e48}'..='\u{e4b}' {
                let image = glass.show(&format!("{letter}{tone}ำ"), 0..1);
                assert!(blots(&image) >= 3, "{letter}{tone}ำ in {} columns", glass.columns);
            }
        }
    }
}

#[test]
fn what_cannot_be_drawn_right_is_spelled() {
    let mut low = Glass::new("ssd1306", 21, 8);
    low.lcd.write("text", "北京");
    assert_eq!(low.lcd.read("text").trim_end(), "Bei Jing");
    low.lcd.write("text", "नमस्ते");
    let spelled = low.lcd.read("text").trim_end().to_owned();
    assert!(spelled.is_ascii());
    for mut glass in Glass::both() {
        glass.lcd.write("text", "नमस्ते");
        assert_eq!(glass.lcd.read("text").trim_end(), spelled);
    }
}

#[test]
fn ansi_colours_show_in_every_file_of_text() {
    let mut glass = Glass::new("fb", 30, 10);
    for file in ["text", "rows/1", "alert"] {
        let text =
            "\x1b[92m█\x1b[38;5;196m█\x1b[38;2;0;0;255m█\x1b[38:2::255:0:255m█\x1b[103m \x1b[m█\n";
        glass.lcd.write(file, text);
        let wanted = [[0, 255, 0], [255, 0, 0], [0, 0, 255], [255, 0, 255], [255, 255, 0], WHITE];
        for (column, color) in wanted.into_iter().enumerate() {
            assert_eq!(colors(&glass.cells(column..column + 1, 0..1)), [color].into(), "{file}");
        }
        glass.lcd.write(file, "\n");
    }
}

#[test]
fn bold_underline_and_inverse_show() {
    for mut glass in Glass::both().into_iter().chain([Glass::new("ssd1306", 21, 8)]) {
        assert!(ink(&glass.show("\x1b[1mHi", 0..2)) > ink(&glass.show("Hi", 0..2)));
        assert!(glass.show("\x1b[4ma b", 0..3).iter().any(|row| row.iter().all(|&it| it == WHITE)));
        assert_eq!(colors(&glass.show("\x1b[7m \x1b[27m ", 0..1)), [WHITE].into());
        assert_eq!(colors(&glass.cells(1..2, 0..1)), [BLACK].into());
    }
}

#[test]
fn on_two_colours_no_text_vanishes() {
    let mut glass = Glass::new("ssd1306", 21, 8);
    for style in ["30", "34", "30;40", "37;47", "97;107", "30;7", "30;42", "38;2;1;1;1", "8"] {
        assert_eq!(colors(&glass.show(&format!("\x1b[{style}mA"), 0..1)).len(), 2, "{style}");
    }
}

#[test]
fn a_display_of_characters_is_sent_the_same_bytes_whatever_the_style() {
    let bytes = |text: &str| {
        let mut lcd = mount("VK204-25");
        for file in ["text", "rows/3", "alert"] {
            lcd.write(file, text);
            lcd.settle();
        }
        lcd.cable.writes.concat()
    };
    assert_eq!(bytes("\x1b[7;41m き\x1b[1mょう \x1b[K\n"), bytes(" きょう \x1b[K\n"));
}
