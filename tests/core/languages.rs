//! The font, the ROMs and the sharing of the eight slots.

use std::collections::{HashMap, HashSet};

use proptest::prelude::*;
use support::{Bench, Hints, Picture, font};

use crate::{HEART, MODELS, ms, seeded, shown, spec, wire};

fn first_cells(lcd: &mut Bench, count: usize) -> Vec<Picture> {
    lcd.settle();
    let columns = lcd.display().spec().columns;
    (0..count).map(|cell| lcd.display().picture(cell % columns, cell / columns)).collect()
}

fn pictures(text: &str) -> Vec<Picture> {
    text.chars().map(|c| font::picture(c).unwrap()).collect()
}

#[test]
fn names_in_many_languages_read_right_on_every_model() {
    for model in MODELS {
        let mut lcd = Bench::new(model);
        for text in [
            "21°C",
            "Müller",
            "Dziękuję",
            "Işık",
            "Привет",
            r"C:\temp ~",
            "Ελλάδα",
            "Việt",
            "▶ ♥ ✓ █",
        ] {
            lcd.write("text", text);
            assert_eq!(
                first_cells(&mut lcd, text.chars().count()),
                pictures(text),
                "{text} on {model}"
            );
            assert_eq!(lcd.read("rows/1"), format!("{text}\n"));
        }
    }
}

#[test]
fn the_way_a_text_was_saved_does_not_matter() {
    let forms: [&[u8]; 4] = [
        "Grüße é\n".as_bytes(),
        b"Gr\xfc\xdfe \xe9",
        "Gru\u{308}ße e\u{301}".as_bytes(),
        "\u{feff}Grüße é\r\n".as_bytes(),
    ];
    for (file, start) in [("text", ""), ("rows/1", ""), ("draw", "text 1 1 ")] {
        for form in forms {
            let mut lcd = Bench::new("VK202-25");
            lcd.write(file, [start.as_bytes(), form].concat());
            assert_eq!(shown(&mut lcd), "Grüße é", "{file}: {}", form.escape_ascii());
        }
    }
}

#[test]
fn typography_and_twins_need_no_slot() {
    let mut lcd = Bench::new("VK202-25");
    let sent = wire(&mut lcd, |lcd| lcd.write("text", "“А”\u{a0}–\u{200b}‘Ο’"));
    assert_eq!(sent, b"\"A\" -'O'");
}

#[test]
fn other_scripts_are_spelled_and_symbols_keep_their_cell() {
    let mut lcd = Bench::new("VK202-25");
    lcd.write("text", "北京 ﬁn\n|🦀|👨‍👩‍👧|");
    assert_eq!(lcd.glass(), ["Bei Jing fin        ", "|?|?|               "]);
}

#[test]
fn the_upper_half_of_a_rom_is_used_only_where_it_is_known() {
    let codes = |model, rom: Option<&str>| {
        let hints = rom.map_or_else(Hints::default, |rom| Hints::default().with("rom", rom));
        let mut lcd = Bench::with(spec(model), &hints);
        lcd.write("text", "°█");
        lcd.settle();
        lcd.display().codes()[..2].to_vec()
    };
    assert_eq!(codes("LK162-12", None), [0xdf, 0xff]);
    assert_eq!(codes("VK202-25", Some("a00")), [0xdf, 0xff]);
    for (model, rom) in [("LK162-12:new", None), ("VK202-25", None), ("LK162-12", Some("basic"))] {
        assert!(codes(model, rom).iter().all(|&code| code < 8), "{model}");
    }
}

#[test]
fn the_surplus_falls_back_to_plain_letters() {
    let mut lcd = Bench::new("VK202-25");
    lcd.write("text", "áéíóúàèìòù");
    assert_eq!(shown(&mut lcd), "áéíóúàèìou");
}

#[test]
fn a_bars_tip_goes_before_an_accent_and_that_before_a_cyrillic_letter() {
    let mut lcd = Bench::new("VK202-25");
    lcd.write("text", "▎éжлдыюяф");
    assert_eq!(first_cells(&mut lcd, 9), pictures(" éжлдыюяф"));
    lcd.write("text", "▎éжлдыюяфц");
    assert_eq!(first_cells(&mut lcd, 10), pictures(" eжлдыюяфц"));
}

#[test]
fn a_users_pictures_win_over_all() {
    let mut lcd = Bench::new("VK202-25");
    lcd.write("chars/5", HEART);
    lcd.write("text", "жлдыюяфц\x05");
    assert_eq!(first_cells(&mut lcd, 9)[8], Picture::new([0, 10, 31, 31, 14, 4, 0, 0]));
}

#[test]
fn a_newcomer_does_not_take_the_slot_of_its_equal() {
    let mut lcd = Bench::new("VK202-25");
    lcd.write("rows/2", "áéíóúàèì");
    for (newcomer, plain) in [("â", "a"), ("ñ", "n"), ("ô", "o")] {
        lcd.settle();
        lcd.write("rows/1", newcomer);
        assert_eq!(shown(&mut lcd), format!("{plain}|áéíóúàèì"));
    }
}

#[test]
fn a_picture_that_returns_is_still_in_its_slot() {
    let mut lcd = Bench::new("VK202-25");
    for text in ["é", "ñ", "plain"] {
        lcd.write("text", text);
        lcd.settle();
    }
    assert_eq!(wire(&mut lcd, |lcd| lcd.write("text", "éñain")).len(), 4);
}

/// What a cell may show while it is to hold `c`.
fn stand_ins(c: char) -> Vec<Picture> {
    [c].into_iter().chain(font::fallbacks(c)).filter_map(font::picture).collect()
}

fn frames() -> impl Strategy<Value = Vec<Vec<char>>> {
    let cell =
        proptest::sample::select("  abáéíóúñçжлдыюяφλ▁▃▅▇█▎▋♥✓".chars().collect::<Vec<char>>());
    let sparse = prop_oneof![1 => cell.clone(), 3 => Just(' ')];
    let frame =
        prop_oneof![proptest::collection::vec(cell, 32), proptest::collection::vec(sparse, 32)];
    proptest::collection::vec(frame, 1..6)
}

proptest! {
    #![proptest_config(seeded(100))]

    #[test]
    fn no_cell_ever_shows_anothers_picture(frames in frames(), hurried in any::<bool>()) {
        let mut lcd = Bench::new("LK162-12:new");
        lcd.cable.display.record_glass();
        // Overtaken frames may have been painted in part, so each is an old content too.
        let mut allowed = vec![stand_ins(' '); 32];
        for frame in &frames {
            allowed.iter_mut().zip(frame).for_each(|(cell, &c)| cell.extend(stand_ins(c)));
            lcd.write("text", String::from_iter(frame));
            if hurried { lcd.pass(ms(15)) } else { lcd.settle() }
            for cells in lcd.cable.display.take_glass_history() {
                prop_assert!(cells.iter().zip(&allowed).all(|(cell, allowed)| allowed.contains(cell)));
            }
            if !hurried {
                allowed = frame.iter().map(|&c| [stand_ins(c), stand_ins(' ')].concat()).collect();
            }
        }
        let last = frames.last().unwrap();
        let cells = first_cells(&mut lcd, 32);
        prop_assert!(cells.iter().zip(last).all(|(cell, &c)| stand_ins(c).contains(cell)));
        // No slot is wasted: either every picture shows, or eight different ones do.
        let exact = last.iter().zip(&cells).filter(|(c, cell)| !c.is_ascii() && font::picture(**c) == Some(**cell));
        let exact: HashSet<_> = exact.map(|(c, _)| c).collect();
        let wanted: HashSet<_> = last.iter().filter(|c| !c.is_ascii()).collect();
        prop_assert_eq!(exact.len(), wanted.len().min(8));
    }
}

#[test]
fn each_letter_of_central_asia_is_drawn_in_one_cell_and_reads_back() {
    let small = "әғқңөұүһіҗӣӯҳҷўҙҡҫ";
    let mut lcd = Bench::new("VK202-25");
    for letter in small.chars().chain(small.to_uppercase().chars()) {
        let text = format!("{letter}|");
        lcd.write("text", &text);
        assert_eq!(first_cells(&mut lcd, 2), pictures(&text), "{letter}");
        assert_eq!(lcd.read("rows/1"), format!("{text}\n"));
    }
    lcd.write("text", "Қазақ әні");
    assert_eq!(first_cells(&mut lcd, 9), pictures("Қазақ әні"));
    lcd.write("text", "жлдыюяфц\nҚқәӘғңөұүҳҷӣӯҺ");
    assert_eq!(shown(&mut lcd).split('|').nth(1), Some("KkaArHoyyx4uyh"));
}

const WEATHER: &str = "✨☁🌫🌧❄🌦🌨⛅☀🌩⛈🌤🌥💨🌬🌪🌡💧☂☃↓↙←↖↑↗→↘";
const MOON: &str = "🌑🌒🌓🌔🌕🌖🌗🌘☽☾";
const STATUS: &str = "🔋🪫🔌⚡📶🛜📡⚠⛔🚫🔒🔓🔑🔔🔕🔊🔇⚙💡🔥💾💻🌐📅⏰☎🔧🚪👤💤🔴🟡🟢✅❌";

#[test]
fn the_weather_the_moon_and_a_panels_signs_each_have_a_picture_of_their_own() {
    let mut lcd = Bench::new("VK202-25");
    let mut seen: HashMap<Picture, char> =
        (' '..='~').map(|c| (font::picture(c).unwrap(), c)).collect();
    for sign in [WEATHER, MOON, STATUS].concat().chars() {
        lcd.write("text", format!("{sign}{sign}\u{fe0f}{sign}\u{fe0e}|"));
        let cells = first_cells(&mut lcd, 4);
        assert_eq!(cells, pictures(&format!("{sign}{sign}{sign}|")), "{sign}");
        assert_eq!(seen.insert(cells[0], sign), None, "{sign}");
    }
}

#[test]
fn a_line_of_wttr_in_shows_whole() {
    let mut lcd = Bench::new("VK202-25");
    lcd.write("text", "⛅\u{fe0f} 🌡\u{fe0f}+7°C 🌬\u{fe0f}↗11km/h\n");
    assert_eq!(first_cells(&mut lcd, 16), pictures("⛅ 🌡+7°C 🌬↗11km/h"));
}

/// The one shape of each letter of the rows, from the start of their scrolling to its end.
fn shapes_while_scrolling(rows: [&str; 2]) -> HashMap<char, Picture> {
    let mut lcd = Bench::new("VK202-25");
    lcd.write("rows/1", rows[0]);
    lcd.write("rows/2", rows[1]);
    let lines = rows.map(|row| row.chars().collect::<Vec<char>>());
    let mut shapes = HashMap::new();
    // Halfway between two steps. A line rests for five, and then moves at each.
    lcd.pass(ms(200));
    for step in 0..lines[0].len().max(lines[1].len()) - 20 + 5 {
        for (row, line) in lines.iter().enumerate() {
            let travel = line.len().saturating_sub(20);
            let offset = (step % (travel + 9)).saturating_sub(4).min(travel);
            for (column, &letter) in line[offset..].iter().take(20).enumerate() {
                let shape = lcd.display().picture(column, row);
                assert!(stand_ins(letter).contains(&shape), "{letter} at step {step}");
                assert_eq!(
                    *shapes.entry(letter).or_insert(shape),
                    shape,
                    "{letter} at step {step}"
                );
            }
        }
        lcd.pass(ms(300));
    }
    shapes
}

#[test]
fn a_letter_keeps_one_shape_while_its_row_scrolls() {
    let russian = "Съешь же ещё этих мягких французских булок, да выпей чаю";
    let kazakh = "Қазақстанның ауа райы бүгін өте жылы болады";
    for rows in [[russian, "12:00"], [russian, "Щи и чай, 21°C"], [russian, kazakh]] {
        let shapes = shapes_while_scrolling(rows);
        assert_eq!(Some(shapes[&'ж']), font::picture('ж'));
    }
}

#[test]
fn a_scrolling_row_draws_more_than_eight_letters_if_they_never_show_together() {
    let shapes = shapes_while_scrolling(["áéíóúàèì and a long way further on жлдыюяфц", "still"]);
    for (letter, shape) in shapes {
        assert_eq!(Some(shape), font::picture(letter), "{letter}");
    }
}

#[test]
fn a_ninth_letter_is_drawn_if_it_comes_just_as_another_has_left() {
    for (gap, is_drawn) in [(11, false), (12, true)] {
        let line = format!("ááéíóúàèì{}â", "-".repeat(gap));
        let shapes = shapes_while_scrolling([&line, "still"]);
        assert_eq!(Some(shapes[&'â']) == font::picture('â'), is_drawn, "{line}");
    }
}
