//! From a row's parts to the lines of `draw` that paint all of its cells.

use std::fmt::Write;

use super::readings::Readings;
use super::template::{Piece, Template};
use super::value::UNKNOWN;
use crate::clients::cells::{DisplayFont, cells};
use crate::text::{Cell, text_of};

/// The most cells of a text that scrolls, which keeps a line of `draw` within its limit.
const LONGEST: usize = 500;
/// A text scrolls in no fewer cells than these. Else its whole row does.
const NARROWEST: usize = 4;
const CELL_HEIGHT: f64 = 8.0;

#[derive(Clone)]
pub enum Part {
    /// Made by `cells`, so that it can do nothing but show.
    Text(Vec<Cell>),
    /// As a tab in a row's file.
    Gap,
    /// The share that is lit, and what fills the cells beyond it.
    Bar(Option<f64>, char),
    /// The share of each cell, from the right.
    Graph(Vec<f64>),
}

pub fn parts(
    template: &Template,
    readings: &mut Readings,
    columns: usize,
    font: DisplayFont,
) -> Vec<Part> {
    let part = |piece: &Piece| match piece {
        Piece::Text(words) => Part::Text(cells(words, font)),
        Piece::Tab => Part::Gap,
        Piece::Field(field) => Part::Text(cells(&readings.text(field), font)),
        Piece::Bar(field) => Part::Bar(readings.share(field), ' '),
        Piece::Dots(field) => Part::Bar(readings.share(field).or(Some(0.0)), '·'),
        Piece::Graph(field) => match readings.share(field) {
            Some(_) => Part::Graph(readings.history(field, columns)),
            None => Part::Bar(None, ' '),
        },
    };
    template.0.iter().map(part).collect()
}

/// The lines of `draw` for a template whose figures all give `words` and `share`. It is for fuzzing.
pub fn draw_with(template: &Template, words: &str, share: f64, columns: usize) -> String {
    let part = |piece: &Piece| match piece {
        Piece::Text(own) => Part::Text(cells(own, DisplayFont::default())),
        Piece::Tab => Part::Gap,
        Piece::Field(_) => Part::Text(cells(words, DisplayFont::default())),
        Piece::Bar(_) => Part::Bar(Some(share), ' '),
        Piece::Dots(_) => Part::Bar(Some(share), '·'),
        Piece::Graph(_) => Part::Graph(vec![share]),
    };
    draw(&template.0.iter().map(part).collect::<Vec<Part>>(), 1, columns)
}

impl Part {
    fn least_width(&self) -> usize {
        match self {
            Part::Text(cells) => cells.len(),
            Part::Gap => 1,
            _ => 0,
        }
    }

    fn fills(&self) -> bool {
        !matches!(self, Part::Text(_) | Part::Gap)
    }

    pub fn is_blank(&self) -> bool {
        match self {
            Part::Text(cells) => cells.iter().all(|cell| cell.character.is_whitespace()),
            Part::Gap | Part::Bar(Some(_), ' ') => true,
            _ => false,
        }
    }
}

/// The cells that are left for bars and graphs. None if the text does not fit.
pub fn room(row: &[Part], columns: usize) -> Option<usize> {
    columns.checked_sub(row.iter().map(Part::least_width).sum())
}

/// The width of each part. None if the row can only scroll as a whole.
fn widths(row: &[Part], columns: usize) -> Option<Vec<usize>> {
    let mut widths: Vec<usize> = row.iter().map(Part::least_width).collect();
    let is_gap = |index: usize| matches!(row.get(index), Some(Part::Gap));
    // A gap at either end parts nothing.
    for end in [0, row.len().saturating_sub(1)].into_iter().filter(|&end| is_gap(end)) {
        widths[end] = 0;
    }
    let needed: usize = widths.iter().sum();
    let Some(mut room) = columns.checked_sub(needed) else {
        let widest = widths.iter_mut().max()?;
        *widest = widest.checked_sub(needed - columns).filter(|&width| width >= NARROWEST)?;
        return Some(widths);
    };
    let fillers: Vec<usize> = (0..row.len()).filter(|&index| row[index].fills()).collect();
    for (done, &index) in fillers.iter().enumerate() {
        widths[index] = room.div_ceil(fillers.len() - done);
        room -= widths[index];
    }
    // What follows the nth of N gaps stands n/N of the way to the right, as far as there is room.
    let gaps: Vec<usize> = (0..row.len()).filter(|&index| is_gap(index)).collect();
    for (done, &index) in gaps.iter().enumerate() {
        let next = gaps.get(done + 1).copied().unwrap_or(row.len());
        let length: usize = widths[index + 1..next].iter().sum();
        let ideal = (columns - length) * (done + 1) / gaps.len();
        let more = ideal.saturating_sub(widths[..=index].iter().sum()).min(room);
        widths[index] += more;
        room -= more;
    }
    Some(widths)
}

/// The lines for row `number`.
pub fn draw(row: &[Part], number: usize, columns: usize) -> String {
    let mut pen = Pen { script: String::new(), row: number, column: 1 };
    let Some(widths) = widths(row, columns) else {
        let cells = row.iter().flat_map(|part| match part {
            Part::Text(cells) => &cells[..],
            _ => &[Cell::BLANK],
        });
        pen.text(cells.copied().collect(), columns);
        return pen.script;
    };
    for (part, width) in row.iter().zip(widths).filter(|&(_, width)| width > 0) {
        match part {
            Part::Text(cells) => pen.text(cells.clone(), width),
            Part::Gap => pen.text(Vec::new(), width),
            Part::Bar(None, _) => pen.text(UNKNOWN.chars().map(Cell::new).collect(), width),
            Part::Bar(Some(share), beyond) => {
                let lit = (share.clamp(0.0, 1.0) * width as f64 * 100.0).round() as usize;
                // Less than a tenth of a cell lights no pixel.
                let used = (lit + 90) / 100;
                pen.line("hbar", used, format_args!("{used} {lit}/{}", used * 100));
                pen.text(vec![Cell::new(*beyond); width - used], width - used);
            }
            Part::Graph(shares) => {
                // The lowest pixel is the axis.
                let lit = |share: f64| (share * CELL_HEIGHT).round().clamp(1.0, CELL_HEIGHT) as u8;
                let heights = (0..width).rev().map(|age| shares.get(age).copied().map_or(1, lit));
                let values: String = heights.map(|height| format!(" {height}px")).collect();
                pen.line("vbar", width, format_args!("1{values}"));
            }
        }
    }
    pen.text(Vec::new(), columns + 1 - pen.column);
    pen.script
}

struct Pen {
    script: String,
    row: usize,
    column: usize,
}

impl Pen {
    fn line(&mut self, verb: &str, width: usize, rest: std::fmt::Arguments) {
        if width > 0 {
            _ = writeln!(self.script, "{verb} {} {} {rest}", self.column, self.row);
            self.column += width;
        }
    }

    fn text(&mut self, cells: Vec<Cell>, width: usize) {
        let verb = if cells.len() > width { "scroll" } else { "field" };
        let mut text = text_of(&cells[..cells.len().min(LONGEST)]);
        // Marks make a cell longer than any one character.
        while text.len() > 4 * LONGEST {
            text.pop();
        }
        self.line(verb, width, format_args!("{width} {text}"));
    }
}
