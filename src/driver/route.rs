//! The cheapest way from what the glass holds to what it should, in bytes on the wire.
//!
//! The display's wrap is always on, so the cells form a ring. Each cell that must change is entered
//! in one of three ways: by rewriting the cells before it, from home, or by a goto. What that costs
//! depends only on the changed cell before it, so taking the cheapest entry for each, in ring order
//! from the cursor, is the cheapest of all.

use crate::protocol::{Code, Command};

const GOTO: usize = 4;
const SHORT_COMMAND: usize = 2;

/// A clear shows as a flicker unless nearly everything changes anyway.
const MOST_KEPT_FOR_CLEAR: usize = 4;
/// And a change of a few cells is never worth one.
const LEAST_COST_FOR_CLEAR: usize = 9;

/// What the display holds, as far as we know.
#[derive(Clone, Debug)]
pub struct Glass {
    pub columns: usize,
    pub cells: Vec<Code>,
    /// Cells to be sent again even if they look right.
    pub doubted: Vec<bool>,
    pub cursor: Option<usize>,
    pub autoscroll: Option<bool>,
}

impl Glass {
    pub fn new(columns: usize, cells: usize) -> Glass {
        Glass {
            columns,
            cells: vec![Code::BLANK; cells],
            doubted: vec![false; cells],
            cursor: None,
            autoscroll: None,
        }
    }

    fn last(&self) -> usize {
        self.cells.len() - 1
    }

    pub fn apply(&mut self, command: &Command) {
        match *command {
            Command::Print(code) => self.print(code),
            Command::Goto { column, row } => {
                self.cursor = Some((usize::from(row) - 1) * self.columns + usize::from(column) - 1);
            }
            Command::Home => self.cursor = Some(0),
            Command::Clear => {
                self.cells.fill(Code::BLANK);
                self.doubted.fill(false);
                self.cursor = Some(0);
            }
            Command::Autoscroll(on) => self.autoscroll = Some(on),
            // The controller's one address counter serves for pictures too.
            _ => self.cursor = None,
        }
    }

    fn print(&mut self, code: Code) {
        let Some(at) = self.cursor else { return };
        (self.cells[at], self.doubted[at]) = (code, false);
        self.cursor = Some((at + 1) % self.cells.len());
        if at == self.last() && self.autoscroll == Some(true) {
            self.cells.drain(..self.columns);
            self.cursor = Some(self.cells.len());
            self.cells.resize(self.doubted.len(), Code::BLANK);
        }
    }

    pub fn goto(&self, cell: usize) -> Command {
        match cell {
            0 => Command::Home,
            _ => Command::Goto {
                column: (cell % self.columns + 1) as u8,
                row: (cell / self.columns + 1) as u8,
            },
        }
    }

    /// The cells that must change, in ring order from `start`.
    fn changes<'a>(&'a self, target: &'a [Code], start: usize) -> impl Iterator<Item = usize> + 'a {
        let ring = (start..self.cells.len()).chain(0..start);
        ring.filter(|&cell| self.doubted[cell] || self.cells[cell] != target[cell])
    }

    /// The cost of getting the cursor to `to`, and where to jump to first, if anywhere.
    fn entry(&self, from: Option<usize>, to: usize) -> (usize, Option<usize>) {
        let jump = if SHORT_COMMAND + to < GOTO {
            (SHORT_COMMAND + to, Some(0))
        } else {
            (GOTO, Some(to))
        };
        let walk = from.filter(|&from| from <= to || self.autoscroll == Some(false));
        let walk = walk.map(|from| (to + self.cells.len() - from) % self.cells.len());
        walk.filter(|&cost| cost < jump.0).map_or(jump, |cost| (cost, None))
    }

    /// The bytes that overwriting takes.
    fn cost(&self, target: &[Code]) -> usize {
        let mut cursor = self.cursor;
        let cost_of = |cell| {
            let unscroll = if cell == self.last() && self.autoscroll != Some(false) {
                SHORT_COMMAND
            } else {
                0
            };
            let (entry, _) = self.entry(cursor, cell);
            cursor = Some((cell + 1) % self.cells.len());
            entry + unscroll + 1
        };
        self.changes(target, self.cursor.unwrap_or(0)).map(cost_of).sum()
    }

    /// The next step of overwriting. With the cursor unknown, the search starts at `resume`.
    pub fn overwrite(&self, target: &[Code], resume: usize) -> Option<Command> {
        let next = self.changes(target, self.cursor.unwrap_or(resume)).next()?;
        Some(match (self.entry(self.cursor, next).1, self.cursor) {
            (None, Some(at)) if at == self.last() && self.autoscroll != Some(false) => {
                Command::Autoscroll(false)
            }
            (None, Some(at)) => Command::Print(target[at]),
            (jump, _) => self.goto(jump.unwrap_or(next)),
        })
    }

    /// A clear or a scroll, if starting with it is cheaper than overwriting.
    pub fn shortcut(&self, target: &[Code], may_scroll: bool) -> Option<Vec<Command>> {
        let plain = self.cost(target);
        if plain == 0 || self.doubted.contains(&true) {
            return None;
        }
        let kept =
            self.cells.iter().zip(target).filter(|(old, new)| old == new && **old != Code::BLANK);
        let may_clear = plain >= LEAST_COST_FOR_CLEAR && kept.count() <= MOST_KEPT_FOR_CLEAR;
        let clear = may_clear.then(|| vec![Command::Clear]);
        let scroll = may_scroll.then(|| self.scroll(target)).flatten();
        let total = |commands: &Vec<Command>| {
            let mut after = self.clone();
            commands.iter().for_each(|command| after.apply(command));
            commands.iter().map(|command| command.bytes().len()).sum::<usize>() + after.cost(target)
        };
        scroll.into_iter().chain(clear).min_by_key(total).filter(|commands| total(commands) < plain)
    }

    /// Scrolls by rewriting the last cell and going on to the next character. The manuals do not
    /// say which of the two moves the screen, but after both it has moved exactly once.
    fn scroll(&self, target: &[Code]) -> Option<Vec<Command>> {
        let last_row = self.cells.len() - self.columns;
        if last_row == 0 || self.cells[self.columns..] != target[..last_row] {
            return None;
        }
        let mut commands =
            Vec::from_iter((self.autoscroll != Some(true)).then_some(Command::Autoscroll(true)));
        let (_, jump) = self.entry(self.cursor, self.last());
        commands.extend(jump.map(|cell| self.goto(cell)));
        let from = jump.or(self.cursor)?;
        commands.extend(
            self.cells[from..].iter().chain([&target[last_row]]).map(|&code| Command::Print(code)),
        );
        Some(commands)
    }
}

#[cfg(test)]
mod tests {
    use std::collections::{BinaryHeap, HashSet};

    use proptest::prelude::*;
    use proptest::test_runner::RngSeed;

    use super::*;
    use crate::protocol::Rom;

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
            let codes = |cells: &[u8]| cells.iter().map(|&b| Rom::Basic.code(b.into()).unwrap()).collect::<Vec<_>>();
            let target = codes(&new);
            let mut glass = Glass { cells: codes(&old), cursor: Some(cursor), autoscroll: Some(false), ..Glass::new(7, 14) };

            let mut commands = glass.shortcut(&target, false).unwrap_or_default();
            commands.iter().for_each(|command| glass.apply(command));
            while let Some(command) = glass.overwrite(&target, 0) {
                glass.apply(&command);
                commands.push(command);
            }

            let kept = old.iter().zip(&new).filter(|(a, b)| a == b && **a != b' ').count();
            let may_clear = kept <= 4 && least_cost(&old, cursor, &new, false) > 8;
            prop_assert_eq!(&glass.cells, &target);
            prop_assert_eq!(commands.iter().map(|c| c.bytes().len()).sum::<usize>(), least_cost(&old, cursor, &new, may_clear));
        }
    }
}
