//! What `--keys gpio:…` names: buttons and knobs, each between its lines and ground.

use std::fmt;
use std::str::FromStr;

use super::name::ChipName;
use crate::device::{Key, input_key_named, line_number, repeated_line, wiring_words};

/// The kernel's limit for one request.
const MOST_LINES: usize = 64;
const LONGEST_NAME: usize = 32;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Switch {
    Button {
        name: &'static str,
        line: u32,
    },
    /// `edges` is how many of them lie between two detents.
    Knob {
        lines: [u32; 2],
        edges: u8,
    },
}

impl Switch {
    pub fn lines(&self) -> &[u32] {
        match self {
            Switch::Button { line, .. } => std::slice::from_ref(line),
            Switch::Knob { lines, .. } => lines,
        }
    }
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct KeyLines {
    /// None is the display's own chip, or else the header.
    pub chip: Option<ChipName>,
    pub switches: Vec<Switch>,
}

impl KeyLines {
    pub fn lines(&self) -> impl Iterator<Item = u32> {
        self.switches.iter().flat_map(Switch::lines).copied()
    }
}

#[derive(Debug, PartialEq, Eq, thiserror::Error)]
pub enum BadKeys {
    #[error("name each button's line, as in gpio:up=5,down=6,enter=22, or gpio:knob=17/27")]
    Empty,
    #[error("{0} is no button; write a name of letters, digits and _, and a line, as in enter=22")]
    Button(String),
    #[error("{0} is no knob; write knob=17/27, or knob=17/27/2 if a click is two edges, not four")]
    Knob(String),
    #[error("line {0} is named twice; give each button a line of its own")]
    Twice(u32),
    #[error("that is more than {MOST_LINES} lines; give the rest to a second --keys")]
    TooMany,
}

fn key_name(word: &str) -> Option<&'static str> {
    let word = if word == "esc" { "escape" } else { word };
    if let Some(Key::Named(name)) = input_key_named(word) {
        return Some(name);
    }
    let is_plain = word.bytes().all(|byte| byte.is_ascii_alphanumeric() || b"_-".contains(&byte));
    // Options are read once, and their keys last as long as the process.
    (is_plain && (1..=LONGEST_NAME).contains(&word.len())).then(|| &*word.to_owned().leak())
}

fn switch(word: &str) -> Result<Switch, BadKeys> {
    let (name, value) = word.split_once('=').unwrap_or((word, ""));
    if name != "knob" {
        let button = key_name(name).zip(line_number(value));
        let button = button.map(|(name, line)| Switch::Button { name, line });
        return button.ok_or_else(|| BadKeys::Button(word.to_owned()));
    }
    match value.split('/').map(line_number).collect::<Option<Vec<u32>>>().as_deref() {
        Some(&[a, b]) => Ok(Switch::Knob { lines: [a, b], edges: 4 }),
        Some(&[a, b, edges @ (1 | 2 | 4)]) => {
            Ok(Switch::Knob { lines: [a, b], edges: edges as u8 })
        }
        _ => Err(BadKeys::Knob(word.to_owned())),
    }
}

/// Reads what follows `gpio:`, which is `[CHIP:]NAME=LINE,…`.
impl FromStr for KeyLines {
    type Err = BadKeys;

    fn from_str(text: &str) -> Result<KeyLines, BadKeys> {
        let (chip, list) = text.rsplit_once(':').unzip();
        let list = list.unwrap_or(text).to_lowercase();
        let list = list.split('/').map(str::trim).collect::<Vec<&str>>().join("/");
        let switches = wiring_words(&list).into_iter().map(|word| switch(&word));
        let keys = KeyLines {
            chip: chip.map(ChipName::new),
            switches: switches.collect::<Result<_, _>>()?,
        };
        match repeated_line(keys.lines()) {
            Some(line) => Err(BadKeys::Twice(line)),
            None if keys.switches.is_empty() => Err(BadKeys::Empty),
            None if keys.lines().count() > MOST_LINES => Err(BadKeys::TooMany),
            None => Ok(keys),
        }
    }
}

impl fmt::Display for KeyLines {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let word = |switch: &Switch| match switch {
            Switch::Button { name, line } => format!("{name}={line}"),
            Switch::Knob { lines: [a, b], edges: 4 } => format!("knob={a}/{b}"),
            Switch::Knob { lines: [a, b], edges } => format!("knob={a}/{b}/{edges}"),
        };
        let words: Vec<String> = self.switches.iter().map(word).collect();
        write!(f, "{}:{}", self.chip.clone().unwrap_or_default(), words.join(","))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn keys_are_taken_as_people_type_them() {
        for (text, meant) in [
            ("knob=17/27,enter=22", "gpio:knob=17/27,enter=22"),
            (" Knob = 17 / 27 / 2 , ESC = GPIO5,\r", "gpio:knob=17/27/2,escape=5"),
            ("4:up=BCM5+key1=6", "gpio:/dev/gpiochip4:up=5,key1=6"),
            ("INT34C6:00:a=0", "gpio:INT34C6:00:a=0"),
        ] {
            assert_eq!(text.parse::<KeyLines>().unwrap().to_string(), meant);
        }
    }

    #[test]
    fn mistakes_are_named() {
        let many: String = (0..65).map(|line| format!("a={line},")).collect();
        for (text, why) in [
            ("", BadKeys::Empty),
            ("17", BadKeys::Button("17".into())),
            ("up=-1", BadKeys::Button("up=-1".into())),
            ("=4", BadKeys::Button("=4".into())),
            ("knob=17", BadKeys::Knob("knob=17".into())),
            ("knob=17/27/3", BadKeys::Knob("knob=17/27/3".into())),
            ("knob=17/27,enter=27", BadKeys::Twice(27)),
            (&many, BadKeys::TooMany),
        ] {
            assert_eq!(text.parse::<KeyLines>(), Err(why));
        }
    }
}
