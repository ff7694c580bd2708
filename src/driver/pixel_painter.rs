//! The painter for a display that is handed pixels. Any number of pictures can show, so there are no
//! slots to share. The device finds the columns of a row that have changed.

use super::painter::Painter;
use super::pixels::bitmap;
use crate::device::{Addressing, Bitmap, Capabilities, Operation};
use crate::screen::{Glyphs, View, font, slot_number};

pub struct PixelPainter {
    is_gapless: bool,
    columns: usize,
    /// What was last planned for, and its cells with the cursor.
    aim: (View, Glyphs),
    wanted: Vec<Bitmap>,
    /// What each row was last sent. None if it is to be sent again.
    sent: Vec<Option<Vec<Bitmap>>>,
    /// The row after the last one sent.
    reached: usize,
    laps: u64,
}

impl PixelPainter {
    pub fn new(display: &Capabilities) -> PixelPainter {
        PixelPainter {
            is_gapless: display.is_gapless,
            columns: display.size.columns.into(),
            aim: Default::default(),
            wanted: Vec::new(),
            sent: vec![None; display.size.rows.into()],
            reached: 0,
            laps: 0,
        }
    }

    fn cells(&self, view: &View, glyphs: &Glyphs) -> Vec<Bitmap> {
        let drawn = |c: char| {
            let picture = glyphs.get(c).or_else(|| font::picture(c))?;
            Some(bitmap(c, picture, self.is_gapless))
        };
        let cell = |&c: &char| {
            let stand_ins = || font::fallbacks(c).into_iter().chain(['?']).find_map(drawn);
            drawn(c).or_else(|| slot_number(c).map_or_else(stand_ins, |_| None)).unwrap_or_default()
        };
        view.cells.iter().map(cell).collect()
    }
}

impl Painter for PixelPainter {
    /// The next row that differs. The search goes on after the last, so every row gets its turn.
    fn plan(&mut self, _: &Addressing, view: &View, glyphs: &Glyphs) -> Option<Vec<Operation>> {
        if (view, glyphs) != (&self.aim.0, &self.aim.1) {
            (self.wanted, self.aim) = (self.cells(view, glyphs), (view.clone(), glyphs.clone()));
            if let Some(cell) = self.wanted.get_mut(view.cursor) {
                *cell = cell.with_drawn_cursor(view.cursor_style);
            }
        }
        let rows: Vec<&[Bitmap]> = self.wanted.chunks(self.columns).collect();
        let differs =
            |row: &usize| self.sent.get(*row).map(Option::as_deref) != Some(Some(rows[*row]));
        let row = (self.reached..rows.len()).chain(0..self.reached).find(differs);
        if row.is_none() {
            (self.reached, self.laps) = (0, self.laps + 1);
        }
        row.map(|row| vec![Operation::Draw { row, cells: rows[row].to_vec() }])
    }

    fn has_all_cells(&self) -> bool {
        let rows = self.wanted.chunks(self.columns);
        rows.zip(&self.sent).all(|(wanted, sent)| sent.as_deref() == Some(wanted))
    }

    fn record(&mut self, _: &Addressing, operations: &[Operation]) {
        if let [Operation::Draw { row, cells }] = operations
            && let Some(sent) = self.sent.get_mut(*row)
        {
            *sent = Some(cells.clone());
            self.laps += u64::from(*row < self.reached);
            self.reached = row + 1;
        }
    }

    fn send_again(&mut self) {
        self.sent.fill(None);
    }

    fn laps(&self) -> u64 {
        self.laps
    }

    fn preview(&self, view: &View, glyphs: &Glyphs) -> Vec<Option<Bitmap>> {
        self.cells(view, glyphs).into_iter().map(Some).collect()
    }
}
