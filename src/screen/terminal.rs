//! One writer's stream of text, laid out as a small terminal would.

use std::ops::Range;
use std::time::Instant;

use super::decode::{Cluster, Decoder, Parser, control_cell};
use super::{Frame, Glyphs, Point, Surface, Wrap};
use crate::text::{Cell, Part, Style};

const TAB_STOP: usize = 8;

/// What becomes of text at the end of a row, and of the screen.
#[derive(Clone, Copy, PartialEq, Eq)]
struct Overflow {
    wrap: Wrap,
    autoscroll: bool,
    page_rows: usize,
    max_rows: usize,
}

impl Overflow {
    /// A stream has no end to page to, so it scrolls where other text would go on in more pages.
    fn of(surface: &Surface, is_stream: bool) -> Overflow {
        let page_rows = surface.page_rows();
        let max_rows = if is_stream { page_rows } else { surface.max_rows() };
        let autoscroll = surface.autoscroll || max_rows < surface.max_rows();
        Overflow { wrap: surface.wrap, autoscroll, page_rows, max_rows }
    }
}

pub struct Terminal {
    id: u64,
    /// Goes on wherever the screen is, and not in a frame of its own.
    appends: bool,
    decoder: Decoder,
    parser: Box<Parser>,
    /// The last character is not in `frame` yet, since the next write may add a mark to it.
    cluster: Cluster,
    /// As it was when that character was written.
    overflow: Overflow,
    frame: Frame,
    /// The surface's version after our last write.
    published: Option<u64>,
}

impl Terminal {
    pub fn new(id: u64, appends: bool, surface: &Surface) -> Terminal {
        Terminal {
            id,
            appends,
            decoder: Decoder::default(),
            parser: Box::default(),
            cluster: Cluster::default(),
            overflow: Overflow::of(surface, appends),
            frame: surface.frame().clone(),
            published: None,
        }
    }

    pub fn new_frame(&mut self, surface: &mut Surface, glyphs: &Glyphs, now: Instant) {
        self.decoder = Decoder::default();
        *self.parser = Parser::default();
        // What shows now goes behind the new frame, whoever wrote it.
        self.published = None;
        self.print("\x1bc", surface, glyphs, now);
    }

    pub fn write(&mut self, bytes: &[u8], surface: &mut Surface, glyphs: &Glyphs, now: Instant) {
        let mut text = String::with_capacity(bytes.len());
        self.decoder.feed(bytes, &mut text);
        self.print(&text, surface, glyphs, now);
    }

    /// Ends the frame, unless another writer's has replaced it.
    pub fn finish(&mut self, surface: &mut Surface, glyphs: &Glyphs, now: Instant) {
        let mut text = String::new();
        self.decoder.finish(&mut text);
        if !text.is_empty() && (surface.is_by(self.id) || self.appends) {
            self.print(&text, surface, glyphs, now);
        }
        if surface.is_by(self.id) {
            surface.complete();
        }
    }

    fn print(&mut self, text: &str, surface: &mut Surface, glyphs: &Glyphs, now: Instant) {
        self.catch_up(surface);
        let overflow = Overflow::of(surface, self.is_stream(surface));
        let earlier = std::mem::replace(&mut self.overflow, overflow);
        if earlier != self.overflow {
            // The last character must stay where it has been shown.
            self.cluster.flush(glyphs, |c| put(&mut self.frame, earlier, c));
        }
        self.frame.shrink(overflow.max_rows);
        let Terminal { frame, cluster, overflow, .. } = self;
        let mut typist =
            Typist { frame, cluster, overflow, appends: self.appends, surface, glyphs };
        self.parser.advance(&mut typist, text);

        let (mut frame, mut cluster) = (typist.frame.clone(), typist.cluster.clone());
        Typist { frame: &mut frame, cluster: &mut cluster, ..typist }.flush();
        surface.publish(frame, self.id, now);
        self.published = Some(surface.version());
    }

    /// Text that is appended is a stream. So is a frame that goes on when its last page is full.
    fn is_stream(&self, surface: &Surface) -> bool {
        let was_stream = self.overflow.max_rows < surface.max_rows();
        self.appends || was_stream || self.frame.cursor.row >= surface.max_rows()
    }

    /// Takes in what happened to the screen since our last write.
    fn catch_up(&mut self, surface: &Surface) {
        if self.published == Some(surface.version()) {
            // If the pause was long, the old content has gone and must not come back.
            if surface.frame().is_complete() {
                self.frame.complete();
            }
        } else if self.appends
            || self.published.is_none()
            || surface.is_by(self.id)
            || self.has_stale_pages(surface)
        {
            self.frame.clone_from(surface.frame());
            let style = std::mem::take(&mut self.cluster).next_style;
            self.cluster.next_style = style;
        } else {
            // Another writer's frame shows, and none of it may show through ours.
            self.frame.complete();
        }
    }

    /// Pages that have had their time do not come back before the text that follows them.
    fn has_stale_pages(&self, surface: &Surface) -> bool {
        self.frame.rows() > surface.page_rows() && surface.is_blank()
    }
}

struct Typist<'a> {
    frame: &'a mut Frame,
    cluster: &'a mut Cluster,
    overflow: &'a mut Overflow,
    appends: bool,
    surface: &'a mut Surface,
    glyphs: &'a Glyphs,
}

/// Pays the scroll that a final newline owes. False if the row is dropped instead.
fn make_room(frame: &mut Frame, overflow: Overflow) -> bool {
    if frame.cursor.row >= frame.rows() && frame.rows() < overflow.max_rows {
        frame.grow(overflow.page_rows);
    }
    if frame.cursor.row >= frame.rows() && overflow.autoscroll {
        frame.scroll_up();
        frame.cursor.row = frame.rows() - 1;
        frame.saved_cursor.row = frame.saved_cursor.row.min(frame.cursor.row);
    }
    frame.cursor.row < frame.rows()
}

fn newline(frame: &mut Frame, overflow: Overflow) {
    make_room(frame, overflow);
    frame.complete_row(frame.cursor.row);
    frame.cursor = Point { column: 0, row: (frame.cursor.row + 1).min(frame.rows()) };
}

fn put(frame: &mut Frame, overflow: Overflow, c: Cell) {
    // A wide character is not parted by the end of a row.
    if c.part == Part::Left && frame.cursor.column + 1 == frame.columns() {
        put(frame, overflow, Cell::BLANK);
    }
    if frame.cursor.column >= frame.columns() {
        match overflow.wrap {
            Wrap::Off => return,
            Wrap::Anywhere => newline(frame, overflow),
            Wrap::AtBlanks if c.character == ' ' => {
                frame.cursor.column = frame.columns() + 1;
                return;
            }
            Wrap::AtBlanks => {
                let word = take_word(frame);
                newline(frame, overflow);
                word.into_iter().for_each(|c| put(frame, overflow, c));
            }
        }
    }
    if make_room(frame, overflow) {
        frame.put(frame.cursor, c);
        frame.cursor.column += 1;
    }
}

/// Erases and returns the word that the row's end would break. One that fills the row stays.
fn take_word(frame: &mut Frame) -> Vec<Cell> {
    let (columns, Point { column, row }) = (frame.columns(), frame.cursor);
    let cells = frame.cells().chunks(columns).nth(row).unwrap_or_default();
    let blank = cells.iter().rposition(|cell| cell.is_none_or(|c| c.character == ' '));
    let Some(blank) = blank.filter(|_| column == columns) else { return Vec::new() };
    let word = cells[blank + 1..].iter().flatten().copied().collect();
    frame.erase(row, blank + 1..columns);
    word
}

impl Typist<'_> {
    fn flush(&mut self) {
        self.cluster.flush(self.glyphs, |c| put(self.frame, *self.overflow, c));
    }

    fn new_frame(&mut self) {
        self.surface.retire(self.frame);
        let saved_cursor = self.frame.saved_cursor;
        *self.frame = Frame::new(self.frame.columns(), self.surface.page_rows());
        self.frame.saved_cursor = saved_cursor;
        *self.overflow = Overflow::of(self.surface, self.appends);
    }

    fn tab(&mut self) {
        let from = self.frame.cursor.column;
        if from >= self.frame.columns() && self.surface.wrap == Wrap::AtBlanks {
            return put(self.frame, *self.overflow, Cell::BLANK);
        }
        let stop = ((from / TAB_STOP + 1) * TAB_STOP).min(self.frame.columns());
        if make_room(self.frame, *self.overflow) {
            let row = self.frame.cursor.row;
            // A tab erases nothing of this frame, but the old one must not show through it.
            for column in from..stop {
                if self.frame.cells()[row * self.frame.columns() + column].is_none() {
                    self.frame.put(Point { column, row }, Cell::BLANK);
                }
            }
        }
        self.frame.cursor.column = stop;
    }

    fn move_to(&mut self, column: usize, row: usize) {
        self.frame.cursor = Point { column, row };
        self.frame.cursor = self.frame.cursor_on_glass();
    }

    /// A wrap or a scroll that was owed is owed again.
    fn restore_cursor(&mut self) {
        let saved = self.frame.saved_cursor;
        self.frame.cursor = Point { row: saved.row.min(self.frame.rows()), ..saved };
    }

    /// Leaves the background's colour, as the Linux console does.
    fn erase(&mut self, row: usize, columns: Range<usize>) {
        let style = Style { background: self.cluster.next_style.background, ..Style::PLAIN };
        for column in columns.start..columns.end.min(self.frame.columns()) {
            self.frame.put(Point { column, row }, Cell::BLANK.with_style(style));
        }
    }

    fn erase_in_row(&mut self, mode: usize) {
        let Point { column, row } = self.frame.cursor;
        match mode {
            0 => self.erase(row, column..usize::MAX),
            1 => self.erase(row, 0..column + 1),
            _ => self.erase(row, 0..usize::MAX),
        }
    }

    fn erase_in_screen(&mut self, mode: usize) {
        let cursor = self.frame.cursor;
        let rows = match mode {
            // `clear` starts a frame, so that it does not flash.
            0 if cursor == Point::default() => return self.new_frame(),
            2 => {
                self.new_frame();
                self.frame.cursor = Point { row: cursor.row.min(self.frame.rows()), ..cursor };
                return;
            }
            0 => cursor.row + 1..self.frame.rows(),
            1 => 0..cursor.row,
            _ => return,
        };
        self.erase_in_row(mode);
        rows.for_each(|row| self.erase(row, 0..usize::MAX));
    }
}

impl vte::Perform for Typist<'_> {
    fn print(&mut self, c: char) {
        self.cluster.push(c, self.glyphs, |c| put(self.frame, *self.overflow, c));
    }

    fn execute(&mut self, byte: u8) {
        self.flush();
        match byte {
            b'\n' | 0x0b => newline(self.frame, *self.overflow),
            b'\r' => self.frame.cursor.column = 0,
            b'\t' => self.tab(),
            0x08 => self.frame.cursor.column = self.frame.cursor.column.saturating_sub(1),
            0x0c => self.new_frame(),
            _ => {
                if let Some(c) = control_cell(byte) {
                    put(
                        self.frame,
                        *self.overflow,
                        Cell::new(c).with_style(self.cluster.next_style),
                    );
                }
            }
        }
    }

    fn csi_dispatch(
        &mut self,
        params: &vte::Params,
        intermediates: &[u8],
        ignore: bool,
        action: char,
    ) {
        if ignore || !intermediates.is_empty() {
            return;
        }
        if action == 'm' {
            if self.glyphs.has_styles() {
                self.cluster.next_style.select(params);
            }
            return;
        }
        self.flush();
        let param = |index: usize| {
            params.iter().nth(index).and_then(<[u16]>::first).map_or(0, |&value| usize::from(value))
        };
        let count = param(0).max(1);
        let Point { column, row } = self.frame.cursor;
        match action {
            'A' => self.move_to(column, row.saturating_sub(count)),
            'B' => self.move_to(column, row + count),
            'C' => self.move_to(column + count, row),
            'D' => self.move_to(column.saturating_sub(count), row),
            'E' => self.move_to(0, row + count),
            'F' => self.move_to(0, row.saturating_sub(count)),
            'G' => self.move_to(count - 1, row),
            'd' => self.move_to(column, count - 1),
            'H' | 'f' => self.move_to(param(1).max(1) - 1, count - 1),
            'J' => self.erase_in_screen(param(0)),
            'K' => self.erase_in_row(param(0)),
            'X' => self.erase(row, column..column + count),
            's' => self.frame.saved_cursor = self.frame.cursor,
            'u' => self.restore_cursor(),
            _ => {}
        }
    }

    fn esc_dispatch(&mut self, intermediates: &[u8], _ignore: bool, byte: u8) {
        if !intermediates.is_empty() {
            return;
        }
        self.flush();
        match byte {
            b'7' => self.frame.saved_cursor = self.frame.cursor,
            b'8' => self.restore_cursor(),
            b'c' => {
                self.cluster.next_style = Style::PLAIN;
                self.frame.saved_cursor = Point::default();
                self.new_frame();
            }
            _ => {}
        }
    }
}
