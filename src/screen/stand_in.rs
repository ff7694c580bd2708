//! Shapes in characters, for a display that has no pixels and for `screenshot.txt`.

use std::time::Instant;

use super::draw::{BIG_CHARACTERS, CellDrawing, Pattern, big_width};
use super::frame::Frame;
use super::glyphs::Glyphs;
use super::line;
use super::shapes::{Amount, Bounds, Figure, Grid, Layer, Pen, Shape};
use crate::text::Cell;

pub struct StandIn {
    /// In cells.
    bounds: Bounds,
    /// Each is painted on the blanked box, at a column and row of the frame.
    parts: Vec<CellDrawing>,
}

impl StandIn {
    /// It takes the cells that are nearest to the shape's box.
    pub fn new(shape: &Shape, bounds: Bounds, grid: Grid, glyphs: &Glyphs) -> StandIn {
        let cells = grid.nearest(bounds);
        let align = shape.pen.align;
        let mut parts =
            Parts { bounds: cells, pen: Pen { align, ..Pen::default() }, all: Vec::new() };
        let visible = cells.within(grid.all_cells()).map(Bounds::from);
        match (&shape.figure, visible) {
            (_, None) | (Figure::Blank | Figure::Image(_), _) => {}
            (Figure::Label(text), Some(visible)) => parts.label(text, visible, glyphs),
            (
                Figure::Meter(amount) | Figure::RoundMeter(amount) | Figure::Gauge(amount),
                Some(visible),
            ) => {
                parts.bar(*amount, visible);
            }
            (Figure::Graph(amounts), _) => parts.graph(amounts),
            (Figure::Outline | Figure::Fill, _) => {
                // A filled box is a rule too, if it is thinner than half a cell.
                let is_thick = 2 * bounds.height >= grid.first.height as i64
                    && 2 * bounds.width >= grid.first.width as i64;
                let is_filled = shape.figure == Figure::Fill && is_thick;
                let is_upright = cells.width == 1 && bounds.height > 2 * bounds.width;
                let Bounds { width, height, .. } = cells;
                parts.add(cells.x, cells.y, Pattern::Box { width, height, is_filled, is_upright });
            }
            (Figure::Qr { text, .. }, Some(visible)) => parts.wrapped(text, visible, glyphs),
        }
        StandIn { bounds: cells, parts: parts.all }
    }

    pub fn paint(&self, frame: &mut Frame, is_gapless: bool, now: Instant) {
        let Bounds { x: column, y: row, width, height } = self.bounds;
        let pattern = Pattern::Clear { width, height };
        CellDrawing { column, row, pattern, pen: Pen::default() }.paint(frame, is_gapless, now);
        for part in &self.parts {
            part.paint(frame, is_gapless, now);
        }
    }
}

struct Parts {
    bounds: Bounds,
    pen: Pen,
    all: Vec<CellDrawing>,
}

impl Parts {
    fn add(&mut self, column: i64, row: i64, pattern: Pattern) {
        self.all.push(CellDrawing { column, row, pattern, pen: self.pen });
    }

    fn label(&mut self, text: &str, room: Bounds, glyphs: &Glyphs) {
        let is_number = text.chars().all(|c| BIG_CHARACTERS.contains(c))
            && text.contains(|c: char| c.is_ascii_digit());
        if is_number && room.height >= 2 && big_width(text) <= room.width {
            let indent = self.pen.align.unwrap_or_default().offset(room.width - big_width(text));
            let digits = Pattern::Digits { tall: room.height >= 4, text: text.to_owned() };
            self.add(room.x + indent, room.y, digits);
        } else {
            let text = line::cells(text, glyphs);
            self.add(room.x, room.y, Pattern::Field { width: room.width, text });
        }
    }

    fn bar(&mut self, amount: Amount, visible: Bounds) {
        let Bounds { x, width, .. } = self.bounds;
        for row in visible.y..visible.bottom() {
            self.add(x, row, Pattern::HBar { width, amount, from_right: false });
        }
    }

    /// A column for each of the newest values.
    fn graph(&mut self, amounts: &[Amount]) {
        let bounds = self.bounds;
        let newest = Amount::newest(amounts, bounds.width);
        let amounts = newest.to_vec();
        let bars = Pattern::VBars { height: bounds.height, amounts, narrow: false };
        self.add(bounds.right() - newest.len() as i64, bounds.bottom() - 1, bars);
    }

    fn wrapped(&mut self, text: &str, room: Bounds, glyphs: &Glyphs) {
        let cells = line::cells(text, glyphs);
        for (row, text) in (room.y..room.bottom()).zip(cells.chunks(room.width as usize)) {
            self.add(room.x, row, Pattern::Field { width: room.width, text: text.to_vec() });
        }
    }
}

/// Puts what shows of each shape among the cells of a view. A label is its words.
pub fn overlay(cells: &mut [Cell], shapes: &Layer, glyphs: &Glyphs, now: Instant) {
    let Some(grid) = shapes.grid() else { return };
    for piece in shapes.pieces() {
        let Shape { figure, pen } = &*piece.shape;
        let is_whole_label =
            matches!(figure, Figure::Label(_)) && Bounds::from(piece.area) == piece.bounds;
        let area = piece.area.into();
        let own = if is_whole_label { grid.nearest(area) } else { grid.centred_in(area) };
        let Some(own) = own.within(grid.all_cells()) else { continue };
        let mut frame = Frame::new(grid.columns, grid.rows);
        let mut stand_in = StandIn::new(&piece.shape, piece.bounds, grid, glyphs);
        if let (Figure::Label(text), Some(room)) =
            (figure, stand_in.bounds.within(grid.all_cells()))
        {
            let Bounds { x: column, y: row, width, .. } = room.into();
            let pattern = Pattern::Field { width, text: line::cells(text, glyphs) };
            let pen = Pen { align: pen.align, ..Pen::default() };
            stand_in.parts = vec![CellDrawing { column, row, pattern, pen }];
        }
        stand_in.paint(&mut frame, true, now);
        for row in own.y..own.bottom() {
            for index in row * grid.columns + own.x..row * grid.columns + own.right() {
                if let (Some(cell), Some(new)) = (cells.get_mut(index), frame.cells()[index]) {
                    *cell = new;
                }
            }
        }
    }
}
