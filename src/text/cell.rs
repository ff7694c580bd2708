//! What one place of the grid holds.

use unicode_bidi::{BidiClass, bidi_class};

use super::style::Style;

/// On a character display, all but `character` is always the default.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Cell {
    pub character: char,
    pub marks: Marks,
    pub part: Part,
    pub style: Style,
}

/// What a cell belongs to.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Part {
    Whole,
    /// The halves of a wide character. Both hold it, and one without the other is a blank.
    Left,
    Right,
}

/// The first marks that follow a letter, of those in Unicode's basic plane.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub struct Marks([u16; 3]);

impl Marks {
    pub fn iter(self) -> impl Iterator<Item = char> {
        self.0.into_iter().filter(|&code| code != 0).filter_map(|code| char::from_u32(code.into()))
    }
}

impl FromIterator<char> for Marks {
    fn from_iter<I: IntoIterator<Item = char>>(marks: I) -> Marks {
        let mut codes = marks.into_iter().filter_map(|c| u16::try_from(c).ok());
        Marks(std::array::from_fn(|_| codes.next().unwrap_or(0)))
    }
}

impl Cell {
    pub const BLANK: Cell = Cell::new(' ');

    pub const fn new(character: char) -> Cell {
        Cell { character, marks: Marks([0; 3]), part: Part::Whole, style: Style::PLAIN }
    }

    /// A space whose style cannot be seen stays equal to `BLANK`.
    pub fn with_style(self, style: Style) -> Cell {
        let shows = style.background.is_some() || style.underline || style.inverse;
        Cell { style: if shows || self.character != ' ' { style } else { Style::PLAIN }, ..self }
    }

    pub fn is_blank(self) -> bool {
        self == Cell::BLANK
    }

    pub fn runs_from_right(self) -> bool {
        self.character >= '\u{590}'
            && matches!(bidi_class(self.character), BidiClass::R | BidiClass::AL)
    }

    /// The character and its marks. The right half of a wide character has none of its own.
    pub fn chars(self) -> impl Iterator<Item = char> {
        let all = std::iter::once(self.character).chain(self.marks.iter());
        all.filter(move |_| self.part != Part::Right)
    }
}

impl From<char> for Cell {
    fn from(character: char) -> Cell {
        Cell::new(character)
    }
}

impl PartialEq<char> for Cell {
    fn eq(&self, character: &char) -> bool {
        *self == Cell::new(*character)
    }
}

/// All that a display of characters shows of them.
impl FromIterator<Cell> for Vec<char> {
    fn from_iter<I: IntoIterator<Item = Cell>>(cells: I) -> Vec<char> {
        cells.into_iter().map(|cell| cell.character).collect()
    }
}

/// The cells of a row, with a space for each half of a wide character that has lost the other.
pub fn mended(row: &[Cell]) -> impl Iterator<Item = Cell> {
    let starts_pair = |index: usize| {
        matches!(row.get(index..), Some([left, right, ..])
            if (left.part, right.part) == (Part::Left, Part::Right)
                && left.character == right.character)
    };
    row.iter().enumerate().map(move |(index, &cell)| match cell.part {
        Part::Left if !starts_pair(index) => Cell::BLANK.with_style(cell.style),
        Part::Right if !starts_pair(index.wrapping_sub(1)) => Cell::BLANK.with_style(cell.style),
        _ => cell,
    })
}

/// Whether the first letter of a line is one that runs from the right.
pub fn starts_on_right(line: impl IntoIterator<Item = Cell>) -> bool {
    let is_letter = |cell: &Cell| cell.runs_from_right() || cell.character.is_alphabetic();
    line.into_iter().find(is_letter).is_some_and(Cell::runs_from_right)
}

/// The text of a row, without its styles.
pub fn text_of(row: &[Cell]) -> String {
    mended(row).flat_map(Cell::chars).collect()
}
