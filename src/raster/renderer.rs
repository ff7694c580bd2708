//! Keeps a canvas up to date with a view.

use super::bitmap::Bitmap;
use super::canvas::{Canvas, Color};
use super::grid::Grid;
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
        let mut areas = Vec::new();
        let has_new_glyphs = *glyphs != self.glyphs;
        if !has_new_glyphs && *view == self.view {
            return areas;
        }
        for index in 0..view.cells.len() {
            let new = content(view, index);
            if let Some((cell, cursor)) = new
                && (has_new_glyphs || new != content(&self.view, index))
            {
                let area = self.grid.cell(index);
                self.draw_bitmap(area, Bitmap::of(cell, glyphs).with_drawn_cursor(cursor));
                areas.push(area);
            }
        }
        self.view.clone_from(view);
        self.glyphs.clone_from(glyphs);
        areas
    }

    fn draw_bitmap(&mut self, area: Rect, bitmap: Bitmap) {
        self.canvas.fill(area, Color::BLACK);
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
