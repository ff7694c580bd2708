//! What the bytes of a client mean.

use std::str::FromStr;

use encoding_rs::{Encoding, UTF_8, UTF_16BE, UTF_16LE, WINDOWS_1252};

use crate::clients::cells::{DisplayFont, cells};
use crate::clients::error::{BadInput, refuse};
use crate::text::{Cell, decode};

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Charset {
    /// UTF-8, and Latin-1 where it is not.
    #[default]
    Guessed,
    Named(&'static Encoding),
    /// The codes of the HD44780's usual ROM, and whether the display has that ROM.
    A00 {
        is_native: bool,
    },
    /// The codes of its European ROM.
    A02,
}

/// An unknown code is a blank that divides no words.
const BLANK: char = '\u{a0}';

/// What A00 shows from DF on, and A02 from 7F on.
const A00_SIGNS: &str = "°αäβεµσρg√¹jx¢£ñöpqθ∞ΩüΣπxy千万円÷\u{a0}█";
const A02_SIGNS: &str = "⌂БДЖЗИЙЛПУЦЧШЩЪЫЭα♪ΓπΣσ♫τ🔔ΘΩδ∞♥ε∩⏸¡¢£¤¥¦§ƒ©ª«ЮЯ®‘°±²³₧µ¶·ω";

fn a00(code: u8) -> Option<char> {
    match code {
        0x7e => Some('→'),
        0x7f => Some('←'),
        ..0x80 => Some(char::from(code)),
        // Clients use these two for punctuation in Latin text.
        0xa5 => Some('·'),
        0xb0 => Some('‐'),
        0xa1..0xdf => ('｡'..).nth(usize::from(code - 0xa1)),
        _ => A00_SIGNS.chars().nth(usize::from(code.checked_sub(0xdf)?)),
    }
}

fn a02(code: u8) -> Option<char> {
    match code {
        0x7f..=0xb8 => A02_SIGNS.chars().nth(usize::from(code - 0x7f)),
        0xd8 => Some('Φ'),
        0xf8 => Some('φ'),
        _ => Some(char::from(code)),
    }
}

impl FromStr for Charset {
    type Err = BadInput;

    fn from_str(name: &str) -> Result<Charset, Self::Err> {
        match Encoding::for_label_no_replacement(name.as_bytes()) {
            _ if name.trim().eq_ignore_ascii_case("rom") => Ok(Charset::A00 { is_native: false }),
            Some(encoding) if [UTF_16LE, UTF_16BE].contains(&encoding) => {
                refuse("the protocol's commands are ASCII, so no client can send UTF-16; try utf-8")
            }
            Some(encoding) => Ok(Charset::Named(encoding)),
            None => refuse("give rom, or an encoding such as utf-8, latin2, cp1251 or koi8-r"),
        }
    }
}

impl Charset {
    /// `rom` is the name of the display's ROM.
    pub fn on_display(self, rom: &str) -> Charset {
        match self {
            Charset::A00 { .. } if rom == "a02" => Charset::A02,
            Charset::A00 { .. } => Charset::A00 { is_native: rom == "a00" },
            _ => self,
        }
    }

    /// Lays text out. A code of the display's own ROM takes one cell, even that of a kanji.
    pub(super) fn cells(self, text: &str, font: DisplayFont) -> Vec<Cell> {
        match self {
            Charset::A00 { is_native: true } => {
                text.chars().map(|c| if c.is_control() { ' ' } else { c }).map(Cell::new).collect()
            }
            _ => cells(text, font),
        }
    }

    /// The charset of replies after this line. A client that has written Latin-1 knows its own
    /// names only in that.
    pub fn after(self, line: &[u8]) -> Charset {
        let is_latin1 = self == Charset::Guessed && str::from_utf8(line).is_err();
        if is_latin1 { Charset::Named(WINDOWS_1252) } else { self }
    }

    fn rom_character(self, code: u8) -> char {
        if self == Charset::A02 { a02(code) } else { a00(code) }.unwrap_or(BLANK)
    }

    pub(super) fn decode(self, line: &[u8]) -> String {
        match self {
            Charset::Guessed => decode(line),
            Charset::Named(encoding) => encoding.decode_with_bom_removal(line).0.into_owned(),
            Charset::A00 { .. } | Charset::A02 => {
                line.iter().map(|&code| self.rom_character(code)).collect()
            }
        }
    }

    /// A00 shows `¥` for the protocol's backslash, which can be told only once a line is split.
    pub(super) fn finish(self, word: String) -> String {
        if matches!(self, Charset::A00 { .. }) { word.replace('\\', "¥") } else { word }
    }

    /// A character that it lacks becomes `?`.
    pub fn encode(self, line: &str) -> Vec<u8> {
        let encoding = match self {
            Charset::Guessed => UTF_8,
            Charset::Named(encoding) => encoding,
            Charset::A00 { .. } | Charset::A02 => {
                let code = |c: char| match c {
                    '¥' if matches!(self, Charset::A00 { .. }) => b'\\',
                    _ => (0..=255).find(|&code| self.rom_character(code) == c).unwrap_or(b'?'),
                };
                return line.chars().map(code).collect();
            }
        };
        let is_lacking = |c: char| !c.is_ascii() && encoding.encode(c.encode_utf8(&mut [0; 4])).2;
        encoding.encode(&line.replace(is_lacking, "?")).0.into_owned()
    }
}
