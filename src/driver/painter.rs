//! Closes the gap between the wanted view and the glass, a step at a time, so that a newer frame
//! can take over at any step.

use super::route::Glass;
use super::slots::{Slots, Target};
use crate::protocol::{Code, Command, Profile, SLOTS};
use crate::screen::{Glyphs, Picture, View};

/// One trip round the glass. Under a flood of frames, what sets the painting back may happen only
/// once a lap, so that every cell gets its turn.
#[derive(Debug, Default)]
struct Lap {
    took_shortcut: bool,
    defined: [bool; SLOTS],
    /// The cell after the last one written.
    reached: usize,
}

#[derive(Debug)]
pub struct Painter {
    /// Until the first clear, any cell may show any slot.
    cleared: bool,
    glass: Glass,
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
    lap: Lap,
    laps: u64,
}

impl Painter {
    pub fn new(profile: &Profile) -> Painter {
        Painter {
            cleared: false,
            glass: Glass::new(profile.size.columns.into(), profile.size.cells()),
            wrapped: false,
            slots: Slots::default(),
            view: View::default(),
            glyphs: Glyphs::default(),
            targets: Vec::new(),
            codes: Vec::new(),
            has_no_shortcut: false,
            lap: Lap::default(),
            laps: 0,
        }
    }

    /// Whatever was wanted two laps ago has been sent or overtaken.
    pub fn laps(&self) -> u64 {
        self.laps
    }

    pub fn aim(&mut self, profile: &Profile, view: &View, glyphs: &Glyphs) {
        if view.cells != self.view.cells || *glyphs != self.glyphs {
            self.targets = self.slots.assign(&view.cells, glyphs, profile.rom, &self.glass.cells);
            self.codes = self.targets.iter().map(|target| target.code).collect();
            self.has_no_shortcut = false;
            self.glyphs.clone_from(glyphs);
        }
        if *view != self.view {
            self.view.clone_from(view);
        }
    }

    /// The pixels that each cell will have. None for a bank's picture.
    pub fn preview(&self, profile: &Profile, view: &View, glyphs: &Glyphs) -> Vec<Option<Picture>> {
        let mut slots = self.slots.clone();
        let targets = slots.assign(&view.cells, glyphs, profile.rom, &self.glass.cells);
        targets.iter().map(|target| slots.picture(target.code, profile.rom)).collect()
    }

    /// Has everything sent again, over what is there.
    pub fn doubt(&mut self, profile: &Profile) {
        self.glass.doubted.fill(true);
        self.glass.cursor = None;
        self.slots.doubt();
        if !profile.model.is_backpack() {
            self.glass.autoscroll = None;
        } else if let (None, Some(last)) = (self.glass.autoscroll, self.glass.doubted.last_mut()) {
            // It has never been written, and writing it costs the backpack a save.
            *last = false;
        }
    }

    pub fn lose_cursor(&mut self) {
        self.glass.cursor = None;
    }

    /// The next commands, which belong together. None once the glass is right.
    pub fn plan(&mut self, profile: &Profile) -> Option<Vec<Command>> {
        if !self.cleared {
            return Some(vec![Command::Clear]);
        }
        // On the backpack this mode is a write to EEPROM, so it waits until the last cell needs it.
        if self.glass.autoscroll.is_none() && !profile.model.is_backpack() {
            return Some(vec![Command::Autoscroll(false)]);
        }
        let step =
            self.next_picture().map(|command| vec![command]).or_else(|| self.next_cells(profile));
        if step.is_some() {
            return step;
        }
        self.start_lap();
        self.next_picture().or_else(|| self.place_cursor()).map(|command| vec![command])
    }

    /// Redefining a slot changes every cell that shows it, so all of those must want the change.
    fn next_picture(&self) -> Option<Command> {
        let is_in_the_way = |slot: usize| {
            let code = Code::slot(slot);
            let mut cells = self.glass.cells.iter().zip(&self.targets);
            self.slots.is_changing(code)
                && cells.any(|(&shown, target)| shown == code && target.code != code)
        };
        let mut pending = self.slots.pending();
        let ready = pending.find(|(_, slots)| {
            !slots.clone().any(|slot| self.lap.defined[slot] || is_in_the_way(slot))
        });
        ready.map(|(command, _)| command)
    }

    fn next_cells(&mut self, profile: &Profile) -> Option<Vec<Command>> {
        if self.slots.pending().next().is_some() {
            return Some(vec![self.glass.overwrite(&self.codes_for_now(), self.lap.reached)?]);
        }
        if !self.lap.took_shortcut && !self.has_no_shortcut {
            match self.glass.shortcut(&self.codes, profile.scrolls()) {
                None => self.has_no_shortcut = true,
                shortcut => return shortcut,
            }
        }
        Some(vec![self.glass.overwrite(&self.codes, self.lap.reached)?])
    }

    /// What to write while slots wait for their pictures.
    fn codes_for_now(&self) -> Vec<Code> {
        let for_now = |(&shown, target): (&Code, &Target)| match self.slots.is_changing(target.code)
        {
            false => target.code,
            true if shown != target.code && self.slots.is_changing(shown) => target.stand_in,
            true => shown,
        };
        self.glass.cells.iter().zip(&self.targets).map(for_now).collect()
    }

    fn place_cursor(&self) -> Option<Command> {
        let is_placed = self.glass.cursor == Some(self.view.cursor) && !self.wrapped;
        (self.view.cursor_style.is_visible() && !is_placed)
            .then(|| self.glass.goto(self.view.cursor))
    }

    fn start_lap(&mut self) {
        self.lap = Lap::default();
        self.laps += 1;
    }

    /// Takes note of what `plan` gave, once it has been sent.
    pub fn record(&mut self, commands: &[Command]) {
        for command in commands {
            let defined = match *command {
                Command::Define { slot, .. } => usize::from(slot)..usize::from(slot) + 1,
                Command::LoadBank(_) => 0..SLOTS,
                _ => 0..0,
            };
            self.lap.defined[defined.clone()].fill(true);
            self.slots.record(defined);
            if let (Command::Print(_), Some(cell)) = (command, self.glass.cursor) {
                if cell < self.lap.reached {
                    self.start_lap();
                }
                self.lap.reached = cell + 1;
                self.wrapped = self.lap.reached.is_multiple_of(self.glass.columns);
            } else if !matches!(command, Command::Autoscroll(_)) {
                self.wrapped = false;
            }
            self.glass.apply(command);
        }
        if commands == [Command::Clear] || commands.len() > 1 {
            self.cleared = true;
            self.lap.took_shortcut = true;
            self.lap.reached = self.glass.cursor.unwrap_or(0);
        }
    }
}
