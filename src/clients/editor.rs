//! Entering a number, a word or an address on a keypad, for `ask` and for LCDproc's menus.

use std::collections::BTreeSet;
use std::net::{Ipv4Addr, Ipv6Addr};

use super::cells::{DisplayFont, cells};
use super::keys::Key;
use crate::text;

const DIGITS: &str = "0123456789";
const HEX_DIGITS: &str = "0123456789abcdef";
/// Enough for any 32 bits.
const MOST_DIGITS: usize = 10;

/// What may be entered.
pub enum Format {
    Number {
        min: i64,
        max: i64,
    },
    /// With `offers_erase`, a cell can also be turned to [`Cell::Erase`].
    Text {
        letters: String,
        min_length: usize,
        max_length: usize,
        offers_erase: bool,
    },
    Ip {
        is_v6: bool,
    },
}

/// What is wrong with a value, in words that fit the display.
#[derive(Clone, Copy, Debug, PartialEq, thiserror::Error)]
pub enum Complaint {
    #[error("Give {min} to {max}")]
    OutOfRange { min: i64, max: i64 },
    #[error("At least {0} long")]
    TooShort(usize),
    #[error("Not an address")]
    NoAddress,
}

impl Format {
    /// The value in its usual spelling.
    pub fn check(&self, text: &str) -> Result<String, Complaint> {
        match *self {
            Format::Number { min, max } => {
                let number = text.parse::<i64>().ok().filter(|n| (min..=max).contains(n));
                number.map(|n| n.to_string()).ok_or(Complaint::OutOfRange { min, max })
            }
            Format::Text { min_length, .. } if text.chars().count() < min_length => {
                Err(Complaint::TooShort(min_length))
            }
            Format::Text { .. } => Ok(text.to_owned()),
            Format::Ip { is_v6 } => {
                let address = if is_v6 {
                    text.parse::<Ipv6Addr>().ok().map(|address| address.to_string())
                } else {
                    v4(text).map(|address| address.to_string())
                };
                address.ok_or(Complaint::NoAddress)
            }
        }
    }

    /// The value as it is edited, and the number of cells that it may take.
    fn spell(&self, value: &str) -> (String, usize) {
        match *self {
            Format::Number { min, max } => {
                let digits = min.unsigned_abs().max(max.unsigned_abs()).to_string().len();
                let sign = if min < 0 && !value.starts_with('-') { "+" } else { "" };
                (format!("{sign}{value}"), digits.max(MOST_DIGITS) + usize::from(min < 0))
            }
            Format::Text { max_length, .. } => (value.to_owned(), max_length),
            Format::Ip { is_v6: false } => {
                let octets = v4(value).unwrap_or(Ipv4Addr::UNSPECIFIED).octets();
                (octets.map(|octet| format!("{octet:03}")).join("."), 15)
            }
            Format::Ip { is_v6: true } => {
                let segments = value.parse().unwrap_or(Ipv6Addr::UNSPECIFIED).segments();
                (segments.map(|segment| format!("{segment:04x}")).join(":"), 39)
            }
        }
    }
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Cell {
    Letter(char),
    /// The value ends here. The cells after it are kept, so turning past it loses nothing.
    End,
    /// Moving on erases the letter before it.
    Erase,
}

/// Each call takes the format, since an LCDproc client may change it while the user types.
pub struct Editor {
    cells: Vec<Cell>,
    pub position: usize,
    /// How many digits in a row have been typed into a number, or into a part of an address.
    typed: usize,
    /// Why the value was refused.
    pub complaint: Option<String>,
}

impl Editor {
    pub fn new(format: &Format, value: &str) -> Editor {
        let (text, room) = format.spell(value);
        let cells = text.chars().map(Cell::Letter).chain(std::iter::repeat(Cell::End));
        Editor { cells: cells.take(room).collect(), position: 0, typed: 0, complaint: None }
    }

    pub fn text(&self) -> String {
        let letter = |cell: &Cell| if let Cell::Letter(c) = *cell { Some(c) } else { None };
        self.cells.iter().map_while(letter).collect()
    }

    /// The cell under the cursor.
    pub fn cell(&self) -> Cell {
        self.cells.get(self.position).copied().unwrap_or(Cell::End)
    }

    pub fn go_to_end(&mut self) {
        self.position = self.text().chars().count().min(self.cells.len().saturating_sub(1));
    }

    /// What the cell under the cursor can be.
    fn choices(&self, format: &Format) -> Vec<Cell> {
        let (letters, may_end) = match format {
            Format::Number { min: ..0, .. } if self.position == 0 => ("+-", false),
            Format::Number { .. } => (DIGITS, true),
            Format::Text { letters, .. } => (letters.as_str(), true),
            Format::Ip { is_v6 } => (if *is_v6 { HEX_DIGITS } else { DIGITS }, false),
        };
        // A letter that came twice would trap the turning between its two places.
        let mut seen = BTreeSet::new();
        let letters = letters.chars().filter(|&letter| seen.insert(letter)).map(Cell::Letter);
        let may_erase = matches!(format, Format::Text { offers_erase: true, .. });
        let erase = (may_erase && self.position > 0).then_some(Cell::Erase);
        may_end.then_some(Cell::End).into_iter().chain(letters).chain(erase).collect()
    }

    /// Takes one of the arrows. Up and down turn the cell under the cursor.
    pub fn press(&mut self, key: Key, format: &Format) {
        self.complaint = None;
        self.typed = 0;
        let Some(&cell) = self.cells.get(self.position) else { return };
        let is_stop = |&index: &usize| {
            !(matches!(format, Format::Ip { .. })
                && matches!(self.cells[index], Cell::Letter('.' | ':')))
        };
        let target = match (key, cell) {
            (Key::Left | Key::Right, Cell::Erase) => {
                self.cells[self.position] = Cell::End;
                return self.press(key, format);
            }
            (Key::Left, _) => (0..self.position).rfind(is_stop),
            (Key::Right, Cell::Letter(_)) => (self.position + 1..self.cells.len()).find(is_stop),
            (Key::Up | Key::Down, _) => {
                let choices = self.choices(format);
                let index = choices.iter().position(|&choice| choice == cell).unwrap_or(0);
                let step = if key == Key::Up { 1 } else { choices.len() - 1 };
                self.cells[self.position] = choices[(index + step) % choices.len()];
                None
            }
            _ => None,
        };
        self.position = target.unwrap_or(self.position);
    }

    /// What enter does on a keypad that may lack right. False at the end of the value.
    pub fn move_on(&mut self, format: &Format) -> bool {
        let before = self.position;
        if self.cell() == Cell::Erase {
            self.cells[before] = Cell::End;
            self.erase(format);
        } else {
            self.press(Key::Right, format);
        }
        self.position != before
    }

    /// The value, unless it is refused. `complaint` then says why.
    pub fn finish(&mut self, format: &Format) -> Option<String> {
        let checked = format.check(&self.text());
        self.complaint = checked.as_ref().err().map(Complaint::to_string);
        self.typed = 0;
        checked.ok()
    }

    /// Changes a number as a whole, and stops at the ends of its range.
    pub fn count(&mut self, step: i64, format: &Format) {
        if let Format::Number { min, max } = *format {
            let number = self.text().parse::<i64>().unwrap_or(0).saturating_add(step);
            *self = Editor::new(format, &number.min(max).max(min).to_string());
        }
    }

    /// Takes a digit key. The first one replaces a number, or a part of an IPv4 address.
    pub fn type_digit(&mut self, digit: char, format: &Format) {
        self.complaint = None;
        match *format {
            Format::Number { max, .. } => {
                let start = match self.typed {
                    0 => if max <= 0 { "-" } else { "" }.to_owned(),
                    _ => self.text(),
                };
                if let Ok(number) = format!("{start}{digit}").parse::<i64>() {
                    let sign = if number == 0 && start.starts_with('-') { "-" } else { "" };
                    *self = Editor { typed: 1, ..Editor::new(format, &format!("{sign}{number}")) };
                }
            }
            Format::Ip { is_v6: false } => {
                if self.typed == 3 {
                    self.press(Key::Right, format);
                }
                let start = self.position / 4 * 4;
                let part = &mut self.cells[start..start + 3];
                if self.typed == 0 {
                    part.fill(Cell::Letter('0'));
                }
                part.rotate_left(1);
                part[2] = Cell::Letter(digit);
                self.position = start + 2;
                self.typed += 1;
            }
            _ => {
                if let Some(cell) = self.cells.get_mut(self.position) {
                    *cell = Cell::Letter(digit);
                }
                self.press(Key::Right, format);
            }
        }
    }

    /// Takes the minus key. It starts a negative number, or changes the sign of one being typed.
    pub fn type_minus(&mut self, format: &Format) {
        if let Format::Number { min: ..0, .. } = format {
            let text = if self.typed == 0 { "+0".to_owned() } else { self.text() };
            let value = text.replace('-', "").replace('+', "-");
            *self = Editor { typed: 1, ..Editor::new(format, &value) };
        }
    }

    /// Erases the letter before the cursor, or a number's last digit.
    pub fn erase(&mut self, format: &Format) {
        match format {
            Format::Number { .. } => {
                let number = self.text().parse::<i64>().unwrap_or(0) / 10;
                *self = Editor { typed: 1, ..Editor::new(format, &number.to_string()) };
            }
            Format::Text { .. } if self.position > 0 => {
                self.position -= 1;
                self.cells.remove(self.position);
                self.cells.push(Cell::End);
            }
            _ => self.press(Key::Left, format),
        }
    }
}

/// One cell for each character, so that the cursor stays under the right one.
pub fn shown(text: &str, mask: Option<char>, font: DisplayFont) -> Vec<text::Cell> {
    let cell = |c: char| {
        let first = cells(&mask.unwrap_or(c).to_string(), font.narrow(c)).first().copied();
        first.unwrap_or('?'.into())
    };
    text.chars().map(cell).collect()
}

/// Unlike the standard library's, it takes leading zeros.
fn v4(text: &str) -> Option<Ipv4Addr> {
    let octets: Option<Vec<u8>> = text.split('.').map(|part| part.trim().parse().ok()).collect();
    <[u8; 4]>::try_from(octets?).ok().map(Ipv4Addr::from)
}
