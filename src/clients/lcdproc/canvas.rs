//! The cells of one frame, and the shapes that widgets and menus are made of.

use std::ops::RangeInclusive;
use std::time::Duration;

use super::digits;
use crate::text::blocks::{FROM_LEFT, WIDE};
use crate::text::{Cell, Style};

pub const CELL_WIDTH: i64 = 5;
pub const CELL_HEIGHT: i64 = 8;

/// The protocol's unit of time.
pub const TICK: Duration = Duration::from_millis(125);

/// How many ticks a long title rests at each end.
const TITLE_REST: i64 = 14;

/// Both corners belong to it. Columns and rows count from 1.
#[derive(Clone, Copy)]
pub struct Area {
    pub left: i64,
    pub top: i64,
    pub right: i64,
    pub bottom: i64,
}

impl Area {
    pub fn width(self) -> i64 {
        (self.right - self.left + 1).max(0)
    }

    pub fn height(self) -> i64 {
        (self.bottom - self.top + 1).max(0)
    }

    /// The part that lies in `other`, in coordinates that are less by `x` and `y`.
    fn within(self, other: Area, x: i64, y: i64) -> Area {
        Area {
            left: self.left.max(other.left) - x,
            top: self.top.max(other.top) - y,
            right: self.right.min(other.right) - x,
            bottom: self.bottom.min(other.bottom) - y,
        }
    }
}

/// The frame that is being painted in.
#[derive(Clone, Copy)]
struct Window {
    /// What is added to its coordinates to get the display's.
    shift: (i64, i64),
    /// The part that shows, in its own coordinates.
    clip: Area,
    width: i64,
    height: i64,
}

pub struct Canvas {
    pub rows: Vec<Vec<Cell>>,
    /// The next tick at which something moves.
    pub next_move: Option<i64>,
    /// Counts from the start of the turn.
    tick: i64,
    /// When the turn started, on the clock that `since` is given.
    turn_start: Duration,
    window: Window,
}

impl Canvas {
    pub fn new(columns: usize, rows: usize, tick: i64, turn_start: Duration) -> Canvas {
        let (width, height) = (columns as i64, rows as i64);
        let clip = Area { left: 1, top: 1, right: width, bottom: height };
        let window = Window { shift: (0, 0), clip, width, height };
        Canvas {
            rows: vec![vec![Cell::BLANK; columns]; rows],
            next_move: None,
            tick,
            turn_start,
            window,
        }
    }

    pub fn width(&self) -> i64 {
        self.window.width
    }

    pub fn height(&self) -> i64 {
        self.window.height
    }

    pub fn moves_in(&mut self, ticks: i64) {
        let tick = self.tick + ticks;
        self.next_move = Some(self.next_move.map_or(tick, |sooner| sooner.min(tick)));
    }

    /// Paints something whose movement begins at `start`, or with the turn if that is later.
    pub fn since(&mut self, start: Duration, paint: impl FnOnce(&mut Canvas)) {
        let late = start.saturating_sub(self.turn_start).as_millis() / TICK.as_millis();
        let late = (late as i64).min(self.tick);
        self.shift_time(-late);
        paint(self);
        self.shift_time(late);
    }

    fn shift_time(&mut self, ticks: i64) {
        self.tick += ticks;
        self.next_move = self.next_move.map(|tick| tick + ticks);
    }

    /// How far a thing has moved. A speed is ticks for a step, or if negative, steps in a tick.
    pub fn steps(&mut self, speed: i64) -> i64 {
        match speed {
            0 => 0,
            1.. => {
                self.moves_in(speed - self.tick % speed);
                self.tick / speed
            }
            _ => {
                self.moves_in(1);
                self.tick.saturating_mul(-speed)
            }
        }
    }

    /// Whether any of the area is on the glass. What is not must not ask for a wake-up.
    pub fn shows(&self, area: Area) -> bool {
        let part = area.within(self.window.clip, 0, 0);
        part.width() > 0 && part.height() > 0
    }

    /// Paints in `area`, which shows a sheet of `size` from `scroll` on.
    pub fn inside(
        &mut self,
        area: Area,
        size: (i64, i64),
        scroll: (i64, i64),
        paint: impl FnOnce(&mut Canvas),
    ) {
        let outer = self.window;
        let (x, y) = (area.left - 1 - scroll.0, area.top - 1 - scroll.1);
        self.window = Window {
            shift: (outer.shift.0 + x, outer.shift.1 + y),
            clip: area.within(outer.clip, x, y),
            width: size.0,
            height: size.1,
        };
        paint(self);
        self.window = outer;
    }

    /// Walks only what shows, so that a huge shape costs nothing.
    pub fn fill<C: Into<Cell>>(
        &mut self,
        columns: RangeInclusive<i64>,
        rows: RangeInclusive<i64>,
        cell: impl Fn(i64, i64) -> Option<C>,
    ) {
        let Window { shift, clip, .. } = self.window;
        for y in clip.top.max(*rows.start())..=clip.bottom.min(*rows.end()) {
            for x in clip.left.max(*columns.start())..=clip.right.min(*columns.end()) {
                if let Some(c) = cell(x - columns.start(), y - rows.start()) {
                    self.rows[(y + shift.1 - 1) as usize][(x + shift.0 - 1) as usize] = c.into();
                }
            }
        }
    }

    pub fn text(&mut self, x: i64, y: i64, text: &[Cell]) {
        self.fill(x..=x + text.len() as i64, y..=y, |index, _| text.get(index as usize).copied());
    }

    pub fn sign(&mut self, x: i64, y: i64, sign: char) {
        self.text(x, y, &[sign.into()]);
    }

    pub fn hbar(&mut self, x: i64, y: i64, pixels: i64) {
        self.fill(x..=x + pixels / CELL_WIDTH, y..=y, |index, _| {
            piece(&FROM_LEFT, pixels, index).map(|c| Cell::new(c).with_style(Style::BAR))
        });
    }

    /// Stands on row `y`.
    pub fn vbar(&mut self, x: i64, y: i64, pixels: i64) {
        let top = pixels / CELL_HEIGHT;
        self.fill(x..=x, y - top..=y, |_, index| piece(&WIDE, pixels, top - index));
    }

    /// A bar between two labels, the three of them `width` cells wide.
    pub fn gauge(&mut self, x: i64, y: i64, width: i64, promille: i64, labels: [&[Cell]; 2]) {
        let [begin, end] = labels.map(|label| label.len() as i64);
        let room = (width - begin - end).max(0);
        let area = Area { left: x, top: y, right: x + width - 1, bottom: y };
        self.inside(area, (width, 1), (0, 0), |canvas| {
            canvas.text(1, 1, labels[0]);
            canvas.hbar(1 + begin, 1, (room * CELL_WIDTH * promille.clamp(0, 1000) + 500) / 1000);
            canvas.text(1 + begin + room, 1, labels[1]);
        });
    }

    pub fn big_digit(&mut self, x: i64, digit: i64) {
        let height = self.height();
        self.fill(x..=x + 2, 1..=4, |column, row| {
            digits::cell(digit as usize, height, column as usize, row as usize)
        });
    }

    /// The top row: text between blocks, which moves to and fro if it is too long.
    pub fn title(&mut self, text: &[Cell]) {
        let width = self.width();
        if !self.shows(Area { left: 1, top: 1, right: width, bottom: 1 }) {
            return;
        }
        let margin = if width < 12 { 0 } else { 3 };
        let shown = (text.len() as i64).min(width - 2 * margin);
        let offset = self.title_offset(text.len() as i64 - shown);
        self.fill(1..=width, 1..=1, |x, _| match x - margin {
            index if (0..shown).contains(&index) => text.get((offset + index) as usize).copied(),
            index if index == -1 || index == shown => Some(Cell::BLANK),
            _ => Some(Cell::new('█').with_style(Style::BAR)),
        });
    }

    fn title_offset(&mut self, travel: i64) -> i64 {
        if travel == 0 {
            return 0;
        }
        let one_way = TITLE_REST + travel;
        let phase = self.tick % one_way;
        self.moves_in((TITLE_REST + 1 - phase).max(1));
        let gone = (phase - TITLE_REST).max(0);
        if self.tick / one_way % 2 == 0 { gone } else { travel - gone }
    }
}

/// The piece in a bar's `index`th cell, if the bar reaches it.
fn piece(pieces: &[char], pixels: i64, index: i64) -> Option<char> {
    let full = pieces.len() as i64 - 1;
    let lit = (pixels - index * full).min(full);
    (lit > 0).then(|| pieces[lit as usize])
}
