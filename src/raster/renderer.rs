//! Keeps a canvas up to date with a view.

use super::bitmap::Bitmap;
use super::canvas::{Canvas, Color};
use super::grid::Grid;
use super::image::draw_image;
use super::rect::Rect;
use crate::screen::{Cell, CursorStyle, Glyphs, View};

pub struct Renderer {
    grid: Grid,
    canvas: Canvas,
    /// What the canvas shows.
    view: View,
    glyphs: Glyphs,
}

impl Renderer {
    pub fn new(grid: Grid) -> Renderer {
        let canvas = Canvas::new(grid.glass.width, grid.glass.height);
        Renderer { grid, canvas, view: View::default(), glyphs: Glyphs::default() }
    }

    pub fn canvas(&self) -> &Canvas {
        &self.canvas
    }

    /// Draws what has changed since the last call, and gives the areas that it has drawn in.
    pub fn draw(&mut self, view: &View, glyphs: &Glyphs) -> Vec<Rect> {
        if *glyphs == self.glyphs && *view == self.view {
            return Vec::new();
        }
        let changes = self.changes(view, glyphs);
        self.view.clone_from(view);
        self.glyphs.clone_from(glyphs);
        changes.into_iter().map(|area| self.compose(area)).collect()
    }

    /// The areas in which `view` may differ from the canvas.
    fn changes(&self, view: &View, glyphs: &Glyphs) -> Vec<Rect> {
        if *glyphs != self.glyphs || view.image != self.view.image {
            return vec![self.grid.glass];
        }
        let mut areas: Vec<Rect> = Vec::new();
        for index in 0..view.cells.len() {
            if content(view, index) != content(&self.view, index) {
                let cell = self.grid.cell(index);
                match areas.last_mut() {
                    Some(run) if run.y == cell.y && run.right() == cell.x => *run = run.union(cell),
                    _ => areas.push(cell),
                }
            }
        }
        areas.extend(view.shapes.differences(&self.view.shapes));
        areas
    }

    /// Draws an area from the bottom up. It grows to whole cells, and is given back.
    fn compose(&mut self, area: Rect) -> Rect {
        let layout = self.grid.layout();
        let (columns, rows) = layout.touched(area);
        let area = area.union(layout.area(columns.clone(), rows.clone()));
        self.draw_backdrop(area);
        for row in rows {
            for column in columns.clone() {
                self.draw_cell(row * layout.columns + column);
            }
        }
        let shapes = self.view.shapes.clone();
        for piece in shapes.pieces() {
            if let Some(part) = piece.area.intersection(area) {
                self.draw_backdrop(part);
            }
        }
        area
    }

    /// What lies under the text and the shapes.
    fn draw_backdrop(&mut self, area: Rect) {
        self.canvas.fill(area, Color::BLACK);
        if let Some(image) = &self.view.image {
            draw_image(&mut self.canvas, image, 0, 0, area);
        }
    }

    /// Draws over the backdrop, and only within the cell.
    fn draw_cell(&mut self, index: usize) {
        let Some((cell, cursor)) = content(&self.view, index) else { return };
        let bitmap = Bitmap::of(cell, &self.glyphs).with_drawn_cursor(cursor);
        let area = self.grid.cell(index);
        let width = area.width / Bitmap::WIDTH;
        let height = area.height / Bitmap::HEIGHT;
        for y in 0..Bitmap::HEIGHT {
            for x in (0..Bitmap::WIDTH).filter(|&x| bitmap.is_lit(x, y)) {
                let dot = Rect { x: area.x + x * width, y: area.y + y * height, width, height };
                self.canvas.fill(dot, Color::WHITE);
            }
        }
    }
}

/// A cell, and the cursor if it stands there.
fn content(view: &View, index: usize) -> Option<(Cell, CursorStyle)> {
    let cursor = if index == view.cursor { view.cursor_style } else { CursorStyle::default() };
    Some((*view.cells.get(index)?, cursor))
}
