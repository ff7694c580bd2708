//! The words of one line.

use crate::files::refusal::{Refusal, Result, quoted};
use crate::files::values;
use crate::screen::shapes::{Amount, Bounds, Grid};

/// Far beyond any glass, and small enough that no sum overflows.
const FAR: i64 = 1_000_000_000;

pub struct Words<'a> {
    pub rest: &'a str,
    /// How the line should look, for a refusal.
    pub form: &'static str,
}

/// A number of a box.
enum Measure {
    Cells(i64),
    Pixels(i64),
}

impl<'a> Words<'a> {
    /// Takes a word and one blank after it, so that placed text may start with blanks.
    pub fn next(&mut self) -> Option<&'a str> {
        let text = self.rest.trim_start();
        let (word, rest) = text.split_once(char::is_whitespace).unwrap_or((text, ""));
        self.rest = rest;
        Some(word).filter(|word| !word.is_empty())
    }

    pub fn refuse(&self, cause: impl std::fmt::Display) -> Refusal {
        Refusal::invalid(format!("{cause}; write `{}`", self.form))
    }

    pub fn word(&mut self, name: &str) -> Result<&'a str> {
        self.next().ok_or_else(|| self.refuse(format!("{name} is missing")))
    }

    pub fn end(&mut self) -> Result<()> {
        match self.next() {
            Some(word) => Err(self.refuse(format!("{} is one word too many", quoted(word)))),
            None => Ok(()),
        }
    }

    pub fn number(&mut self, name: &str) -> Result<i64> {
        let word = self.word(name)?;
        whole(word).ok_or_else(|| {
            self.refuse(format!("{name} must be a whole number, not {}", quoted(word)))
        })
    }

    pub fn length(&mut self, name: &str) -> Result<i64> {
        let length = self.number(name)?;
        self.not_negative(name, length)
    }

    fn not_negative(&self, name: &str, length: i64) -> Result<i64> {
        if length < 0 { Err(self.refuse(format!("{name} is negative"))) } else { Ok(length) }
    }

    fn measure(&mut self, name: &str) -> Result<Measure> {
        let word = self.word(name)?;
        let measure = match word.to_ascii_lowercase().strip_suffix("px") {
            Some(pixels) => whole(pixels).map(Measure::Pixels),
            None => whole(word).map(Measure::Cells),
        };
        measure.ok_or_else(|| {
            self.refuse(format!(
                "{name} must be a whole number such as 3 or 12px, not {}",
                quoted(word)
            ))
        })
    }

    /// Cells count from 1 at `origin`, and pixels from 0.
    fn position(&mut self, name: &str, origin: i64, cell: i64) -> Result<i64> {
        Ok(match self.measure(name)? {
            Measure::Cells(number) => origin + (number - 1) * cell,
            Measure::Pixels(pixels) => pixels,
        })
    }

    fn extent(&mut self, name: &str, cell: i64) -> Result<i64> {
        let pixels = match self.measure(name)? {
            Measure::Cells(count) => count * cell,
            Measure::Pixels(pixels) => pixels,
        };
        self.not_negative(name, pixels)
    }

    /// `COL ROW WIDTH HEIGHT`, in pixels.
    pub fn bounds(&mut self, grid: Grid) -> Result<Bounds> {
        let cell = Bounds::from(grid.first);
        Ok(Bounds {
            x: self.position("COL", cell.x, cell.width)?,
            y: self.position("ROW", cell.y, cell.height)?,
            width: self.extent("WIDTH", cell.width)?,
            height: self.extent("HEIGHT", cell.height)?,
        })
    }

    /// At least one value, and which of `flags` follows them.
    pub fn amounts(
        &mut self,
        flags: &[&'static str],
    ) -> Result<(Vec<Amount>, Option<&'static str>)> {
        // `42 %` and `3 / 8` are each one value.
        let text =
            self.rest.to_ascii_lowercase().split_whitespace().collect::<Vec<&str>>().join(" ");
        let text =
            text.replace(" %", "%").replace(" px", "px").replace(" /", "/").replace("/ ", "/");
        let mut words: Vec<&str> = text.split_whitespace().collect();
        let flag = flags.iter().copied().find(|flag| words.last() == Some(flag));
        words.pop_if(|_| flag.is_some());
        let parse = |word: &&str| {
            amount(word).ok_or_else(|| {
                self.refuse(format!("{} is no VALUE such as 42%, 3/8 or 17px", quoted(word)))
            })
        };
        let amounts: Vec<Amount> = words.iter().map(parse).collect::<Result<_>>()?;
        if amounts.is_empty() {
            return Err(self.refuse("VALUE is missing"));
        }
        Ok((amounts, flag))
    }

    /// Exactly one value, and which of `flags` follows it.
    pub fn amount(&mut self, flags: &[&'static str]) -> Result<(Amount, Option<&'static str>)> {
        match self.amounts(flags)? {
            (amounts, flag) if amounts.len() == 1 => Ok((amounts[0], flag)),
            _ => Err(self.refuse("there is more than one VALUE")),
        }
    }
}

fn whole(word: &str) -> Option<i64> {
    let number = values::number(word).filter(|number| number.fract() == 0.0)?;
    Some((number as i64).clamp(-FAR, FAR))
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
