//! What a module's glass shows of its controllers' memory.

use super::controller::Controller;
use super::rom;
use super::spec::Rom;
use crate::screen::font;
use crate::screen::picture::Picture;
use crate::sim::pixels::{Pixels, slot_character};

/// Columns and rows count from 0.
pub struct Glass<'a> {
    pub columns: usize,
    pub rows: usize,
    /// A single row whose right half is the controller's second line.
    pub is_split: bool,
    pub rom: Rom,
    /// They share the rows, from the top.
    pub controllers: &'a [Controller],
}

impl Glass<'_> {
    /// The controller that drives a cell, and the cell of its memory that shows there.
    fn source(&self, column: usize, row: usize) -> (&Controller, Option<usize>) {
        let rows_each = self.rows / self.controllers.len();
        let (controller, row) = (&self.controllers[row / rows_each], row % rows_each);
        let place = if self.is_split {
            (column / (self.columns / 2), column % (self.columns / 2))
        } else {
            (row % 2, row / 2 * self.columns + column)
        };
        (controller, controller.index_at(place))
    }

    pub fn code(&self, column: usize, row: usize) -> u8 {
        let (controller, index) = self.source(column, row);
        index.map_or(b' ', |index| controller.code(index))
    }

    /// What a cell shows, as a character and as pixels.
    fn cell(&self, column: usize, row: usize) -> (char, Option<Picture>) {
        let (controller, _) = self.source(column, row);
        match self.code(column, row) {
            code @ ..0x10 => {
                let picture = Picture::new(controller.picture_rows(code));
                (slot_character(code % 8, picture), Some(picture))
            }
            0x80.. if controller.modes.font_table != 0 => (char::REPLACEMENT_CHARACTER, None),
            code => (rom::character(self.rom, code), None),
        }
    }

    pub fn text(&self) -> Vec<String> {
        let row = |row| (0..self.columns).map(|column| self.cell(column, row).0).collect();
        (0..self.rows).map(row).collect()
    }

    pub fn pixels(&self, column: usize, row: usize) -> Pixels {
        let (character, picture) = self.cell(column, row);
        // A chequered cell stands in for what the font cannot draw.
        let chequered = Picture::new([21, 10, 21, 10, 21, 10, 21, 0]);
        picture.or_else(|| font::picture(character)).unwrap_or(chequered).into()
    }

    /// The first cursor that shows, or else the first that would. It counts from 1, and off the
    /// glass it is (0, 0).
    pub fn cursor(&self) -> (usize, usize) {
        let cells =
            (0..self.columns * self.rows).map(|cell| (cell % self.columns, cell / self.columns));
        let is_at = |&(column, row): &(usize, usize)| {
            let (controller, shown) = self.source(column, row);
            shown.is_some() && shown == controller.index()
        };
        let is_hidden = |&(column, row): &(usize, usize)| {
            let modes = self.source(column, row).0.modes;
            !modes.underline && !modes.block
        };
        let found = cells.filter(is_at).min_by_key(is_hidden);
        found.map_or((0, 0), |(column, row)| (column + 1, row + 1))
    }
}
