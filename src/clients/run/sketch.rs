//! The lines of `draw` that make a drawing, less those that later ones have covered.

use std::collections::{BTreeMap, HashMap};
use std::rc::Rc;

use crate::clients::cells::{DisplayFont, cells};

/// Past either, the oldest lines are forgotten.
pub const MAX_LINES: usize = 10_000;
pub const MAX_BYTES: usize = 1 << 20;

const CLEAR: &str = "clear";
pub const PLAIN: &str = "style";

/// Where a line paints. A later line with the same place leaves nothing of it.
#[derive(Clone, PartialEq, Eq, Hash)]
enum Place {
    /// `COL ROW WIDTH HEIGHT`.
    Box(String),
    /// For a line whose box is not known here: its words, less what does not change that.
    Like(String),
}

impl Place {
    fn of(line: &str) -> Place {
        let words: Vec<&str> = line.split_whitespace().collect();
        match (&*verb(line), &words[..]) {
            ("text", [_, column, row, ..]) => {
                let width = cells(after_words(line, 3), DisplayFont::default()).len();
                // The width of any other text depends on the display.
                if line.bytes().all(|byte| matches!(byte, b' '..=b'~')) {
                    Place::Box(format!("{column} {row} {width} 1"))
                } else {
                    let others = line.replace(|c| matches!(c, ' '..='~'), "");
                    Place::Like(format!("text {column} {row} {width} {others}"))
                }
            }
            ("field" | "scroll" | "blink" | "hbar", [_, column, row, width, ..]) => {
                Place::Box(format!("{column} {row} {width} 1"))
            }
            ("vbar", [_, column, row, height, values @ ..]) => {
                let is_narrow = line.to_ascii_lowercase().contains("narrow");
                Place::Like(format!("vbar {column} {row} {height} {} {is_narrow}", values.len()))
            }
            ("digits", [_, column, row, height, ..]) => {
                let pattern = after_words(line, 4).replace(|c: char| c.is_ascii_digit(), "0");
                Place::Like(format!("digits {column} {row} {height} {pattern}"))
            }
            (_, [_, column, row, width, height, ..]) => {
                Place::Box(format!("{column} {row} {width} {height}"))
            }
            _ => Place::Like(line.to_owned()),
        }
    }
}

fn verb(line: &str) -> String {
    line.split_whitespace().next().unwrap_or_default().to_ascii_lowercase()
}

/// What follows so many words and one blank.
fn after_words(line: &str, count: usize) -> &str {
    (0..count).fold(line, |rest, _| {
        rest.trim_start().split_once(char::is_whitespace).map_or("", |(_, rest)| rest)
    })
}

pub fn clears_all(line: &str) -> bool {
    line.trim().eq_ignore_ascii_case(CLEAR)
}

struct Stroke {
    /// The last `style` line before it.
    style: Option<Rc<str>>,
    line: String,
}

impl Stroke {
    fn bytes(&self) -> usize {
        self.line.len() + self.style.as_deref().map_or(0, str::len)
    }
}

#[derive(Default)]
pub struct Sketch {
    /// By their numbers, which are in the order of drawing.
    strokes: BTreeMap<u64, Stroke>,
    numbers: HashMap<Place, u64>,
    last_number: u64,
    bytes: usize,
    style: Option<Rc<str>>,
    /// It begins with a `clear` of the whole screen.
    is_cleared: bool,
    /// Lines that may still show have been forgotten.
    is_partial: bool,
}

impl Sketch {
    pub fn of(lines: impl IntoIterator<Item = String>) -> Sketch {
        let mut sketch = Sketch::default();
        lines.into_iter().for_each(|line| sketch.add(line));
        sketch
    }

    pub fn add(&mut self, line: String) {
        if verb(&line) == PLAIN {
            self.style = Some(line.into());
        } else if clears_all(&line) {
            *self = Sketch { style: self.style.take(), is_cleared: true, ..Sketch::default() };
        } else {
            self.last_number += 1;
            let covered = self.numbers.insert(Place::of(&line), self.last_number);
            let covered = covered.and_then(|number| self.strokes.remove(&number));
            let stroke = Stroke { style: self.style.clone(), line };
            self.bytes += stroke.bytes();
            self.bytes -= covered.as_ref().map_or(0, Stroke::bytes);
            self.strokes.insert(self.last_number, stroke);
            self.forget_excess();
        }
    }

    fn forget_excess(&mut self) {
        while (self.strokes.len() > MAX_LINES || self.bytes > MAX_BYTES)
            && let Some((_, oldest)) = self.strokes.pop_first()
        {
            self.numbers.remove(&Place::of(&oldest.line));
            self.bytes -= oldest.bytes();
            self.is_partial = true;
        }
    }

    /// The last `style` line.
    pub fn style(&self) -> &str {
        self.style.as_deref().unwrap_or(PLAIN)
    }

    /// The lines that draw it, and leave its style.
    pub fn lines(&self) -> Vec<String> {
        let mut lines = Vec::from_iter(self.is_cleared.then(|| CLEAR.to_owned()));
        let mut style = &None;
        for stroke in self.strokes.values() {
            if stroke.style != *style {
                style = &stroke.style;
                lines.extend(style.as_deref().map(str::to_owned));
            }
            lines.push(stroke.line.clone());
        }
        if self.style != *style {
            lines.push(self.style().to_owned());
        }
        lines
    }

    /// The lines that erase what `next` would leave of it. They spare the rest, since a `clear`
    /// would restart each field that scrolls or blinks.
    pub fn erasers(&self, next: &Sketch) -> Vec<String> {
        let left = self.numbers.keys().filter(|place| !next.numbers.contains_key(place));
        let eraser = |place: &Place| match place {
            // A box in pixels may cover only part of a cell.
            Place::Box(bounds) if !bounds.contains(char::is_alphabetic) => {
                Some(format!("{CLEAR} {bounds}"))
            }
            _ => None,
        };
        let erasers: Option<Vec<String>> = left.map(eraser).collect();
        erasers.filter(|_| !self.is_partial).unwrap_or_else(|| vec![CLEAR.to_owned()])
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn sketch(lines: &str) -> Sketch {
        Sketch::of(lines.split('|').map(str::to_owned))
    }

    #[test]
    fn only_what_may_still_show_is_kept_each_line_in_its_style() {
        for (lines, kept) in [
            ("text 1 1 abc|text 1 1 de|TEXT 1 1 fg", "text 1 1 abc|TEXT 1 1 fg"),
            ("text 1 1 9°C|text 1 1 8°C", "text 1 1 8°C"),
            ("digits 1 1 2 1:00|digits 1 1 2 1:01", "digits 1 1 2 1:01"),
            ("vbar 1 2 2 1 2|vbar 1 2 2 3|vbar 1 2 2 44", "vbar 1 2 2 1 2|vbar 1 2 2 44"),
            ("style red|box 1 1 2 2|clear|text 1 1 a", "clear|style red|text 1 1 a"),
            (
                "style red|text 1 1 a|style|meter 1 2 5 1 9|style bold|hbar 1 2 5 7|style blue",
                "style red|text 1 1 a|style bold|hbar 1 2 5 7|style blue",
            ),
        ] {
            assert_eq!(sketch(lines).lines().join("|"), kept);
        }
    }

    #[test]
    fn it_forgets_the_oldest_lines_past_its_limits() {
        let many = Sketch::of((0..2 * MAX_LINES).map(|x| format!("box {x}px 1 1 1")));
        assert_eq!((many.strokes.len(), many.numbers.len()), (MAX_LINES, MAX_LINES));
        let long = Sketch::of((0..600).map(|x| format!("field {x} 1 1 {:4000}", "")));
        assert!((MAX_BYTES / 2..=MAX_BYTES).contains(&long.lines().concat().len()));
        assert_eq!(long.erasers(&long), [CLEAR]);
    }
}
