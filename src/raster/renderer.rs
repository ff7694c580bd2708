//! Keeps a canvas up to date with a view.

use super::canvas::{Canvas, Color};
use super::image::put_backdrop;
use super::shapes::ShapePainter;
use super::text::{self, Typesetter};
use crate::screen::rect::Rect;
use crate::screen::shapes::{Grid, Piece};
use crate::screen::{Cell, CursorStyle, Glyphs, View};

/// More changed areas than this are drawn as one.
const MAX_AREAS: usize = 128;

pub struct Renderer {
    grid: Grid,
    canvas: Canvas,
    /// What the canvas shows.
    view: View,
    glyphs: Glyphs,
    /// The view's, as they show.
    cells: Vec<(Cell, CursorStyle)>,
    typesetter: Typesetter,
    shapes: ShapePainter,
}

impl Renderer {
    pub fn new(grid: Grid, has_colors: bool) -> Renderer {
        let canvas = Canvas::new(grid.glass.width, grid.glass.height);
        Renderer {
            grid,
            canvas,
            view: View::default(),
            glyphs: Glyphs::default(),
            cells: Vec::new(),
            typesetter: Typesetter::new(has_colors),
            shapes: ShapePainter::new(grid.glass, has_colors),
        }
    }

    pub fn canvas(&self) -> &Canvas {
        &self.canvas
    }

    /// Draws what has changed since the last call, and gives the areas that it has drawn in.
    pub fn draw(&mut self, view: &View, glyphs: &Glyphs) -> Vec<Rect> {
        if *glyphs == self.glyphs && *view == self.view {
            return Vec::new();
        }
        let cells = arranged(view, self.grid);
        let changes = self.changes(view, &cells, glyphs);
        self.cells = cells;
        self.typesetter.follow(glyphs);
        self.view.clone_from(view);
        self.glyphs.clone_from(glyphs);
        changes.into_iter().map(|area| self.compose(area)).collect()
    }

    /// The areas in which `view` may differ from the canvas.
    fn changes(&self, view: &View, cells: &[(Cell, CursorStyle)], glyphs: &Glyphs) -> Vec<Rect> {
        if *glyphs != self.glyphs || view.image != self.view.image {
            return vec![self.grid.glass];
        }
        let mut areas: Vec<Rect> = Vec::new();
        for (index, content) in cells.iter().enumerate() {
            if Some(content) != self.cells.get(index) {
                let cell = self.grid.cell(index);
                match areas.last_mut() {
                    Some(run) if run.y == cell.y && run.right() == cell.x => *run = run.union(cell),
                    _ => areas.push(cell),
                }
            }
        }
        areas.extend(view.shapes.differences(&self.view.shapes));
        if areas.len() > MAX_AREAS {
            return Vec::from_iter(areas.into_iter().reduce(Rect::union));
        }
        areas
    }

    /// Draws an area from the bottom up. Unless one shape hides it all, it grows to whole cells. It is
    /// given back.
    fn compose(&mut self, area: Rect) -> Rect {
        let shapes = self.view.shapes.clone();
        if let Some(piece) = shapes.pieces().iter().find(|it| it.area.union(area) == it.area) {
            self.draw_piece(piece, area);
            return area;
        }
        let grid = self.grid;
        let (columns, rows) = grid.touched(area);
        let area = area.union(grid.area(columns.clone(), rows.clone()));
        self.draw_backdrop(area);
        for row in rows {
            for column in columns.clone() {
                self.draw_cell(row * grid.columns + column);
            }
        }
        for piece in shapes.pieces() {
            if let Some(part) = piece.area.intersection(area) {
                self.draw_piece(piece, part);
            }
        }
        area
    }

    fn draw_piece(&mut self, piece: &Piece, part: Rect) {
        self.draw_backdrop(part);
        self.shapes.draw(&mut self.canvas, piece, part, &mut self.typesetter, &self.glyphs);
    }

    /// What lies under the text and the shapes.
    fn draw_backdrop(&mut self, area: Rect) {
        match &self.view.image {
            Some(image) => put_backdrop(&mut self.canvas, image, area),
            None => self.canvas.fill(area, Color::BLACK),
        }
    }

    /// Draws over the backdrop, and only within the cell.
    fn draw_cell(&mut self, index: usize) {
        if let Some(&content) = self.cells.get(index) {
            text::paint(&mut self.canvas, self.grid.cell(index), content, &mut self.typesetter);
        }
    }
}

/// The cells in the order in which they show, each with the cursor if it stands there.
fn arranged(view: &View, grid: Grid) -> Vec<(Cell, CursorStyle)> {
    let columns = grid.columns;
    let mut cells = Vec::with_capacity(view.cells.len());
    for (number, row) in view.cells.chunks(columns).enumerate() {
        // Text that is turned must not get under a shape.
        let room = || {
            let touched = view.shapes.pieces().iter().map(|piece| grid.touched(piece.area));
            let in_row =
                touched.filter(|(columns, rows)| !columns.is_empty() && rows.contains(&number));
            in_row.map(|(columns, _)| columns.start).min().unwrap_or(columns)
        };
        cells.extend(text::arrange(row, room).into_iter().map(|(cell, column)| {
            let has_cursor = number * columns + column == view.cursor;
            (cell, if has_cursor { view.cursor_style } else { CursorStyle::default() })
        }));
    }
    cells
}
