//! Sizes, pin maps, character sets and lights.

use support::sim::hd44780::{Board, Rom, Spec, Wires};
use support::sim::{self, Simulated};
use support::{Bench, Hints, font};

use crate::rig::{
    ADAFRUIT, BOARDS, COMMON, Options, await_refresh, cable, cells, hints, mount, mount_on, put,
    show_sample,
};

#[test]
fn every_cell_of_every_size_is_where_it_belongs() {
    let sizes = (8..=40).flat_map(|columns| [1, 2, 4].map(|rows| (columns, rows)));
    for (columns, rows) in sizes.filter(|(columns, rows)| columns * rows <= 80) {
        let spec = Spec { columns, rows, is_split: (columns, rows) == (16, 1), ..Spec::on(COMMON) };
        let mut lcd =
            mount_on(cable(spec), &hints(spec, &[]).with("size", format!("{columns}x{rows}")));
        // The second text starts wherever the first has left the cursor.
        for first in ['!', '"'] {
            let text: String = (first..).filter(|&c| c != '\\').take(columns * rows).collect();
            put(&mut lcd, "text", &text);
            assert_eq!(lcd.glass().concat(), text, "{columns}x{rows}");
        }
    }
}

#[test]
fn each_pin_map_drives_its_board_and_its_light() {
    let odd = Wires { rs: 7, rw: None, e: 0, data: [6, 1, 5, 2], light: 4, is_lit_high: true };
    let pcf = Board::Pcf8574;
    for (board, wiring) in [
        (COMMON, "YwRobot"),
        (pcf(Wires::LCM1602), "lcm1602"),
        (pcf(Wires::MJKDZ), "mjkdz"),
        (pcf(Wires::MJKDZ), " GY-IICLCD\r\n"),
        (pcf(Wires::LCDXIO), "lcdxio"),
        (pcf(Wires::MJKDZ), "rs=6+rw=5+e=4+d4=0+d5=1+d6=2+d7=3+light-low=7"),
        (pcf(odd), "E = P0, RS = P7, D4 = P6, D5 = P1, D6 = P5, D7 = P2, light = P4"),
        (Board::Mcp23008(odd), "rs=7,e=0,d4=6,d5=1,d6=5,d7=2,light=4"),
    ] {
        let mut lcd = mount(Spec::on(board), &[("wiring", wiring)]);
        show_sample(&mut lcd);
        assert!(lcd.display().controls().backlight, "{wiring}");
        put(&mut lcd, "backlight", "0");
        put(&mut lcd, "text", "dark");
        assert!(!lcd.display().controls().backlight, "{wiring}");
        assert_eq!(lcd.display().counters().too_fast, 0, "{wiring}");
    }
}

#[test]
fn an_option_that_cannot_be_right_is_refused_before_anything_is_sent() {
    let aip = Board::Aip31068(None);
    let cases: [(Board, Options, &str); 15] = [
        (COMMON, &[("size", "40x4")], "4 rows of up to 20"),
        (COMMON, &[("size", "16x3")], "cannot show 16x3"),
        (COMMON, &[("flip", "on")], "leave out --flip"),
        (COMMON, &[("wiring", "one-line")], "add --size 16x1"),
        (COMMON, &[("wiring", "mjkdx")], "cannot take mjkdx; give one of common"),
        (COMMON, &[("wiring", "mjkdz,common")], "cannot take common"),
        (COMMON, &[("wiring", "mjkdz,rs=1")], "cannot take rs=1"),
        (COMMON, &[("wiring", "rs=0,e=2,d4=4,d5=5,d6=6")], "no pin for d7"),
        (COMMON, &[("wiring", "rs=0,e=2,d4=4,d5=5,d6=6,d7=8")], "cannot take d7=8"),
        (ADAFRUIT, &[("wiring", "rs=0,e=2,d4=4,d5=5,d6=6,d7=2")], "one pin two uses"),
        (Board::PiPlate, &[("wiring", "mjkdz")], "pins are fixed"),
        (aip, &[("wiring", "pca9633")], "as in pca9633:0x62"),
        (aip, &[("wiring", "pca9633:62")], "as in pca9633:0x62"),
        (aip, &[("wiring", "pca9633:0x3e")], "its own address"),
        (aip, &[("wiring", "pca9633:0x00")], "its own address"),
    ];
    for (board, options, wanted) in cases {
        let spec = Spec::on(board);
        let failure = cable(spec).mount(&hints(spec, options), Default::default()).err().unwrap();
        assert!(failure.0.to_string().contains(wanted), "{options:?}: {}", failure.0);
        assert!(failure.1.display.counters().bus_time.is_zero(), "{options:?}");
    }
}

#[test]
fn no_chip_is_guessed_from_its_address() {
    for (board, _) in BOARDS {
        let spec = Spec::on(board);
        let hints = Hints { model: None, ..hints(spec, &[]) };
        let failure = cable(spec).mount(&hints, Default::default()).err().unwrap();
        assert!(failure.0.to_string().contains(board.model()), "{}", failure.0);
        assert!(failure.1.display.counters().bus_time.is_zero());
    }
}

#[test]
fn a_serial_port_is_refused() {
    let cable = support::Cable::new(sim::Spec::named("LK204-25").unwrap());
    let failure = cable.mount(&hints(Spec::on(COMMON), &[]), Default::default()).err().unwrap();
    assert!(failure.0.to_string().contains("i2c:/dev/i2c-1:0x27"), "{}", failure.0);
    assert!(failure.1.writes.is_empty());
}

#[test]
fn a_backslash_is_drawn_where_the_rom_has_a_yen_sign() {
    for (rom, name, is_drawn) in [(Rom::A00, "a00", true), (Rom::A02, "a02", false)] {
        let mut lcd = mount(Spec { rom, ..Spec::on(COMMON) }, &[("rom", name)]);
        put(&mut lcd, "text", "\\~¥█°");
        assert_eq!(lcd.glass()[0].trim_end(), "\\~¥█°");
        assert_eq!(lcd.display().code(0, 0) < 8, is_drawn);
    }
}

#[test]
fn the_european_rom_shows_more_letters_than_there_are_slots() {
    let spec = Spec { rom: Rom::A02, columns: 20, rows: 4, ..Spec::on(COMMON) };
    let mut lcd = mount(spec, &[("rom", "a02"), ("size", "20x4")]);
    let latin: String = ('À'..='ÿ').collect();
    for text in [&latin, "БДЖЗИЙЛПУЦЧШЩЪЫЭЮЯα♪ΓπΣστΩδ∞♥εω¡¢£¤¥¦§©ª«®°±²³µ¶·¹º»¼½¾¿"]
    {
        put(&mut lcd, "text", text);
        for (cell, character) in cells(&lcd).iter().zip(text.chars()) {
            assert!(cell.shows(font::picture(character).unwrap()), "{character}");
        }
    }
}

#[test]
fn the_european_rom_sends_a_serial_display_no_command() {
    let spec = sim::Spec::named("LK204-25").unwrap();
    let mut lcd = Bench::with(spec, &Hints::default().with("rom", "a02"));
    lcd.write("text", "þX▶◀↑↓→←≤ÿ!");
    lcd.settle();
    let codes = &lcd.display().codes()[..11];
    assert!(codes.iter().all(|code| matches!(code, 0..8 | 0x20..=0xfd | 0xff)), "{codes:x?}");
    assert_eq!((codes[1], codes[10]), (b'X', b'!'));
}

#[test]
fn each_light_takes_a_colour_and_keeps_it_while_it_is_off() {
    for (board, options) in BOARDS.into_iter().skip(2) {
        let mut lcd = mount(Spec::on(board), options);
        let orange = if board == Board::PiPlate { [255, 255, 0] } else { [100, 60, 10] };
        assert_eq!(lcd.display().controls().colour, Some([255; 3]), "{board:?}");
        for (file, value, colour) in [
            ("color", "100 60 10", orange),
            ("backlight", "0", [0; 3]),
            ("color", "0 0 255", [0; 3]),
            ("backlight", "1", [0, 0, 255]),
        ] {
            put(&mut lcd, file, value);
            assert_eq!(lcd.display().controls().colour, Some(colour), "{board:?}");
        }
    }
}

#[test]
fn a_light_that_was_not_named_is_never_written() {
    let (board, _) = BOARDS[5];
    let mut lcd = mount(Spec::on(board), &[]);
    show_sample(&mut lcd);
    await_refresh(&mut lcd);
    for file in ["backlight", "idle_timeout", "color"] {
        assert_eq!(lcd.try_write(file, "1"), Err(libc::ENOTSUP), "{file}");
    }
    assert_eq!(lcd.display().controls().colour, Some([0; 3]));
}

#[test]
fn a_pin_map_without_a_light_has_no_files_for_one() {
    for (board, wiring) in
        [(COMMON, "rs=0,rw=1,e=2,d4=4,d5=5,d6=6,d7=7"), (ADAFRUIT, "rs=1,e=2,d4=3,d5=4,d6=5,d7=6")]
    {
        let mut lcd = mount(Spec::on(board), &[("wiring", wiring)]);
        show_sample(&mut lcd);
        for file in ["backlight", "idle_timeout"] {
            assert_eq!(lcd.try_write(file, "1"), Err(libc::ENOTSUP), "{file}");
        }
    }
}

#[test]
fn nothing_is_assumed_since_the_start_sets_the_light() {
    for (board, options) in BOARDS {
        let mut lcd = mount(Spec::on(board), options);
        assert!(lcd.display().controls().backlight);
        assert_eq!([lcd.read("backlight"), lcd.status("assumed")], ["1\n", "nothing"]);
    }
}
