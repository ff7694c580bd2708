//! Keeps a canvas up to date with a view.

use std::collections::BTreeSet;

use super::canvas::{Canvas, Color};
use super::image::put_backdrop;
use super::shapes::ShapePainter;
use super::text::{self, Typesetter};
use crate::screen::rect::Rect;
use crate::screen::shapes::{Grid, Piece};
use crate::screen::{Cell, CursorStyle, Effort, Glyphs, View};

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
    /// The corners of the pieces that found no time. The canvas has its old pixels there.
    put_off: BTreeSet<(usize, usize)>,
    /// They are drawn from here down and round again, so that a flood starves none.
    next_corner: (usize, usize),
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
            put_off: BTreeSet::new(),
            next_corner: (0, 0),
        }
    }

    pub fn canvas(&self) -> &Canvas {
        &self.canvas
    }

    /// Whether some shapes are left for the next call of `draw`.
    pub fn is_behind(&self) -> bool {
        !self.put_off.is_empty()
    }

    /// Draws what has changed since the last call, and gives the areas that it has drawn in. Shapes
    /// that come after `effort` is spent are put off.
    pub fn draw(&mut self, view: &View, glyphs: &Glyphs, effort: &mut Effort) -> Vec<Rect> {
        let changes = self.follow(view, glyphs);
        let mut areas = self.catch_up(effort);
        areas.extend(changes.into_iter().map(|area| self.compose(area, effort)));
        areas
    }

    /// Takes a view, and gives the areas that must be drawn for it.
    fn follow(&mut self, view: &View, glyphs: &Glyphs) -> Vec<Rect> {
        if *glyphs == self.glyphs && *view == self.view {
            return Vec::new();
        }
        let cells = arranged(view, self.grid);
        let changes = self.changes(view, &cells, glyphs);
        self.cells = cells;
        self.typesetter.follow(glyphs);
        self.view.clone_from(view);
        self.glyphs.clone_from(glyphs);
        changes
    }

    /// Draws pieces that were put off. Those that have gone since are among the changes.
    fn catch_up(&mut self, effort: &mut Effort) -> Vec<Rect> {
        let shapes = self.view.shapes.clone();
        let mut areas = Vec::new();
        while !effort.is_spent()
            && let Some(&corner) =
                self.put_off.range(self.next_corner..).next().or(self.put_off.first())
        {
            self.put_off.remove(&corner);
            self.next_corner = (corner.0, corner.1 + 1);
            if let Some(piece) = shapes.at(corner) {
                self.draw_piece(piece, piece.area, effort);
                areas.push(piece.area);
            }
        }
        joined_if_many(areas)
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
        joined_if_many(areas)
    }

    /// Draws an area from the bottom up. Unless one shape hides it all, it grows to whole cells. It is
    /// given back.
    fn compose(&mut self, area: Rect, effort: &mut Effort) -> Rect {
        let shapes = self.view.shapes.clone();
        if let Some(piece) = shapes.pieces().iter().find(|it| it.area.union(area) == it.area) {
            if effort.is_spent() {
                self.put_off.insert(piece.corner());
            } else {
                self.draw_piece(piece, area, effort);
            }
            return area;
        }
        let grid = self.grid;
        let (columns, rows) = grid.touched(area);
        let area = area.union(grid.area(columns.clone(), rows.clone()));
        let parts =
            || shapes.pieces().iter().filter_map(|it| Some((it, it.area.intersection(area)?)));
        // A piece that is put off keeps its pixels, so that it does not flicker.
        let mut left = *effort;
        let mut kept = Vec::new();
        for (piece, part) in parts() {
            if left.is_spent() {
                kept.push((part, self.canvas.crop(part)));
                self.put_off.insert(piece.corner());
            } else {
                left.spend(ShapePainter::cost(piece, part, &self.glyphs));
            }
        }
        self.draw_backdrop(area);
        for row in rows {
            for column in columns.clone() {
                self.draw_cell(row * grid.columns + column);
            }
        }
        for (piece, part) in parts() {
            if effort.is_spent() {
                break;
            }
            self.draw_piece(piece, part, effort);
        }
        for (part, pixels) in kept {
            self.canvas.paste(&pixels, part);
        }
        area
    }

    fn draw_piece(&mut self, piece: &Piece, part: Rect, effort: &mut Effort) {
        effort.spend(ShapePainter::cost(piece, part, &self.glyphs));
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

fn joined_if_many(areas: Vec<Rect>) -> Vec<Rect> {
    if areas.len() > MAX_AREAS {
        return Vec::from_iter(areas.into_iter().reduce(Rect::union));
    }
    areas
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
