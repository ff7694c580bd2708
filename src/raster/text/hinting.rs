//! Moves the edges of an outline's strokes onto the edges of pixels, so that small text is crisp.
//!
//! Two edges that face each other across ink are a stem, which gets a whole number of pixels. The
//! longest stems are placed first, and the rest of the outline is stretched between them.

use super::outline::{Outline, X, Y};

/// In ems: the thickest stem, and how far a round letter passes the line that it stands on.
const MAX_STEM: f32 = 0.17;
const OVERSHOOT: f32 = 0.022;

/// A part of the outline that runs square to the axis.
#[derive(Clone, Copy)]
struct Edge {
    place: f32,
    from: f32,
    to: f32,
    /// The ink lies on the side of the greater coordinates.
    opens: bool,
}

impl Edge {
    fn overlap(self, other: Edge) -> f32 {
        self.to.min(other.to) - self.from.max(other.from)
    }
}

fn edges(outline: &Outline, axis: usize, em: f32) -> Vec<Edge> {
    let sides = || outline.curves().flat_map(|curve| curve.windows(2));
    let area: f32 = sides().map(|side| side[0][X] * side[1][Y] - side[1][X] * side[0][Y]).sum();
    let mut edges: Vec<Edge> = Vec::new();
    for side in sides() {
        let [start, end] = [side[0], side[1]];
        let run = end[1 - axis] - start[1 - axis];
        if run.abs() < 0.015 * em || (end[axis] - start[axis]).abs() > 0.06 * run.abs() {
            continue;
        }
        let edge = Edge {
            place: (start[axis] + end[axis]) / 2.0,
            from: start[1 - axis].min(end[1 - axis]),
            to: start[1 - axis].max(end[1 - axis]),
            opens: ((run > 0.0) == (area > 0.0)) == (axis == Y),
        };
        let is_same = |old: &&mut Edge| {
            old.opens == edge.opens && (old.place - edge.place).abs() < 0.008 * em
        };
        match edges.iter_mut().find(is_same) {
            Some(old) => {
                *old = Edge { from: old.from.min(edge.from), to: old.to.max(edge.to), ..*old }
            }
            None => edges.push(edge),
        }
    }
    edges
}

/// Coordinates, each with where it goes.
#[derive(Default)]
struct Anchors(Vec<(f32, f32)>);

impl Anchors {
    /// Adds all or none. Nothing may change places, and what was apart stays apart.
    fn add(&mut self, new: &[(f32, f32)]) -> bool {
        let agree = |(from, to): (f32, f32), (old_from, old_to): (f32, f32)| {
            let (before, after) = (from - old_from, to - old_to);
            before * after > 0.0 && before.abs() > 0.05 || after == 0.0 && before.abs() < 0.6
        };
        let fits = new.iter().all(|&new| self.0.iter().all(|&old| agree(new, old)));
        if fits {
            self.0.extend(new);
            self.0.sort_by(|a, b| a.0.total_cmp(&b.0));
        }
        fits
    }

    fn moved(&self, place: f32) -> f32 {
        let (before, after) = self.0.split_at(self.0.partition_point(|anchor| anchor.0 <= place));
        match (before.last(), after.first()) {
            (Some(a), Some(b)) => a.1 + (place - a.0) * (b.1 - a.1) / (b.0 - a.0),
            (Some(only), None) | (None, Some(only)) => place + only.1 - only.0,
            (None, None) => place,
        }
    }
}

/// `em` is in pixels. `lines` are those on which all letters must agree, such as the baseline.
pub fn fit(outline: &mut Outline, axis: usize, em: f32, lines: &[f32]) {
    let edges = edges(outline, axis, em);
    let on_line = |edge: &Edge| {
        let line = lines.iter().find(|&&line| (line - edge.place).abs() <= OVERSHOOT * em);
        line.map(|line| line.round())
    };
    let mut stems: Vec<(Edge, Edge)> = Vec::new();
    for &open in edges.iter().filter(|edge| edge.opens) {
        let faces = |close: &&Edge| {
            !close.opens
                && (0.02 * em..MAX_STEM * em).contains(&(close.place - open.place))
                && open.overlap(**close) > 0.0
        };
        let nearest = edges.iter().filter(faces).min_by(|a, b| a.place.total_cmp(&b.place));
        stems.extend(nearest.map(|&close| (open, close)));
    }
    let rank = |&(open, close): &(Edge, Edge)| {
        let is_on_line = on_line(&open).or(on_line(&close)).is_some();
        open.overlap(close) + if is_on_line { em } else { 0.0 }
    };
    stems.sort_by(|a, b| rank(b).total_cmp(&rank(a)));

    let mut anchors = Anchors::default();
    for (open, close) in stems {
        let width = (close.place - open.place - 0.1).round().max(1.0);
        let ideal = (open.place + close.place - width) / 2.0;
        let fixed = on_line(&open).or(on_line(&close).map(|line| line - width));
        let nearest = ideal.round();
        let second = if nearest > ideal { nearest - 1.0 } else { nearest + 1.0 };
        for start in fixed.into_iter().chain([nearest, second]) {
            if anchors.add(&[(open.place, start), (close.place, start + width)]) {
                break;
            }
        }
    }
    for edge in &edges {
        anchors.add(&[(edge.place, on_line(edge).unwrap_or(edge.place.round()))]);
    }
    outline.map(axis, |place| anchors.moved(place));
}
