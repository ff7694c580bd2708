//! Files as other programs write them, whole and damaged.

use super::*;

#[test]
fn every_lossless_form_arrives_exact() {
    let mut lcd = oled();
    let forms = [
        "cat",
        "pnmtoplainpnm",
        "pnmtoplainpnm | sed '1s/^/\\xef\\xbb\\xbf/; 1a# by GIMP' | sed 's/$/\\r/'",
        "pnmtoplainpnm | head -c -2",
        "pamdepth 65535",
        "pamdepth 7",
        "ppmtopgm",
        "ppmtopgm | pamdepth 1000 | pnmtoplainpnm",
        "ppmtopgm | pgmtopbm -threshold",
        "ppmtopgm | pgmtopbm -threshold | pnmtoplainpnm",
        "pamtopam",
        "pnmtopng",
        "pnmtopng -interlace",
        "pnmtopng -force",
        "pnmtopng -force -interlace",
        "pamdepth 65535 | pnmtopng -force",
        "ppmtopgm | pnmtopng -force",
        "pnmtopng -transparent black",
        "ppmchange black red | pnmtopng -transparent red",
        "ppmchange black red | pnmtopng -force -transparent red",
        "cjpeg -quality 100 -grayscale",
    ];
    for (seed, form) in forms.into_iter().enumerate() {
        let picture = speckles(128, 64, seed);
        lcd.write("image", tool(form, &ppm(&picture)));
        assert!(glass(&mut lcd) == picture, "{form}");
    }
}

#[test]
fn an_interlaced_picture_shrinks_as_a_plain_one_does() {
    let mut lcd = oled();
    for (width, height) in [(301, 203), (3, 2), (1, 1), (700, 3)] {
        let picture = ppm(&draw(width, height, |x, y| lit((x / 20 + y / 30) % 2 == 0)));
        lcd.write("image", &picture);
        let plain = glass(&mut lcd);
        lcd.write("image", "");
        lcd.write("image", tool("pnmtopng -interlace", &picture));
        assert!(glass(&mut lcd) == plain && plain.concat().contains(&WHITE), "{width}x{height}");
    }
}

const RED: [u8; 3] = [255, 0, 0];
const GREEN: [u8; 3] = [0, 255, 0];
const BLUE: [u8; 3] = [0, 0, 255];
const QUARTERS: [[u8; 3]; 4] = [RED, GREEN, BLUE, WHITE];

fn quarters(width: usize, height: usize) -> Vec<u8> {
    ppm(&draw(width, height, |x, y| QUARTERS[2 * x / width + 2 * (2 * y / height)]))
}

#[track_caller]
fn expect_quarters(lcd: &mut Lcd, colours: [[u8; 3]; 4], what: &str) {
    let glass = glass(lcd);
    for ((x, y), colour) in
        [(200, 120), (280, 120), (200, 200), (280, 200)].into_iter().zip(colours)
    {
        let is_near = glass[y][x].iter().zip(colour).all(|(a, b)| a.abs_diff(b) < 20);
        assert!(is_near, "{what}: {:?} at {x}, {y}", glass[y][x]);
    }
}

#[test]
fn every_kind_of_jpeg_keeps_its_colours() {
    let mut lcd = panel();
    let picture = quarters(1003, 669);
    let kinds =
        ["", "-progressive", "-sample 1x1", "-sample 2x1 -restart 1", "-rgb", "-arithmetic"];
    for kind in kinds {
        lcd.write("image", "");
        lcd.write("image", tool(&format!("cjpeg {kind}"), &picture));
        expect_quarters(&mut lcd, QUARTERS, kind);
    }
    // Webcams pad their frames before the last marker.
    let jpeg = tool("cjpeg", &picture);
    lcd.write("image", [&jpeg[..jpeg.len() - 2], &[0; 9], b"\xff\xff\xd9"].concat());
}

#[test]
fn stray_bytes_between_a_jpegs_headers_are_passed_over() {
    let mut lcd = panel();
    let jpeg = tool("cjpeg", &quarters(240, 160));
    let (jfif, rest) = jpeg.split_at(20);
    for stray in [&b"\0\0\0\0\0junk"[..], b"\xff\0\x01\x02", b"\xff\xee\0\x07Adobe"] {
        lcd.write("image", "");
        lcd.write("image", [jfif, stray, rest].concat());
        expect_quarters(&mut lcd, QUARTERS, &format!("{stray:?}"));
    }
}

#[test]
fn a_photo_is_put_upright() {
    let mut lcd = panel();
    // What the sensor saw, for each of EXIF's orientations.
    let turns = ["-null", "-lr", "-r180", "-tb", "-xy", "-ccw", "-xy | pamflip -r180", "-cw"];
    for (orientation, turn) in (1..).zip(turns) {
        let jpeg = tool(&format!("pamflip {turn} | cjpeg"), &quarters(240, 160));
        lcd.write("image", with_exif(&jpeg, orientation));
        expect_quarters(&mut lcd, QUARTERS, turn);
        assert!(glass(&mut lcd)[2][2][0] > 200, "{turn} does not fill the glass");
    }
}

#[test]
fn half_transparent_is_half_as_bright() {
    let mut lcd = panel();
    let pam = b"P7\nWIDTH 2\nHEIGHT 1\nDEPTH 4\nMAXVAL 255\nTUPLTYPE RGB_ALPHA\nENDHDR\n\xff\0\0\x80\0\xff\0\0";
    for file in [pam.to_vec(), tool("pamtopng", pam)] {
        lcd.write("image", file);
        let glass = glass(&mut lcd);
        assert!(matches!(glass[160][100], [120..=135, 0, 0]) && glass[160][400] == BLACK);
        lcd.write("image", "");
    }
}

#[test]
fn what_is_damaged_or_no_picture_is_refused_with_its_cause() {
    let mut lcd = oled();
    let picture = ppm(&speckles(128, 64, 0));
    lcd.write("image", ppm(&speckles(128, 64, 1)));
    let mut png = tool("pnmtopng", &picture);
    let last_pixels = png.len() - 20;
    png[last_pixels] ^= 1;
    let jpeg = tool("cjpeg", &picture);
    let cases: [(&[u8], &str); 12] = [
        (b"cover.jpg\n", "no picture"),
        (b"\n", "no picture"),
        (&png, "PNG is damaged"),
        (&[&jpeg[..jpeg.len() / 2], b"\xff\xd9"].concat(), "JPEG is damaged"),
        (&[&jpeg[..jpeg.len() / 2], &jpeg].concat(), "cut short"),
        (b"P5 0 4 255\n", "is 0"),
        (b"P2 1 1 9 10\n", "over its maximum"),
        (b"P1 2 1 0 2\n", "neither 0 nor 1"),
        (&tool("pamtogif", &picture), "GIF, and not PNG, JPEG or Netpbm; convert it with `convert"),
        (&tool("ppmtobmp", &picture), "BMP"),
        (b"RIFF\x10\0\0\0WEBPVP8 ", "WebP"),
        (b"<svg xmlns=", "rsvg-convert"),
    ];
    for (bytes, cause) in cases {
        refused(&mut lcd, bytes, libc::EINVAL, cause);
    }
}

#[test]
fn a_picture_that_is_cut_short_changes_nothing() {
    let mut lcd = oled();
    let old = speckles(128, 64, 1);
    lcd.write("image", ppm(&old));
    for form in ["cat", "pnmtoplainpnm", "pnmtopng", "cjpeg", "cjpeg -progressive"] {
        let file = tool(form, &ppm(&speckles(128, 64, 0)));
        for length in [12, file.len() / 2, file.len() - 9] {
            lcd.try_write("image", &file[..length]).unwrap();
            assert!(
                lcd.last_error().contains(&format!("cut short after {length} bytes")),
                "{form}"
            );
            assert!(glass(&mut lcd) == old, "{form}");
        }
    }
}
