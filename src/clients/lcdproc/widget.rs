//! The widgets: what `widget_set` takes for each, and how it is painted.

use std::time::Duration;

use super::canvas::{Area, Canvas};
use super::words::{Result, choice, natural, number, usage};
use crate::text::Cell;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Kind {
    String,
    Title,
    HBar,
    VBar,
    PBar,
    Icon,
    Scroller,
    Frame,
    Num,
}

pub const KINDS: [(&str, Kind); 9] = [
    ("string", Kind::String),
    ("title", Kind::Title),
    ("hbar", Kind::HBar),
    ("vbar", Kind::VBar),
    ("pbar", Kind::PBar),
    ("icon", Kind::Icon),
    ("scroller", Kind::Scroller),
    ("frame", Kind::Frame),
    ("num", Kind::Num),
];

const ICONS: [(&str, char); 22] = [
    ("BLOCK_FILLED", '█'),
    ("HEART_OPEN", '♡'),
    ("HEART_FILLED", '♥'),
    ("ARROW_UP", '↑'),
    ("ARROW_DOWN", '↓'),
    ("ARROW_LEFT", '←'),
    ("ARROW_RIGHT", '→'),
    ("CHECKBOX_OFF", '☐'),
    ("CHECKBOX_ON", '☑'),
    ("CHECKBOX_GRAY", '▣'),
    ("SELECTOR_AT_LEFT", '>'),
    ("SELECTOR_AT_RIGHT", '<'),
    ("ELLIPSIS", '…'),
    ("STOP", '■'),
    ("PAUSE", '⏸'),
    ("PLAY", '▶'),
    ("PLAYR", '◀'),
    ("FF", '⏩'),
    ("FR", '⏪'),
    ("NEXT", '⏭'),
    ("PREV", '⏮'),
    ("REC", '●'),
];

#[derive(Clone, Copy, PartialEq, Eq)]
enum Motion {
    Across,
    Down,
    Marquee,
}

const MOTIONS: [(&str, Motion); 3] =
    [("h", Motion::Across), ("v", Motion::Down), ("m", Motion::Marquee)];

enum Look {
    Nothing,
    Text { x: i64, y: i64, text: Vec<Cell> },
    Title(Vec<Cell>),
    HBar { x: i64, y: i64, pixels: i64 },
    VBar { x: i64, y: i64, pixels: i64 },
    PBar { x: i64, y: i64, width: i64, promille: i64, labels: [Vec<Cell>; 2] },
    Scroller { area: Area, motion: Motion, speed: i64, text: Vec<Cell> },
    Frame { area: Area, size: (i64, i64), motion: Motion, speed: i64 },
    Num { x: i64, digit: i64 },
}

impl Look {
    /// Whether text that moves may go on from where `old` has got to. A clock or a counter in a
    /// marquee or a title must not keep the rest of it from ever showing.
    fn continues(&self, old: &Look) -> bool {
        let differs_in_digits = |new: &[Cell], old: &[Cell]| {
            let is_alike = |(a, b): (&Cell, &Cell)| {
                a == b || a.character.is_ascii_digit() && b.character.is_ascii_digit()
            };
            new.len() == old.len() && new.iter().zip(old).all(is_alike)
        };
        match (self, old) {
            (Look::Title(text), Look::Title(old))
            | (
                Look::Scroller { motion: Motion::Marquee, text, .. },
                Look::Scroller { text: old, .. },
            ) => differs_in_digits(text, old),
            (Look::Scroller { text, .. }, Look::Scroller { text: old, .. }) => text == old,
            _ => false,
        }
    }
}

pub struct Widget {
    pub id: String,
    pub kind: Kind,
    /// Only a frame has any.
    pub children: Vec<Widget>,
    look: Look,
    /// When it got its text, on the server's clock.
    start: Duration,
}

impl Widget {
    pub fn new(id: &str, kind: Kind) -> Widget {
        Widget {
            id: id.to_owned(),
            kind,
            children: Vec::new(),
            look: Look::Nothing,
            start: Duration::ZERO,
        }
    }

    /// `cells` lays a text out.
    pub fn set(
        &mut self,
        words: &[&str],
        cells: impl Fn(&str) -> Vec<Cell>,
        clock: Duration,
    ) -> Result<()> {
        let look = parse(self.kind, words, cells)?;
        if !look.continues(&self.look) {
            self.start = clock;
        }
        // Clients put a widget away by moving it to column or row 0.
        self.look = match look {
            Look::Text { x: 0, .. }
            | Look::HBar { x: 0, .. }
            | Look::PBar { x: 0, .. }
            | Look::Num { x: 0, .. } => Look::Nothing,
            look => look,
        };
        Ok(())
    }

    /// Itself and all that is in it.
    pub fn count(&self) -> usize {
        1 + self.children.iter().map(Widget::count).sum::<usize>()
    }

    pub fn weight(&self) -> usize {
        let text = match &self.look {
            Look::Text { text, .. } | Look::Title(text) | Look::Scroller { text, .. } => text.len(),
            Look::PBar { labels: [begin, end], .. } => begin.len() + end.len(),
            _ => 0,
        };
        self.id.len() + text + self.children.iter().map(Widget::weight).sum::<usize>()
    }

    pub fn paint(&self, canvas: &mut Canvas) {
        match self.look {
            Look::Text { x, y, ref text } => canvas.text(x, y, text),
            Look::Title(ref text) => canvas.since(self.start, |canvas| canvas.title(text)),
            Look::HBar { x, y, pixels } => canvas.hbar(x, y, pixels),
            Look::VBar { x, y, pixels } => canvas.vbar(x, y, pixels),
            Look::PBar { x, y, width, promille, labels: [ref begin, ref end] } => {
                canvas.gauge(x, y, width, promille, [begin, end]);
            }
            Look::Num { x, digit } => canvas.big_digit(x, digit),
            Look::Scroller { area, motion, speed, ref text } if canvas.shows(area) => {
                canvas
                    .since(self.start, |canvas| paint_scroller(canvas, area, motion, speed, text));
            }
            Look::Frame { area, size, motion, speed } if canvas.shows(area) => {
                let scroll = match motion {
                    Motion::Down => (0, round(canvas, speed, size.1 - area.height())),
                    _ => (round(canvas, speed, size.0 - area.width()), 0),
                };
                canvas.inside(area, size, scroll, |canvas| {
                    self.children.iter().for_each(|child| child.paint(canvas));
                });
            }
            Look::Nothing | Look::Scroller { .. } | Look::Frame { .. } => {}
        }
    }
}

fn parse(kind: Kind, words: &[&str], cells: impl Fn(&str) -> Vec<Cell>) -> Result<Look> {
    let area = |left, top, right, bottom| -> Result<Area> {
        Ok(Area {
            left: natural(left)?,
            top: natural(top)?,
            right: natural(right)?,
            bottom: natural(bottom)?,
        })
    };
    Ok(match (kind, words) {
        (Kind::String, [x, y, text]) => {
            Look::Text { x: natural(x)?, y: natural(y)?, text: cells(text) }
        }
        (Kind::Icon, [x, y, name]) => {
            Look::Text { x: natural(x)?, y: natural(y)?, text: vec![choice(name, &ICONS)?.into()] }
        }
        (Kind::Title, [text]) => Look::Title(cells(text)),
        (Kind::HBar, [x, y, length]) => {
            Look::HBar { x: natural(x)?, y: natural(y)?, pixels: number(length)? }
        }
        (Kind::VBar, [x, y, length]) => {
            Look::VBar { x: natural(x)?, y: natural(y)?, pixels: number(length)? }
        }
        (Kind::PBar, [x, y, width, promille, labels @ ..]) if labels.len() <= 2 => Look::PBar {
            x: natural(x)?,
            y: natural(y)?,
            width: natural(width)?,
            promille: number(promille)?,
            labels: match labels {
                [] => [vec!['['.into()], vec![']'.into()]],
                _ => [0, 1].map(|index| cells(labels.get(index).unwrap_or(&""))),
            },
        },
        (Kind::Scroller, [left, top, right, bottom, motion, speed, text]) => Look::Scroller {
            area: area(left, top, right, bottom)?,
            motion: choice(motion, &MOTIONS)?,
            speed: number(speed)?,
            text: cells(text),
        },
        (Kind::Frame, [left, top, right, bottom, width, height, motion, speed]) => Look::Frame {
            area: area(left, top, right, bottom)?,
            size: (natural(width)?, natural(height)?),
            motion: choice(motion, &MOTIONS[..2])?,
            speed: number(speed)?,
        },
        (Kind::Num, [x, digit]) => Look::Num { x: natural(x)?, digit: natural(digit)? },
        _ => return usage(&format!("widget_set SCREEN WIDGET {}", parameters(kind))),
    })
}

fn parameters(kind: Kind) -> &'static str {
    match kind {
        Kind::String => "X Y \"TEXT\"",
        Kind::Title => "\"TEXT\"",
        Kind::HBar | Kind::VBar => "X Y PIXELS",
        Kind::PBar => "X Y WIDTH PROMILLE [BEGIN [END]]",
        Kind::Icon => "X Y ICON",
        Kind::Scroller => "LEFT TOP RIGHT BOTTOM h|v|m SPEED \"TEXT\"",
        Kind::Frame => "LEFT TOP RIGHT BOTTOM WIDTH HEIGHT h|v SPEED",
        Kind::Num => "X DIGIT",
    }
}

/// Goes from 0 to `travel`, and starts again.
pub fn round(canvas: &mut Canvas, speed: i64, travel: i64) -> i64 {
    if travel > 0 { canvas.steps(speed) % (travel + 1) } else { 0 }
}

/// Goes from 0 to `travel` and back, and stays a step longer at each end.
fn to_and_fro(canvas: &mut Canvas, speed: i64, travel: i64) -> i64 {
    let phase = if travel > 0 { round(canvas, speed, 2 * travel + 1) } else { return 0 };
    phase.min(2 * travel + 1 - phase)
}

fn paint_scroller(canvas: &mut Canvas, area: Area, motion: Motion, speed: i64, text: &[Cell]) {
    let (width, length) = (area.width(), text.len() as i64);
    let at = |index: i64| text.get(usize::try_from(index).ok()?).copied();
    let (columns, top_row) = (area.left..=area.right, area.top..=area.top);
    match motion {
        Motion::Marquee if length > width => {
            let period = length + (width / 2).max(1);
            let offset = round(canvas, speed, period - 1);
            canvas.fill(columns, top_row, |x, _| at((offset + x) % period));
        }
        Motion::Across | Motion::Marquee => {
            let offset = to_and_fro(canvas, speed, length - width);
            canvas.fill(columns, top_row, |x, _| at(offset + x));
        }
        Motion::Down => {
            let offset = to_and_fro(canvas, speed, (length + width - 1) / width - area.height());
            canvas.fill(columns, area.top..=area.bottom, |x, y| at((offset + y) * width + x));
        }
    }
}
