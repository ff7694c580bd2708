//! Closes the gap between the wanted view and the glass, a step at a time, so that a newer frame
//! can take over at any step.

use crate::device::{Addressing, Operation};
use crate::raster::{Bitmap, Canvas};
use crate::screen::{Glyphs, View};

/// What the glass will show of a view.
pub enum Preview {
    /// Without the cursor. None for a bank's picture.
    Cells(Vec<Option<Bitmap>>),
    /// Draws it, which is slow and needs no lock.
    Pixels(Box<dyn FnOnce() -> Canvas + Send>),
}

pub trait Painter: Send {
    fn begin_turn(&mut self) {}

    /// Whether the last `plan` has left some drawing for a later turn.
    fn is_behind(&self) -> bool {
        false
    }

    /// The next operations, which belong together. None once the glass has all that is drawn.
    fn plan(
        &mut self,
        addressing: &Addressing,
        view: &View,
        glyphs: &Glyphs,
    ) -> Option<Vec<Operation>>;

    /// Whether the last `plan` found every cell right, whatever it did about the cursor or a
    /// routine refresh.
    fn has_all_cells(&self) -> bool;

    /// Takes note of what `plan` gave, once it has been sent.
    fn record(&mut self, addressing: &Addressing, operations: &[Operation]);

    /// Has everything sent again, over what is there, since the display may have lost it.
    fn send_again(&mut self);

    /// The same as a routine, which nothing need wait for. False if the last is still being sent.
    fn refresh_routinely(&mut self) -> bool {
        self.send_again();
        true
    }

    fn lose_cursor(&mut self) {}

    /// Counts trips round the glass. What was wanted two laps ago has been sent or overtaken.
    fn laps(&self) -> u64;

    fn preview(&self, view: &View, glyphs: &Glyphs) -> Preview;
}
