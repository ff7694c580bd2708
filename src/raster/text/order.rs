//! From the order in which text is written to the one in which it shows: Hebrew and Arabic run from
//! the right, and Arabic letters take the forms that join them.

use std::ops::Range;

use unicode_bidi::ParagraphBidiInfo;

use super::blocks::fills_cell;
use crate::screen::{Cell, NON_JOINER, Part, TATWEEL, arabic_forms, mended, starts_on_right};

/// A cell as it shows, and the column in which it was written.
pub type Placed = (Cell, usize);

/// A row that starts with Hebrew or Arabic is turned as a whole, within the first `room` cells. In any
/// other, each phrase is turned within its own cells, so that columns and frames stay in place. Two
/// blanks, a line or a block end a phrase.
pub fn arrange(row: &[Cell], room: impl FnOnce() -> usize) -> Vec<Placed> {
    let mut placed = in_written_order(row);
    if !row.iter().any(|cell| cell.runs_from_right()) {
        return placed;
    }
    let room = room().min(row.len());
    let whole = if is_paragraph(&row[..room]) { room } else { 0 };
    turn(&mut placed[..whole]);
    for phrase in phrases(&row[whole..]) {
        turn(&mut placed[whole..][phrase]);
    }
    placed
}

/// The same for a line that is one phrase.
pub fn arrange_line(line: &[Cell]) -> Vec<Cell> {
    let mut placed = in_written_order(line);
    if line.iter().any(|cell| cell.runs_from_right()) {
        turn(&mut placed);
    }
    placed.into_iter().map(|(cell, _)| cell).collect()
}

/// The ring of Thai's and Lao's `am` goes to the letter before it, under that one's tone mark.
fn in_written_order(row: &[Cell]) -> Vec<Placed> {
    let mut placed: Vec<Placed> = mended(row).zip(0..).collect();
    for index in 1..placed.len() {
        let (ring, vowel) = match placed[index].0.character {
            'ำ' => ('\u{e4d}', 'า'),
            'ຳ' => ('\u{ecd}', 'າ'),
            _ => continue,
        };
        let letter = &mut placed[index - 1].0;
        if matches!(letter.character, 'ก'..='ฮ' | 'ກ'..='ຮ' | 'ໜ' | 'ໝ') {
            letter.marks = [ring].into_iter().chain(letter.marks.iter()).collect();
            placed[index].0.character = vowel;
        }
    }
    placed
}

/// Whether a row is only text, which runs from the right and has no indent or bullet. One that is full
/// may start with anything, as a line does that scrolls.
fn is_paragraph(row: &[Cell]) -> bool {
    let is_full = row.last().is_some_and(|last| last.character != ' ');
    let start = row.iter().position(can_start_phrase);
    (start == Some(0) || is_full && start == Some(1))
        && starts_on_right(row.iter().copied())
        && !row.iter().any(|cell| cell.style.pinned || fills_cell(cell.character))
}

/// A bullet, or the mark of a menu's choice, stays on the left.
fn can_start_phrase(cell: &Cell) -> bool {
    cell.character.is_alphanumeric() || "([{\"'«“".contains(cell.character)
}

fn phrases(row: &[Cell]) -> Vec<Range<usize>> {
    let is_space = |index: usize| row.get(index).is_none_or(|cell| cell.character == ' ');
    let is_end = |&index: &usize| {
        let is_last = |next: &Cell| fills_cell(next.character);
        is_space(index) && (is_space(index + 1) || row.get(index + 1).is_some_and(is_last))
            || row.get(index).is_some_and(is_last)
    };
    let is_start = |&index: &usize| can_start_phrase(&row[index]);
    let mut phrases = Vec::new();
    let mut end = 0;
    while let Some(start) = (end..row.len()).find(is_start) {
        end = (start + 1..row.len()).find(is_end).unwrap_or(row.len());
        phrases.push(start..end);
    }
    phrases
}

fn turn(phrase: &mut [Placed]) {
    if phrase.is_empty() {
        return;
    }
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
        arrange(&row, || row.len()).iter().map(|(cell, _)| cell.character).collect()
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
