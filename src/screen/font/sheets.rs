//! Reads the pictures in `sheets/`.
//!
//! A sheet is a series of strips. A strip is a line of characters, each as itself or as `U+XXXX`,
//! over eight lines with their pictures side by side. Blank lines and `// ` comments are skipped.

use crate::screen::picture::Picture;

pub const CHARACTERS: &[&str] = &[
    include_str!("sheets/ascii.txt"),
    include_str!("sheets/blocks.txt"),
    include_str!("sheets/cyrillic.txt"),
    include_str!("sheets/greek.txt"),
    include_str!("sheets/icons.txt"),
    include_str!("sheets/katakana.txt"),
    include_str!("sheets/latin.txt"),
    include_str!("sheets/shapes.txt"),
    include_str!("sheets/signs.txt"),
    include_str!("sheets/weather.txt"),
];

/// The parts from which accented letters are composed.
pub const MARKS: &[&str] = &[include_str!("sheets/marks.txt")];

/// Pictures, sorted by character.
pub struct Pictures(Vec<(char, Picture)>);

impl Pictures {
    /// Leaves out a malformed strip; a test shows that the sheets have none.
    pub fn read(sheets: &[&str]) -> Pictures {
        let strips = sheets.iter().flat_map(|sheet| strips(sheet));
        let mut all: Vec<_> = strips.flatten().flatten().collect();
        all.sort_unstable();
        all.shrink_to_fit();
        Pictures(all)
    }

    pub fn get(&self, c: char) -> Option<Picture> {
        let at = self.0.binary_search_by_key(&c, |&(c, _)| c).ok()?;
        self.0.get(at).map(|&(_, picture)| picture)
    }
}

/// Gives `None` for a malformed strip.
fn strips(sheet: &str) -> impl Iterator<Item = Option<Vec<(char, Picture)>>> {
    let mut lines = sheet.lines().filter(|line| !line.is_empty() && !line.starts_with("// "));
    std::iter::from_fn(move || Some(strip(lines.next()?, &mut lines)))
}

fn strip<'a>(
    header: &str,
    lines: &mut impl Iterator<Item = &'a str>,
) -> Option<Vec<(char, Picture)>> {
    let names = header.split_ascii_whitespace();
    let names: Vec<char> = names.map(character).collect::<Option<_>>()?;
    let mut pictures = vec![[0; Picture::HEIGHT]; names.len()];
    for y in 0..Picture::HEIGHT {
        let mut words = lines.next()?.split_ascii_whitespace();
        for rows in &mut pictures {
            rows[y] = pixels(words.next()?)?;
        }
        if words.next().is_some() {
            return None;
        }
    }
    let pictures = pictures.into_iter().map(Picture::new);
    Some(names.into_iter().zip(pictures).collect())
}

fn character(word: &str) -> Option<char> {
    match word.strip_prefix("U+") {
        Some(hex) => char::from_u32(u32::from_str_radix(hex, 16).ok()?),
        None => word.parse().ok(),
    }
}

fn pixels(word: &str) -> Option<u8> {
    let pixels: &[u8; Picture::WIDTH] = word.as_bytes().try_into().ok()?;
    pixels.iter().try_fold(0, |row, pixel| match pixel {
        b'#' => Some(row << 1 | 1),
        b'.' => Some(row << 1),
        _ => None,
    })
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::screen::font::twins::{twin, usual_form};

    #[test]
    fn the_sheets_parse_completely_and_draw_nothing_twice() {
        for sheets in [CHARACTERS, MARKS] {
            for (n, sheet) in sheets.iter().enumerate() {
                let malformed = strips(sheet).position(|strip| strip.is_none());
                assert_eq!(malformed, None, "a strip of sheet {n}");
            }
            for pair in Pictures::read(sheets).0.windows(2) {
                assert_ne!(pair[0].0, pair[1].0);
            }
        }
    }

    #[test]
    fn no_picture_is_hidden_by_a_twin_or_a_synonym() {
        for (c, _) in Pictures::read(CHARACTERS).0 {
            assert_eq!(twin(c).unwrap_or(usual_form(c)), c);
        }
    }

    #[test]
    fn a_malformed_strip_is_noticed() {
        let parses = |header: &str, row: &str, rows: usize| {
            let sheet = format!("{header}\n{}", format!("{row}\n").repeat(rows));
            strips(&sheet).all(|strip| strip.is_some())
        };
        assert!(parses("a U+0062", "#.... ....#", 8));
        assert!(!parses("a b", "#.... ....#", 7));
        assert!(!parses("a b", "#....", 8));
        assert!(!parses("a", "#.... ....#", 8));
        assert!(!parses("ab", "#....", 8));
        assert!(!parses("a", "#...", 8));
        assert!(!parses("a", "#..x.", 8));
    }
}
