//! Text, pictures and bars.

use support::font;

use crate::rig::{
    Lcd, await_refresh, cells, controls, has, ms, on_every_mount, picture, put, shown, size,
};

#[test]
fn text_reaches_every_cell_and_scrolls() {
    on_every_mount(|lcd| {
        let (columns, rows) = size(lcd);
        let mut letters = ('A'..='Z').chain('0'..='9').chain('a'..='e').cycle();
        let lines: Vec<String> =
            (0..rows + 2).map(|_| letters.by_ref().take(columns).collect()).collect();
        put(lcd, "text", lines[..rows].concat());
        assert_eq!(lcd.glass(), lines[..rows]);
        put(lcd, "text", lines[..rows].join("\n") + "\n");
        for last in rows..rows + 2 {
            lcd.append("text", format!("{}\n", lines[last]));
            assert_eq!(lcd.glass(), lines[last + 1 - rows..=last]);
        }
        put(lcd, "text", "");
        assert_eq!(shown(lcd), "");
    });
}

#[test]
fn all_of_ascii_shows_as_itself() {
    on_every_mount(|lcd| {
        for piece in (' '..='~').collect::<Vec<char>>().chunks(8) {
            put(lcd, "text", String::from_iter(piece));
            for (cell, &character) in cells(lcd).iter().zip(piece) {
                let has_rom = lcd.display().description().slots.is_some();
                let picture = if has_rom { font::picture } else { font::pixel_picture };
                assert!(cell.shows(picture(character).unwrap()), "{character}");
            }
        }
    });
}

#[test]
fn no_byte_of_text_becomes_a_command() {
    on_every_mount(|lcd| {
        put(lcd, "text", "x".repeat(size(lcd).0 * size(lcd).1));
        let state = |lcd: &Lcd| (controls(lcd), lcd.display().stored(), lcd.display().connector());
        let before = (state(lcd), lcd.display().counters().saves);
        for piece in (0..=255).collect::<Vec<u8>>().chunks(16) {
            put(lcd, "text", piece);
        }
        put(lcd, "text", "intact");
        assert_eq!(shown(lcd), "intact");
        assert_eq!((state(lcd), lcd.display().counters().saves), before);
    });
}

#[test]
fn a_long_row_scrolls_while_the_others_stand() {
    on_every_mount(|lcd| {
        let (columns, rows) = size(lcd);
        put(lcd, "text", "stands\n".repeat(rows));
        put(lcd, "rows/1", format!("{}end\n", "-".repeat(columns)));
        assert_eq!(lcd.glass()[0], "-".repeat(columns));
        lcd.pass_until(|lcd| lcd.display().glass()[0].ends_with("-end"));
        assert!(lcd.glass()[1..].iter().all(|row| row.trim_end() == "stands"));
    });
}

#[test]
fn pictures_fill_the_slots_and_the_rest_get_stand_ins() {
    on_every_mount(|lcd| {
        let letters: Vec<char> = "àáâãèéêëìíîï".chars().collect();
        for (number, letter) in letters.iter().enumerate() {
            let path = format!("chars/{letter}");
            lcd.create("chars", &letter.to_string()).unwrap();
            put(lcd, &path, picture(number).to_string());
        }
        put(lcd, "text", String::from_iter(&letters));
        let is_drawn = |lcd: &Lcd, cell: usize, number| cells(lcd)[cell].shows(picture(number));
        let (drawn, left): (Vec<usize>, Vec<usize>) =
            (0..letters.len()).partition(|&number| is_drawn(lcd, number, number));
        let slots = lcd.display().description().slots.unwrap_or(usize::MAX);
        assert_eq!(drawn.len(), slots.min(letters.len()));
        let glass: Vec<char> = lcd.glass().concat().chars().collect();
        for &number in &left {
            let plain = ['a', 'e', 'i'][number / 4];
            assert!([plain, letters[number]].contains(&glass[number]), "{glass:?}");
        }

        // The slots are free again once their pictures have left the glass.
        put(lcd, "text", String::from_iter(left.iter().map(|&number| letters[number])));
        assert!(left.iter().enumerate().all(|(cell, &number)| is_drawn(lcd, cell, number)));
    });
}

#[test]
fn a_redefined_picture_changes_wherever_it_shows() {
    on_every_mount(|lcd| {
        put(lcd, "chars/2", picture(2).to_string());
        put(lcd, "text", "\x01\x02\x01");
        for number in [1, 9] {
            put(lcd, "chars/1", picture(number).to_string());
            for (cell, number) in cells(lcd).iter().zip([number, 2, number]) {
                assert!(cell.shows(picture(number)), "{cell:?}");
            }
        }
    });
}

#[test]
fn bars_are_true_to_the_pixel() {
    on_every_mount(|lcd| {
        let (width, (_, rows)) = (lcd.display().description().cell_width, size(lcd));
        for length in 0..=3 * width {
            put(lcd, "draw", format!("hbar 1 1 3 {length}px\n"));
            let cells = cells(lcd);
            for x in 0..4 * width {
                assert_eq!(cells[x / width].is_lit(x % width, 3), x < length, "{x} of {length}");
            }
        }
        for length in 0..=3 * width {
            put(lcd, "draw", format!("hbar 1 1 3 {length}px left\n"));
            let cells = cells(lcd);
            for x in 0..3 * width {
                let is_lit = cells[2 - x / width].is_lit(width - 1 - x % width, 3);
                assert_eq!(is_lit, x < length, "{x} of {length} from the right");
            }
        }
        for height in (0..=8 * rows).step_by(3) {
            put(lcd, "draw", format!("vbar 1 {rows} {rows} {height}px\n"));
            for y in 0..8 * rows {
                let is_lit = lcd.display().pixels(0, rows - 1 - y / 8).is_lit(2, 7 - y % 8);
                assert_eq!(is_lit, y < height, "{y} of {height}");
            }
        }
    });
}

#[test]
fn every_shape_shows_and_is_cleared() {
    on_every_mount(|lcd| {
        let glass = |lcd: &Lcd| (lcd.display().rgb(), lcd.display().glass());
        put(lcd, "draw", "clear\n");
        let blank = glass(lcd);
        for shape in
            ["label # 42", "meter # 50", "gauge # 50", "graph # 9 100", "box #", "box # fill"]
        {
            for area in ["1 1 8 2", "0px 0px 48px 16px"] {
                put(lcd, "draw", format!("style bold center\n{}\n", shape.replace('#', area)));
                assert!(glass(lcd) != blank, "{shape} in {area}");
                put(lcd, "draw", format!("clear {area}\n"));
                assert!(glass(lcd) == blank, "{shape} in {area}");
            }
        }
    });
}

#[test]
fn a_refresh_changes_nothing_that_can_be_seen() {
    on_every_mount(|lcd| {
        put(lcd, "chars/1", picture(1).to_string());
        put(lcd, "text", "\x01 Grüße");
        for (file, value) in [("brightness", "128"), ("contrast", "100"), ("gpo/1", "1")] {
            if has(lcd, file) {
                put(lcd, file, value);
            }
        }
        let (version, before) = (lcd.display().glass_version(), lcd.display().counters());
        lcd.pass(ms(1000));
        await_refresh(lcd);
        let after = lcd.display().counters();
        assert!(after.bytes > before.bytes, "there was no refresh");
        assert_eq!(lcd.display().glass_version(), version);
        assert_eq!((after.clears, after.saves), (before.clears, before.saves));
    });
}
