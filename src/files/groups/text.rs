//! `text`, `alert`, `rows/` and the cursor.

use crate::files::refusal::{Refusal, Result};
use crate::files::request::{Effect, Request};
use crate::files::tree::node::Node;
use crate::files::values::{self, show_switch};
use crate::panel::Panel;
use crate::screen::{CursorStyle, Point, Surface, Wrap, line};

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

fn change(
    panel: &mut Panel,
    request: Request,
    change: impl FnOnce(&mut Surface),
) -> Result<Effect> {
    panel.screens.edit(request.node.surface(), |surface, _| change(surface))?;
    Ok(Effect::Done)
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

pub fn set_row(panel: &mut Panel, request: Request, text: &str) -> Result<()> {
    let Request { node, now, .. } = request;
    Ok(panel.screens.edit(node.surface(), |surface, glyphs| {
        let line = line::spread(text, surface.frame().columns(), glyphs);
        surface.set_row(node.index.saturating_sub(1) as usize, &line, now);
    })?)
}

pub fn blank_row(panel: &mut Panel, request: Request) {
    _ = set_row(panel, request, "");
}

pub fn cursor(panel: &Panel, node: Node) -> String {
    of_surface(panel, node, |surface| {
        let Point { column, row } = surface.frame().cursor_on_glass();
        format!("{} {}", column + 1, row + 1)
    })
}

pub fn set_cursor(panel: &mut Panel, request: Request, value: &str) -> Result<Effect> {
    let frame = panel.screens.surface(request.node.surface())?.frame();
    let (columns, rows, at) = (frame.columns(), frame.rows(), frame.cursor_on_glass());
    let cure = format!("a column (1 to {columns}) and a row (1 to {rows}), or left, right or home");
    let number = |text: &str, last: usize| {
        values::whole(text, 1..=last as i64, &cure).map(|n| n as usize - 1)
    };
    let here = at.row * columns + at.column;
    let cell = match values::items(&value.to_ascii_lowercase()).collect::<Vec<&str>>()[..] {
        ["home"] => 0,
        ["left"] => (here + columns * rows - 1) % (columns * rows),
        ["right"] => (here + 1) % (columns * rows),
        [column, row] => number(column, columns)? + number(row, rows)? * columns,
        [column] if number(column, columns).is_ok() => {
            return Err(values::not_understood(value, &cure).unfinished());
        }
        _ => return Err(values::not_understood(value, &cure)),
    };
    change(panel, request, |surface| {
        surface.move_cursor(Point { column: cell % columns, row: cell / columns })
    })
}

pub fn cursor_style(panel: &Panel, node: Node) -> String {
    of_surface(panel, node, |surface| values::show_word(surface.cursor_style, &CURSOR_STYLES))
}

pub fn set_cursor_style(panel: &mut Panel, request: Request, value: &str) -> Result<Effect> {
    let style = values::word(value, &CURSOR_STYLES)?;
    change(panel, request, |surface| surface.cursor_style = style)
}

pub fn wrap(panel: &Panel, node: Node) -> String {
    of_surface(panel, node, |surface| match surface.wrap {
        Wrap::AtBlanks => "words".to_owned(),
        wrap => show_switch(wrap == Wrap::Anywhere),
    })
}

pub fn set_wrap(panel: &mut Panel, request: Request, value: &str) -> Result<Effect> {
    let wrap = parse_wrap(value)?;
    change(panel, request, |surface| surface.wrap = wrap)
}

pub fn parse_wrap(value: &str) -> Result<Wrap> {
    match values::switch(value) {
        Ok(on) => Ok(if on { Wrap::Anywhere } else { Wrap::Off }),
        Err(_) if value.eq_ignore_ascii_case("words") => Ok(Wrap::AtBlanks),
        Err(refusal) => Err(Refusal::invalid(refusal.sentence + ", or words")),
    }
}

pub fn autoscroll(panel: &Panel, node: Node) -> String {
    of_surface(panel, node, |surface| show_switch(surface.autoscroll))
}

pub fn set_autoscroll(panel: &mut Panel, request: Request, value: &str) -> Result<Effect> {
    let on = values::switch(value)?;
    change(panel, request, |surface| surface.autoscroll = on)
}
