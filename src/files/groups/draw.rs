//! The lines of `draw`.

use std::time::Instant;

use crate::files::change::{Change, Facts, ScreenChange};
use crate::files::refusal::{Refusal, Result, quoted};
use crate::files::values::{self, trim};
use crate::panel::Screens;
use crate::screen::draw::{Amount, BIG_CHARACTERS, Drawing, Shape};
use crate::screen::{Frame, Glyphs, decode, line};

/// Far beyond any glass, and small enough that no sum overflows.
const FAR: i64 = 1_000_000_000;

/// The characters of all the fields that scroll on one screen.
const MAX_SCROLLING: usize = 16 * 1024;

const FORMS: [&str; 8] = [
    "text COL ROW words",
    "field COL ROW WIDTH words",
    "scroll COL ROW WIDTH words",
    "blink COL ROW WIDTH words",
    "hbar COL ROW WIDTH VALUE [left]",
    "vbar COL ROW HEIGHT VALUE... [narrow]",
    "digits COL ROW HEIGHT 12:30",
    "clear [COL ROW WIDTH HEIGHT]",
];

/// Some editors end lines with a carriage return alone.
fn drawings(line: &str, glyphs: &Glyphs) -> impl Iterator<Item = Result<Drawing>> {
    line.split('\r').filter_map(|command| parse(command, glyphs).transpose())
}

pub fn parse_line(line: &str, facts: Facts, glyphs: &Glyphs) -> Vec<Result<Change>> {
    let is_gapless = facts.display.is_gapless();
    let change = |drawing| ScreenChange::Draw { drawing, is_gapless }.into();
    drawings(line, glyphs).map(|drawing| drawing.map(change)).collect()
}

pub fn check_room(frame: &Frame, drawing: &Drawing, now: Instant) -> Result<()> {
    if !matches!(drawing.shape, Shape::Scroll { .. }) {
        return Ok(());
    }
    let mut frame = frame.clone();
    drawing.paint(&mut frame, false, now);
    let lines = frame.fields().iter().filter_map(|field| field.line());
    if lines.map(|line| line.len()).sum::<usize>() <= MAX_SCROLLING {
        return Ok(());
    }
    let sentence =
        format!("over {MAX_SCROLLING} characters would scroll on this screen; shorten its fields");
    Err(Refusal::new(libc::ENOSPC, sentence))
}

/// The cells that a line would paint on an empty `frame`.
pub fn cells(screens: &Screens, mut frame: Frame, line: &[u8], now: Instant) -> Vec<usize> {
    for drawing in drawings(&decode(line), screens.glyphs()).flatten() {
        // Which cells a drawing covers does not depend on their width.
        drawing.paint(&mut frame, false, now);
    }
    (0..frame.cells().len()).filter(|&cell| frame.cells()[cell].is_some()).collect()
}

struct Words<'a> {
    rest: &'a str,
    form: &'static str,
}

impl<'a> Words<'a> {
    /// Takes a word and one blank after it, so that placed text may start with blanks.
    fn next(&mut self) -> Option<&'a str> {
        let text = self.rest.trim_start();
        let (word, rest) = text.split_once(char::is_whitespace).unwrap_or((text, ""));
        self.rest = rest;
        Some(word).filter(|word| !word.is_empty())
    }

    fn refuse(&self, cause: String) -> Refusal {
        Refusal::invalid(format!("{cause}; write `{}`", self.form))
    }

    fn number(&mut self, name: &str) -> Result<i64> {
        let word = self.next().ok_or_else(|| self.refuse(format!("{name} is missing")))?;
        let number = values::number(word).filter(|number| number.fract() == 0.0);
        let number = number.ok_or_else(|| {
            self.refuse(format!("{name} must be a whole number, not {}", quoted(word)))
        })?;
        Ok((number as i64).clamp(-FAR, FAR))
    }

    fn length(&mut self, name: &str) -> Result<i64> {
        Some(self.number(name)?)
            .filter(|&length| length >= 0)
            .ok_or_else(|| self.refuse(format!("{name} is negative")))
    }

    /// The values of a bar, and which of `flags` follows them.
    fn amounts(&mut self, flags: [&str; 2]) -> Result<(Vec<Amount>, bool)> {
        // `42 %` and `3 / 8` are each one value.
        let text =
            self.rest.to_ascii_lowercase().split_whitespace().collect::<Vec<&str>>().join(" ");
        let text =
            text.replace(" %", "%").replace(" px", "px").replace(" /", "/").replace("/ ", "/");
        let mut words: Vec<&str> = text.split_whitespace().collect();
        let flag = words.pop_if(|word| flags.contains(word));
        let parse = |word: &&str| {
            amount(word).ok_or_else(|| {
                self.refuse(format!("{} is no VALUE such as 42%, 3/8 or 17px", quoted(word)))
            })
        };
        let amounts: Vec<Amount> = words.iter().map(parse).collect::<Result<_>>()?;
        if amounts.is_empty() {
            return Err(self.refuse("VALUE is missing".to_owned()));
        }
        Ok((amounts, flag == Some(flags[1])))
    }
}

fn amount(word: &str) -> Option<Amount> {
    if let Some(pixels) = word.strip_suffix("px") {
        return values::number(pixels).map(Amount::Pixels);
    }
    let (part, whole) =
        word.split_once('/').unwrap_or((word.strip_suffix('%').unwrap_or(word), "100"));
    let (part, whole) = (values::number(part)?, values::number(whole)?);
    Some(Amount::Fraction(if part == 0.0 { 0.0 } else { part / whole }))
}

/// None for a blank line or a comment.
fn parse(line: &str, glyphs: &Glyphs) -> Result<Option<Drawing>> {
    let mut words = Words { rest: line.trim_start_matches('\u{feff}'), form: "" };
    let Some(verb) =
        words.next().filter(|verb| !verb.starts_with('#')).map(str::to_ascii_lowercase)
    else {
        return Ok(None);
    };
    let form = FORMS.into_iter().find(|form| form.split(' ').next() == Some(&verb));
    words.form = form.ok_or_else(|| {
        values::not_understood(&verb, "scroll, blink, text, field, hbar, vbar, digits or clear")
    })?;
    if verb == "clear" && trim(words.rest).is_empty() {
        return Ok(Some(Drawing {
            column: 0,
            row: 0,
            shape: Shape::Clear { width: FAR, height: FAR },
        }));
    }
    let (column, row) = (words.number("COL")? - 1, words.number("ROW")? - 1);
    let shape = match verb.as_str() {
        "text" => Shape::Text(line::cells(words.rest, glyphs)),
        "field" | "scroll" | "blink" => {
            let (width, text) = (words.length("WIDTH")?, line::cells(words.rest, glyphs));
            match verb.as_str() {
                "scroll" => Shape::Scroll { width, text },
                "blink" => Shape::Blink { width, text },
                _ => Shape::Field { width, text },
            }
        }
        "hbar" => match (words.length("WIDTH")?, words.amounts(["right", "left"])?) {
            (width, (amounts, from_right)) if amounts.len() == 1 => {
                Shape::HBar { width, amount: amounts[0], from_right }
            }
            _ => return Err(words.refuse("there is more than one VALUE".to_owned())),
        },
        "vbar" => {
            let (height, (amounts, narrow)) =
                (words.length("HEIGHT")?, words.amounts(["wide", "narrow"])?);
            Shape::VBars { height, amounts, narrow }
        }
        "digits" => digits(&mut words)?,
        _ => {
            let shape =
                Shape::Clear { width: words.length("WIDTH")?, height: words.length("HEIGHT")? };
            words.next().map_or(Ok(shape), |word| {
                Err(words.refuse(format!("{} is one word too many", quoted(word))))
            })?
        }
    };
    Ok(Some(Drawing { column, row, shape }))
}

fn digits(words: &mut Words) -> Result<Shape> {
    let height = words.number("HEIGHT")?;
    if !matches!(height, 2 | 4) {
        return Err(words.refuse(format!("digits are 2 or 4 rows high, not {height}")));
    }
    let text = words.rest.replace(',', ".").replace('−', "-").replace('\t', " ");
    match text.chars().find(|&c| !BIG_CHARACTERS.contains(c)) {
        Some(c) => Err(words.refuse(format!(
            "{} is not a digit, `:`, `.`, `-` or a blank",
            quoted(&c.to_string())
        ))),
        None if text.is_empty() => Err(words.refuse("the digits are missing".to_owned())),
        None => Ok(Shape::Digits { tall: height == 4, text }),
    }
}
