//! The cheapest way from what the glass holds to what it should, by the costs that the device gives.
//!
//! With a cursor, each cell that must change is entered in one of three ways: by rewriting the cells
//! before it, from home, or by a move. What that costs depends only on the changed cell before it,
//! so taking the cheapest entry for each, in the cursor's order, is the cheapest of all. With runs,
//! two are joined wherever the cells between them cost no more than a run does.

use std::ops::Range;

use crate::device::{Addressing, Code, CursorMoves, Operation, Wear};

/// A clear shows as a flicker, so it is used only if at most this many characters would have stayed.
const MOST_KEPT_FOR_CLEAR: usize = 4;
/// It is never used for a change that costs less than this many cells.
const LEAST_CELLS_FOR_CLEAR: usize = 9;

/// What the display holds, as far as we know.
#[derive(Clone, Debug)]
pub struct Shadow {
    pub columns: usize,
    pub cells: Vec<Code>,
    /// Cells to be sent again even if they look right.
    stale: Vec<bool>,
    pub cursor: Option<usize>,
    pub autoscroll: Option<bool>,
}

impl Shadow {
    pub fn new(columns: usize, cells: usize) -> Shadow {
        Shadow {
            columns,
            cells: vec![Code::BLANK; cells],
            stale: vec![false; cells],
            cursor: None,
            autoscroll: None,
        }
    }

    fn last(&self) -> usize {
        self.cells.len() - 1
    }

    pub fn mark_all_stale(&mut self, addressing: &Addressing) {
        self.stale.fill(true);
        self.cursor = None;
        if addressing.autoscroll().is_none_or(|mode| mode.wear == Wear::Never) {
            self.autoscroll = None;
        } else if let (None, Some(last)) = (self.autoscroll, self.stale.last_mut()) {
            // The last cell has never been written, and writing it would cost a save.
            *last = false;
        }
    }

    pub fn apply(&mut self, addressing: &Addressing, operation: &Operation) {
        match (operation, addressing) {
            (&Operation::Print(code), Addressing::Cursor(moves)) => self.print(moves, code),
            (Operation::Write { cell, codes }, _) => {
                for (cell, &code) in (*cell..self.cells.len()).zip(codes) {
                    self.cells[cell] = code;
                    self.stale[cell] = false;
                }
            }
            (&Operation::MoveTo(cell), _) => self.cursor = Some(cell),
            (Operation::Clear, _) => {
                self.cells.fill(Code::BLANK);
                self.stale.fill(false);
                self.cursor = Some(0);
            }
            (&Operation::Autoscroll(on), _) => self.autoscroll = Some(on),
            // The controller's one address counter serves for pictures too.
            (_, Addressing::Cursor(_)) => self.cursor = None,
            _ => {}
        }
    }

    fn print(&mut self, moves: &CursorMoves, code: Code) {
        let Some(at) = self.cursor else { return };
        self.cells[at] = code;
        self.stale[at] = false;
        self.cursor = moves.after(at);
        if at == self.last() && self.autoscroll == Some(true) {
            self.cells.drain(..self.columns);
            self.cursor = Some(self.cells.len());
            self.cells.resize(self.stale.len(), Code::BLANK);
        }
    }

    fn must_change(&self, target: &[Code], cell: usize) -> bool {
        self.stale[cell] || self.cells[cell] != target[cell]
    }

    /// Whether writing this cell now might scroll.
    fn may_scroll_at(&self, moves: &CursorMoves, cell: usize) -> bool {
        cell == self.last() && moves.autoscroll.is_some() && self.autoscroll != Some(false)
    }

    /// The cells that must change, in the cursor's order from where it stands or else from `resume`.
    fn changes(
        &self,
        moves: &CursorMoves,
        target: &[Code],
        resume: usize,
    ) -> impl Iterator<Item = usize> {
        let start = self.cursor.map_or(resume, |cell| moves.place_of(cell));
        let round = moves.cells().skip(start).chain(moves.cells().take(start));
        round.filter(|&cell| self.must_change(target, cell))
    }

    /// The cost of reaching `to` by rewriting the cells from `from` on, if that is below `limit`.
    fn walk(&self, moves: &CursorMoves, mut from: usize, to: usize, limit: usize) -> Option<usize> {
        let mut cost = 0;
        while from != to && cost < limit {
            from = moves.after(from).filter(|_| !self.may_scroll_at(moves, from))?;
            cost += moves.print;
        }
        (cost < limit).then_some(cost)
    }

    /// The cost of getting the cursor to `to`, and where to move it first, if anywhere.
    fn entry(&self, moves: &CursorMoves, from: Option<usize>, to: usize) -> (usize, Option<usize>) {
        let from_home = self.walk(moves, 0, to, moves.move_to.saturating_sub(moves.home));
        let jump = from_home.map_or((moves.move_to, Some(to)), |cost| (moves.home + cost, Some(0)));
        let walk = from.and_then(|from| self.walk(moves, from, to, jump.0));
        walk.map_or(jump, |cost| (cost, None))
    }

    /// The runs that cover all cells which must change, none of them longer than its row.
    fn runs(&self, addressing: &Addressing, target: &[Code]) -> Vec<Range<usize>> {
        let mut runs: Vec<Range<usize>> = Vec::new();
        for cell in (0..self.cells.len()).filter(|&cell| self.must_change(target, cell)) {
            let row = cell - cell % self.columns;
            let (run, longest_gap) = match addressing {
                Addressing::Runs(costs) => (cell..cell + 1, costs.run),
                _ => (row..row + self.columns, 0),
            };
            match runs.last_mut() {
                Some(last) if last.start >= row && cell <= last.end + longest_gap => {
                    last.end = run.end
                }
                _ => runs.push(run),
            }
        }
        runs
    }

    /// What overwriting costs.
    fn cost(&self, addressing: &Addressing, target: &[Code]) -> usize {
        let Addressing::Cursor(moves) = addressing else {
            let overhead = if let Addressing::Runs(costs) = addressing { costs.run } else { 0 };
            return self.runs(addressing, target).iter().map(|run| overhead + run.len()).sum();
        };
        let mut cursor = self.cursor;
        let cost_of = |cell| {
            let switch = moves.autoscroll.filter(|_| self.may_scroll_at(moves, cell));
            let (entry, _) = self.entry(moves, cursor, cell);
            cursor = moves.after(cell);
            entry + switch.map_or(0, |mode| mode.switch) + moves.print
        };
        self.changes(moves, target, 0).map(cost_of).sum()
    }

    /// The next step of overwriting. Unless a cursor leads the way, it goes on at the place `resume`.
    pub fn overwrite(
        &self,
        addressing: &Addressing,
        target: &[Code],
        resume: usize,
    ) -> Option<Operation> {
        let Addressing::Cursor(moves) = addressing else {
            let runs = self.runs(addressing, target);
            let run = runs.iter().find(|run| run.end > resume).or(runs.first())?;
            return Some(Operation::Write { cell: run.start, codes: target[run.clone()].to_vec() });
        };
        let next = self.changes(moves, target, resume).next()?;
        Some(match (self.entry(moves, self.cursor, next).1, self.cursor) {
            (None, Some(at)) if self.may_scroll_at(moves, at) => Operation::Autoscroll(false),
            (None, Some(at)) => Operation::Print(target[at]),
            (jump, _) => Operation::MoveTo(jump.unwrap_or(next)),
        })
    }

    /// A clear or a scroll, if starting with it is cheaper than overwriting.
    pub fn shortcut(&self, addressing: &Addressing, target: &[Code]) -> Option<Vec<Operation>> {
        let plain = self.cost(addressing, target);
        if plain == 0 || self.stale.contains(&true) {
            return None;
        }
        let (clear_cost, cell_cost, scroll) = match addressing {
            Addressing::Cursor(moves) => (moves.clear, moves.print, self.scroll(moves, target)),
            Addressing::Runs(costs) => (costs.clear, 1, None),
            Addressing::Rows => return None,
        };
        let kept =
            self.cells.iter().zip(target).filter(|(old, new)| old == new && **old != Code::BLANK);
        let may_clear =
            plain >= LEAST_CELLS_FOR_CLEAR * cell_cost && kept.count() <= MOST_KEPT_FOR_CLEAR;
        let clear = may_clear.then(|| (clear_cost, vec![Operation::Clear]));
        let total = |(cost, operations): (usize, Vec<Operation>)| {
            let mut after = self.clone();
            operations.iter().for_each(|operation| after.apply(addressing, operation));
            (cost + after.cost(addressing, target), operations)
        };
        let cheapest = scroll.into_iter().chain(clear).map(total).min_by_key(|way| way.0)?;
        (cheapest.0 < plain).then_some(cheapest.1)
    }

    /// Scrolls by rewriting the last cell and going on to the next character, and gives the cost.
    /// Displays differ in which of the two moves the screen, but after both it has moved once.
    fn scroll(&self, moves: &CursorMoves, target: &[Code]) -> Option<(usize, Vec<Operation>)> {
        let mode = moves.autoscroll.filter(|mode| mode.is_usable)?;
        let last_row = self.cells.len() - self.columns;
        if last_row == 0 || self.cells[self.columns..] != target[..last_row] {
            return None;
        }
        let switch = (self.autoscroll != Some(true)).then_some(Operation::Autoscroll(true));
        let (entry, jump) = self.entry(moves, self.cursor, self.last());
        let cost = switch.iter().len() * mode.switch + entry + 2 * moves.print;
        let codes = self.cells[jump.or(self.cursor)?..].iter().chain([&target[last_row]]);
        let prints = codes.map(|&code| Operation::Print(code));
        Some((cost, switch.into_iter().chain(jump.map(Operation::MoveTo)).chain(prints).collect()))
    }
}

#[cfg(test)]
mod tests {
    use std::collections::{BinaryHeap, HashSet};

    use proptest::prelude::*;
    use proptest::test_runner::RngSeed;

    use super::*;
    use crate::device::{Rom, RunCosts, Stretch};

    fn codes(cells: &[u8]) -> Vec<Code> {
        cells.iter().map(|&byte| Rom::ASCII.code(byte.into()).unwrap()).collect()
    }

    /// All the steps that make `shadow` hold `target`.
    fn route(mut shadow: Shadow, addressing: &Addressing, target: &[Code]) -> Vec<Operation> {
        let mut steps = shadow.shortcut(addressing, target).unwrap_or_default();
        steps.iter().for_each(|step| shadow.apply(addressing, step));
        while let Some(step) = shadow.overwrite(addressing, target, 0) {
            shadow.apply(addressing, &step);
            steps.push(step);
        }
        assert_eq!(shadow.cells, target);
        steps
    }

    fn cursor(path: Vec<Stretch>) -> Addressing {
        let moves = CursorMoves { path, print: 1, move_to: 4, home: 2, clear: 2, autoscroll: None };
        Addressing::Cursor(moves)
    }

    #[test]
    fn a_cursor_is_followed_along_its_own_path_and_moved_where_that_leaves_the_glass() {
        let stretch = |cells, flows_on| Stretch { cells, flows_on };
        let addressing =
            cursor(vec![stretch(0..2, true), stretch(4..6, false), stretch(2..4, false)]);
        let shadow = Shadow { cursor: Some(0), ..Shadow::new(2, 6) };
        let print = |byte: u8| Operation::Print(codes(&[byte])[0]);
        assert_eq!(
            route(shadow, &addressing, &codes(b"abc ef")),
            [print(b'a'), print(b'b'), print(b'e'), print(b'f'), Operation::MoveTo(2), print(b'c')]
        );
    }

    #[test]
    fn runs_are_joined_over_a_gap_that_costs_no_more_than_a_run_and_never_across_rows() {
        let write = |cell, text: &[u8]| Operation::Write { cell, codes: codes(text) };
        let target = codes(b"a  b   cd       ");
        let runs = Addressing::Runs(RunCosts { run: 2, clear: 1 });
        assert_eq!(
            route(Shadow::new(8, 16), &runs, &target),
            [write(0, b"a  b"), write(7, b"c"), write(8, b"d")]
        );
        assert_eq!(
            route(Shadow::new(8, 16), &Addressing::Rows, &target),
            [write(0, b"a  b   c"), write(8, b"d       ")]
        );
    }

    /// Dijkstra over every state of the glass, with every move that the planner may make.
    fn least_cost(start: &[u8], cursor: usize, target: &[u8], may_clear: bool) -> usize {
        let mut open = BinaryHeap::from([(std::cmp::Reverse(0), start.to_vec(), cursor)]);
        let mut seen = HashSet::new();
        while let Some((std::cmp::Reverse(cost), cells, at)) = open.pop() {
            if cells == target {
                return cost;
            }
            if !seen.insert((cells.clone(), at)) {
                continue;
            }
            let mut go =
                |price: usize, cells, at| open.push((std::cmp::Reverse(cost + price), cells, at));
            let mut printed = cells.clone();
            printed[at] = target[at];
            go(1, printed, (at + 1) % cells.len());
            go(2, cells.clone(), 0);
            (0..cells.len()).for_each(|to| go(4, cells.clone(), to));
            if may_clear {
                go(2, vec![b' '; cells.len()], 0);
            }
        }
        unreachable!()
    }

    fn cells() -> impl Strategy<Value = Vec<u8>> {
        proptest::collection::vec(
            prop_oneof![3 => Just(b' '), 2 => Just(b'a'), 1 => Just(b'b')],
            14,
        )
    }

    proptest! {
        #![proptest_config(ProptestConfig { cases: 400, rng_seed: RngSeed::Fixed(7), failure_persistence: None, ..ProptestConfig::default() })]

        #[test]
        fn no_exhaustive_search_finds_a_cheaper_route(old in cells(), new in cells(), keep in 0..14usize, cursor in 0..14usize) {
            let new = [&old[..keep], &new[keep..]].concat();
            let shadow = Shadow { cells: codes(&old), cursor: Some(cursor), ..Shadow::new(7, 14) };
            let steps = route(shadow, &self::cursor(vec![Stretch { cells: 0..14, flows_on: true }]), &codes(&new));
            let cost = |step: &Operation| match step {
                Operation::Print(_) => 1,
                Operation::Clear | Operation::MoveTo(0) => 2,
                _ => 4,
            };

            let kept = old.iter().zip(&new).filter(|(a, b)| a == b && **a != b' ').count();
            let may_clear = kept <= 4 && least_cost(&old, cursor, &new, false) > 8;
            prop_assert_eq!(steps.iter().map(cost).sum::<usize>(), least_cost(&old, cursor, &new, may_clear));
        }
    }
}
