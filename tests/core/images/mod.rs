//! `image`, `images/` and the screenshots of a display of pixels.

mod files;
mod formats;
mod limits;
mod looks;
mod streams;

use std::io::Write;
use std::process::{Command, Stdio};

use support::Bench;
use support::sim::Simulated;

use crate::mount;

type Lcd = Bench<dyn Simulated>;
/// Row by row.
type Pixels = Vec<Vec<[u8; 3]>>;

const BLACK: [u8; 3] = [0; 3];
const WHITE: [u8; 3] = [255; 3];

/// 128×64, in two colours.
fn oled() -> Lcd {
    mount("ssd1306")
}

/// 480×320, in colour.
fn panel() -> Lcd {
    mount("fb")
}

fn glass(lcd: &mut Lcd) -> Pixels {
    lcd.settle();
    lcd.display().rgb().unwrap()
}

fn draw(width: usize, height: usize, pixel: impl Fn(usize, usize) -> [u8; 3]) -> Pixels {
    (0..height).map(|y| (0..width).map(|x| pixel(x, y)).collect()).collect()
}

fn lit(is_lit: bool) -> [u8; 3] {
    if is_lit { WHITE } else { BLACK }
}

/// Black and white, with no symmetry, and another for each seed.
fn speckles(width: usize, height: usize, seed: usize) -> Pixels {
    draw(width, height, |x, y| lit((x * x + 3 * y * y + x * y + 5 * x + seed) % 11 < 4))
}

fn ppm(pixels: &Pixels) -> Vec<u8> {
    let header = format!("P6\n{} {}\n255\n", pixels[0].len(), pixels.len());
    [header.as_bytes(), pixels.concat().as_flattened()].concat()
}

/// Runs a pipeline of Netpbm's and libjpeg's programs.
fn tool(line: &str, input: &[u8]) -> Vec<u8> {
    let mut shell = Command::new("bash");
    shell.args(["-o", "pipefail", "-c", line]).stdin(Stdio::piped());
    let mut child = shell.stdout(Stdio::piped()).stderr(Stdio::piped()).spawn().unwrap();
    let mut stdin = child.stdin.take().unwrap();
    let output = std::thread::scope(|scope| {
        scope.spawn(move || stdin.write_all(input));
        child.wait_with_output().unwrap()
    });
    assert!(output.status.success(), "{line}: {}", String::from_utf8_lossy(&output.stderr));
    output.stdout
}

/// A JPEG with one more segment at its start.
fn with_segment(jpeg: &[u8], marker: u8, content: &[u8]) -> Vec<u8> {
    let length = (content.len() as u16 + 2).to_be_bytes();
    [&jpeg[..2], &[0xff, marker], &length, content, &jpeg[2..]].concat()
}

/// As a camera writes it: with an orientation, and a thumbnail.
fn with_exif(jpeg: &[u8], orientation: u8) -> Vec<u8> {
    let thumbnail = tool("ppmmake gray 16 16 | cjpeg", b"");
    let directory = [1, 0, 0x12, 1, 3, 0, 1, 0, 0, 0, orientation, 0, 0, 0, 0, 0, 0, 0];
    with_segment(jpeg, 0xe1, &[b"Exif\0\0II\x2a\0\x08\0\0\0", &directory[..], &thumbnail].concat())
}

/// The write must fail with its cause, and leave the glass as it was.
#[track_caller]
fn refused(lcd: &mut Lcd, bytes: &[u8], errno: i32, cause: &str) {
    let before = glass(lcd);
    assert_eq!(lcd.try_write("image", bytes), Err(errno), "{cause}");
    assert!(lcd.last_error().contains(cause), "{}", lcd.last_error());
    assert!(glass(lcd) == before, "{cause}");
}
