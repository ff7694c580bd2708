//! One screen's content, and what of the last frame still shows while a new one comes in.

use std::sync::Arc;
use std::time::{Duration, Instant};

use super::image::Image;
use super::line::Marquee;
use super::shapes::Layer;
use super::{Frame, Point};
use crate::text::{Cell, text_of};

/// How long an unfinished frame may pause before the rest of the old one goes.
const FRAME_TIMEOUT: Duration = Duration::from_secs(1);

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct CursorStyle {
    pub underline: bool,
    pub block: bool,
}

impl CursorStyle {
    pub fn is_visible(self) -> bool {
        self.underline || self.block
    }
}

/// What becomes of a line that is too long for its row.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Wrap {
    Off,
    Anywhere,
    AtBlanks,
}

#[derive(Debug)]
pub struct Surface {
    frame: Frame,
    /// The rows of the glass, with which each frame starts.
    page_rows: usize,
    /// A frame grows to this many times its rows before text is past its end.
    max_pages: usize,
    /// Shows wherever `frame` has not reached.
    behind: Vec<Cell>,
    shapes_behind: Layer,
    /// The picture under the text, and when it was written.
    image: Option<(Arc<Image>, Instant)>,
    /// It is kept, since every call on the mount asks for it several times.
    is_blank: bool,
    /// Counts changes, so that a writer can tell whether someone else came between its writes.
    version: u64,
    /// The writer whose frame this is.
    author: Option<u64>,
    written_at: Instant,
    pub wrap: Wrap,
    pub autoscroll: bool,
    pub cursor_style: CursorStyle,
}

impl Surface {
    pub fn new(columns: usize, rows: usize, now: Instant) -> Surface {
        let mut frame = Frame::new(columns, rows);
        frame.complete();
        Surface {
            behind: vec![Cell::BLANK; frame.cells().len()],
            shapes_behind: Layer::default(),
            image: None,
            is_blank: true,
            page_rows: frame.rows(),
            max_pages: 1,
            frame,
            version: 0,
            author: None,
            written_at: now,
            wrap: Wrap::Anywhere,
            autoscroll: true,
            cursor_style: CursorStyle::default(),
        }
    }

    /// One whose text goes on in more pages, and is dropped past the last.
    pub fn paged(columns: usize, rows: usize, max_pages: usize, now: Instant) -> Surface {
        Surface { max_pages, autoscroll: false, ..Surface::new(columns, rows, now) }
    }

    pub fn page_rows(&self) -> usize {
        self.page_rows
    }

    pub(super) fn max_rows(&self) -> usize {
        self.page_rows * self.max_pages
    }

    pub fn frame(&self) -> &Frame {
        &self.frame
    }

    pub fn version(&self) -> u64 {
        self.version
    }

    pub fn written_at(&self) -> Instant {
        self.written_at
    }

    /// The last write of text or of the picture.
    pub(super) fn used_at(&self) -> Instant {
        self.image.as_ref().map_or(self.written_at, |(_, time)| self.written_at.max(*time))
    }

    pub fn image(&self) -> Option<&Arc<Image>> {
        self.image.as_ref().map(|(image, _)| image)
    }

    /// The frame stays as it is, so a film does not disturb a writer of text.
    pub fn set_image(&mut self, image: Option<Arc<Image>>, now: Instant) {
        self.image = image.map(|image| (image, now));
    }

    pub(super) fn is_by(&self, author: u64) -> bool {
        self.author == Some(author)
    }

    /// Changes the frame in place.
    pub fn edit(&mut self, now: Instant, change: impl FnOnce(&mut Frame)) {
        change(&mut self.frame);
        self.note_content();
        self.version += 1;
        self.written_at = now;
    }

    pub fn blank(&mut self, now: Instant) {
        self.author = None;
        self.image = None;
        let rows = self.page_rows;
        self.edit(now, |frame| {
            *frame = Frame::new(frame.columns(), rows);
            frame.complete();
        });
    }

    pub fn set_row(&mut self, row: usize, line: &[Cell], now: Instant) {
        let marquee = (line.len() > self.frame.columns()).then(|| Marquee::new(line, now));
        self.edit(now, |frame| frame.set_row(row, line, marquee));
    }

    /// The whole line, also where it scrolls.
    pub fn row_text(&self, row: usize) -> String {
        match self.frame.marquees().get(row) {
            Some(Some(marquee)) => text_of(marquee.line()),
            _ => self.frame.row_text(row),
        }
    }

    pub fn text(&self) -> String {
        (0..self.frame.rows()).map(|row| self.frame.row_text(row) + "\n").collect()
    }

    pub fn move_cursor(&mut self, to: Point) {
        self.frame.cursor = to;
        self.version += 1;
    }

    /// Puts a frame that has ended behind the one to come. One that never got a character leaves
    /// things as they were, or two writers opening at once would blank the glass.
    pub(super) fn retire(&mut self, ended: &Frame) {
        if !ended.is_untouched() {
            self.behind.clear();
            self.behind.extend(ended.cells().iter().map(|cell| cell.unwrap_or(Cell::BLANK)));
            self.shapes_behind = ended.shapes.clone();
            self.note_content();
        }
    }

    pub(super) fn publish(&mut self, frame: Frame, author: u64, now: Instant) {
        self.author = Some(author);
        self.edit(now, |old| *old = frame);
    }

    /// When an unfinished frame stops waiting for its rest.
    pub fn times_out_at(&self) -> Option<Instant> {
        (!self.frame.is_complete()).then(|| self.written_at + FRAME_TIMEOUT)
    }

    pub fn complete(&mut self) {
        self.frame.complete();
        self.note_content();
    }

    /// The cells of every page.
    pub fn shown(&self) -> impl Iterator<Item = Cell> {
        let (cells, behind) = (self.frame.cells(), &self.behind);
        let has_old_pages = behind.len() > cells.len() && !self.frame.is_complete();
        (0..if has_old_pages { behind.len() } else { cells.len() }).map(move |cell| {
            cells.get(cell).copied().flatten().or(behind.get(cell).copied()).unwrap_or(Cell::BLANK)
        })
    }

    /// The frame's shapes, and the last one's wherever it has not reached.
    pub fn shown_shapes(&self) -> Layer {
        let is_behind = |_: &_| !self.frame.is_complete();
        let Some(grid) = self.shapes_behind.grid().filter(is_behind) else {
            return self.frame.shapes.clone();
        };
        let mut shapes = self.shapes_behind.clone();
        for (row, cells) in self.frame.cells().chunks(grid.columns).enumerate() {
            for column in (0..cells.len()).filter(|&column| cells[column].is_some()) {
                shapes.cut_cells(row, column..column + 1);
            }
        }
        for piece in self.frame.shapes.pieces() {
            shapes.place(piece.clone(), grid);
        }
        shapes
    }

    pub fn is_blank(&self) -> bool {
        self.is_blank && self.image.is_none()
    }

    /// Follows every change of `frame`'s cells or of `behind`.
    fn note_content(&mut self) {
        self.is_blank = self.shown().all(Cell::is_blank)
            && self.frame.marquees().iter().all(Option::is_none)
            && self.frame.fields().is_empty()
            && self.shown_shapes().is_blank();
    }
}
