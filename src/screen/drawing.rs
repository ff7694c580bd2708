//! What one line of `draw` does to a frame.

use std::sync::Arc;
use std::time::Instant;

use super::draw::CellDrawing;
use super::frame::Frame;
use super::rect::Rect;
use super::shapes::{Bounds, Figure, Grid, Piece, Shape};
use super::stand_in::StandIn;

pub enum Drawing {
    Cells(CellDrawing),
    Shape {
        piece: Piece,
        grid: Grid,
    },
    /// A shape on a display of characters.
    StandIn(StandIn),
}

impl Drawing {
    /// None if nothing of it is on the glass.
    pub fn shape(shape: Shape, bounds: Bounds, grid: Grid) -> Option<Drawing> {
        let area = bounds.within(grid.glass)?;
        Some(Drawing::Shape { piece: Piece { area, bounds, shape: Arc::new(shape) }, grid })
    }

    /// About how many nanoseconds it takes to parse and to paint.
    pub fn cost(&self, frame: &Frame) -> usize {
        let mut cost = 20 * frame.shapes.pieces().len() + 4 * frame.cells().len();
        if let Drawing::Shape { piece, .. } = self
            && let Figure::Qr { code: Some(code), .. } = &piece.shape.figure
        {
            cost += 180 * code.modules().pow(2) as usize;
        }
        cost
    }

    /// With `is_gapless`, a cell is six pixels wide.
    pub fn paint(&self, frame: &mut Frame, is_gapless: bool, now: Instant) {
        match self {
            Drawing::Cells(drawing) => drawing.paint(frame, is_gapless, now),
            Drawing::Shape { piece, grid } => place(piece, *grid, frame),
            Drawing::StandIn(stand_in) => stand_in.paint(frame, is_gapless, now),
        }
    }
}

/// Cells that the shape covers are blanked. Those that it only touches keep their text under it.
fn place(piece: &Piece, grid: Grid, frame: &mut Frame) {
    if frame.shapes.has(piece) {
        return;
    }
    frame.shapes.cut(piece.area);
    let (columns, rows) = grid.covered(piece.area);
    for row in rows {
        frame.erase(row, columns.clone());
    }
    if piece.shape.figure != Figure::Blank || touches_text(piece.area, grid, frame) {
        frame.shapes.place(piece.clone(), grid);
    }
}

fn touches_text(area: Rect, grid: Grid, frame: &Frame) -> bool {
    let (columns, rows) = grid.touched(area);
    let mut cells = rows.flat_map(|row| columns.clone().map(move |it| row * grid.columns + it));
    let moving: Vec<_> = frame.moving().collect();
    cells.any(|index| {
        frame.cells().get(index).is_some_and(|cell| cell.is_none_or(|cell| !cell.is_blank()))
            || moving.iter().any(|field| field.cells.contains(&index))
    })
}
