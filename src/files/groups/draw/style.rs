//! The words of a `style` line.

use super::words::Words;
use crate::files::refusal::{Result, quoted};
use crate::files::values::{not_understood, trim};
use crate::screen::Rgb;
use crate::screen::shapes::{Align, Pen};

const COLOURS: &str =
    "black, red, green, yellow, blue, magenta, cyan, white, grey, orange or one such as #ff8000";

/// The line sets the whole pen, so what it does not name is plain.
pub fn parse(words: &mut Words) -> Result<Pen> {
    let mut pen = Pen::default();
    words.rest = trim(words.rest);
    while let Some(word) = words.next() {
        match word.to_ascii_lowercase().as_str() {
            "bold" => pen.style.bold = true,
            "inverse" => pen.style.inverse = true,
            "left" => pen.align = Some(Align::Left),
            "center" | "centre" => pen.align = Some(Align::Center),
            "right" => pen.align = Some(Align::Right),
            "on" => {
                let word = words.word("the colour after `on`")?;
                let named = color(word).ok_or_else(|| not_understood(word, COLOURS))?;
                pen.style.background = Some(named);
            }
            _ => {
                let cause = || format!("{} is no style, nor {COLOURS}", quoted(word));
                pen.style.foreground = Some(color(word).ok_or_else(|| words.refuse(cause()))?);
            }
        }
    }
    Ok(pen)
}

/// The names stand for the pure colours among a terminal's 256.
fn color(word: &str) -> Option<Rgb> {
    let index = match word.to_ascii_lowercase().as_str() {
        "black" => 0,
        "grey" | "gray" => 8,
        "red" => 196,
        "green" => 10,
        "yellow" => 11,
        "blue" => 21,
        "magenta" => 13,
        "cyan" => 14,
        "white" => 15,
        "orange" => 208,
        other => return hex(other.strip_prefix('#')?),
    };
    Some(Rgb::indexed(index))
}

/// `ff8000`, or `f80` for `ff8800`.
fn hex(digits: &str) -> Option<Rgb> {
    let digits: Vec<u8> =
        digits.chars().map(|c| Some(c.to_digit(16)? as u8)).collect::<Option<_>>()?;
    match digits.len() {
        3 => Some(Rgb(std::array::from_fn(|index| digits[index] * 17))),
        6 => Some(Rgb(std::array::from_fn(|index| digits[2 * index] * 16 + digits[2 * index + 1]))),
        _ => None,
    }
}
