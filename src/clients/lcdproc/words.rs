//! From bytes, cut anywhere, to lines, words and values.

use super::limits;
use crate::clients::error::{BadInput, refuse};

/// The error goes to the client, after `huh?`.
pub type Result<T> = std::result::Result<T, BadInput>;

#[derive(Default)]
pub struct Lines {
    unfinished: Vec<u8>,
    is_too_long: bool,
}

impl Lines {
    /// Takes bytes from the front of `input`, up to the end of a line if there is one.
    pub fn take(&mut self, input: &mut &[u8]) -> Option<Result<Vec<u8>>> {
        // Clients in C are apt to send a string's terminator along.
        let end = input.iter().position(|byte| matches!(byte, b'\n' | b'\r' | 0));
        let piece = &input[..end.unwrap_or(input.len())];
        *input = &input[end.map_or(input.len(), |end| end + 1)..];
        self.is_too_long |= self.unfinished.len() + piece.len() > limits::LINE;
        if !self.is_too_long {
            self.unfinished.extend(piece);
        }
        end?;
        Some(match std::mem::take(self) {
            Lines { is_too_long: false, unfinished } => Ok(unfinished),
            _ => refuse(format!("a line takes up to {} bytes; shorten it", limits::LINE)),
        })
    }
}

/// Blanks divide words, except in "quotes" or {braces} or after a backslash.
pub fn split(line: &str) -> Result<Vec<String>> {
    let is_blank = |c: char| matches!(c, ' ' | '\t');
    let mut rest = line.trim_start_matches('\u{feff}').chars().peekable();
    let mut words = Vec::new();
    loop {
        while rest.next_if(|&c| is_blank(c)).is_some() {}
        let closer = match rest.peek() {
            None => return Ok(words),
            Some('"') => rest.next(),
            Some('{') => rest.next().and(Some('}')),
            Some(_) => None,
        };
        let mut word = String::new();
        loop {
            match (rest.next(), closer) {
                (None, None) => break,
                (None, Some(closer)) => {
                    return refuse(format!("a quote is still open; end it with {closer}"));
                }
                (Some('\\'), _) => word.push(match rest.next() {
                    Some('n') => '\n',
                    Some('r') => '\r',
                    Some('t') => '\t',
                    other => other.unwrap_or('\\'),
                }),
                (Some(c), _) if closer.map_or(is_blank(c), |closer| c == closer) => break,
                (Some(c), _) => word.push(c),
            }
        }
        words.push(word);
    }
}

/// The refusal of a command that does not exist.
pub fn unknown(command: &str) -> Result<()> {
    refuse(format!("{} is not a command of protocol 0.3", quoted(command)))
}

/// Quotes and shortens a word for a reply, so that replies stay short.
pub fn quoted(word: &str) -> String {
    format!("\"{}\"", word.chars().take(40).collect::<String>())
}

pub fn usage<T>(form: &str) -> Result<T> {
    refuse(format!("usage: {form}"))
}

/// A fraction is dropped, since scripts compute lengths without rounding them. The result is
/// within 32 bits, so that sums and products of two cannot overflow.
pub fn number(word: &str) -> Result<i64> {
    match word.trim().replace(',', ".").parse::<f64>() {
        Ok(number) if number.is_finite() => Ok(i64::from(number as i32)),
        _ => refuse(format!("{} is not a number", quoted(word))),
    }
}

pub fn natural(word: &str) -> Result<i64> {
    Some(number(word)?)
        .filter(|&n| n >= 0)
        .ok_or_else(|| BadInput(format!("{} is negative; give 0 or more", quoted(word))))
}

pub fn choice<T: Clone>(word: &str, choices: &[(&str, T)]) -> Result<T> {
    let found = choices.iter().find(|(name, _)| name.eq_ignore_ascii_case(word.trim()));
    found.map(|(_, value)| value.clone()).ok_or_else(|| {
        let names: Vec<&str> = choices.iter().map(|&(name, _)| name).collect();
        BadInput(format!("{} is not one of: {}", quoted(word), names.join(" ")))
    })
}

pub fn switch(word: &str) -> Result<bool> {
    let on = ["true", "on", "yes", "1"].map(|name| (name, true));
    let off = ["false", "off", "no", "0"].map(|name| (name, false));
    choice(word, &[on, off].concat())
}

/// An option's name, which may come with or without its dash.
pub fn option(word: &str) -> String {
    word.trim_start_matches('-').to_ascii_lowercase()
}

/// Pairs of an option's name and its value.
pub fn options<'a>(words: &[&'a str]) -> impl Iterator<Item = Result<(String, &'a str)>> {
    words.chunks(2).map(|pair| match *pair {
        [name, value] => Ok((option(name), value)),
        _ => refuse(format!("{} needs a value", quoted(&pair.concat()))),
    })
}

/// Refuses one more of `what` if a client has reached its limit.
pub fn check_count(count: usize, limit: usize, what: &str) -> Result<()> {
    if count < limit {
        Ok(())
    } else {
        refuse(format!("a client may have {limit} {what}; delete one"))
    }
}
