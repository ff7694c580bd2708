//! Netpbm: PBM, PGM and PPM, plain and raw, and PAM.

use super::error::{Error, MAX_BYTES, Result};
use super::header::Header;
use super::samples::{self, PIECE};
use crate::raster::{Extent, Run, Shrinker};
use crate::screen::Image;

const NAME: &str = "Netpbm picture";
/// With its comments. It is read again at each write until it is whole.
const MAX_HEADER: usize = 16 << 10;

#[derive(Clone, Copy, PartialEq, Eq)]
enum Coding {
    PlainBits,
    PlainNumbers,
    RawBits,
    RawNumbers,
}

#[derive(Clone, Copy)]
struct Layout {
    coding: Coding,
    width: u32,
    height: u32,
    channels: usize,
    maximum: u32,
    /// Where the samples start.
    start: usize,
}

/// Finds words between blanks and comments, in bytes that may still grow.
#[derive(Default)]
struct Words {
    at: usize,
    is_in_comment: bool,
}

impl Words {
    /// Goes to the start of the next word. False if none has begun.
    fn skip_blanks(&mut self, bytes: &[u8]) -> bool {
        while let Some(&byte) = bytes.get(self.at) {
            match byte {
                b'#' => self.is_in_comment = true,
                b'\n' | b'\r' => self.is_in_comment = false,
                _ if self.is_in_comment || byte.is_ascii_whitespace() => {}
                _ => return true,
            }
            self.at += 1;
        }
        false
    }

    /// None until the byte after it has come.
    fn word<'a>(&mut self, bytes: &'a [u8]) -> Option<&'a [u8]> {
        const LONGEST: usize = 32;
        let rest = self.skip_blanks(bytes).then(|| &bytes[self.at..])?;
        let ends = |(length, byte): (usize, &u8)| {
            byte.is_ascii_whitespace() || *byte == b'#' || length == LONGEST
        };
        let length = rest.iter().enumerate().position(ends)?;
        self.at += length;
        Some(&rest[..length])
    }

    fn number(&mut self, bytes: &[u8]) -> Result<Option<u32>> {
        let Some(word) = self.word(bytes) else { return Ok(None) };
        if !word.iter().all(u8::is_ascii_digit) {
            return Err(Error::damaged(NAME, format!("no number ends at byte {}", self.at)));
        }
        let add =
            |sum: u32, digit: &u8| sum.saturating_mul(10).saturating_add((digit - b'0').into());
        Ok(Some(word.iter().fold(0, add)))
    }

    /// Bits need no blanks between them, and 1 is black.
    fn sample(&mut self, bytes: &[u8], coding: Coding) -> Result<Option<u32>> {
        if coding == Coding::PlainNumbers {
            return self.number(bytes);
        }
        if !self.skip_blanks(bytes) {
            return Ok(None);
        }
        self.at += 1;
        match bytes[self.at - 1] {
            b'0' => Ok(Some(1)),
            b'1' => Ok(Some(0)),
            _ => Err(Error::damaged(NAME, format!("byte {} is neither 0 nor 1", self.at - 1))),
        }
    }
}

impl Layout {
    /// None until all of the header has come.
    fn parse(bytes: &[u8]) -> Result<Option<Layout>> {
        let (coding, channels) = match bytes[1] {
            b'1' => (Coding::PlainBits, 1),
            b'2' => (Coding::PlainNumbers, 1),
            b'3' => (Coding::PlainNumbers, 3),
            b'4' => (Coding::RawBits, 1),
            b'5' => (Coding::RawNumbers, 1),
            _ => (Coding::RawNumbers, 3),
        };
        let mut words = Words { at: 2, is_in_comment: false };
        // The width, the height, the maximum and the channels.
        let mut numbers = [0, 0, 1, channels];
        let is_whole = match (bytes[1], coding) {
            (b'7', _) => read_named(&mut words, bytes, &mut numbers)?,
            (_, Coding::PlainBits | Coding::RawBits) => read(&mut words, bytes, &mut numbers[..2])?,
            _ => read(&mut words, bytes, &mut numbers[..3])?,
        };
        // One blank ends the header, or the line of a comment. After CR, LF belongs to that blank
        // if the first line ended so too.
        let end: &[u8] = if bytes[2..].starts_with(b"\r\n") { b"\n \t" } else { b"\n\r \t\x0c" };
        let rest = &bytes[words.at..];
        let end = if rest.starts_with(b"#") { b"\n" } else { end };
        let Some(length) = rest.iter().position(|byte| end.contains(byte)).filter(|_| is_whole)
        else {
            if bytes.len() > MAX_HEADER {
                return Err(Error::damaged(NAME, "its header has no end"));
            }
            return Ok(None);
        };
        let [width, height, maximum, channels] = numbers;
        if !(1..=65_535).contains(&maximum) || !(1..=4).contains(&channels) {
            return Err(Error::damaged(NAME, "its maximum or its depth is out of range"));
        }
        let start = words.at + length + 1;
        Ok(Some(Layout { coding, width, height, channels: channels as usize, maximum, start }))
    }

    fn sample_bytes(self) -> usize {
        if self.maximum > 255 { 2 } else { 1 }
    }

    /// In a plain picture, this is the least that it can be.
    fn row_bytes(self) -> usize {
        match self.coding {
            Coding::RawBits => self.width.div_ceil(8) as usize,
            _ => self.width as usize * self.channels * self.sample_bytes(),
        }
    }

    fn is_plain(self) -> bool {
        matches!(self.coding, Coding::PlainBits | Coding::PlainNumbers)
    }

    fn level(self, sample: u32) -> Result<u8> {
        if sample > self.maximum {
            return Err(Error::damaged(NAME, format!("{sample} is over its maximum")));
        }
        Ok(((sample * 255 + self.maximum / 2) / self.maximum) as u8)
    }
}

/// False if some have not come yet.
fn read(words: &mut Words, bytes: &[u8], numbers: &mut [u32]) -> Result<bool> {
    for place in numbers {
        let Some(number) = words.number(bytes)? else { return Ok(false) };
        *place = number;
    }
    Ok(true)
}

/// The same for PAM.
fn read_named(words: &mut Words, bytes: &[u8], numbers: &mut [u32; 4]) -> Result<bool> {
    while let Some(word) = words.word(bytes) {
        if word == b"ENDHDR" {
            return Ok(true);
        }
        let names = ["WIDTH", "HEIGHT", "MAXVAL", "DEPTH"];
        if let Some(index) = names.iter().position(|name| name.as_bytes() == word)
            && !read(words, bytes, &mut numbers[index..=index])?
        {
            break;
        }
    }
    Ok(false)
}

/// Works the end out from the header, or counts the samples of a plain picture.
#[derive(Default)]
pub struct Scanner {
    layout: Option<Layout>,
    words: Words,
    samples: u64,
}

impl Scanner {
    pub fn scan(&mut self, bytes: &[u8], header: &mut Header) -> Result<Option<usize>> {
        if self.layout.is_none() {
            self.layout = Layout::parse(bytes)?;
        }
        let Some(layout) = self.layout else { return Ok(None) };
        header.set_size(NAME, layout.width, layout.height)?;
        let end = layout.start + layout.row_bytes() * layout.height as usize;
        if end > MAX_BYTES {
            return Err(Error::TooManyBytes);
        }
        if !layout.is_plain() {
            return Ok((end <= bytes.len()).then_some(end));
        }
        self.words.at = self.words.at.max(layout.start);
        while self.samples < header.pixels * layout.channels as u64 {
            if self.words.sample(bytes, layout.coding)?.is_none() {
                return Ok(None);
            }
            self.samples += 1;
        }
        // A number has ended only with the byte after it.
        Ok(Some(self.words.at + usize::from(layout.coding == Coding::PlainNumbers)))
    }

    /// Whether the end of the file stands for a newline.
    pub fn is_in_text(&self) -> bool {
        self.layout.is_some_and(Layout::is_plain)
    }
}

/// `bytes` are what a `Scanner` has found to be whole.
pub fn decode(bytes: &[u8], room: Extent) -> Result<Image> {
    let cut_short = Error::CutShort(bytes.len());
    let layout = Layout::parse(bytes)?.ok_or(cut_short.clone())?;
    let Layout { coding, channels, start, .. } = layout;
    let size = Extent { width: layout.width as usize, height: layout.height as usize };
    let mut shrinker = Shrinker::new(size, size.shrunk_into(room));
    let mut words = Words { at: start, is_in_comment: false };
    let mut levels = Vec::new();
    for y in 0..size.height {
        let row = bytes.get(start + y * layout.row_bytes()..).unwrap_or_default();
        if coding == Coding::RawNumbers && layout.maximum == 255 {
            samples::add(&mut shrinker, Run::row(y), &row[..layout.row_bytes()], channels);
            continue;
        }
        for x in (0..size.width).step_by(PIECE) {
            levels.clear();
            for index in x * channels..(x + PIECE).min(size.width) * channels {
                let sample = match coding {
                    Coding::RawBits => u32::from(!row[index / 8] >> (7 - index % 8) & 1),
                    Coding::RawNumbers if layout.sample_bytes() == 1 => row[index].into(),
                    Coding::RawNumbers => {
                        u16::from_be_bytes([row[2 * index], row[2 * index + 1]]).into()
                    }
                    _ => words.sample(bytes, coding)?.ok_or_else(|| cut_short.clone())?,
                };
                levels.push(layout.level(sample)?);
            }
            samples::add(&mut shrinker, Run { x, y, step: 1 }, &levels, channels);
        }
    }
    Ok(shrinker.finish())
}
