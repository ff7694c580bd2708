//! The lines that take a box.

use super::words::Words;
use crate::device::{Capabilities, Kind};
use crate::files::refusal::{Refusal, Result, quoted};
use crate::files::values::trim;
use crate::raster::{Bitmap, Rect};
use crate::screen::shapes::{Bounds, Figure, Grid, Pen, QrCode, QrError, Shape};
use crate::screen::stand_in::StandIn;
use crate::screen::{Drawing, Glyphs};

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Verb {
    Label,
    Meter,
    Gauge,
    Graph,
    Box,
    Image,
    Qr,
    Clear,
}

/// None if nothing of the box is on the glass.
pub fn parse(
    verb: Verb,
    words: &mut Words,
    pen: Pen,
    display: &Capabilities,
    glyphs: &Glyphs,
) -> Result<Option<Drawing>> {
    let grid = grid(display);
    let has_pixels = matches!(display.kind, Kind::Pixels(_));
    let is_whole_glass = verb == Verb::Clear && trim(words.rest).is_empty();
    let mut bounds = if is_whole_glass { grid.glass.into() } else { words.bounds(grid)? };
    let glass = Bounds::from(grid.glass);
    let is_huge = bounds.width > glass.width || bounds.height > glass.height;
    // These are of no use in part, so they fit what there is of their box.
    if has_pixels && (matches!(verb, Verb::Label | Verb::Qr) || verb == Verb::Image && is_huge) {
        let nothing = Bounds { width: 0, height: 0, ..bounds };
        bounds = bounds.within(grid.glass).map_or(nothing, Bounds::from);
    }
    let figure = match verb {
        Verb::Label => Figure::Label(words.rest.trim_end().to_owned()),
        Verb::Meter => match words.amount(&["round"])? {
            (amount, None) => Figure::Meter(amount),
            (amount, Some(_)) => Figure::RoundMeter(amount),
        },
        Verb::Gauge => Figure::Gauge(words.amount(&[])?.0),
        Verb::Graph => Figure::Graph(words.amounts(&[])?.0),
        Verb::Box => outline_or_fill(words)?,
        Verb::Image => {
            let name = rest(words, "NAME")?;
            if has_pixels && glyphs.image(name).is_none() {
                let cause = format!("images/ has no {}; copy a picture there first", quoted(name));
                return Err(Refusal::invalid(cause));
            }
            Figure::Image(name.to_owned())
        }
        Verb::Qr => {
            let text = rest(words, "the text")?;
            let code = has_pixels.then(|| qr_code(text, bounds, grid)).transpose()?;
            Figure::Qr { text: text.to_owned(), code }
        }
        Verb::Clear if is_whole_glass => Figure::Blank,
        Verb::Clear => words.end().map(|()| Figure::Blank)?,
    };
    let shape = Shape { figure, pen: if verb == Verb::Clear { Pen::default() } else { pen } };
    Ok(if has_pixels {
        Drawing::shape(shape, bounds, grid)
    } else {
        Some(Drawing::StandIn(StandIn::new(&shape, bounds, grid, glyphs)))
    })
}

/// A display of characters counts as one whose cells are those of a small OLED.
fn grid(display: &Capabilities) -> Grid {
    let columns = usize::from(display.size.columns);
    let rows = usize::from(display.size.rows);
    if let Kind::Pixels(matrix) = display.kind {
        let glass = Rect { x: 0, y: 0, width: matrix.width, height: matrix.height };
        return Grid::fit(glass, columns, rows);
    }
    let first = Rect { x: 0, y: 0, width: Bitmap::WIDTH, height: Bitmap::HEIGHT };
    let glass = Rect { width: columns * first.width, height: rows * first.height, ..first };
    Grid { glass, first, columns, rows }
}

fn rest<'a>(words: &Words<'a>, name: &str) -> Result<&'a str> {
    let rest = Some(trim(words.rest)).filter(|rest| !rest.is_empty());
    rest.ok_or_else(|| words.refuse(format!("{name} is missing")))
}

fn outline_or_fill(words: &mut Words) -> Result<Figure> {
    match words.next() {
        None => Ok(Figure::Outline),
        Some(word) if word.eq_ignore_ascii_case("fill") => words.end().map(|()| Figure::Fill),
        Some(word) => Err(words.refuse(format!("{} is not `fill`", quoted(word)))),
    }
}

fn qr_code(text: &str, bounds: Bounds, grid: Grid) -> Result<QrCode> {
    let Bounds { width, height, .. } = bounds;
    QrCode::new(text, width.min(height)).map_err(|error| {
        let QrError::NeedsPixels(side) = error else { return Refusal::invalid(error.to_string()) };
        let side = side as usize;
        let cure = if side > grid.glass.width.min(grid.glass.height) {
            "shorten the text, since the glass is too small for that".to_owned()
        } else {
            let columns = side.div_ceil(grid.first.width);
            let rows = side.div_ceil(grid.first.height);
            format!("give it {columns} columns and {rows} rows, or shorten the text")
        };
        Refusal::invalid(format!("{error}, and its box has {width}x{height} on the glass; {cure}"))
    })
}
