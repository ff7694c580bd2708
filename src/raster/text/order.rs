//! From the order in which text is written to the one in which it shows: Hebrew and Arabic run from
//! the right, and Arabic letters take the forms that join them.

use std::ops::Range;

use unicode_bidi::{BidiClass, ParagraphBidiInfo, bidi_class};

use super::blocks::fills_cell;
use crate::screen::{Cell, NON_JOINER, Part, TATWEEL, arabic_forms, mended};

/// A cell as it shows, and the column in which it was written.
pub type Placed = (Cell, usize);

fn runs_from_right(cell: &Cell) -> bool {
    cell.character >= '\u{590}'
        && matches!(bidi_class(cell.character), BidiClass::R | BidiClass::AL)
}

/// Each phrase of a row is turned within its own cells, so that columns and frames stay in place.
/// Two blanks, a line or a block end a phrase.
pub fn arrange(row: &[Cell]) -> Vec<Placed> {
    let mut placed: Vec<Placed> = mended(row).zip(0..).collect();
    if row.iter().any(runs_from_right) {
        phrases(row).into_iter().for_each(|phrase| turn(&mut placed[phrase]));
    }
    placed
}

/// The same for a line that is one phrase.
pub fn arrange_line(line: &[Cell]) -> Vec<Cell> {
    let mut placed: Vec<Placed> = mended(line).zip(0..).collect();
    if line.iter().any(runs_from_right) {
        turn(&mut placed);
    }
    placed.into_iter().map(|(cell, _)| cell).collect()
}

fn phrases(row: &[Cell]) -> Vec<Range<usize>> {
    let is_space = |index: usize| row.get(index).is_none_or(|cell| cell.character == ' ');
    let is_end = |&index: &usize| {
        let is_last = |next: &Cell| fills_cell(next.character);
        is_space(index) && (is_space(index + 1) || row.get(index + 1).is_some_and(is_last))
            || row.get(index).is_some_and(is_last)
    };
    // A bullet, or the mark of a menu's choice, stays on the left.
    let is_start = |&index: &usize| {
        let c = row[index].character;
        c.is_alphanumeric() || "([{\"'«“".contains(c)
    };
    let mut phrases = Vec::new();
    let mut end = 0;
    while let Some(start) = (end..row.len()).find(is_start) {
        end = (start + 1..row.len()).find(is_end).unwrap_or(row.len());
        phrases.push(start..end);
    }
    phrases
}

fn turn(phrase: &mut [Placed]) {
    // The halves of a wide character must keep their order, as letters that run from the left do.
    let class = |(cell, _): &Placed| if cell.part == Part::Whole { cell.character } else { 'a' };
    let text: String = phrase.iter().map(class).collect();
    let levels = ParagraphBidiInfo::new(&text, None).reordered_levels_per_char(0..text.len());
    join(phrase);
    for ((cell, _), _) in phrase.iter_mut().zip(&levels).filter(|(_, level)| level.is_rtl()) {
        cell.character = mirrored(cell.character);
    }
    let written = phrase.to_vec();
    for (place, index) in phrase.iter_mut().zip(ParagraphBidiInfo::reorder_visual(&levels)) {
        *place = written[index];
    }
}

fn mirrored(c: char) -> char {
    const PAIRS: [char; 14] =
        ['(', ')', '[', ']', '{', '}', '<', '>', '«', '»', '‹', '›', '≤', '≥'];
    PAIRS.iter().position(|&other| other == c).map_or(c, |index| PAIRS[index ^ 1])
}

fn join(phrase: &mut [Placed]) {
    let forms = |cell: Cell| match cell.character {
        TATWEEL => &[TATWEEL; 4],
        // Its initial and medial forms are Uyghur's, and few fonts have them.
        'ى' => &['\u{feef}', '\u{fef0}'][..],
        c => arabic_forms(c).unwrap_or_default(),
    };
    let written: Vec<Cell> = phrase.iter().map(|&(cell, _)| cell).collect();
    let joins_next = |index: usize| {
        matches!(written.get(index..), Some(&[cell, next, ..])
            if forms(cell).len() >= 4
                && forms(next).len() >= 2
                && !cell.marks.iter().any(|mark| mark == NON_JOINER))
    };
    for (index, &cell) in written.iter().enumerate() {
        let form =
            usize::from(joins_next(index.wrapping_sub(1))) + 2 * usize::from(joins_next(index));
        if let Some(&form) = forms(cell).get(form) {
            phrase[index].0.character = form;
        }
        // Lam and alef are one sign, which takes the cells of both.
        if let Some(alef) = ['آ', 'أ', 'إ', 'ا'].iter().position(|&alef| alef == cell.character)
            && joins_next(index.wrapping_sub(1))
            && written[index - 1].character == 'ل'
        {
            let form = 2 * alef + usize::from(joins_next(index.wrapping_sub(2)));
            let character = ('\u{fef5}'..).nth(form).unwrap_or(cell.character);
            let marks = written[index - 1].marks.iter().chain(cell.marks.iter()).collect();
            phrase[index - 1].0 =
                Cell { character, marks, part: Part::Right, ..written[index - 1] };
            phrase[index].0 = Cell { character, marks, part: Part::Left, ..cell };
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// The characters from left to right.
    fn shown(text: &str) -> Vec<char> {
        let row: Vec<Cell> = text.chars().map(Cell::new).collect();
        arrange(&row).iter().map(|(cell, _)| cell.character).collect()
    }

    #[test]
    fn hebrew_runs_from_the_right_and_its_numbers_from_the_left() {
        assert_eq!(shown("אב 12 (ג)!"), ['!', '(', 'ג', ')', ' ', '1', '2', ' ', 'ב', 'א']);
        assert_eq!(shown("a: אב."), ['a', ':', ' ', 'ב', 'א', '.']);
    }

    #[test]
    fn columns_frames_and_a_menus_mark_stay_in_place() {
        assert_eq!(shown(">אב  גד│ה "), ['>', 'ב', 'א', ' ', ' ', 'ד', 'ג', '│', 'ה', ' ']);
    }

    #[test]
    fn arabic_is_joined() {
        assert_eq!(shown("باب"), ['\u{fe8f}', '\u{fe8e}', '\u{fe91}']);
        assert_eq!(shown("سلام"), ['\u{fee1}', '\u{fefc}', '\u{fefc}', '\u{feb3}']);
    }
}
