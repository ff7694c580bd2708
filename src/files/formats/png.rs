//! PNG. Of an animated one, the still picture shows.

use std::io::Cursor;

use ::png::{Decoder, DecodingError, Transformations};

use super::error::{Error, MAX_BYTES, Result};
use super::exif::Orientation;
use super::header::Header;
use super::samples;
use crate::raster::{Extent, Run, Shrinker};
use crate::screen::Image;

pub const SIGNATURE: &[u8] = b"\x89PNG\r\n\x1a\n";
const NAME: &str = "PNG";

/// Adam7's passes: the first column and row, and the steps across and down.
const PASSES: [[usize; 4]; 7] = [
    [0, 0, 8, 8],
    [4, 0, 8, 8],
    [0, 4, 4, 8],
    [2, 0, 4, 4],
    [0, 2, 2, 4],
    [1, 0, 2, 2],
    [0, 1, 1, 2],
];

/// Walks from chunk to chunk.
#[derive(Default)]
pub struct Scanner {
    /// The length of the chunks so far.
    passed: usize,
}

impl Scanner {
    pub fn scan(&mut self, bytes: &[u8], header: &mut Header) -> Result<Option<usize>> {
        loop {
            let at = SIGNATURE.len() + self.passed;
            let Some(([length, kind], rest)) = two_words(&bytes[at..]) else { return Ok(None) };
            if !kind.iter().all(u8::is_ascii_alphabetic) || (self.passed == 0) != (&kind == b"IHDR")
            {
                return Err(Error::damaged(NAME, format!("no fitting chunk starts at byte {at}")));
            }
            if let Some(([width, height], _)) = two_words(rest).filter(|_| self.passed == 0) {
                header.set_size(NAME, u32::from_be_bytes(width), u32::from_be_bytes(height))?;
            }
            let length = (u32::from_be_bytes(length) as usize).min(MAX_BYTES);
            let end = at + 12 + length;
            if end > MAX_BYTES {
                return Err(Error::TooManyBytes);
            }
            if end > bytes.len() {
                return Ok(None);
            }
            match &kind {
                b"IEND" => return Ok(Some(end)),
                b"eXIf" => {
                    header.orientation = Orientation::parse(&rest[..length]).unwrap_or_default();
                }
                _ => {}
            }
            self.passed += 12 + length;
        }
    }
}

fn two_words(bytes: &[u8]) -> Option<([[u8; 4]; 2], &[u8])> {
    let (first, rest) = bytes.split_first_chunk()?;
    let (second, rest) = rest.split_first_chunk()?;
    Some(([*first, *second], rest))
}

/// It holds one row at a time.
pub fn decode(bytes: &[u8], room: Extent) -> Result<Image> {
    let failed = |error| match error {
        DecodingError::LimitsExceeded => Error::TooMuchMemory,
        error if error.to_string().starts_with("CRC") => {
            Error::damaged(NAME, "a checksum is wrong")
        }
        error => Error::damaged(NAME, error),
    };
    let mut decoder = Decoder::new(Cursor::new(bytes));
    decoder.set_transformations(Transformations::normalize_to_color8());
    decoder.set_ignore_text_chunk(true);
    decoder.set_ignore_iccp_chunk(true);
    let mut reader = decoder.read_info().map_err(failed)?;
    let info = reader.info();
    let size = Extent { width: info.width as usize, height: info.height as usize };
    let passes: &[[usize; 4]] = if info.interlaced { &PASSES } else { &[[0, 0, 1, 1]] };
    let channels = reader.output_color_type().0.samples();
    let mut shrinker = Shrinker::new(size, size.shrunk_into(room));
    for &[x, top, step, down] in passes.iter().filter(|pass| pass[0] < size.width) {
        for y in (top..size.height).step_by(down) {
            let row = reader.next_row().map_err(failed)?;
            let row = row.ok_or_else(|| Error::damaged(NAME, "rows are missing"))?;
            samples::add(&mut shrinker, Run { x, y, step }, row.data(), channels);
        }
    }
    // This checks the sum of the last chunk of pixels.
    reader.next_row().map_err(failed)?;
    Ok(shrinker.finish())
}
