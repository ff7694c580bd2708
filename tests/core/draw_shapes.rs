//! The lines of `draw` that take a box, and `style`.

use std::collections::BTreeSet;
use std::io::Write;
use std::process::{Command, Stdio};

use proptest::prelude::*;
use support::Bench;
use support::sim::Simulated;

use crate::{mount, ms, refused, seeded, shown};

type Lcd = Bench<dyn Simulated>;
type Pixels = Vec<Vec<[u8; 3]>>;

const PIXEL_MODELS: [&str; 2] = ["ssd1306", "fb"];
const BLACK: [u8; 3] = [0; 3];
const WHITE: [u8; 3] = [255; 3];

fn pixels(lcd: &mut Lcd) -> Pixels {
    lcd.settle();
    lcd.display().rgb().unwrap()
}

/// What the lines draw on a blank screen.
fn drawn(lcd: &mut Lcd, lines: &str) -> Pixels {
    lcd.write("draw", format!("clear\n{lines}\n"));
    pixels(lcd)
}

fn points(pixels: &Pixels, is_wanted: impl Fn([u8; 3]) -> bool) -> BTreeSet<(usize, usize)> {
    let all = (0..pixels.len()).flat_map(|y| (0..pixels[y].len()).map(move |x| (x, y)));
    all.filter(|&(x, y)| is_wanted(pixels[y][x])).collect()
}

fn lit(pixels: &Pixels) -> BTreeSet<(usize, usize)> {
    points(pixels, |pixel| pixel != BLACK)
}

/// The left, top, right and bottom of what is lit.
fn extent(pixels: &Pixels) -> [usize; 4] {
    let (xs, ys): (BTreeSet<usize>, BTreeSet<usize>) = lit(pixels).into_iter().unzip();
    [xs.first(), ys.first(), xs.last(), ys.last()].map(|edge| *edge.expect("nothing is lit"))
}

fn art(pixels: &Pixels, width: usize, height: usize) -> Vec<String> {
    let dot = |pixel: &[u8; 3]| if *pixel == BLACK { '.' } else { '#' };
    pixels[..height].iter().map(|row| row[..width].iter().map(dot).collect()).collect()
}

#[test]
fn boxes_meters_and_graphs_are_right_to_the_pixel() {
    let mut lcd = mount("ssd1306");
    let lines = "box 0px 0px 4px 6px\nmeter 5px 0px 12px 6px 50%\nbox 18px 1px 2px 2px FILL\n\
        graph 21px 0px 4px 6px 0 50 100 2px\nbox -9px 7px 999px 1px";
    let expected = [
        "####.############......#..",
        "#..#.#..........#.##...#..",
        "#..#.#.####.....#.##...#..",
        "#..#.#.####.....#.....##..",
        "#..#.#..........#.....###.",
        "####.############....####.",
        "..........................",
        "##########################",
    ];
    assert_eq!(art(&drawn(&mut lcd, lines), 26, 8), expected);
}

#[test]
fn a_round_meter_lies_on_a_track() {
    let dots = drawn(&mut mount("ssd1306"), "meter 0px 0px 10px 3px 40% ROUND");
    assert_eq!(art(&dots, 11, 3), ["####.......", "####.#.#.#.", "####......."]);
    let smooth = drawn(&mut mount("fb"), "meter 0px 0px 100px 10px 40% round");
    assert_eq!(extent(&smooth), [0, 0, 99, 9]);
    assert_eq!([smooth[0][0], smooth[0][20], smooth[5][38]], [BLACK, WHITE, WHITE]);
    assert!((20..100).contains(&smooth[5][41][0]), "{:?}", smooth[5][41]);
}

#[test]
fn a_box_in_cells_is_the_pixels_of_those_cells() {
    let mut lcd = mount("ssd1306");
    let cells = drawn(&mut lcd, "box 2 2 3 2 fill");
    assert_eq!(extent(&cells), [7, 8, 24, 23]);
    assert_eq!(drawn(&mut lcd, "box 7PX 2 18px 2 fill"), cells);
}

#[test]
fn no_shape_leaves_its_box() {
    let figures =
        ["label Wg°5", "meter 200", "gauge 100", "graph 100 0 900 -5", "box fill", "box "];
    for model in PIXEL_MODELS {
        let mut lcd = mount(model);
        for (verb, rest) in figures.map(|figure| figure.split_once(' ').unwrap()) {
            for (width, height) in [(1, 1), (2, 9), (9, 2), (7, 7), (41, 40), (90, 17)] {
                let line = format!("{verb} 11px 5px {width}px {height}px {rest}");
                let is_inside = |&(x, y): &(usize, usize)| {
                    (11..11 + width).contains(&x) && (5..5 + height).contains(&y)
                };
                let lit = lit(&drawn(&mut lcd, &line));
                assert!(
                    lit.iter().all(is_inside) && (width < 9 || height < 9 || !lit.is_empty()),
                    "{line}"
                );
            }
        }
    }
}

#[test]
fn a_gauge_is_symmetric_and_grows_clockwise() {
    for (model, width) in [("ssd1306", 60), ("ssd1306", 100), ("fb", 60), ("fb", 100)] {
        let mut lcd = mount(model);
        let mut gauge = |value| drawn(&mut lcd, &format!("gauge 0px 0px {width}px 56px {value}"));
        let steps = [0, 10, 50, 90, 100].map(|value| points(&gauge(value), |pixel| pixel == WHITE));
        assert!(steps.windows(2).all(|pair| pair[0].is_subset(&pair[1]) && pair[0] != pair[1]));
        assert!(steps[2].difference(&steps[0]).all(|&(x, _)| x < width / 2 + 6));

        let full = gauge(100);
        let [left, _, right, _] = extent(&full);
        assert_eq!(lit(&full), lit(&full).iter().map(|&(x, y)| (left + right - x, y)).collect());
        let shades: BTreeSet<[u8; 3]> = full.concat().into_iter().collect();
        assert!(if model == "fb" { shades.len() > 10 } else { shades.len() == 2 });
    }
}

#[test]
fn a_label_fills_its_box_and_stands_still_as_its_digits_change() {
    for model in PIXEL_MODELS {
        let mut lcd = mount(model);
        let [_, top, _, bottom] = extent(&drawn(&mut lcd, "label 0px 0px 128px 40px 42"));
        assert!(bottom - top >= 26, "{model}: {top} to {bottom}");
        for align in ["left", "center", "right"] {
            let mut label = |text: String| {
                lit(&drawn(&mut lcd, &format!("style {align}\nlabel 0px 0px 120px 48px {text}")))
            };
            // The first and the last letter are where they were if only the middle differs.
            let eights = label("H88H".to_owned());
            let (left, right) = (eights.first().unwrap().0, eights.last().unwrap().0);
            let middle = left + (right - left) / 5..right - (right - left) / 5;
            for number in [11, 40, 71] {
                let other = label(format!("H{number}H"));
                let mut moved = eights.symmetric_difference(&other);
                assert!(
                    other != eights && moved.all(|(x, _)| middle.contains(x)),
                    "{model} {align}"
                );
            }
        }
    }
}

/// What zbarimg reads on the glass, through a camera that has `zoom` pixels for each.
fn scan(pixels: &Pixels, zoom: usize) -> String {
    let mut file = tempfile::Builder::new().suffix(".ppm").tempfile().unwrap();
    writeln!(file, "P6 {} {} 255", pixels[0].len() * zoom, pixels.len() * zoom).unwrap();
    for row in pixels {
        let row: Vec<u8> = row.iter().flat_map(|pixel| pixel.repeat(zoom)).collect();
        file.write_all(&row.repeat(zoom)).unwrap();
    }
    let mut zbarimg = Command::new("zbarimg");
    zbarimg
        .args(["--quiet", "--raw", "--oneshot", "--nodbus"])
        .arg(file.path())
        .stderr(Stdio::null());
    String::from_utf8(zbarimg.output().expect("scripts/test installs zbarimg").stdout).unwrap()
}

#[test]
fn zbar_reads_a_qr_code_on_two_colours_and_in_colour() {
    let long = "0123456789 abcdefghij ".repeat(20) + "end";
    let codes = [
        ("ssd1306", "1 1 11 8", "http://raspberrypi/", 1),
        ("ssd1306", "1 1 99 99", "WIFI:T:WPA;S:Küche 北京;P:a  #b\\;;", 3),
        ("ssd1306-32", "50px 0px 29px 29px", "12345", 3),
        ("fb", "10px 10px 200px 150px", "http://raspberrypi/", 1),
        ("fb", "0px 0px 480px 320px", &long, 1),
    ];
    for (model, area, text, zoom) in codes {
        for style in ["", "yellow on blue inverse right"] {
            let lines = format!("box 1 1 99 99 fill\nstyle {style}\nqr {area} {text} \r");
            assert_eq!(scan(&drawn(&mut mount(model), &lines), zoom), text, "{model}");
        }
    }
}

#[test]
fn a_bad_line_is_refused_with_its_cure_and_changes_nothing() {
    let lines = [
        ("label 1 1 4", "HEIGHT is missing; write `label COL ROW WIDTH HEIGHT words`"),
        ("meter 1 1 4em 1 5", "WIDTH must be a whole number such as 3 or 12px"),
        ("meter 1 1 4 1 5 6", "more than one VALUE"),
        ("gauge 1 1 4 -1px 5", "HEIGHT is negative"),
        ("graph 1 1 4 2 1 x", "\"x\" is no VALUE"),
        ("box 1 1 4 2 full", "\"full\" is not `fill`"),
        ("box 1 1 4 2 fill it", "one word too many"),
        ("image 1 1 4 2", "NAME is missing"),
        ("qr 1 1 4 2 ", "the text is missing"),
        ("style #ff80", "#ff8000"),
        ("style red on", "the colour after `on` is missing"),
        ("circle 1 1 4", "label, meter, gauge, graph, box, image, qr, style or clear"),
    ];
    let mut lcd = Bench::new("VK204-25");
    let mut oled = mount("ssd1306");
    let before = drawn(&mut oled, "gauge 1 1 21 8 50");
    let only_on_pixels = [
        (
            "qr 1 1 4 3 hello",
            "needs 29x29 pixels, and its box has 24x24 on the glass; give it 5 columns and 4 rows",
        ),
        ("qr 1 7 11 8 hello", "has 66x16 on the glass"),
        (
            &format!("qr 1 1 21 8 {}", "x".repeat(300)),
            "shorten the text, since the glass is too small",
        ),
        (&format!("qr 1 1 21 8 {}", "x".repeat(3000)), "no QR code holds"),
        ("image 1 1 4 2 logo", "images/"),
    ];
    for (line, cure) in lines {
        refused(&mut lcd, "draw", &format!("{line}\n"), libc::EINVAL, cure);
    }
    for (line, cure) in lines.into_iter().chain(only_on_pixels) {
        assert_eq!(oled.try_write("draw", format!("{line}\n")), Err(libc::EINVAL), "{line}");
        assert!(oled.last_error().contains(cure), "{}", oled.last_error());
        assert_eq!(pixels(&mut oled), before);
    }
}

#[test]
fn what_comes_later_replaces_only_the_part_that_it_covers() {
    for model in PIXEL_MODELS {
        let mut lcd = mount(model);
        let graph = "graph 0px 0px 200px 160px 100 70 95";
        let under = drawn(&mut lcd, graph);
        for (line, area) in [
            ("text 2 1 Hi", "2 1 2 1"),
            ("clear 9px 9px 30px 30px", "9px 9px 30px 30px"),
            ("meter 5px 30px 77px 9px 40", "5px 30px 77px 9px"),
        ] {
            let mut expected = under.clone();
            let over = drawn(&mut lcd, line);
            for (x, y) in lit(&drawn(&mut lcd, &format!("box {area} fill"))) {
                expected[y][x] = over[y][x];
            }
            assert!(drawn(&mut lcd, &format!("{graph}\n{line}")) == expected, "{model}: {line}");
            assert!(drawn(&mut lcd, &format!("{line}\n{graph}")) == under, "{model}: {line}");
        }
    }
}

#[test]
fn text_stays_beside_a_box_that_cuts_through_its_cells() {
    let mut lcd = mount("ssd1306");
    let mut expected = lit(&drawn(&mut lcd, "text 1 1 WWWW"));
    expected.retain(|&(x, y)| !(4..15).contains(&x) || y < 3);
    for lines in ["clear 4px 3px 11px 9px", "box 4px 3px 11px 9px fill\nclear 4px 3px 11px 9px"] {
        assert_eq!(lit(&drawn(&mut lcd, &format!("text 1 1 WWWW\n{lines}"))), expected);
    }
}

#[test]
fn a_row_replaces_its_part_and_a_stream_scrolls_shapes_with_its_text() {
    let mut lcd = mount("ssd1306");
    drawn(&mut lcd, "box 1 2 2 3 fill");
    lcd.write("rows/2", "\n");
    assert_eq!(extent(&pixels(&mut lcd)), [1, 16, 12, 31]);
    lcd.append("text", "\x1b[8;1H\n ");
    assert_eq!(extent(&pixels(&mut lcd)), [1, 8, 12, 23]);
}

#[test]
fn a_new_frame_removes_shapes_without_a_flash() {
    let mut lcd = mount("ssd1306");
    lcd.write("text", "new");
    let text = pixels(&mut lcd);
    let shape = drawn(&mut lcd, "box 0px 0px 128px 64px");
    let id = lcd.open("text", libc::O_WRONLY | libc::O_TRUNC).unwrap();
    lcd.pass(ms(300));
    assert_eq!(lcd.display().rgb().unwrap(), shape);
    lcd.write_at(id, 0, "new").unwrap();
    lcd.close(id);
    assert_eq!(pixels(&mut lcd), text);
    drawn(&mut lcd, "box 0px 0px 128px 64px");
    lcd.write("text", "");
    assert_eq!(lit(&pixels(&mut lcd)).len(), 0);
}

#[test]
fn a_screen_with_a_shape_takes_its_turn_and_an_alert_covers_it() {
    let mut lcd = mount("ssd1306");
    lcd.mkdir("screens", "dot").unwrap();
    lcd.write("screens/dot/draw", "box 0px 0px 1px 1px\n");
    assert_eq!((lcd.read("showing"), lit(&pixels(&mut lcd))), ("dot\n".into(), [(0, 0)].into()));
    lcd.write("alert", "\n\nhello");
    assert_eq!(pixels(&mut lcd)[0][0], BLACK);
    lcd.write("screens/dot/draw", "clear 0px 0px 1px 1px\n");
    assert_eq!(lcd.read("showing"), "main\n");
}

#[test]
fn the_same_lines_again_send_nothing() {
    let lines =
        "box 1 1 21 8\nlabel 2 2 9 3 21.5\ngauge 12 2 8 4 40\ngraph 2 6 9 2 1 50 9\ntext 3 6 up\n";
    for model in ["ssd1306", "fb", "VK204-25"] {
        let mut lcd = mount(model);
        lcd.write("draw", lines);
        lcd.settle();
        let before = lcd.display().counters().bytes;
        lcd.write("draw", lines);
        lcd.write("draw", format!("clear\n{lines}"));
        lcd.settle();
        assert_eq!(lcd.display().counters().bytes, before, "{model}");
    }
}

#[test]
fn what_is_covered_makes_room_and_too_much_is_refused() {
    let mut lcd = mount("fb");
    let graph = |x: usize| format!("graph {x}px 0px 1px 9px{}\n", " 1".repeat(2000));
    lcd.write("draw", (0..100).map(|n| graph(n % 8)).collect::<String>());
    assert_eq!(lcd.try_write("draw", graph(8)), Err(libc::ENOSPC));
    assert!(lcd.last_error().contains("clear some"));

    // Each cut leaves a piece of every stripe.
    let stripes = (0..100).map(|n| format!("box {}px 0px 1px 320px\n", 2 * n));
    lcd.write("draw", "clear\n".to_owned() + &stripes.collect::<String>());
    let cuts: String = (1..100).map(|n| format!("clear 0px {}px 480px 1px\n", 2 * n)).collect();
    assert_eq!(lcd.try_write("draw", cuts), Err(libc::ENOSPC));
    assert_eq!(lit(&drawn(&mut lcd, "box 0px 0px 1px 1px")).len(), 1);
}

#[test]
fn a_style_belongs_to_its_handle_and_applies_to_every_line() {
    let mut lcd = mount("fb");
    let colours = |pixels: Pixels| pixels.concat().into_iter().collect::<BTreeSet<[u8; 3]>>();
    let id = lcd.open("draw", libc::O_WRONLY).unwrap();
    lcd.write_at(id, 0, "style RED on #00f\n").unwrap();
    assert_eq!(colours(drawn(&mut lcd, "box 1 1 2 2")), [BLACK, WHITE].into());
    for line in
        ["box 1 1 2 2", "meter 1 1 8 1 50", "hbar 1 1 8 50", "field 1 1 4 █", "digits 1 1 2 1"]
    {
        lcd.write_at(id, 0, format!("clear\n{line}\n")).unwrap();
        assert_eq!(colours(pixels(&mut lcd)), [BLACK, [255, 0, 0], [0, 0, 255]].into(), "{line}");
    }
    assert_eq!(lcd.write_at(id, 0, "style green nonsense\n"), Err(libc::EINVAL));
    lcd.write_at(id, 0, "clear\nbox 1 1 1 1 fill\nstyle\nbox 2 1 1 1 fill\n").unwrap();
    assert_eq!(colours(pixels(&mut lcd)), [BLACK, [255, 0, 0], WHITE].into());
}

#[test]
fn on_two_colours_no_shape_vanishes_and_inverse_swaps_them() {
    let mut lcd = mount("ssd1306");
    let line = "meter 0px 0px 40px 10px 30";
    let plain = lit(&drawn(&mut lcd, line));
    for style in ["blue", "#000001"] {
        assert_eq!(lit(&drawn(&mut lcd, &format!("style {style}\n{line}"))), plain, "{style}");
    }
    for style in ["inverse", "black on white"] {
        let inverse = lit(&drawn(&mut lcd, &format!("style {style}\n{line}")));
        assert!(inverse.is_disjoint(&plain) && inverse.len() + plain.len() == 400, "{style}");
    }
}

#[test]
fn each_shape_has_its_stand_in_on_a_character_display() {
    let pairs = [
        ("label 2 1 6 2 21.5°C and more", "field 2 1 6 21.5°C\nclear 2 2 6 1"),
        ("label 1 1 20 4 12:30", "clear\ndigits 1 1 4 12:30"),
        ("style right\nlabel 1 2 20 9 42", "clear 1 2 20 3\ndigits 14 2 2 42"),
        ("style center red bold\nlabel 1 1 6 4 12", "clear 1 1 6 4\ntext 3 1 12"),
        ("meter 2 2 10 1 42%", "hbar 2 2 10 42%"),
        ("meter 5px 7px 62px 10px 17px", "hbar 2 2 10 17px"),
        ("gauge 1 1 8 2 3/8", "hbar 1 1 8 3/8\nhbar 1 2 8 3/8"),
        ("graph 1 1 3 2 90 10 50 100", "vbar 1 2 2 10 50 100"),
        ("graph 1 1 4 2 50 100", "clear 1 1 2 2\nvbar 3 2 2 50 100"),
        ("box 1 1 4 3", "text 1 1 ┌──┐\ntext 1 2 │  │\ntext 1 3 └──┘"),
        ("box 0px 12px 18px 1px fill\nbox 9 1 1 2", "text 1 2 ───\ntext 9 1 │\ntext 9 2 │"),
        ("box 19 4 9 9 fill", "text 19 4 ██"),
        ("image 2 2 3 2 logo", "clear 2 2 3 2"),
        ("qr 1 1 8 3 http://pi/x", "clear 1 1 8 3\ntext 1 1 http://p\ntext 1 2 i/x"),
        ("style right\nfield 1 1 5 ab \nscroll 1 2 5 c", "text 1 1    ab\ntext 1 2     c"),
    ];
    let mut lcd = Bench::new("VK204-25");
    for (shape, cells) in pairs {
        let [ours, expected] = [shape, cells].map(|lines| {
            lcd.write("text", "x".repeat(80));
            lcd.write("draw", lines);
            (lcd.read("text"), shown(&mut lcd).replace(|c: char| !c.is_ascii_graphic(), " "))
        });
        assert_eq!(ours, expected, "{shape}");
    }
}

#[test]
fn screenshot_txt_has_a_labels_words_and_the_other_stand_ins() {
    let mut lcd = mount("ssd1306");
    lcd.write(
        "draw",
        "label 1 1 21 2 21.5\nmeter 1 3 4 1 50\nbox 1 4 6 3\ntext 2 5 in\nqr 12 4 9 5 hello\n",
    );
    let expected = "21.5\n\n██\n┌────┐     hello\n│in  │\n└────┘\n\n\n";
    assert_eq!(lcd.read("screenshot.txt"), expected);
}

fn any_line() -> impl Strategy<Value = String> {
    let figures =
        ["label # 8.5", "meter # 40", "gauge # 70", "graph # 9 80 30", "box #", "clear #"];
    let area = (-9..128, -9..64, 0..70, 0..50);
    let shape =
        (prop::sample::select(figures.to_vec()), area).prop_map(|(figure, (x, y, w, h))| {
            figure.replace('#', &format!("{x}px {y}px {w}px {h}px"))
        });
    let text = (1..22, 1..9).prop_map(|(column, row)| format!("text {column} {row} Wg"));
    prop_oneof![3 => shape, 1 => text]
}

proptest! {
    #![proptest_config(seeded(24))]

    #[test]
    fn drawing_step_by_step_leaves_no_debris(lines in prop::collection::vec(any_line(), 1..14)) {
        let mut lcd = mount("ssd1306");
        for line in &lines {
            lcd.write("draw", line);
            lcd.settle();
        }
        prop_assert!(pixels(&mut lcd) == drawn(&mut mount("ssd1306"), &lines.join("\n")));
    }
}
