//! A floor under the cost of a sequence, for a planner that sees all frames in advance and has every
//! picture in a slot already. It shares no code with the driver.

use support::Picture;

use support::workloads::Frame;

const GOTO: u64 = 4;
const HOME: u64 = 2;
const CLEAR: u64 = 2;
const NEVER: u64 = u64::MAX / 2;

/// Given the cost so far for each place of the cursor, the same after writing `changes`.
fn after_writing(before: &[u64], changes: &[usize]) -> Vec<u64> {
    let cells = before.len();
    let jump = |to: usize| GOTO.min(HOME + to as u64);
    let hop = |from: usize, to: usize| jump(to).min(((to + cells - from) % cells) as u64);
    let Some(&last) = changes.last() else { return before.to_vec() };
    let ends = std::iter::once(&last).chain(changes).map(|cell| (cell + 1) % cells);
    let links: Vec<(usize, usize)> = ends.zip(changes.iter().copied()).collect();
    let ring: u64 = links.iter().map(|&(from, to)| hop(from, to) + 1).sum();
    let (mut after, anywhere) = (vec![NEVER; cells], before.iter().min().unwrap());
    // The ring of changes may be entered at any link, and then ends there.
    for &(end, start) in &links {
        let walks = (0..GOTO).map(|steps| before[(start + cells - steps as usize) % cells] + steps);
        let arrival = walks.fold(anywhere + jump(start), u64::min);
        after[end] = arrival + ring - hop(end, start);
    }
    // To end at another link, at least that one must become a jump.
    let cheapest = *after.iter().min().unwrap();
    for (end, start) in links {
        after[end] = after[end].min(cheapest + jump(start) - hop(end, start));
    }
    after
}

/// How many characters stay in their places.
pub fn kept(old: &[Picture], new: &[Picture]) -> usize {
    old.iter().zip(new).filter(|(old, new)| old == new && **old != Picture::BLANK).count()
}

/// The bytes of all frames after the first, if a clear may blank `most_kept` that were to stay.
pub fn bytes(frames: &[Frame], most_kept: usize) -> u64 {
    let frames: Vec<Vec<Picture>> = frames.iter().map(crate::pictures).collect();
    let cells = frames[0].len();
    let mut costs = vec![0; cells];
    for pair in frames.windows(2) {
        let changes = |old: &[Picture]| -> Vec<usize> {
            (0..cells).filter(|&cell| old[cell] != pair[1][cell]).collect()
        };
        let mut cleared = vec![NEVER; cells];
        if kept(&pair[0], &pair[1]) <= most_kept {
            cleared[0] = costs.iter().min().unwrap() + CLEAR;
        }
        let by_clear = after_writing(&cleared, &changes(&vec![Picture::BLANK; cells]));
        let by_overwriting = after_writing(&costs, &changes(&pair[0]));
        costs = by_clear.into_iter().zip(by_overwriting).map(|(a, b)| a.min(b)).collect();
    }
    costs.into_iter().min().unwrap()
}
