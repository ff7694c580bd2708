//! The painter for a display that is handed pixels. It sends the damage in pieces, from the top down
//! and round again. The refresh fills the pauses, and gets every other piece only under a flood.

use super::damage::{Damage, Piece};
use super::painter::{Painter, Preview};
use super::placement::{Placement, shift_after};
use crate::device::{Addressing, Colors, Matrix, Operation, Resolution, Size};
use crate::raster::{Canvas, Grid, Rect, Renderer};
use crate::screen::{Effort, Glyphs, View};

enum Step {
    Change(Piece),
    Refresh(Piece),
}

pub struct PixelPainter {
    matrix: Matrix,
    grid: Grid,
    shifts: usize,
    renderer: Renderer,
    /// What this turn may still draw.
    effort: Effort,
    /// As the display is sent it.
    glass: Resolution,
    /// The renderer's canvas as the glass is to have it, unless that is the same.
    placed: Option<Canvas>,
    /// None until the first plan. Then the refresh brings all of the canvas.
    damage: Option<Damage>,
    /// The canvas is still to be put where `placement` says.
    must_place: bool,
    /// What the last plan gave.
    planned: Option<Step>,
    /// The row after the last change that was sent.
    reached: usize,
    /// Changes have gone round the glass without a pause.
    is_flooded: bool,
    is_refresh_next: bool,
    /// Where the refresh goes on, and how many rows it still has to send.
    refresh_row: usize,
    stale_rows: usize,
    /// The glass may lack what was sent, until the refresh is over. A routine one casts no doubt.
    is_in_doubt: bool,
    /// The last plan found no change to send.
    has_no_change: bool,
    laps: u64,
}

impl PixelPainter {
    pub fn new(matrix: Matrix, size: Size) -> PixelPainter {
        let glass = Rect { x: 0, y: 0, width: matrix.width, height: matrix.height };
        let grid = Grid::fit(glass, size.columns.into(), size.rows.into());
        let glass =
            Resolution { width: matrix.width, height: matrix.height }.turned(matrix.rotation);
        PixelPainter {
            matrix,
            glass,
            placed: None,
            grid,
            shifts: 0,
            renderer: Renderer::new(grid, matrix.colors != Colors::Two),
            effort: Effort::TURN,
            damage: None,
            must_place: true,
            planned: None,
            reached: 0,
            is_flooded: false,
            is_refresh_next: false,
            refresh_row: 0,
            stale_rows: glass.height,
            is_in_doubt: true,
            has_no_change: false,
            laps: 0,
        }
    }

    fn placement(&self) -> Placement {
        let shift = shift_after(self.shifts, self.grid.cell(0).x);
        Placement { shift, rotation: self.matrix.rotation }
    }

    /// Widens an area to the columns that can only be sent together.
    fn blit(&self, area: Rect) -> Operation {
        let step = self.matrix.costs.column_step;
        let x = area.x - area.x % step;
        let area = Rect {
            x,
            width: area.right().next_multiple_of(step).min(self.glass.width) - x,
            ..area
        };
        let canvas = self.placed.as_ref().unwrap_or(self.renderer.canvas());
        Operation::Blit { area, pixels: canvas.crop(area) }
    }

    fn next_change(&mut self, view: &View, glyphs: &Glyphs) -> Option<Piece> {
        let mut areas = self.renderer.draw(view, glyphs, &mut self.effort);
        let (picture, placement) = (self.renderer.canvas(), self.placement());
        if std::mem::take(&mut self.must_place) {
            self.placed = (placement != Placement::default()).then(|| placement.place(picture));
            areas = vec![self.placed.as_ref().unwrap_or(picture).bounds()];
        } else if let Some(placed) = &mut self.placed {
            areas = areas
                .into_iter()
                .filter_map(|area| placement.copy(picture, area, placed))
                .collect();
        }
        let canvas = self.placed.as_ref().unwrap_or(picture);
        let damage =
            self.damage.get_or_insert_with(|| Damage::new(canvas.clone(), self.matrix.costs));
        for area in areas {
            damage.add(area);
        }
        damage.next_piece(canvas, self.reached).or_else(|| damage.next_piece(canvas, 0))
    }

    /// As many whole pages as a piece may have.
    fn next_refresh(&self) -> Option<Piece> {
        let (Resolution { width, height }, costs) = (self.glass, self.matrix.costs);
        let pages = (costs.largest_piece / (width * costs.page_height)).max(1);
        let y = self.refresh_row;
        let area = Rect { x: 0, y, width, height: (pages * costs.page_height).min(height - y) };
        (self.stale_rows > 0).then(|| Piece { rows: y..area.bottom(), areas: vec![area] })
    }

    /// A lap does not count while the glass is in doubt, or the canvas is behind.
    fn end_lap(&mut self) {
        if !self.is_in_doubt && !self.is_behind() {
            self.laps += 1;
        }
    }
}

impl Painter for PixelPainter {
    fn begin_turn(&mut self) {
        self.effort = Effort::TURN;
    }

    fn is_behind(&self) -> bool {
        self.renderer.is_behind()
    }

    fn plan(&mut self, _: &Addressing, view: &View, glyphs: &Glyphs) -> Option<Vec<Operation>> {
        let change = self.next_change(view, glyphs);
        self.has_no_change = change.is_none();
        if change.is_none() {
            self.reached = 0;
            self.is_flooded = false;
            self.is_refresh_next = false;
            self.end_lap();
        }
        let refresh = self.next_refresh().filter(|_| change.is_none() || self.is_refresh_next);
        self.planned = refresh.map(Step::Refresh).or(change.map(Step::Change));
        let (Step::Change(piece) | Step::Refresh(piece)) = self.planned.as_ref()?;
        Some(piece.areas.iter().map(|&area| self.blit(area)).collect())
    }

    fn has_all_cells(&self) -> bool {
        self.has_no_change && !self.is_in_doubt && !self.is_behind()
    }

    fn record(&mut self, _: &Addressing, _: &[Operation]) {
        let (Some(step), Some(damage)) = (&self.planned, &mut self.damage) else { return };
        let (Step::Change(piece) | Step::Refresh(piece)) = step;
        damage.record(self.placed.as_ref().unwrap_or(self.renderer.canvas()), piece);
        let rows = piece.rows.clone();
        if let Step::Refresh(_) = step {
            self.refresh_row = rows.end % self.glass.height;
            self.stale_rows = self.stale_rows.saturating_sub(rows.len());
            self.is_in_doubt &= self.stale_rows > 0;
            self.is_refresh_next = false;
            return;
        }
        if rows.start < self.reached {
            self.is_flooded = true;
            self.end_lap();
        }
        self.reached = rows.end;
        self.is_refresh_next = self.is_flooded;
    }

    fn send_again(&mut self) {
        self.stale_rows = self.glass.height;
        self.is_in_doubt = true;
    }

    fn refresh_routinely(&mut self) -> bool {
        if self.stale_rows > 0 {
            return false;
        }
        self.stale_rows = self.glass.height;
        if self.matrix.shifts {
            self.shifts += 1;
            self.must_place = true;
        }
        true
    }

    fn laps(&self) -> u64 {
        self.laps
    }

    fn preview(&self, view: &View, glyphs: &Glyphs) -> Preview {
        let (grid, has_colors) = (self.grid, self.matrix.colors != Colors::Two);
        let upright = Placement { shift: self.placement().shift, ..Placement::default() };
        let (view, glyphs) = (view.clone(), glyphs.clone());
        Preview::Pixels(Box::new(move || {
            let mut renderer = Renderer::new(grid, has_colors);
            let mut effort = Effort::UNLIMITED;
            renderer.draw(&view, &glyphs, &mut effort);
            upright.place(renderer.canvas())
        }))
    }
}
