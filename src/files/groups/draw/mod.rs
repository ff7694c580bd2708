//! The lines of `draw`.

mod cells;
mod shapes;
mod style;
mod words;

use std::time::Instant;

use crate::device::{Capabilities, Kind};
use crate::files::change::{Change, Facts, ScreenChange};
use crate::files::refusal::{Refusal, Result};
use crate::files::values;
use crate::screen::draw::{CellDrawing, Pattern};
use crate::screen::shapes::{Load, Pen};
use crate::screen::{Drawing, Frame, Glyphs, decode};
use words::Words;

/// The characters of all the fields that scroll on one screen.
const MAX_SCROLLING: usize = 16 * 1024;
/// For one screen. There can be a piece for each pixel of 128×64.
const MAX_SHAPES: Load = Load { pieces: 8192, bytes: 256 * 1024 };

#[derive(Clone, Copy)]
enum Verb {
    Cells(cells::Verb),
    Shape(shapes::Verb),
    Style,
}

#[rustfmt::skip]
const FORMS: [(&str, Verb); 16] = [
    ("text COL ROW words", Verb::Cells(cells::Verb::Text)),
    ("field COL ROW WIDTH words", Verb::Cells(cells::Verb::Field)),
    ("scroll COL ROW WIDTH words", Verb::Cells(cells::Verb::Scroll)),
    ("blink COL ROW WIDTH words", Verb::Cells(cells::Verb::Blink)),
    ("hbar COL ROW WIDTH VALUE [left]", Verb::Cells(cells::Verb::HBar)),
    ("vbar COL ROW HEIGHT VALUE... [narrow]", Verb::Cells(cells::Verb::VBar)),
    ("digits COL ROW HEIGHT 12:30", Verb::Cells(cells::Verb::Digits)),
    ("label COL ROW WIDTH HEIGHT words", Verb::Shape(shapes::Verb::Label)),
    ("meter COL ROW WIDTH HEIGHT VALUE [round]", Verb::Shape(shapes::Verb::Meter)),
    ("gauge COL ROW WIDTH HEIGHT VALUE", Verb::Shape(shapes::Verb::Gauge)),
    ("graph COL ROW WIDTH HEIGHT VALUE...", Verb::Shape(shapes::Verb::Graph)),
    ("box COL ROW WIDTH HEIGHT [fill]", Verb::Shape(shapes::Verb::Box)),
    ("image COL ROW WIDTH HEIGHT NAME", Verb::Shape(shapes::Verb::Image)),
    ("qr COL ROW WIDTH HEIGHT text", Verb::Shape(shapes::Verb::Qr)),
    ("style [COLOUR] [on COLOUR] [bold] [inverse] [left|center|right]", Verb::Style),
    ("clear [COL ROW WIDTH HEIGHT]", Verb::Shape(shapes::Verb::Clear)),
];

fn name(form: &str) -> &str {
    form.split(' ').next().unwrap_or(form)
}

/// Some editors end lines with a carriage return alone. Nothing follows a refusal.
pub fn parse_line(line: &str, facts: Facts, glyphs: &Glyphs, pen: &mut Pen) -> Vec<Result<Change>> {
    let is_gapless = facts.display.is_gapless();
    let mut changes = Vec::new();
    for command in line.split('\r') {
        let drawing = parse(command, facts.display, glyphs, pen).transpose();
        let change = |drawing| ScreenChange::Draw { drawing, is_gapless }.into();
        changes.extend(drawing.map(|drawing| drawing.map(change)));
        if changes.last().is_some_and(Result::is_err) {
            break;
        }
    }
    changes
}

/// None for a line that draws nothing, such as a comment.
fn parse(
    line: &str,
    display: &Capabilities,
    glyphs: &Glyphs,
    pen: &mut Pen,
) -> Result<Option<Drawing>> {
    let mut words = Words { rest: line.trim_start_matches('\u{feff}'), form: "" };
    let Some(word) = words.next().filter(|word| !word.starts_with('#')) else { return Ok(None) };
    let found = FORMS.into_iter().find(|(form, _)| name(form).eq_ignore_ascii_case(word));
    let (form, verb) = found.ok_or_else(|| {
        let [others @ .., last] = FORMS.map(|(form, _)| name(form));
        values::not_understood(word, &format!("{} or {last}", others.join(", ")))
    })?;
    words.form = form;
    match verb {
        Verb::Cells(verb) => {
            Ok(Some(Drawing::Cells(cells::parse(verb, &mut words, *pen, glyphs)?)))
        }
        Verb::Shape(verb) => shapes::parse(verb, &mut words, *pen, display, glyphs),
        Verb::Style => {
            let new = style::parse(&mut words)?;
            let has_styles = matches!(display.kind, Kind::Pixels(_));
            *pen = if has_styles { new } else { Pen { align: new.align, ..Pen::default() } };
            Ok(None)
        }
    }
}

pub fn check_room(frame: &Frame, drawing: &Drawing, now: Instant) -> Result<()> {
    let sentence = match drawing {
        Drawing::Cells(CellDrawing { pattern: Pattern::Scroll { .. }, .. }) => {
            let mut frame = frame.clone();
            drawing.paint(&mut frame, false, now);
            let lines = frame.fields().iter().filter_map(|field| field.line());
            if lines.map(|line| line.len()).sum::<usize>() <= MAX_SCROLLING {
                return Ok(());
            }
            format!(
                "over {MAX_SCROLLING} characters would scroll on this screen; shorten its fields"
            )
        }
        Drawing::Shape { piece, .. } if !frame.shapes.has_room(piece, MAX_SHAPES) => format!(
            "a screen shows at most {} pieces of shapes, with {} KiB of text and values; clear some",
            MAX_SHAPES.pieces,
            MAX_SHAPES.bytes / 1024
        ),
        _ => return Ok(()),
    };
    Err(Refusal::new(libc::ENOSPC, sentence))
}

/// The cells that a line would paint.
pub fn cells(line: &[u8], facts: Facts, glyphs: &Glyphs) -> Vec<usize> {
    let size = facts.display.size;
    let mut frame = Frame::new(size.columns.into(), size.rows.into());
    for change in parse_line(&decode(line), facts, glyphs, &mut Pen::default()) {
        if let Ok(Change::Screen(ScreenChange::Draw { drawing, is_gapless })) = change {
            drawing.paint(&mut frame, is_gapless, facts.now);
        }
    }
    (0..frame.cells().len()).filter(|&cell| frame.cells()[cell].is_some()).collect()
}
