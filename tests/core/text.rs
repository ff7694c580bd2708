//! `text`, the small terminal.

use libc::{O_APPEND, O_TRUNC, O_WRONLY};
use proptest::prelude::*;
use support::sim::{Interpretation, Spec};
use support::{Bench, Hints, font};

use crate::{MODELS, ms, refused, seeded, shown, spec, wire};

#[track_caller]
fn shows(text: &str, expected: &str) {
    let mut lcd = Bench::new("LK162-12");
    lcd.write("text", "old old old old\nold old old old");
    lcd.settle();
    lcd.write("text", text);
    assert_eq!(shown(&mut lcd), expected, "{text:?}");
    assert_eq!(lcd.read("text").replace('\n', "|").trim_end_matches('|'), expected);
}

#[test]
fn a_full_line_and_its_newline_take_one_row() {
    shows("0123456789abcdef\nnext\n", "0123456789abcdef|next");
    shows("0123456789abcdef\r\nnext\r\n", "0123456789abcdef|next");
}

#[test]
fn a_full_screen_and_its_newline_scroll_nothing_under_any_reading() {
    for (model, interpretation) in
        MODELS.iter().flat_map(|m| Interpretation::all().into_iter().map(move |r| (m, r)))
    {
        let mut lcd = Bench::with(Spec { interpretation, ..spec(model) }, &Hints::default());
        let (columns, rows) = (lcd.display().spec().columns, lcd.display().spec().rows);
        let lines: Vec<String> = (0..rows).map(|row| row.to_string().repeat(columns)).collect();
        lcd.write("text", lines.join("\n") + "\n");
        assert_eq!(lcd.glass(), lines);
        assert_eq!(lcd.display().counters().scrolls, 0);
    }
}

#[test]
fn long_text_wraps_and_scrolls() {
    shows("0123456789abcdefXY", "0123456789abcdef|XY");
    shows("one\ntwo\nthree\n", "two|three");
    shows("one\ntwo\n\n", "two");
}

#[test]
fn without_wrap_and_autoscroll_text_is_cut() {
    let mut lcd = Bench::new("LK162-12");
    lcd.write("wrap", "OFF");
    lcd.write("autoscroll", "no");
    lcd.write("text", "0123456789abcdefXY\ntwo\nthree\n");
    assert_eq!(shown(&mut lcd), "0123456789abcdef|two");
    assert_eq!(lcd.read("wrap") + &lcd.read("autoscroll"), "0\n0\n");
}

#[test]
fn a_switch_between_two_writes_leaves_the_first_as_it_showed() {
    for (file, before, text, glass) in [
        ("autoscroll", "on", "1\n2\na", "2|ab"),
        ("autoscroll", "off", "1\n2\na", "2|b"),
        ("wrap", "on", "0123456789abcdefa", "0123456789abcdef|ab"),
        ("wrap", "off", "0123456789abcdefa", "0123456789abcdef|b"),
    ] {
        let mut lcd = Bench::new("LK162-12");
        lcd.write(file, before);
        let handle = lcd.open("text", O_WRONLY | O_APPEND).unwrap();
        lcd.write_at(handle, 0, text).unwrap();
        lcd.write(file, if before == "on" { "off" } else { "on" });
        lcd.write_at(handle, 0, "b").unwrap();
        assert_eq!(shown(&mut lcd), glass, "{file} was {before}");
    }
}

#[test]
fn controls_act_as_on_a_terminal() {
    shows("abc\rX", "Xbc");
    shows("abc\x08\x08X", "aXc");
    shows("a\tb\n\tc", "a       b|        c");
    shows("first\x0csecond", "second");
    shows("\u{feff}marked", "marked");
}

#[test]
fn of_escape_sequences_only_moves_and_erasing_remain() {
    shows("\x1b[1;31mERROR\x1b[0m disk\r\n\x1b]0;title\x07\x1b[?25lok\x1b(B\r\n", "ERROR disk|ok");
    shows("\x1b[2;5Hx\x1b[Ay\x1b[3Dz", "   z y|    x");
    shows("abcdef\x1b[3D\x1b[K", "abc");
    shows("abc\ndef\x1b[1J", "");
    shows("junk\x1b[H\x1b[2J\x1b[3Jclean", "clean");
    shows("\x1b[999;999Hx", "|               x");
}

#[test]
fn append_goes_on_at_the_cursor() {
    let mut lcd = Bench::new("LK162-12");
    lcd.write("text", "one");
    lcd.append("text", " two\nthree\n");
    lcd.append("text", "four");
    assert_eq!((shown(&mut lcd), lcd.read("cursor")), ("three|four".into(), "5 2\n".into()));
    lcd.write("cursor", "2,1\nright\nright\nLEFT\n");
    lcd.append("text", "R");
    assert_eq!(shown(&mut lcd), "thRee|four");
    refused(&mut lcd, "cursor", "17 1\n", libc::EINVAL, "1 to 16");
    refused(&mut lcd, "cursor", "5\n", libc::EINVAL, "a row");
}

#[test]
fn a_visible_cursor_stands_where_its_file_says() {
    let mut lcd = Bench::new("VK204-25");
    lcd.write("cursor_style", "Both");
    lcd.write_pieces("cursor", O_TRUNC, &[b"7", b" ", b"3", b"\n"]).unwrap();
    lcd.write("rows/1", "elsewhere");
    lcd.settle();
    let state = lcd.display().state();
    assert_eq!((lcd.display().cursor(), state.underline, state.block), ((7, 3), true, true));
}

#[test]
fn a_shorter_value_leaves_no_rest_and_no_flash() {
    let mut lcd = Bench::new("LK162-12");
    lcd.write("text", "100%\n");
    lcd.settle();
    lcd.cable.display.record_glass();
    let id = lcd.open("text", O_WRONLY | O_TRUNC).unwrap();
    lcd.pass(ms(300));
    lcd.write_at(id, 0, "9%\n").unwrap();
    lcd.close(id);
    assert_eq!(shown(&mut lcd), "9%");
    let blank = font::picture(' ').unwrap();
    assert!(lcd.cable.display.take_glass_history().iter().all(|cells| cells[0] != blank));
}

#[test]
fn the_old_frame_stays_where_the_new_has_not_reached_until_it_ends() {
    let endings: [fn(&mut Bench, _); 3] = [
        |lcd, id| lcd.close(id),
        |lcd, _| lcd.pass(ms(1000)),
        |lcd, id| lcd.write_at(id, 9, "\x0c").unwrap(),
    ];
    for end in endings {
        let mut lcd = Bench::new("LK162-12");
        lcd.write("text", "old first row\nold second");
        let id = lcd.open("text", O_WRONLY | O_TRUNC).unwrap();
        lcd.write_at(id, 0, "new\nNEW").unwrap();
        assert_eq!(
            (shown(&mut lcd), lcd.read("text")),
            ("new|NEW second".into(), "new\nNEW\n".into())
        );
        end(&mut lcd, id);
        assert_eq!(shown(&mut lcd), "new|NEW");
    }
}

#[test]
fn two_writers_never_mix() {
    let mut lcd = Bench::new("LK162-12");
    let [a, b] = [(); 2].map(|()| lcd.open("text", O_WRONLY | O_TRUNC).unwrap());
    lcd.write_at(a, 0, "a1\n").unwrap();
    lcd.write_at(b, 0, "b1\nb2 and more\n").unwrap();
    lcd.write_at(a, 3, "a2").unwrap();
    lcd.close(b);
    assert_eq!(shown(&mut lcd), "a1|a2");
}

#[test]
fn a_log_that_is_kept_open_follows_what_others_write() {
    let mut lcd = Bench::new("LK162-12");
    let log = lcd.open("text", O_WRONLY | O_APPEND).unwrap();
    lcd.write_at(log, 0, "one\n").unwrap();
    lcd.write("text", "fresh\n");
    lcd.write_at(log, 0, "two\n").unwrap();
    assert_eq!(shown(&mut lcd), "fresh|two");
}

#[test]
fn a_flood_of_frames_leaves_no_backlog_and_starves_no_row() {
    let mut lcd = Bench::new("VK204-25");
    let frame = |n: u32| format!("{n:04}").repeat(20);
    let mut last_rows = std::collections::HashSet::new();
    for n in 0..1000 {
        lcd.write("text", frame(n * 7919 % 10_000));
        lcd.pass(ms(1));
        last_rows.insert(lcd.display().glass().pop());
    }
    let flood_ended = lcd.now();
    assert_eq!(lcd.glass().concat(), frame(999 * 7919 % 10_000));
    assert!(lcd.now() - flood_ended < ms(60) && last_rows.len() > 100);
    assert_eq!(lcd.display().counters().dropped, 0);
}

#[test]
fn fsync_returns_when_the_glass_has_the_text() {
    let mut lcd = Bench::new("VK204-25");
    let id = lcd.open("text", O_WRONLY | O_TRUNC).unwrap();
    lcd.write_at(id, 0, "x".repeat(80)).unwrap();
    lcd.wait(|core| core.fsync(id)).unwrap();
    lcd.pass(std::time::Duration::from_micros(300));
    assert_eq!(lcd.display().glass().concat(), "x".repeat(80));
    lcd.unplug();
    assert_eq!(lcd.wait(|core| core.fsync(id)), Err(libc::ENODEV));
}

#[test]
fn an_idle_mount_has_nothing_to_wake_for() {
    let mut lcd = Bench::new("VK204-25");
    lcd.write("text", "Grüße\n");
    assert_eq!(wire(&mut lcd, |lcd| lcd.write("text", "Grüße\n")), []);
    assert_eq!(lcd.core.deadline(), None);
}

fn any_text() -> impl Strategy<Value = Vec<u8>> {
    let pieces = [
        "a",
        "word ",
        "\n",
        "\r\n",
        "\t",
        "\x08",
        "\x0c",
        "é",
        "e\u{301}",
        "e\u{323}\u{302}",
        "Ж",
        "€",
        "北",
        "\u{1112}\u{1161}\u{11ab}",
        "👍\u{1f3fd}",
        "\x1b[1;31m",
        "\x1b[2;3H",
        "\x1b[K",
        "\x1b[2J",
        "\u{feff}",
        "\x01",
    ];
    let piece = prop_oneof![
        6 => proptest::sample::select(pieces.to_vec()).prop_map(|piece| piece.as_bytes().to_vec()),
        1 => any::<u8>().prop_map(|byte| vec![byte]),
    ];
    proptest::collection::vec(piece, 0..30).prop_map(|pieces| pieces.concat())
}

proptest! {
    #![proptest_config(seeded(200))]

    #[test]
    fn text_cut_anywhere_gives_the_same_glass(text in any_text(), cuts in proptest::collection::vec(1..6usize, 200)) {
        let (mut whole, mut cut) = (Bench::new("VK202-25"), Bench::new("VK202-25"));
        whole.write("text", &text);
        let id = cut.open("text", O_WRONLY | O_TRUNC).unwrap();
        let mut offset = 0;
        for len in cuts {
            let end = text.len().min(offset + len);
            if offset < end {
                cut.write_at(id, offset as u64, &text[offset..end]).unwrap();
                cut.pass(ms(len as u64));
            }
            offset = end;
        }
        cut.close(id);
        prop_assert_eq!(cut.read("text"), whole.read("text"));
        prop_assert_eq!(cut.glass(), whole.glass());
    }

    #[test]
    fn no_bytes_become_a_command(pieces in proptest::collection::vec(prop_oneof![any::<u8>(), Just(0xfe), Just(0x57), Just(1)], 0..200), file in 0..3usize) {
        let mut lcd = Bench::new("VK204-25");
        let before = (lcd.display().state().clone(), lcd.display().memory().clone());
        lcd.write(["text", "rows/2", "alert"][file], &pieces);
        lcd.settle();
        let counters = lcd.display().counters();
        prop_assert_eq!((counters.output_commands, counters.saves, counters.lacking), (0, 0, 0));
        prop_assert!((lcd.display().state(), lcd.display().memory()) == (&before.0, &before.1));
    }
}

#[test]
fn a_frame_that_comes_a_line_at_a_time_costs_what_one_write_does() {
    let lines = ["bravo 22\n", "charlie 333\n", "delta 4444\n", "echo 55555\n"];
    let whole = lines.concat();
    let [at_once, by_lines] = [&[whole.as_str()][..], &lines].map(|pieces| {
        let mut lcd = Bench::new("VK204-25");
        lcd.write("text", "alpha 1\nbravo 22\ncharlie 333\ndelta 4444\n");
        wire(&mut lcd, |lcd| {
            let text = lcd.open("text", libc::O_WRONLY | libc::O_TRUNC).unwrap();
            for piece in pieces {
                lcd.write_at(text, 1, piece).unwrap();
                lcd.pass(ms(1));
            }
            lcd.close(text);
        })
    });
    assert_eq!(by_lines, at_once);
}

#[test]
fn the_cursor_is_saved_and_restored_in_both_spellings() {
    for (save, restore) in [("\x1b7", "\x1b8"), ("\x1b[s", "\x1b[u")] {
        shows(&format!("Left: {save}3{restore}2{restore}1"), "Left: 1");
        shows(&format!("a{save}\x1b[2;9Hclock{restore}b"), "ab|        clock");
        shows(&format!("1\n2\n{save}3{restore}4"), "2|4");
        shows(&format!("0123456789abcdef{save}\r_{restore}g"), "_123456789abcdef|g");
        shows(&format!("ab{restore}c"), "cb");

        let mut lcd = Bench::new("LK162-12");
        lcd.write("text", format!("Left: {save}3"));
        lcd.append("text", format!("{restore}2"));
        assert_eq!(shown(&mut lcd), "Left: 2");
    }
}

#[test]
fn the_line_drawing_set_gives_lines_however_it_is_selected() {
    for (on, off) in [("\x1b(0", "\x1b(B"), ("\x1b)0\x0e", "\x0f"), ("\x0e", "\x1b[m\x0f")] {
        let mut lcd = Bench::new("LK162-12");
        lcd.write("text", format!("{on}lqk{off}lqk\n{on}mqj X"));
        assert_eq!(lcd.read("text"), "┌─┐lqk\n└─┘ X\n");
        lcd.write("rows/2", format!("{on}x{off}x"));
        assert_eq!(lcd.read("rows/2"), "│x\n");
        lcd.write("text", "lqk");
        assert_eq!(shown(&mut lcd), "lqk");
    }
    shows("\x1b)B\x0elqk", "lqk");
    shows("\x1b(0\x1bclqk", "lqk");
    shows("\x1b7\x1b(0\x1b8lqk", "lqk");
}

#[test]
fn palettes_titles_and_links_vanish_and_swallow_no_text_however_they_are_cut() {
    for text in [
        "\x1bc\x1b]Rface",
        "\x1b]P1ff00aaface",
        "\x1b]P1ff00aa\x1b\\face",
        "fa\x1b]P1f\x1b[mce",
        "\x1b]0;Palette\x07face",
        "\x1bktitle\x1b\\face",
        "\x1b]8;;file:///R\x1b\\face\x1b]8;;\x1b\\",
    ] {
        shows(text, "face");
        let mut lcd = Bench::new("LK162-12");
        let file = lcd.open("text", O_WRONLY | O_APPEND).unwrap();
        for byte in text.bytes() {
            lcd.write_at(file, 0, [byte]).unwrap();
        }
        assert_eq!(shown(&mut lcd), "face", "{text:?}");
        lcd.write("rows/2", text);
        assert_eq!(lcd.read("rows/2"), "face\n");
    }
}
