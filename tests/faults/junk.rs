//! The fuzz targets' checks, on what fuzzing has found and on seeded junk.

use proptest::collection::vec;
use proptest::prelude::*;
use proptest::test_runner::RngSeed;

use support::Bench;

use crate::{MODELS, inputs, scaled};

/// Junk, or what `inputs::packets` makes a packet of.
fn part() -> impl Strategy<Value = Vec<u8>> {
    let kind = prop_oneof![0x40..0x63u8, 0x80..0x83u8, 0xc0..0xe3u8];
    let packet =
        (kind, vec(0..24u8, 0..5)).prop_map(|(kind, data)| [vec![0xab, kind], data].concat());
    prop_oneof![vec(any::<u8>(), 0..12), packet]
}

/// A line of `draw` with a box, of any numbers.
fn shape() -> impl Strategy<Value = String> {
    let verbs = ["label", "meter", "gauge", "graph", "box", "image", "qr", "clear"];
    let number = "(-?[0-9]|[0-9]{2}|-?1e[3-9]|1e99)(px)?";
    let rest = "|fill|-?[0-9]{1,3}(px|/0)?( [0-9]{2}){0,3}|\\PC{1,9}";
    (prop::sample::select(verbs.to_vec()), vec(number, 4), rest).prop_map(
        |(verb, numbers, rest)| {
            let box_words = numbers[..2].join(" ") + " " + &numbers[2..].join(" ").replace('-', "");
            format!("{verb} {box_words} {rest}\n")
        },
    )
}

/// `damage` has places, and the bytes to put there.
fn damaged(whole: &[u8], damage: &[(u16, u8)]) -> Vec<u8> {
    let mut bytes = whole.to_vec();
    for &(place, byte) in damage {
        bytes[usize::from(place) % whole.len()] = byte;
    }
    bytes
}

proptest! {
    #![proptest_config(ProptestConfig { cases: scaled(12, 2000), rng_seed: RngSeed::Fixed(6), failure_persistence: None, ..ProptestConfig::default() })]

    #[test]
    fn any_bytes_from_a_program_do_no_harm(input in vec(any::<u8>(), 0..400)) {
        inputs::text(&input);
        inputs::values(&input);
        inputs::pictures(&input);
        inputs::draw(&input);
        inputs::device(&input);
        inputs::lcdproc(&input);
        inputs::menus(&input);
        inputs::templates(&input);
        inputs::templates(&[b"\0\x70a{host}\t{bar:cpu}{file:x}{graph:rx}\xaa", &input[..]].concat());
    }

    #[test]
    fn shapes_of_any_size_do_no_harm(choices in any::<[u8; 2]>(), lines in vec(shape(), 1..16)) {
        let input = [&choices, lines.concat().as_bytes()].concat();
        inputs::draw(&input);
        inputs::sketches(&input);
    }

    #[test]
    fn a_page_a_field_or_an_array_with_any_damage_does_no_harm(damage in vec(any::<(u16, u8)>(), 0..4)) {
        inputs::pages(&damaged(include_bytes!("../fuzz/seeds/pages"), &damage));
        inputs::fields(&damaged(include_bytes!("../fuzz/seeds/fields"), &damage));
        inputs::arrays(&damaged(include_bytes!("../fuzz/seeds/arrays"), &damage));
    }

    #[test]
    fn a_menu_with_any_indents_does_no_harm(lines in "([ \t]{0,3}(a|B|\\.\\.)\n){0,9}") {
        inputs::menus(format!("top\n{lines}").as_bytes());
    }

    #[test]
    fn a_picture_with_any_damage_does_no_harm(cut: u8, damage in vec(any::<(u16, u8)>(), 0..4)) {
        for picture in &*PICTURES {
            inputs::images(&[&[0, cut], &damaged(picture, &damage)[..]].concat());
        }
    }

    #[test]
    fn any_bytes_from_the_display_do_no_harm(input in vec(prop_oneof![any::<u8>(), Just(0xaa)], 0..200)) {
        inputs::replies(&input);
    }

    #[test]
    fn any_packets_from_the_display_do_no_harm(head in any::<[u8; 2]>(), parts in vec(part(), 0..40)) {
        for action in 0..5 {
            inputs::packets(&[&[head[0], head[1] & 1 | action << 4], &parts.join(&0xaa)[..]].concat());
        }
    }
}

#[test]
fn no_command_can_be_spelled_in_text() {
    let commands: Vec<u8> = (0..=255).flat_map(|code| [0xfe, code, 1]).collect();
    for model in 0..MODELS.len() as u8 {
        inputs::text(&[&[model, 2], &commands[..]].concat());
    }
}

#[test]
fn a_value_that_one_write_repeats_is_saved_once() {
    let mut lcd = Bench::new("VK204-25");
    lcd.write("saved/customer_data", "same\nsame\n");
    assert_eq!(lcd.display().counters().saves, 1);
}

#[test]
fn a_carriage_return_ends_a_line_of_draw_which_then_stands() {
    let mut lcd = Bench::new("VK204-25");
    assert_eq!(lcd.try_write("draw", "text 1 1 stands\rnonsense\n"), Err(libc::EINVAL));
    assert_eq!(lcd.glass()[0].trim_end(), "stands");
}

/// Three parts drown the answers at 19200, and the other four are heard at 9600.
#[test]
fn junk_that_comes_twice_at_a_wrong_speed_is_no_answer() {
    inputs::replies(
        b"$U<\x0fw\x11\x12\0\xaa\x0f \x12rap\x16raw\x11\x12\0\xaa\x0f \x12rap\x16ra;-\xaa\
          \n\xaa\x7f\x8d[;-\xaa\n\xaa\x7f\x8d[p\x000\xd5p\x03",
    );
}

/// Small pictures of each kind, by Netpbm's and libjpeg's programs.
static PICTURES: std::sync::LazyLock<Vec<Vec<u8>>> = std::sync::LazyLock::new(|| {
    let forms = [
        "cat",
        "pnmtoplainpnm",
        "pamdepth 999 | pamtopam",
        "ppmtopgm | pgmtopbm",
        "pnmtopng",
        "pnmtopng -force -interlace",
        "cjpeg -optimize",
        "pamenlarge 40 | cjpeg -optimize -restart 1",
        "cjpeg -progressive",
        "cjpeg -arithmetic",
    ];
    let make = |form| {
        let line = format!("pgmramp -diagonal 9 5 | pgmtoppm orange | {form}");
        let output = std::process::Command::new("sh").args(["-c", &line]).output().unwrap();
        assert!(output.status.success() && !output.stdout.is_empty(), "{line}");
        output.stdout
    };
    forms.map(make).into()
});
