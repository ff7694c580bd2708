//! From a page's lines and the present figures to plain lines of `draw`.

use std::fmt::Write;

use super::parse::{Command, Line, Piece, Place, Script, Tail, pieces};
use crate::clients::cells::{cells, printable};
use crate::clients::stats::area::Area;
use crate::clients::stats::field::Field;
use crate::clients::stats::glass::{Glass, Kind};
use crate::clients::stats::layout::{self, Part};
use crate::clients::stats::readings::Readings;
use crate::clients::stats::template::Template;
use crate::clients::stats::value::{Severity, UNKNOWN};
use crate::text::text_of;

/// The bytes after a line's place, which keeps it within the limit of `draw`.
const LONGEST: usize = 4000;
/// The most steps of a graph on pixels.
const MOST_STEPS: i64 = 64;
const ROW_HEIGHT: i64 = 8;
const AMBER: &str = "#ffb000";
const RED: &str = "#ff3b30";
/// As in `draw`, no number goes further.
const FAR: f64 = 1e9;

/// What one line of a page paints.
#[derive(Clone, Default, PartialEq)]
pub struct Mark {
    pub number: usize,
    /// The words of its `style`.
    pub style: String,
    /// A mark with the same start and the same area paints over all of it.
    pub start: String,
    pub lines: String,
    /// It paints no pixel outside this.
    pub area: Area,
    /// Whether it is sure to keep its screen from being blank.
    pub shows: bool,
}

pub struct Marker<'a> {
    pub readings: &'a mut Readings,
    pub glass: &'a Glass,
    /// Whether `images/` has that name.
    pub has_picture: &'a dyn Fn(&str) -> bool,
}

/// What words with fields in them say now.
pub fn phrase(words: &str, readings: &mut Readings) -> String {
    let text = |piece: Piece| match piece {
        Piece::Text(text) => text,
        Piece::Field(field) => printable(&readings.text(field)),
        Piece::History(_) | Piece::Color(_) => String::new(),
    };
    pieces(words).unwrap_or_default().into_iter().map(text).collect()
}

/// The line that blanks an area.
pub fn clear(Area { x, y, width, height }: Area) -> String {
    format!("clear {x}px {y}px {width}px {height}px\n")
}

/// A number of a place in pixels. Only `draw` judges how it is written.
fn pixels(word: &str, cell: i64, origin: i64) -> i64 {
    let word = word.to_ascii_lowercase().replace(',', ".");
    let digits = word.trim_end_matches("px");
    let hex = digits.strip_prefix("0x").and_then(|hex| i64::from_str_radix(hex, 16).ok());
    let number = hex.map_or_else(|| digits.parse().unwrap_or(0.0), |number| number as f64);
    let number = number.clamp(-FAR, FAR) as i64;
    if digits == word { origin + number * cell } else { number }
}

impl Marker<'_> {
    pub fn marks(&mut self, script: &Script) -> Vec<Mark> {
        let (mut marks, mut style) = (Vec::<Mark>::new(), String::new());
        // Two arrows leave a character display six slots for a graph.
        let is_coarse = self.glass.kind == Kind::Characters && script.has_arrows();
        for (number, line) in &script.0 {
            let mark = match line {
                Line::Draw(command) if command.tail == Tail::Style => {
                    style = self.words(command, self.glass.whole, false).unwrap_or_default();
                    continue;
                }
                Line::Draw(command) => {
                    Mark { style: style.clone(), ..self.command(command, is_coarse) }
                }
                Line::Row(row, template) => {
                    Mark { style: format!("{style} left"), ..self.row(*row, template) }
                }
            };
            let shows = mark.shows && mark.area.overlaps(self.glass.whole);
            marks.push(Mark { number: *number, shows, ..mark });
        }
        marks
    }

    fn row(&mut self, row: usize, template: &Template) -> Mark {
        let Glass { columns, cell, font, .. } = *self.glass;
        let parts = layout::parts(template, self.readings, columns, font);
        let y = cell.y + (row as i64 - 1) * cell.height;
        Mark {
            lines: layout::draw(&parts, row, columns),
            area: Area { y, width: columns as i64 * cell.width, ..cell },
            shows: !parts.iter().all(Part::is_blank),
            ..Mark::default()
        }
    }

    fn command(&mut self, command: &Command, is_coarse: bool) -> Mark {
        let Glass { cell, font, kind, .. } = *self.glass;
        let mut area = self.room(command);
        let Some(words) = self.words(command, area, is_coarse) else {
            let lines = if command.place == Place::Box {
                format!("clear {}\n", command.numbers.join(" "))
            } else {
                area.width = 0;
                String::new()
            };
            let area = self.glass.reach(area);
            return Mark { start: command.head(), lines, area, ..Mark::default() };
        };
        match command.place {
            Place::Text => area.width = cells(&words, font).len() as i64 * cell.width,
            Place::Bars => area.width = bars(&words) * cell.width,
            Place::Digits => area.width = big_width(&words) * cell.width,
            _ => {}
        }
        let is_shape = command.place == Place::Box && kind != Kind::Characters;
        let shows = match command.tail {
            _ if command.verb == "clear" => false,
            Tail::Cells | Tail::Label | Tail::Digits if !is_shape => {
                words.starts_with(char::is_alphanumeric)
            }
            _ => is_shape || command.verb == "box",
        };
        let lines = format!("{} {words}\n", command.head());
        let start = if command.place == Place::Digits { lines.clone() } else { command.head() };
        Mark { start, lines, area: self.glass.reach(area), shows, ..Mark::default() }
    }

    /// Where a line paints. One without a width may go on to the last column.
    fn room(&self, command: &Command) -> Area {
        let Glass { cell, whole, columns, .. } = *self.glass;
        let [column, row, rest @ ..] = &command.numbers[..] else { return whole };
        let x = pixels(column, cell.width, cell.x - cell.width);
        let y = pixels(row, cell.height, cell.y - cell.height);
        let open = Area { x, y, width: cell.x + columns as i64 * cell.width - x, ..cell };
        let across = |word: &String| pixels(word, cell.width, 0);
        let down = |word: &String| pixels(word, cell.height, 0);
        match (command.place, rest) {
            (Place::Width, [width]) => Area { width: across(width), ..open },
            (Place::Digits, [height]) => Area { height: down(height), ..open },
            (Place::Bars, [height]) => {
                Area { y: open.bottom() - down(height), height: down(height), ..open }
            }
            (Place::Box, [width, height]) => {
                Area { width: across(width), height: down(height), ..open }
            }
            _ => open,
        }
    }

    /// What follows the place. None if there is nothing true to draw.
    fn words(&mut self, command: &Command, room: Area, is_coarse: bool) -> Option<String> {
        let mut words = String::new();
        for piece in &command.pieces {
            words += &match piece {
                Piece::Text(text) => text.clone(),
                Piece::Field(field) => self.field(field, command.tail)?,
                Piece::History(field) => self.history(field, command.place, room, is_coarse),
                Piece::Color(field) => match self.readings.value(field).map(|it| it.severity) {
                    Some(Severity::Warning) => AMBER.to_owned(),
                    Some(Severity::Critical) => RED.to_owned(),
                    _ => String::new(),
                },
            };
        }
        let is_void = match command.tail {
            Tail::Code => words.trim().is_empty() || words.len() > LONGEST,
            Tail::Digits => words.is_empty(),
            Tail::Picture => !(self.has_picture)(words.trim()),
            _ => false,
        };
        let fitting = (0..=LONGEST.min(words.len())).rfind(|&end| words.is_char_boundary(end));
        words.truncate(fitting?);
        (!is_void).then_some(words)
    }

    fn field(&mut self, field: &Field, tail: Tail) -> Option<String> {
        Some(match tail {
            Tail::Value | Tail::Values => {
                let share = self.readings.share(field).unwrap_or(0.0);
                format!("{}/10000", (share.clamp(0.0, 1.0) * 1e4).round() as u32)
            }
            // A code with a dash for an address would scan, and lead nowhere.
            Tail::Code => printable(&field.show(Some(&self.readings.value(field)?))),
            Tail::Digits => {
                let is_big = |text: &String| text.chars().all(|c| "0123456789:.,- ".contains(c));
                let number = self.readings.value(field).map(|value| value.text);
                let forms = [Some(self.readings.text(field)), number];
                forms.into_iter().flatten().find(is_big).unwrap_or_else(|| UNKNOWN.to_owned())
            }
            Tail::Cells => text_of(&cells(&self.readings.text(field), self.glass.font)),
            _ => printable(&self.readings.text(field)),
        })
    }

    /// As many values as the room has steps, the latest last. What was before the start is zero.
    fn history(&self, field: &Field, place: Place, room: Area, is_coarse: bool) -> String {
        let Glass { cell, kind, whole, .. } = *self.glass;
        let width = room.width.clamp(1, whole.width.max(1));
        let (steps, height) = if place == Place::Bars || kind == Kind::Characters {
            let rows = (room.height + cell.height / 2) / cell.height;
            ((width + cell.width - 1) / cell.width, rows.max(1) * ROW_HEIGHT)
        } else {
            let stride = ((width + MOST_STEPS - 1) / MOST_STEPS).max(2);
            ((width - 1) / stride + 1, room.height)
        };
        let shares = self.readings.history(field, steps as usize);
        let mut values = String::new();
        for age in (0..steps as usize).rev() {
            let share = shares.get(age).map_or(0.0, |share| share.clamp(0.0, 1.0));
            let lit = ((share * height as f64).round() as i64).max(1);
            _ = write!(values, " {}px", lit - i64::from(is_coarse && matches!(lit, 5 | 7)));
        }
        values
    }
}

/// The columns of a `vbar`.
fn bars(values: &str) -> i64 {
    let words: Vec<&str> = values.split_whitespace().collect();
    let starts_value = |&index: &usize| {
        words[index].starts_with(|c: char| c.is_ascii_digit() || "+-.".contains(c))
            && !words[..index].last().is_some_and(|before| before.ends_with('/'))
    };
    (0..words.len()).filter(starts_value).count() as i64
}

/// The columns of big digits, at most.
fn big_width(digits: &str) -> i64 {
    4 * digits.chars().filter(|c| !":.,".contains(*c)).count() as i64
        + digits.chars().filter(|c| ":.,".contains(*c)).count() as i64
}

impl Script {
    fn has_arrows(&self) -> bool {
        let is_arrow = |piece: &Piece| matches!(piece, Piece::Text(it) if it.contains(['↓', '↑']));
        self.0
            .iter()
            .any(|(_, line)| matches!(line, Line::Draw(it) if it.pieces.iter().any(is_arrow)))
    }
}
