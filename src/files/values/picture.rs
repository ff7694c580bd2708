//! A picture in any of its three forms: drawn, a list of numbers, or eight raw bytes.

use super::document::{Document, Progress, finished_lines};
use super::listing::{self, Found, refuse};
use crate::files::refusal::{Result, quoted};
use crate::screen::Picture;
use crate::text::decode_file;

/// A longer line of `#` is a ruler in a comment, and not a row that is too wide.
const WIDEST_DRAWING: usize = 16;

/// The picture once it is whole. None while more may come, and for the code that follows one.
pub fn parse(document: Document) -> Result<Option<Picture>> {
    let Document { bytes, progress, .. } = document;
    // UTF-16 has control bytes too, but is longer than a raw picture and its newline.
    let is_utf16 = bytes.len() > 9 && matches!(bytes, [0xff, 0xfe, ..] | [0xfe, 0xff, ..]);
    if is_raw(bytes) && !is_utf16 {
        return picture(raw(bytes), progress, "raw bytes");
    }
    let decoded = decode_file(bytes);
    let text = finished_lines(decoded.as_bytes(), Progress::Closed);
    // After a list, three dots end a YAML document.
    let ends_list =
        text.split_whitespace().next() == Some("...") && !is_drawn(&decode_file(document.before));
    if !is_drawn(&text) || is_code(&text, progress) || ends_list {
        return listed(&text, document);
    }
    // An unfinished line is refused at once if nothing that follows could mend it.
    let mut rows = drawn(&text)?;
    if rows.len() <= Picture::HEIGHT {
        rows = drawn(&finished_lines(decoded.as_bytes(), progress))?;
    }
    picture(padded(rows, progress), progress, "rows")
}

fn picture(rows: Vec<u8>, progress: Progress, unit: &str) -> Result<Option<Picture>> {
    match <[u8; 8]>::try_from(rows) {
        Ok(rows) => Ok(Some(Picture::new(rows))),
        Err(rows) if rows.len() < Picture::HEIGHT && progress == Progress::Open => Ok(None),
        Err(rows) => Err(refuse(&format!("this has {} {unit}", rows.len()))),
    }
}

/// Seven rows leave the eighth dark, once no more can come.
fn padded(mut rows: Vec<u8>, progress: Progress) -> Vec<u8> {
    if progress == Progress::Closed && rows.len() == Picture::HEIGHT - 1 {
        rows.push(0);
    }
    rows
}

fn is_raw(bytes: &[u8]) -> bool {
    bytes.iter().take(8).any(|byte| byte.is_ascii_control() && !b"\t\n\r".contains(byte))
        || (bytes.len() == 8 && bytes.iter().all(u8::is_ascii_control))
}

/// `echo` adds a newline.
fn raw(document: &[u8]) -> Vec<u8> {
    document.strip_suffix(b"\n").filter(|rows| rows.len() == 8).unwrap_or(document).to_vec()
}

fn listed(text: &str, Document { progress, before, .. }: Document) -> Result<Option<Picture>> {
    let continues_code = listing::is_code(&decode_file(before));
    match listing::find(text, progress, continues_code)? {
        Found::Rows { rows, is_ended }
            if is_ended || progress == Progress::Closed || rows.len() > Picture::HEIGHT =>
        {
            picture(padded(rows, Progress::Closed), progress, "rows")
        }
        Found::Nothing { longest } if progress == Progress::Closed && before.is_empty() => {
            Err(refuse(&format!("this has {longest} rows")))
        }
        _ => Ok(None),
    }
}

/// Whether what starts like a drawing is code: `#` also starts a comment, and `x` or `_` a name.
fn is_code(text: &str, progress: Progress) -> bool {
    let mut lines = text.lines().map(str::trim);
    let first = lines.clone().find(|line| !matches!(*line, "" | "#")).unwrap_or_default();
    let is_pixels = first.chars().all(|c| is_lit(c).is_some());
    let is_comment = first.starts_with('#')
        && match first.trim_start_matches('#') {
            _ if first.len() > WIDEST_DRAWING => true,
            _ if is_pixels && first.len() <= Picture::WIDTH => false,
            rest if rest.starts_with(' ') => rest.contains(|c| !matches!(c, '#' | ' ')),
            rest => !is_pixels && !rest.contains(['#', '.']),
        };
    let may_be_cut = progress == Progress::Open && !text.trim_start().contains('\n');
    let is_name = first.starts_with(['x', 'X', '_']) && !is_pixels && may_be_cut;
    let has_list = |line: &str| {
        line.starts_with('-')
            || (!line.starts_with('#') && line.contains(|c| "=:([{,23456789".contains(c)))
    };
    is_comment || is_name || lines.any(has_list)
}

fn is_lit(c: char) -> Option<bool> {
    match c {
        '#' | 'X' | 'x' | '*' | '1' => Some(true),
        '.' | '_' | '0' | ' ' => Some(false),
        _ => None,
    }
}

/// The first line that is not blank decides. Of lines like `10`, only those as wide as a picture,
/// or made of ones and blanks, are drawn.
fn is_drawn(text: &str) -> bool {
    let Some(line) = text.lines().find(|line| !line.trim().is_empty()) else { return true };
    let word = line.trim();
    if word.starts_with(['#', '*', '.', '_', 'X', 'x']) {
        return true;
    }
    word.chars().all(|c| is_lit(c).is_some())
        && !word.to_ascii_lowercase().starts_with("0x")
        && (word.contains(['#', '*', '.', '_', 'X', 'x'])
            || (word.len() >= Picture::WIDTH && !word.contains(' '))
            || (!word.contains('0') && (3..=Picture::WIDTH).contains(&line.len())))
}

fn drawn(text: &str) -> Result<Vec<u8>> {
    // Where dark pixels are written out, blanks around a row and blank lines are only layout.
    let has_dots = text.contains(['.', '_', '0']);
    let mut lines: Vec<&str> = text.lines().map(str::trim_end).collect();
    if has_dots {
        lines.retain(|line| !line.is_empty());
        lines
            .iter_mut()
            .filter(|line| line.len() > Picture::WIDTH)
            .for_each(|line| *line = line.trim_start());
    }
    while lines.len() > Picture::HEIGHT && lines.pop_if(|line| line.is_empty()).is_some() {}
    let row = |line: &&str| {
        let pixels: Option<Vec<bool>> = line.chars().map(is_lit).collect();
        match pixels {
            None => Err(refuse(&format!("{} is not a row of pixels", quoted(line)))),
            Some(pixels) if pixels.len() > Picture::WIDTH => {
                Err(refuse(&format!("{} is too wide", quoted(line))))
            }
            Some(pixels) => {
                Ok(pixels.iter().enumerate().map(|(x, &lit)| u8::from(lit) << (4 - x)).sum())
            }
        }
    };
    lines.iter().map(row).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    fn parse(bytes: &[u8], progress: Progress) -> Result<Option<Picture>> {
        super::parse(Document { bytes, before: &[], progress, adds: false })
    }

    const HEART: [u8; 8] = [0, 10, 31, 31, 14, 4, 0, 0];

    const HEARTS: [&[u8]; 11] = [
        b"0 10 31 31 14 4 0 0\n",
        b"0\n10\n31\n31\n14\n4\n0\n0",
        b"{0x00, 0x0A, 0x1f, 0x1F, 0x0e, 0x04, 0, 0b0};",
        b"byte my_heart[8] = {\r\n B00000, // top\r\n B01010, B11111, B11111,\r\n B01110, B00100, B00000, B00000\r\n};\r\n",
        b".....\n.#.#.\n#####\n#####\n.###.\n..#..\n.....\n.....\n",
        b"\xef\xbb\xbf_____\r\n_X_X_\r\nXXXXX\r\nxxxxx\r\n_XXX_\r\n__X__\r\n_____\r\n",
        b"\n    00000\n    01010\n    11111\n    11111\n    01110\n    00100\n    00000\n    00000\n\n",
        b"\n * *\n*****\n*****\n ***\n  *\n\n\n",
        b"     \n 1 1 \n11111\n11111\n 111 \n  1  \n     \n",
        b"\x00\x0a\x1f\x1f\x0e\x04\x00\x00",
        b"\x00\x0a\x1f\x1f\x0e\x04\x00\x00\n",
    ];

    #[test]
    fn every_form_gives_the_same_picture_wherever_it_is_cut() {
        for text in HEARTS {
            let early =
                (1..=text.len()).find_map(|end| parse(&text[..end], Progress::Open).unwrap());
            let picture = early.or_else(|| parse(text, Progress::Closed).unwrap());
            assert_eq!(picture, Some(Picture::new(HEART)), "{}", text.escape_ascii());
        }
    }

    #[test]
    fn a_bad_picture_is_refused_before_the_file_closes() {
        for text in ["0 10 32", "1 2 3 4 5 6 7 8 9", "######\n", "#.o.#\n", "heart\n", "-1\n"] {
            assert!(parse(text.as_bytes(), Progress::Open).is_err(), "{text}");
        }
    }
}
