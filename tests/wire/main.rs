//! What goes over the wire, byte for byte, in virtual time.

mod bytes;
mod crystalfontz;
mod flood;
mod hd44780;
mod kinds;
mod least;
mod oled;
mod spi;
mod start;
mod turing;
mod turns;

use support::workloads::{self, Frame};
use support::{Bench, Picture, font};

fn pictures(frame: &Frame) -> Vec<Picture> {
    frame.concat().chars().map(|c| font::picture(c).unwrap()).collect()
}

fn shown(bench: &Bench) -> Vec<Picture> {
    let (display, spec) = (bench.display(), bench.display().spec());
    let cells = 0..spec.columns * spec.rows;
    cells.map(|cell| display.picture(cell % spec.columns, cell / spec.columns)).collect()
}

fn write_whole(bench: &mut Bench, frame: &Frame) {
    bench.try_write("text", workloads::text(frame)).unwrap();
}

/// The bytes of all frames after the first. Each is awaited, and must show to the pixel.
fn play(bench: &mut Bench, frames: &[Frame], write: impl Fn(&mut Bench, &Frame)) -> u64 {
    let mut after_first = None;
    for frame in frames {
        write(bench, frame);
        bench.settle();
        assert!(shown(bench) == pictures(frame), "{:?} is not {frame:?}", bench.glass());
        after_first.get_or_insert(bench.display().counters().bytes);
    }
    bench.display().counters().bytes - after_first.unwrap()
}

fn mean(bytes: u64, frames: &[Frame]) -> f64 {
    bytes as f64 / (frames.len() - 1) as f64
}
