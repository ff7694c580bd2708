//! The lines that draw in cells.

use super::words::Words;
use crate::files::refusal::{Result, quoted};
use crate::screen::draw::{BIG_CHARACTERS, CellDrawing, Pattern};
use crate::screen::shapes::Pen;
use crate::screen::{Glyphs, line};

#[derive(Clone, Copy)]
pub enum Verb {
    Text,
    Field,
    Scroll,
    Blink,
    HBar,
    VBar,
    Digits,
}

pub fn parse(verb: Verb, words: &mut Words, pen: Pen, glyphs: &Glyphs) -> Result<CellDrawing> {
    let column = words.number("COL")? - 1;
    let row = words.number("ROW")? - 1;
    let text = |words: &Words| line::cells(words.rest, glyphs);
    let pattern = match verb {
        Verb::Text => Pattern::Text(text(words)),
        Verb::Field => Pattern::Field { width: words.length("WIDTH")?, text: text(words) },
        Verb::Scroll => Pattern::Scroll { width: words.length("WIDTH")?, text: text(words) },
        Verb::Blink => Pattern::Blink { width: words.length("WIDTH")?, text: text(words) },
        Verb::HBar => {
            let width = words.length("WIDTH")?;
            let (amount, flag) = words.amount(&["right", "left"])?;
            Pattern::HBar { width, amount, from_right: flag == Some("left") }
        }
        Verb::VBar => {
            let height = words.length("HEIGHT")?;
            let (amounts, flag) = words.amounts(&["wide", "narrow"])?;
            Pattern::VBars { height, amounts, narrow: flag == Some("narrow") }
        }
        Verb::Digits => digits(words)?,
    };
    Ok(CellDrawing { column, row, pattern, pen })
}

fn digits(words: &mut Words) -> Result<Pattern> {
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
        None if text.is_empty() => Err(words.refuse("the digits are missing")),
        None => Ok(Pattern::Digits { tall: height == 4, text }),
    }
}
