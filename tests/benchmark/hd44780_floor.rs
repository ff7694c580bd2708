//! A floor under the bus time of a 20×4 behind a PCF8574, for a planner that has every picture in a
//! slot already, and may write characters, set the address and clear. It shares no code with the driver.

use support::{Picture, font};

use support::workloads::Frame;

const CELLS: usize = 80;
/// Port values: each of two nibbles with E high, and then low.
const CHARACTER: usize = 4;
/// The same, and one before and one after it, in which RS settles.
const INSTRUCTION: usize = 6;
/// A clear is a flicker unless nearly all changes, as in the driver. Its wait is not counted.
const MOST_KEPT_FOR_CLEAR: usize = 4;

/// The cells in the order in which the address counter passes them.
fn ring(frame: &Frame) -> Vec<Picture> {
    let cells = [0, 2, 1, 3].into_iter().flat_map(|row| frame[row].chars());
    cells.map(|cell| font::picture(cell).unwrap()).collect()
}

fn differences(old: &[Picture], new: &[Picture]) -> Vec<usize> {
    (0..CELLS).filter(|&cell| old[cell] != new[cell]).collect()
}

fn after(cells: &[usize]) -> impl Iterator<Item = usize> {
    cells.iter().map(|cell| (cell + 1) % CELLS)
}

/// The port values that write `changes`, with the counter at whichever of `starts` suits best.
fn writing(starts: &[usize], changes: &[usize]) -> usize {
    let hop = |from: usize, to: usize| INSTRUCTION.min((to + CELLS - from) % CELLS * CHARACTER);
    let links = || after(changes).zip(changes.iter().copied().cycle().skip(1));
    let round: usize = links().map(|(from, to)| hop(from, to) + CHARACTER).sum();
    let entries = links().flat_map(|link| starts.iter().map(move |&start| (start, link)));
    entries.map(|(start, (from, to))| round + hop(start, to) - hop(from, to)).min().unwrap_or(0)
}

/// Mean milliseconds at 100 kHz for the frames after the first, with one transaction for each.
pub fn least_millis(frames: &[Frame]) -> f64 {
    let (rings, blank) = (Vec::from_iter(frames.iter().map(ring)), [Picture::BLANK; CELLS]);
    let (mut starts, mut bits) = (Vec::from_iter(0..CELLS), 0);
    for pair in rings.windows(2).filter(|pair| pair[0] != pair[1]) {
        let (changes, inked) = (differences(&pair[0], &pair[1]), differences(&blank, &pair[1]));
        let mut values = writing(&starts, &changes);
        starts = after(&changes).collect();
        if inked.iter().filter(|cell| !changes.contains(cell)).count() <= MOST_KEPT_FOR_CLEAR {
            // Where an address follows the clear, RS moves less often.
            values = values.min(CHARACTER + writing(&[0], &inked));
            starts.extend(after(&inked).chain([0]));
        }
        bits += 11 + 9 * values;
    }
    bits as f64 / 100.0 / (frames.len() - 1) as f64
}
