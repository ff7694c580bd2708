//! Looking at the display, and recording what it does.

use std::time::Duration;

use super::{Display, Logged};
use crate::screen::picture::Picture;
use crate::sim::cells::slot_of;
use crate::sim::rom;
use crate::sim::spec::Spec;
use crate::sim::state::{Counters, Memory, State};

/// A recording that nobody takes stops growing here.
const MAX_RECORDED: usize = 1 << 18;

impl Display {
    pub fn spec(&self) -> &Spec {
        &self.spec
    }

    pub fn state(&self) -> &State {
        &self.state
    }

    pub fn memory(&self) -> &Memory {
        &self.memory
    }

    /// Zero after a wrong speed code.
    pub fn baud(&self) -> u32 {
        self.memory.baud
    }

    pub fn counters(&self) -> Counters {
        Counters { scrolls: self.cells.scrolls, ..self.counters }
    }

    /// The rows as text, lit or not.
    ///
    /// A slot shows as the font's character with that picture, or else as U+E000 plus its number.
    /// A code whose picture is not known for this model shows as U+FFFD.
    pub fn glass(&self) -> Vec<String> {
        let character = |&code: &u8| match slot_of(code) {
            Some(slot) => rom::slot_character(slot, self.slots()[usize::from(slot)]),
            None => rom::character(&self.spec, code),
        };
        let rows = self.codes().chunks(self.spec.columns);
        rows.map(|row| row.iter().map(character).collect()).collect()
    }

    /// The cells' character codes, row after row.
    pub fn codes(&self) -> &[u8] {
        self.cells.codes()
    }

    pub fn slots(&self) -> &[Picture; 8] {
        self.cells.slots()
    }

    /// Counts from 0, and leaves out the cursor. Whatever lies outside the glass is blank.
    pub fn picture(&self, column: usize, row: usize) -> Picture {
        let code = self.codes().chunks(self.spec.columns).nth(row).and_then(|row| row.get(column));
        code.map_or(Picture::BLANK, |&code| self.picture_of(code))
    }

    /// Column and row, counting from 1.
    pub fn cursor(&self) -> (usize, usize) {
        let (column, row) = self.cells.cursor();
        (column + 1, row + 1)
    }

    /// Rises whenever the cells, the light, a visible cursor, an output or the speed changes.
    pub fn glass_version(&self) -> u64 {
        self.cells.version
    }

    pub fn record(&mut self) {
        self.log.get_or_insert_default();
    }

    pub fn take_log(&mut self) -> Vec<Logged> {
        self.log.as_mut().map(std::mem::take).unwrap_or_default()
    }

    pub fn record_glass(&mut self) {
        self.glass_history.get_or_insert_default();
    }

    /// The cells, row after row, after each command or character.
    pub fn take_glass_history(&mut self) -> Vec<Vec<Picture>> {
        self.glass_history.as_mut().map(std::mem::take).unwrap_or_default()
    }

    pub(super) fn note(&mut self, bytes: &[u8]) {
        if let Some(log) = self.log.as_mut().filter(|log| log.len() < MAX_RECORDED) {
            let at = self.origin + Duration::from_nanos(self.now);
            log.push(Logged { at, bytes: bytes.to_vec() });
        }
        if let Some(mut history) = self.glass_history.take_if(|all| all.len() < MAX_RECORDED) {
            history.push(self.codes().iter().map(|&code| self.picture_of(code)).collect());
            self.glass_history = Some(history);
        }
    }

    fn picture_of(&self, code: u8) -> Picture {
        match slot_of(code) {
            Some(slot) => self.slots()[usize::from(slot)],
            None => rom::picture(&self.spec, code),
        }
    }
}
