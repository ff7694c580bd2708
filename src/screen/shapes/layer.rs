//! The shapes of one frame. Only what still shows of them is kept.

use std::hash::{Hash, Hasher};
use std::ops::Range;
use std::sync::Arc;

use super::grid::{Bounds, Grid};
use super::shape::{Figure, Shape};
use crate::screen::rect::Rect;

/// A part of a shape that nothing has replaced.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Piece {
    pub area: Rect,
    /// The box of the whole shape.
    pub bounds: Bounds,
    pub shape: Arc<Shape>,
}

impl Piece {
    /// No two pieces of a layer have the same.
    pub fn corner(&self) -> (usize, usize) {
        (self.area.y, self.area.x)
    }
}

#[derive(Clone, Debug)]
struct Content {
    grid: Grid,
    /// They never overlap, and are sorted by their corners. There is at least one.
    pieces: Vec<Piece>,
    /// For each cell, whether a piece may lie on it. Text in the others needs no search.
    may_be_covered: Vec<bool>,
}

impl Content {
    fn new(grid: Grid) -> Content {
        Content { grid, pieces: Vec::new(), may_be_covered: vec![false; grid.columns * grid.rows] }
    }

    fn indices(&self, row: usize, columns: Range<usize>) -> Range<usize> {
        let index = |column: usize| {
            (row * self.grid.columns + column.min(self.grid.columns)).min(self.may_be_covered.len())
        };
        index(columns.start)..index(columns.end.max(columns.start))
    }

    fn mark(&mut self, (columns, rows): (Range<usize>, Range<usize>), may_be_covered: bool) {
        for row in rows {
            let cells = self.indices(row, columns.clone());
            self.may_be_covered[cells].fill(may_be_covered);
        }
    }
}

impl PartialEq for Content {
    fn eq(&self, other: &Content) -> bool {
        self.grid == other.grid && self.pieces == other.pieces
    }
}

impl Eq for Content {}

impl Hash for Content {
    fn hash<H: Hasher>(&self, hasher: &mut H) {
        (self.grid, &self.pieces).hash(hasher);
    }
}

/// What shapes take of memory.
#[derive(Clone, Copy)]
pub struct Load {
    pub pieces: usize,
    /// Of their texts, values and codes.
    pub bytes: usize,
}

/// A clone is cheap, and an empty one allocates nothing.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub struct Layer(Option<Arc<Content>>);

impl Layer {
    pub fn pieces(&self) -> &[Piece] {
        self.0.as_ref().map_or(&[], |content| &content.pieces)
    }

    /// None while it is empty.
    pub fn grid(&self) -> Option<Grid> {
        self.0.as_ref().map(|content| content.grid)
    }

    pub fn is_blank(&self) -> bool {
        self.pieces().iter().all(|piece| piece.shape.figure == Figure::Blank)
    }

    /// Whether `new` would leave it within `limit`. Text may have cut it into more pieces than that,
    /// so there is room for whatever adds none.
    pub fn has_room(&self, new: &Piece, limit: Load) -> bool {
        let mut pieces = 1;
        let mut shapes = vec![&new.shape];
        for old in self.pieces() {
            let is_hit = old.area.intersection(new.area).is_some();
            let parts = if is_hit { old.area.without(new.area).count() } else { 1 };
            pieces += parts;
            if parts > 0 && old.shape.figure.bytes() > 0 {
                shapes.push(&old.shape);
            }
        }
        shapes.sort_by_key(|shape| Arc::as_ptr(shape));
        shapes.dedup_by_key(|shape| Arc::as_ptr(shape));
        let bytes: usize = shapes.iter().map(|shape| shape.figure.bytes()).sum();
        pieces <= limit.pieces.max(self.pieces().len()) && bytes <= limit.bytes
    }

    /// Replaces what lies in the piece's area.
    pub fn place(&mut self, piece: Piece, grid: Grid) {
        self.cut(piece.area);
        let content = self.0.get_or_insert_with(|| Arc::new(Content::new(grid)));
        let content = Arc::make_mut(content);
        content.mark(grid.touched(piece.area), true);
        let pieces = &mut content.pieces;
        pieces.insert(pieces.partition_point(|other| other.corner() < piece.corner()), piece);
    }

    pub fn cut(&mut self, hole: Rect) {
        let is_hit = |piece: &Piece| piece.area.intersection(hole).is_some();
        if self.pieces().iter().any(is_hit) {
            self.change(|pieces| {
                let hit: Vec<Piece> = pieces.extract_if(.., |piece| is_hit(piece)).collect();
                for piece in hit {
                    let parts = piece.area.without(hole);
                    pieces.extend(parts.map(|area| Piece { area, ..piece.clone() }));
                }
            });
        }
        if let Some(content) = self.0.as_mut().and_then(Arc::get_mut) {
            content.mark(content.grid.covered(hole), false);
        }
    }

    /// Makes way for text in some cells of a row.
    pub fn cut_cells(&mut self, row: usize, columns: Range<usize>) {
        let Some(content) = &mut self.0 else { return };
        if content.may_be_covered[content.indices(row, columns.clone())].contains(&true) {
            // From here on it is this layer's own, so the cut can clear the marks.
            let grid = Arc::make_mut(content).grid;
            self.cut(grid.area(columns, row..row + 1));
        }
    }

    /// Moves up by a row, with the text.
    pub fn scroll_up(&mut self) {
        let Some(Grid { glass, first, .. }) = self.grid() else { return };
        self.cut(Rect { height: first.bottom(), ..glass });
        self.change(|pieces| {
            for piece in pieces {
                piece.area.y -= first.height;
                piece.bounds.y -= first.height as i64;
            }
        });
        if let Some(content) = &mut self.0 {
            // What lay below the last row has come into it.
            Arc::make_mut(content).may_be_covered.fill(true);
        }
    }

    /// The areas in which the two may look different.
    pub fn differences(&self, other: &Layer) -> Vec<Rect> {
        if self == other {
            return Vec::new();
        }
        let gone = self.pieces().iter().filter(|piece| !other.has(piece));
        let new = other.pieces().iter().filter(|piece| !self.has(piece));
        let mut areas: Vec<Rect> = gone.chain(new).map(|piece| piece.area).collect();
        areas.sort_by_key(|area| (area.y, area.x));
        areas.dedup();
        areas
    }

    pub fn has(&self, piece: &Piece) -> bool {
        self.at(piece.corner()) == Some(piece)
    }

    pub fn at(&self, corner: (usize, usize)) -> Option<&Piece> {
        self.pieces().get(self.pieces().binary_search_by_key(&corner, Piece::corner).ok()?)
    }

    fn change(&mut self, change: impl FnOnce(&mut Vec<Piece>)) {
        if let Some(content) = &mut self.0 {
            let pieces = &mut Arc::make_mut(content).pieces;
            change(pieces);
            pieces.sort_by_key(Piece::corner);
        }
        self.0.take_if(|content| content.pieces.is_empty());
    }
}
