//! Fitting and dithering.

use super::*;

fn share_lit(glass: &Pixels, columns: std::ops::Range<usize>) -> f64 {
    let pixels: Vec<_> = glass.iter().flat_map(|row| &row[columns.clone()]).collect();
    pixels.iter().filter(|&&&pixel| pixel == WHITE).count() as f64 / pixels.len() as f64
}

#[test]
fn every_colour_of_the_glass_is_exact_and_its_screenshot_gives_it_again() {
    let mut lcd = panel();
    let widen = |level: usize, bits: u32| (level << (8 - bits) | level >> (2 * bits - 8)) as u8;
    let picture = draw(480, 320, |x, y| {
        let code = (y * 480 + x) % 65_536;
        [widen(code >> 11, 5), widen(code >> 5 & 63, 6), widen(code & 31, 5)]
    });
    lcd.write("image", ppm(&picture));
    assert!(lcd.try_read("screenshot.ppm").unwrap() == ppm(&picture));
    let is_same = |(a, b): (&u8, &u8)| a.abs_diff(*b) <= 1;
    let shown = glass(&mut lcd).concat();
    assert!(shown.as_flattened().iter().zip(picture.concat().as_flattened()).all(is_same));
}

#[test]
fn a_small_picture_grows_by_whole_steps_in_the_middle() {
    let mut lcd = oled();
    let small = speckles(30, 20, 0);
    lcd.write("image", ppm(&small));
    let grown = draw(128, 64, |x, y| match (x, y) {
        (19..109, 2..62) => small[(y - 2) / 3][(x - 19) / 3],
        _ => BLACK,
    });
    assert!(glass(&mut lcd) == grown);
}

#[test]
fn a_large_picture_keeps_its_proportions() {
    let mut lcd = oled();
    for (size, columns, rows) in
        [("500 500", 32..96, 0..64), ("1280 100", 0..128, 27..37), ("1 9000", 63..64, 0..64)]
    {
        lcd.write("image", tool(&format!("pbmmake -white {size}"), b""));
        let fitted = draw(128, 64, |x, y| lit(columns.contains(&x) && rows.contains(&y)));
        assert!(glass(&mut lcd) == fitted, "{size}");
    }
}

#[test]
fn shades_are_dithered() {
    let mut lcd = oled();
    lcd.write("image", ppm(&draw(128, 64, |x, _| [2 * x as u8; 3])));
    let glass = glass(&mut lcd);
    for left in (0..128).step_by(16) {
        let share = share_lit(&glass, left..left + 16);
        assert!((share - (left + 8) as f64 / 128.0).abs() < 0.06, "{share} from {left}");
    }
}

#[test]
fn what_stands_still_in_a_film_stays_still() {
    let mut lcd = oled();
    let frame = |left: usize| {
        let is_sprite = move |x, y| (left..left + 16).contains(&x) && (24..40).contains(&y);
        ppm(&draw(128, 64, |x, y| if is_sprite(x, y) { WHITE } else { [(x + 2 * y) as u8; 3] }))
    };
    lcd.write("image", frame(40));
    let before = glass(&mut lcd);
    lcd.cable.writes.clear();
    lcd.write("image", frame(42));
    let after = glass(&mut lcd);
    for (x, y) in (0..64).flat_map(|y| (0..128).map(move |x| (x, y))) {
        let has_moved = matches!(x, 40 | 41 | 56 | 57) && (24..40).contains(&y);
        assert!(has_moved || before[y][x] == after[y][x], "{x}, {y}");
    }
    assert!((1..60).contains(&lcd.cable.writes.concat().len()));
}

#[test]
fn a_logo_has_clean_edges_and_solid_ink() {
    let mut lcd = oled();
    let radius = |x: usize, y: usize, middle: f64| (x as f64 - middle).hypot(y as f64 - middle);
    for (ink, paper) in [(BLACK, WHITE), ([215, 7, 81], BLACK), ([30, 120, 220], [245; 3])] {
        let logo = draw(320, 320, |x, y| if radius(x, y, 159.5) < 100.0 { ink } else { paper });
        lcd.write("image", tool("cjpeg", &ppm(&logo)));
        let glass = glass(&mut lcd);
        for (x, y) in (0..64).flat_map(|y| (0..64).map(move |x| (x, y))) {
            let inside = 20.0 - radius(x, y, 31.5);
            let is_lit = (inside > 0.0) == (paper == BLACK);
            assert!(inside.abs() < 0.3 || glass[y][32 + x] == lit(is_lit), "{ink:?}: {x}, {y}");
        }
    }
}

#[test]
fn a_black_icon_on_a_transparent_ground_shows() {
    let mut lcd = oled();
    let icon = speckles(128, 64, 0);
    lcd.write("image", tool("pnminvert | pnmtopng -transparent white", &ppm(&icon)));
    assert!(glass(&mut lcd) == icon);
}
