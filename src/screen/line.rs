//! One line of text: its cells, its tabs, and how it scrolls when too long.

use std::sync::Arc;
use std::time::{Duration, Instant};

use super::decode::{Cluster, Parser, control_cell};
use super::glyphs::Glyphs;
use crate::text::Cell;

struct Parts<'a> {
    glyphs: &'a Glyphs,
    cluster: Cluster,
    /// Each part, and the blank that the tab after it is filled with.
    done: Vec<(Vec<Cell>, Cell)>,
    part: Vec<Cell>,
    /// A carriage return starts the line again, unless nothing follows it.
    returned: bool,
}

impl Parts<'_> {
    fn flush(&mut self) {
        self.cluster.flush(self.glyphs, |c| self.part.push(c));
    }

    fn start_again_if_returned(&mut self) {
        if std::mem::take(&mut self.returned) {
            self.done.clear();
            self.part.clear();
        }
    }
}

impl vte::Perform for Parts<'_> {
    fn print(&mut self, c: char) {
        self.start_again_if_returned();
        self.cluster.push(c, self.glyphs, |c| self.part.push(c));
    }

    fn execute(&mut self, byte: u8) {
        self.flush();
        match byte {
            b'\r' => self.returned = true,
            b'\t' => {
                self.start_again_if_returned();
                let gap = Cell::BLANK.with_style(self.cluster.next_style);
                self.done.push((std::mem::take(&mut self.part), gap));
            }
            0x08 => drop(self.part.pop()),
            _ => control_cell(byte).into_iter().for_each(|c| self.print(c)),
        }
    }

    fn csi_dispatch(&mut self, params: &vte::Params, prefix: &[u8], ignore: bool, action: char) {
        if action == 'm' && prefix.is_empty() && !ignore && self.glyphs.has_styles() {
            self.cluster.next_style.select(params);
        }
    }
}

/// The cells between the tabs, each with the blank that follows it. Of escape sequences, only
/// styles count.
fn parts(text: &str, glyphs: &Glyphs) -> Vec<(Vec<Cell>, Cell)> {
    let mut parts = Parts {
        glyphs,
        cluster: Cluster::default(),
        done: Vec::new(),
        part: Vec::new(),
        returned: false,
    };
    Parser::default().advance(&mut parts, text);
    parts.flush();
    parts.done.push((parts.part, Cell::BLANK));
    parts.done
}

/// A tab is one blank.
pub fn cells(text: &str, glyphs: &Glyphs) -> Vec<Cell> {
    let parts = parts(text, glyphs).into_iter();
    let mut cells: Vec<Cell> =
        parts.flat_map(|(part, gap)| part.into_iter().chain([gap])).collect();
    cells.pop();
    cells
}

/// Spreads the parts between tabs over `width`: the first left, the last right, the others evenly.
/// Parts that do not fit are one blank apart. There are no trailing blanks.
pub fn spread(text: &str, width: usize, glyphs: &Glyphs) -> Vec<Cell> {
    let (parts, blanks): (Vec<Vec<Cell>>, Vec<Cell>) = parts(text, glyphs).into_iter().unzip();
    let blank_before = |part: usize| part.checked_sub(1).map_or(Cell::BLANK, |tab| blanks[tab]);
    let gaps = parts.len().saturating_sub(1).max(1);
    let mut rest: usize =
        parts.iter().filter(|part| !part.is_empty()).map(|part| part.len() + 1).sum();
    let mut line = Vec::new();
    for (index, part) in parts.iter().enumerate().filter(|(_, part)| !part.is_empty()) {
        let ideal = width.saturating_sub(part.len()) * index / gaps;
        let latest = (width + 1).saturating_sub(rest);
        let earliest = line.len() + usize::from(!line.is_empty());
        line.resize(ideal.min(latest).max(earliest), blank_before(index));
        line.extend(part);
        rest -= part.len() + 1;
    }
    if parts.last().is_some_and(Vec::is_empty) && line.len() < width {
        line.resize(width, blank_before(parts.len() - 1));
    }
    while line.pop_if(|c| c.is_blank()).is_some() {}
    line
}

/// A line that scrolls to its end, rests, and starts again.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Marquee {
    line: Arc<[Cell]>,
    started: Instant,
}

impl Marquee {
    /// How many steps the line rests at each end.
    const REST: u128 = 5;

    pub fn new(line: &[Cell], now: Instant) -> Marquee {
        Marquee { line: line.into(), started: now }
    }

    pub fn line(&self) -> &Arc<[Cell]> {
        &self.line
    }

    /// Fills `cells` with what shows at `now`, and returns when that next changes.
    pub fn show(&self, cells: &mut [Cell], now: Instant, step: Duration) -> Option<Instant> {
        let (line, next) = self.at(now, cells.len(), step);
        cells.iter_mut().zip(line).for_each(|(cell, c)| *cell = *c);
        next
    }

    /// What shows from the left edge on, and when that next changes.
    fn at(&self, now: Instant, width: usize, step: Duration) -> (&[Cell], Option<Instant>) {
        let travel = self.line.len().saturating_sub(width) as u128;
        if step.is_zero() || travel == 0 {
            return (&self.line, None);
        }
        let elapsed = now.saturating_duration_since(self.started).as_nanos();
        let period = travel - 1 + 2 * Self::REST;
        let phase = elapsed / step.as_nanos() % period;
        let offset = (phase + 1).saturating_sub(Self::REST).min(travel);
        let steps_to_change = match offset {
            0 => Self::REST - phase,
            _ if offset == travel => period - phase,
            _ => 1,
        };
        let wait = steps_to_change * step.as_nanos() - elapsed % step.as_nanos();
        (&self.line[offset as usize..], now.checked_add(Duration::from_nanos(wait as u64)))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn row(text: &str) -> String {
        crate::text::text_of(&spread(text, 16, &Glyphs::default()))
    }

    #[test]
    fn tabs_spread_the_parts() {
        assert_eq!(row("CPU\t42%"), "CPU          42%");
        assert_eq!(row("a\tbb\tc"), "a      bb      c");
        assert_eq!(row("\tcentre\t"), "     centre");
        assert_eq!(row("\tright"), "           right");
    }

    #[test]
    fn parts_give_way_before_they_overflow() {
        assert_eq!(row("a\tmiddle\t1234567"), "a middle 1234567");
        assert_eq!(row("a long name\ta long value"), "a long name a long value");
    }

    #[test]
    fn a_marquee_rests_at_each_end_and_wakes_only_to_move() {
        let (start, step) = (Instant::now(), Duration::from_millis(100));
        let marquee = Marquee::new(&['a', 'b', 'c', 'd'].map(Cell::new), start);
        let (mut now, mut seen) = (start, Vec::new());
        for _ in 0..4 {
            let (shown, next) = marquee.at(now, 2, step);
            seen.push(((now - start).as_millis(), shown[0].character));
            now = next.unwrap();
        }
        assert_eq!(seen, [(0, 'a'), (500, 'b'), (600, 'c'), (1100, 'a')]);
    }
}
