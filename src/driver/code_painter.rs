//! The painter for a display with a ROM and eight slots. It orders pictures and cells so that no
//! cell shows another's picture.

use super::painter::{Painter, Preview};
use super::route::Shadow;
use super::slots::{Slots, Target};
use crate::device::{Addressing, Capabilities, Code, Operation, Rom, SLOTS, Wear};
use crate::screen::{Glyphs, View};

/// One trip round the glass. Under a flood of frames, what sets the painting back may happen only
/// once a lap, so that every cell gets its turn.
#[derive(Debug, Default)]
struct Lap {
    took_shortcut: bool,
    defined: [bool; SLOTS],
    /// The place, in the order of painting, after the last cell written.
    reached: usize,
}

#[derive(Debug)]
pub struct CodePainter {
    /// Until the first clear, any cell may show any slot.
    cleared: bool,
    /// `send_again` has been called since the last plan.
    is_refreshing: bool,
    shadow: Shadow,
    /// The cursor came to the start of its row by wrapping, which a display may put off.
    wrapped: bool,
    slots: Slots,
    view: View,
    glyphs: Glyphs,
    targets: Vec<Target>,
    /// The targets' codes, which are what to write unless a slot is changing.
    codes: Vec<Code>,
    /// No shortcut pays for these targets, and overwriting will not make one pay.
    has_no_shortcut: bool,
    has_all_cells: bool,
    lap: Lap,
    laps: u64,
}

impl Painter for CodePainter {
    fn plan(
        &mut self,
        addressing: &Addressing,
        view: &View,
        glyphs: &Glyphs,
    ) -> Option<Vec<Operation>> {
        self.aim(view, glyphs);
        self.has_all_cells = false;
        if std::mem::take(&mut self.is_refreshing) {
            self.shadow.mark_all_stale(addressing);
        }
        if !self.cleared {
            return Some(vec![Operation::Clear]);
        }
        // Where this mode is a write to EEPROM, it waits until the last cell needs it.
        let is_free = addressing.autoscroll().is_some_and(|mode| mode.wear == Wear::Never);
        if self.shadow.autoscroll.is_none() && is_free {
            return Some(vec![Operation::Autoscroll(false)]);
        }
        let step =
            self.next_picture().map(|step| vec![step]).or_else(|| self.next_cells(addressing));
        if step.is_some() {
            return step;
        }
        self.start_lap();
        let picture = self.next_picture();
        self.has_all_cells = picture.is_none();
        picture.or_else(|| self.place_cursor()).map(|step| vec![step])
    }

    fn has_all_cells(&self) -> bool {
        self.has_all_cells
    }

    fn record(&mut self, addressing: &Addressing, operations: &[Operation]) {
        for operation in operations {
            let defined = match *operation {
                Operation::Define { slot, .. } => usize::from(slot)..usize::from(slot) + 1,
                Operation::LoadBank(_) => 0..SLOTS,
                _ => 0..0,
            };
            self.lap.defined[defined.clone()].fill(true);
            self.slots.record(defined);
            match (operation, self.shadow.cursor) {
                (Operation::Print(_), Some(cell)) => {
                    self.reach(addressing.place_of(cell), 1);
                    self.wrapped = (cell + 1).is_multiple_of(self.shadow.columns);
                }
                (Operation::Write { cell, codes }, _) => self.reach(*cell, codes.len()),
                (Operation::Autoscroll(_), _) => {}
                _ => self.wrapped = false,
            }
            self.shadow.apply(addressing, operation);
        }
        if operations == [Operation::Clear] || operations.len() > 1 {
            self.cleared = true;
            self.lap.took_shortcut = true;
            self.lap.reached = self.shadow.cursor.map_or(0, |cell| addressing.place_of(cell));
        }
    }

    fn send_again(&mut self) {
        self.is_refreshing = true;
        self.slots.send_again();
    }

    fn lose_cursor(&mut self) {
        self.shadow.cursor = None;
    }

    fn laps(&self) -> u64 {
        self.laps
    }

    fn preview(&self, view: &View, glyphs: &Glyphs) -> Preview {
        let mut slots = self.slots.clone();
        let targets = slots.assign(view, glyphs, &self.shadow.cells);
        Preview::Cells(targets.iter().map(|target| slots.picture(target.code)).collect())
    }
}

impl CodePainter {
    pub fn new(display: &Capabilities, rom: &'static Rom) -> CodePainter {
        CodePainter {
            cleared: false,
            is_refreshing: false,
            shadow: Shadow::new(display.size.columns.into(), display.size.cells()),
            wrapped: false,
            slots: Slots::new(rom, display.is_gapless()),
            view: View::default(),
            glyphs: Glyphs::default(),
            targets: Vec::new(),
            codes: Vec::new(),
            has_no_shortcut: false,
            has_all_cells: false,
            lap: Lap::default(),
            laps: 0,
        }
    }

    fn aim(&mut self, view: &View, glyphs: &Glyphs) {
        if view.cells != self.view.cells
            || view.scrolling != self.view.scrolling
            || *glyphs != self.glyphs
        {
            self.targets = self.slots.assign(view, glyphs, &self.shadow.cells);
            self.codes = self.targets.iter().map(|target| target.code).collect();
            self.has_no_shortcut = false;
            self.glyphs.clone_from(glyphs);
        }
        if *view != self.view {
            self.view.clone_from(view);
        }
    }

    /// Redefining a slot changes every cell that shows it, so all of those must want the change.
    fn next_picture(&self) -> Option<Operation> {
        let is_in_the_way = |slot: usize| {
            let code = Code::slot(slot);
            let mut cells = self.shadow.cells.iter().zip(&self.targets);
            self.slots.is_changing(code)
                && cells.any(|(&shown, target)| shown == code && target.code != code)
        };
        let mut pending = self.slots.pending();
        let ready = pending.find(|(_, slots)| {
            !slots.clone().any(|slot| self.lap.defined[slot] || is_in_the_way(slot))
        });
        ready.map(|(operation, _)| operation)
    }

    fn next_cells(&mut self, addressing: &Addressing) -> Option<Vec<Operation>> {
        if self.slots.pending().next().is_some() {
            return Some(vec![self.shadow.overwrite(
                addressing,
                &self.codes_for_now(),
                self.lap.reached,
            )?]);
        }
        if !self.lap.took_shortcut && !self.has_no_shortcut {
            match self.shadow.shortcut(addressing, &self.codes) {
                None => self.has_no_shortcut = true,
                shortcut => return shortcut,
            }
        }
        Some(vec![self.shadow.overwrite(addressing, &self.codes, self.lap.reached)?])
    }

    /// What to write while slots wait for their pictures.
    fn codes_for_now(&self) -> Vec<Code> {
        let for_now = |(&shown, target): (&Code, &Target)| {
            if !self.slots.is_changing(target.code) {
                target.code
            } else if shown != target.code && self.slots.is_changing(shown) {
                target.stand_in
            } else {
                shown
            }
        };
        self.shadow.cells.iter().zip(&self.targets).map(for_now).collect()
    }

    fn place_cursor(&self) -> Option<Operation> {
        let is_placed = self.shadow.cursor == Some(self.view.cursor) && !self.wrapped;
        (self.view.cursor_style.is_visible() && !is_placed)
            .then_some(Operation::MoveTo(self.view.cursor))
    }

    fn start_lap(&mut self) {
        self.lap = Lap::default();
        self.laps += 1;
    }

    /// `count` cells have been written, from this place in the order of painting.
    fn reach(&mut self, place: usize, count: usize) {
        if place < self.lap.reached {
            self.start_lap();
        }
        self.lap.reached = place + count;
    }
}
