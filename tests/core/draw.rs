//! `draw`.

use support::Bench;

use crate::{MODELS, refused, shown};

/// The lit pixels in a block of cells.
fn lit(lcd: &mut Bench, columns: std::ops::Range<usize>, rows: std::ops::Range<usize>) -> u32 {
    lcd.settle();
    let cells = columns.flat_map(|column| rows.clone().map(move |row| (column, row)));
    cells
        .flat_map(|(column, row)| lcd.display().picture(column, row).rows())
        .map(u8::count_ones)
        .sum()
}

#[test]
fn each_line_paints_its_place_and_leaves_the_rest() {
    let mut lcd = Bench::new("LK162-12");
    lcd.write("text", "################\n################");
    lcd.write("draw", "text 2 1 a  b\r\nFIELD 8 1 4 c\n\n# a comment\nfield 13 1 2 cut\rclear 3 2 2 9\ntext 15 2 edge\ntext -1 2 xyz\n");
    assert_eq!(lcd.glass(), ["#a  b##c   #cu##", "z#  ##########ed"]);
    lcd.write("draw", "text 1 3 below\nclear\n");
    assert_eq!(shown(&mut lcd), "");
}

#[test]
fn a_horizontal_bar_is_right_to_the_pixel_and_leaves_no_debris() {
    for model in MODELS {
        let mut lcd = Bench::new(model);
        for pixels in (0..=80).rev().step_by(3) {
            lcd.write("draw", format!("hbar 1 1 16 {pixels}px\nhbar 1 2 16 {pixels}/80 left\n"));
            assert_eq!(
                (lit(&mut lcd, 0..16, 0..1), lit(&mut lcd, 0..16, 1..2)),
                (pixels * 8, pixels * 8)
            );
        }
        assert_eq!(
            (lcd.display().picture(0, 0).rows(), lcd.display().picture(15, 1).rows()),
            ([0b11000; 8], [0b00011; 8])
        );
        assert_eq!(lcd.display().counters().scrolls, 0);
    }
}

#[test]
fn values_take_every_form_and_are_clamped() {
    let mut lcd = Bench::new("VK202-25");
    for (value, pixels) in [
        ("42%", 21),
        ("42", 21),
        ("42,5 %", 21),
        ("3/8", 19),
        ("17PX", 17),
        ("0/0", 0),
        ("5/0", 50),
        ("-3", 0),
        ("1e30", 50),
    ] {
        lcd.write("draw", format!("hbar 1 1 10 {value}"));
        assert_eq!(lit(&mut lcd, 0..20, 0..1), pixels * 8, "{value}");
    }
}

#[test]
fn vertical_bars_stand_side_by_side() {
    let mut lcd = Bench::new("VK204-25");
    lcd.write("draw", "vbar 2 3 2 0 25% 9px 100\n");
    assert_eq!(shown(&mut lcd), "|   ▁█|  ▄██");
    lcd.write("draw", "clear\nvbar 1 4 4 32px 3px narrow\n");
    assert_eq!((lit(&mut lcd, 0..1, 0..4), lit(&mut lcd, 1..2, 0..4)), (64, 6));
}

#[test]
fn blocks_in_plain_text_are_the_same_bars() {
    let mut lcd = Bench::new("VK202-25");
    lcd.write("draw", "hbar 1 1 5 12px\ndigits 7 1 2 42\n");
    let (drawn, text) = (lcd.glass(), lcd.read("text"));
    assert!(text.starts_with("██▍"));
    lcd.write("text", "");
    lcd.write("text", text);
    assert_eq!(lcd.glass(), drawn);
}

#[test]
fn big_digits_all_differ_and_replace_each_other() {
    for (model, height) in [("LK162-12", 2), ("VK204-25", 4)] {
        let mut lcd = Bench::new(model);
        let mut looks = std::collections::HashSet::new();
        for digit in "8012345679-:. ".chars() {
            lcd.write("draw", format!("clear\ndigits 1 1 {height} {digit}"));
            assert!(looks.insert(lcd.glass()), "{digit}");
        }
        lcd.write("draw", format!("digits 1 1 {height} 88:88\ndigits 1 1 {height}  1 11"));
        let overdrawn = lcd.glass();
        lcd.write("draw", format!("clear\ndigits 1 1 {height}  1 11"));
        assert_eq!(lcd.glass(), overdrawn);
    }
}

#[test]
fn bars_digits_and_an_icon_share_a_screen() {
    let mut lcd = Bench::new("VK204-25");
    lcd.write(
        "draw",
        "digits 1 1 2 12:30\ntext 18 1 ♥°\nhbar 1 3 20 42%\nvbar 1 4 1 4px 2px 8px\n",
    );
    lcd.settle();
    for (row, line) in lcd.read("text").lines().enumerate() {
        for (column, c) in line.chars().enumerate() {
            assert_eq!(Some(lcd.display().picture(column, row)), support::font::picture(c), "{c}");
        }
    }
}

#[test]
fn a_bad_line_says_its_form_and_lines_before_it_stand() {
    let mut lcd = Bench::new("LK162-12");
    for (line, cure) in [
        ("circle 1 1\n", "hbar, vbar"),
        ("hbar 1 1 10\n", "VALUE is missing"),
        ("hbar 1 1 10 lots\n", "42%, 3/8 or 17px"),
        ("hbar 1 1 10 1 2\n", "more than one"),
        ("text one 1 x\n", "text COL ROW"),
        ("field 1 1 -2 x\n", "negative"),
        ("digits 1 1 3 12\n", "2 or 4"),
        ("digits 1 1 2 12h\n", "not a digit"),
        ("clear 1 1\n", "WIDTH is missing"),
    ] {
        refused(&mut lcd, "draw", line, libc::EINVAL, cure);
    }
    assert_eq!(lcd.try_write("draw", "text 1 1 stands\nbad\ntext 1 2 never\n"), Err(libc::EINVAL));
    assert_eq!(shown(&mut lcd), "stands");
}

#[test]
fn the_screenshot_has_the_pixels_of_the_glass() {
    for model in MODELS {
        let mut lcd = Bench::new(model);
        lcd.write("text", "Grüße ██▍\náéíóúàèìòù");
        lcd.settle();
        let file = lcd.try_read("screenshot.png").unwrap();
        let mut decoder = png::Decoder::new(std::io::Cursor::new(file)).read_info().unwrap();
        let mut pixels = vec![0; decoder.output_buffer_size().unwrap()];
        let width = decoder.next_frame(&mut pixels).unwrap().width as usize;
        for (column, row, x, y) in
            (0..16 * 2 * 40).map(|n| (n % 16, n / 16 % 2, n / 32 % 5, n / 160))
        {
            let ink = pixels[(21 + (row * 9 + y) * 5) * width + 21 + (column * 6 + x) * 5];
            assert_eq!(ink == 3, lcd.display().picture(column, row).is_lit(x, y));
        }
    }
}
