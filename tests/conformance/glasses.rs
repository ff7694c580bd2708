//! What every display of pixels does with `--pixels`, `--rotate` and `--shift`, and how framebuffers
//! of each layout are written.

use std::time::{Duration, Instant};

use support::sim::framebuffer::{Framebuffer, FramebufferSpec, Visual};
use support::sim::{self, Simulated, VideoMemory};
use support::{Bench, Cable, Hints, fit, hints_for};

const REFRESH: Duration = Duration::from_secs(60);
const BLACK: [u8; 3] = [0; 3];

type Image = Vec<Vec<[u8; 3]>>;
type Options<'a> = &'a [(&'static str, &'static str)];

/// The glass is mounted the usual way up, whatever `later` says.
fn try_mount(model: &str, first: Options, later: Options) -> Result<Bench<dyn Simulated>, String> {
    let (mut variant, now) = (sim::find(model).unwrap(), Instant::now());
    variant.options.extend(first);
    let mut display = variant.build(now, None);
    fit(&mut *display, &hints_for(&variant));
    variant.options.extend(later);
    Cable::to(display, now).mount(&hints_for(&variant), REFRESH).map_err(|no| no.0.to_string())
}

fn seen<D: Simulated + ?Sized>(lcd: &mut Bench<D>) -> Image {
    lcd.settle();
    lcd.display().rgb().unwrap()
}

/// Draws a mosaic that fills the glass, and that no mirror leaves the same.
fn fill_turned<D: Simulated + ?Sized>(lcd: &mut Bench<D>, seed: usize, is_sideways: bool) -> Image {
    let glass = seen(lcd);
    let (width, height) =
        if is_sideways { (glass.len(), glass[0].len()) } else { (glass[0].len(), glass.len()) };
    let status = lcd.read("status");
    let is_mono = status.contains("OLED") || status.contains("of 1 bits");
    let (mut image, mut lines) = (vec![vec![BLACK; width]; height], "clear\n".to_owned());
    for (column, row) in (0..30).map(|tile| (tile % 6, tile / 6)) {
        let bits = (column * column + seed * row * row + column * row + row) % 13;
        let color = [0, 1, 2].map(|bit| (bits >> if is_mono { 0 } else { bit }) as u8 % 2 * 255);
        let (left, right) = (column * width / 6, (column + 1) * width / 6);
        let (top, bottom) = (row * height / 5, (row + 1) * height / 5);
        image[top..bottom].iter_mut().for_each(|row| row[left..right].fill(color));
        if color != BLACK {
            lines += &format!("style #{:02x}{:02x}{:02x}\n", color[0], color[1], color[2]);
            lines += &format!("box {left}px {top}px {}px {}px fill\n", right - left, bottom - top);
        }
    }
    lcd.write("draw", lines);
    image
}

fn fill<D: Simulated + ?Sized>(lcd: &mut Bench<D>, seed: usize) -> Image {
    fill_turned(lcd, seed, false)
}

fn clockwise(image: &Image) -> Image {
    (0..image[0].len()).map(|x| image.iter().rev().map(|row| row[x]).collect()).collect()
}

const GLASSES: [(&str, &str); 15] = [
    ("ssd1306", "128x64"),
    ("ssd1306", "128x32"),
    ("ssd1306", "96x16"),
    ("ssd1306", "72x40"),
    ("ssd1306", "64x48"),
    ("ssd1306", "64x32"),
    ("ssd1309", "128x64"),
    ("sh1106", "128x64"),
    ("sh1106", "72x40"),
    ("sh1107", "128x64"),
    ("sh1107", "64x128"),
    ("sh1107", "128x128"),
    ("fb", "50x33"),
    ("fb:1-bit", "50x33"),
    ("fb:24-bit", "33x50"),
];

#[test]
fn each_glass_shows_a_picture_turned_clockwise() {
    for (model, pixels) in GLASSES {
        for (turns, degrees) in ["0", "90", "180", "270"].into_iter().enumerate() {
            let mut lcd = try_mount(model, &[("pixels", pixels)], &[("rotate", degrees)]).unwrap();
            for seed in [3, 11] {
                let wanted = (0..turns)
                    .fold(fill_turned(&mut lcd, seed, turns % 2 == 1), |image, _| {
                        clockwise(&image)
                    });
                assert!(seen(&mut lcd) == wanted, "{model} {pixels} {degrees}");
                assert_eq!(format!("{}x{}", wanted[0].len(), wanted.len()), pixels);
            }
            lcd.write("text", "Grüße 世界\nmore than a narrow glass has room for");
            lcd.write("alert", "An alert 世界");
            lcd.settle();
            let counters = lcd.display().counters();
            assert_eq!((counters.lacking, counters.harmful), (0, 0), "{model} {pixels}");
        }
    }
}

#[test]
fn a_simulator_is_mounted_as_the_options_say() {
    for (model, pixels) in GLASSES {
        let mut lcd = try_mount(model, &[("pixels", pixels), ("rotate", "270")], &[]).unwrap();
        assert!(fill(&mut lcd, 3) == seen(&mut lcd), "{model} {pixels}");
    }
}

#[test]
fn a_picture_that_fills_the_glass_shifts_and_heals() {
    for (model, pixels) in GLASSES {
        let options = [("pixels", pixels), ("rotate", "90"), ("shift", "on")];
        let mut lcd = try_mount(model, &options, &[]).unwrap();
        let image = fill(&mut lcd, 3);
        let moved = |by: isize| -> Image {
            let pixel =
                |row: &[[u8; 3]], x: usize| *row.get(x.wrapping_add_signed(-by)).unwrap_or(&BLACK);
            image.iter().map(|row| (0..row.len()).map(|x| pixel(row, x)).collect()).collect()
        };
        assert!(seen(&mut lcd) == image, "{model} {pixels}");
        let mut last = 0;
        for round in 0..4 {
            let is_cut = round == 3;
            if is_cut {
                lcd.cable.display.power_cycle(lcd.cable.now);
            }
            lcd.pass(REFRESH + Duration::from_secs(1));
            let glass = seen(&mut lcd);
            let shift = (-4..=4).find(|&by| glass == moved(by)).expect(pixels);
            assert!(is_cut || shift.abs_diff(last) == 1, "{model} {pixels}: {last} to {shift}");
            last = shift;
        }
    }
}

#[test]
fn options_that_do_not_suit_the_glass_are_refused_with_the_cure() {
    let refused: [(&str, Options, &str); 9] = [
        ("ssd1309", &[("pixels", "128x128")], "give --pixels 128x64, or --model sh1107"),
        ("ssd1306:72x40", &[("size", "13x5")], "give --size 12x5 or less"),
        ("ssd1306", &[("flip", "on"), ("rotate", "90")], "leave out --flip"),
        ("ssd1306", &[("wiring", "offset=5")], "from 0 to 4"),
        ("fb", &[("pixels", "240x240")], "480x320 pixels, and not 240x240"),
        ("fb", &[("size", "81x10")], "give --size 80x40 or less"),
        ("fb", &[("model", "ssd1306")], "leave out --model"),
        ("fb", &[("wiring", "light=../x")], "write light=NAME"),
        ("hd44780", &[("rotate", "90")], "leave out --rotate"),
    ];
    for (model, options, cure) in refused {
        let refusal = try_mount(model, &[], options).err().unwrap();
        assert!(refusal.contains(cure), "{refusal}");
    }
}

#[test]
fn an_offset_moves_the_picture_to_the_glass() {
    let mut lcd = try_mount("sh1106", &[], &[("wiring", "offset=0")]).unwrap();
    let image = fill(&mut lcd, 3);
    assert!(seen(&mut lcd).iter().zip(&image).all(|(seen, row)| seen[..126] == row[2..]));
    let mut lcd = try_mount("sh1107:128x128", &[], &[("wiring", "offset=96")]).unwrap();
    let image = fill(&mut lcd, 3);
    assert!(seen(&mut lcd).iter().zip(&image).all(|(seen, row)| seen[96..] == row[..32]));
}

const SMALL: FramebufferSpec =
    FramebufferSpec { width: 61, height: 20, padding: 5, pan: (8, 2), ..FramebufferSpec::USUAL };

fn framebuffer(spec: FramebufferSpec) -> Result<Bench<Framebuffer>, String> {
    let cable = Cable::to(Box::new(Framebuffer::new(spec)), Instant::now());
    cable.mount(&Hints::default(), REFRESH).map_err(|no| no.0.to_string())
}

#[test]
fn a_framebuffer_of_any_layout_shows_a_picture_exactly() {
    for (depth, visual) in [
        (1, Visual::OneIsBlack),
        (1, Visual::OneIsWhite),
        (1, Visual::Palette),
        (8, Visual::Palette),
        (16, Visual::TrueColor([(0, 5), (5, 6), (11, 5)])),
        (16, Visual::TrueColor([(10, 5), (5, 5), (0, 5)])),
        (24, Visual::TrueColor([(16, 8), (8, 8), (0, 8)])),
        (32, Visual::TrueColor([(8, 8), (16, 8), (24, 8)])),
        (32, Visual::TrueColor([(20, 10), (10, 10), (0, 10)])),
    ] {
        let mut lcd = framebuffer(FramebufferSpec { depth, visual, ..SMALL }).unwrap();
        assert!(fill(&mut lcd, 3) == seen(&mut lcd), "{depth} {visual:?}");
        assert_eq!(lcd.display().counters().harmful, 0);
    }
}

#[test]
fn few_bits_with_a_palette_are_greys() {
    for depth in [2, 4] {
        let mut lcd =
            framebuffer(FramebufferSpec { depth, visual: Visual::Palette, ..SMALL }).unwrap();
        let image = fill(&mut lcd, 0).concat();
        let glass = seen(&mut lcd).concat();
        let grey = |color| glass[image.iter().position(|&it| it == color).unwrap()];
        let greys = [BLACK, [255, 0, 0], [0, 255, 0], [255; 3]].map(grey);
        assert!(greys.is_sorted_by(|a, b| a < b) && greys[0] == BLACK && greys[3] == [255; 3]);
    }
}

#[test]
fn a_framebuffer_that_cannot_be_used_says_why() {
    for (spec, why) in [
        (FramebufferSpec { depth: 12, ..SMALL }, "at 12 bits"),
        (FramebufferSpec { depth: 8, ..SMALL }, "at 8 bits"),
        (FramebufferSpec { height: 4, ..SMALL }, "61x4 pixels"),
        (
            FramebufferSpec { depth: 1, visual: Visual::OneIsWhite, pan: (3, 0), ..SMALL },
            "whole bytes",
        ),
    ] {
        let refusal = framebuffer(spec).err().unwrap();
        assert!(refusal.contains(why) && refusal.contains("fbset"), "{refusal}");
    }
}

#[test]
fn distant_changes_are_synced_apart() {
    let mut lcd = framebuffer(FramebufferSpec::USUAL).unwrap();
    assert_eq!(lcd.status("size"), "30x10");
    lcd.settle();
    let before = (lcd.display().rows_sent, lcd.display().counters().bytes);
    lcd.write("text", "a\n\n\n\n\n\n\n\n\nz");
    lcd.settle();
    assert!((2..=64).contains(&(lcd.display().rows_sent - before.0)));
    assert!(lcd.display().counters().bytes - before.1 <= 2 * 16 * 32 * 2);
}

#[test]
fn without_a_light_it_goes_black_and_it_heals_from_another_writer() {
    let mut lcd = framebuffer(SMALL).unwrap();
    lcd.write("backlight", "off");
    let image = fill(&mut lcd, 3);
    assert!(seen(&mut lcd).concat().iter().all(|&pixel| pixel == BLACK));
    lcd.write("backlight", "on");
    assert!(seen(&mut lcd) == image);
    lcd.cable.display.write(3 * 143 + 20, b"rubbish");
    lcd.cable.display.sync();
    assert!(seen(&mut lcd) != image);
    lcd.pass(REFRESH);
    assert!(seen(&mut lcd) == image);
}

#[test]
fn it_comes_back_with_another_depth_but_not_with_another_size() {
    let mut lcd = framebuffer(SMALL).unwrap();
    let image = fill(&mut lcd, 3);
    lcd.unplug();
    *lcd.cable.display = Framebuffer::new(FramebufferSpec { width: 64, ..SMALL });
    lcd.replug();
    assert_eq!((lcd.read("info/connected"), lcd.display().counters().bytes), ("0\n".into(), 0));
    *lcd.cable.display = Framebuffer::new(FramebufferSpec { depth: 32, ..SMALL });
    lcd.replug();
    assert!(seen(&mut lcd) == image);
}
