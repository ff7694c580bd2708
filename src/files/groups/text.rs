//! `text`, `alert`, `rows/` and the cursor.

use std::time::Instant;

use crate::files::change::{CursorMove, Facts};
use crate::files::refusal::{Refusal, Result};
use crate::files::tree::node::Node;
use crate::files::values::{self, show_switch};
use crate::panel::Panel;
use crate::screen::{CursorStyle, Glyphs, Point, Screen, Surface, Wrap, line};

pub const CURSOR_STYLES: [(&str, CursorStyle); 4] = [
    ("none", CursorStyle { underline: false, block: false }),
    ("underline", CursorStyle { underline: true, block: false }),
    ("block", CursorStyle { underline: false, block: true }),
    ("both", CursorStyle { underline: true, block: true }),
];

/// Reads something of a screen. One that is gone reads as empty.
fn of_surface(panel: &Panel, node: Node, read: impl FnOnce(&Surface) -> String) -> String {
    panel.screens.surface(node.surface()).map(read).unwrap_or_default()
}

pub fn text(panel: &Panel, node: Node) -> String {
    of_surface(panel, node, Surface::text)
}

pub fn alert(panel: &Panel, _: Node) -> String {
    let stage = panel.screens.stage();
    if stage.shows_alert() { stage.alert.text() } else { String::new() }
}

pub fn row(panel: &Panel, node: Node) -> String {
    of_surface(panel, node, |surface| surface.row_text(node.index.saturating_sub(1) as usize))
}

pub fn set_row(surface: &mut Surface, node: Node, text: &str, glyphs: &Glyphs, now: Instant) {
    let line = line::spread(text, surface.frame().columns(), glyphs);
    surface.set_row(node.index.saturating_sub(1) as usize, &line, now);
}

pub fn cursor(screen: &Screen) -> String {
    let Point { column, row } = screen.surface.frame().cursor_on_glass();
    format!("{} {}", column + 1, row + 1)
}

pub fn parse_cursor(value: &str, facts: Facts) -> Result<CursorMove> {
    let (columns, rows) = (facts.display.size.columns.into(), facts.display.size.rows.into());
    let cure = format!("a column (1 to {columns}) and a row (1 to {rows}), or left, right or home");
    let number = |text: &str, last: usize| {
        values::whole(text, 1..=last as i64, &cure).map(|n| n as usize - 1)
    };
    match values::items(&value.to_ascii_lowercase()).collect::<Vec<&str>>()[..] {
        ["home"] => Ok(CursorMove::To(0)),
        ["left"] => Ok(CursorMove::Left),
        ["right"] => Ok(CursorMove::Right),
        [column, row] => {
            Ok(CursorMove::To(number(column, columns)? + number(row, rows)? * columns))
        }
        [column] if number(column, columns).is_ok() => {
            Err(values::not_understood(value, &cure).unfinished())
        }
        _ => Err(values::not_understood(value, &cure)),
    }
}

pub fn move_cursor(surface: &mut Surface, to: CursorMove) {
    let frame = surface.frame();
    let (columns, at) = (frame.columns(), frame.cursor_on_glass());
    let (here, cells) = (at.row * columns + at.column, columns * frame.rows());
    let cell = match to {
        CursorMove::To(cell) => cell,
        CursorMove::Left => (here + cells - 1) % cells,
        CursorMove::Right => (here + 1) % cells,
    };
    surface.move_cursor(Point { column: cell % columns, row: cell / columns });
}

pub fn wrap(screen: &Screen) -> String {
    match screen.surface.wrap {
        Wrap::AtBlanks => "words".to_owned(),
        wrap => show_switch(wrap == Wrap::Anywhere),
    }
}

pub fn parse_wrap(value: &str) -> Result<Wrap> {
    match values::switch(value) {
        Ok(on) => Ok(if on { Wrap::Anywhere } else { Wrap::Off }),
        Err(_) if value.eq_ignore_ascii_case("words") => Ok(Wrap::AtBlanks),
        Err(refusal) => Err(Refusal::invalid(refusal.sentence + ", or words")),
    }
}
