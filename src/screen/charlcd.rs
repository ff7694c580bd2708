//! The convention of the kernel's `/dev/lcd`: its escapes, and the page that they work on.

use super::decode::{Cluster, Decoder, control_cell};
use super::shapes::Layer;
use super::{Frame, Glyphs, Point};
use crate::text::Cell;

/// An escape that has not ended after this many characters is dropped, as in the kernel.
const LONGEST_ESCAPE: usize = 24;
/// The controllers that such programs were written for keep this much of a row, to shift it into view.
const LINE: usize = 40;

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Token {
    Edit(Edit),
    Display(bool),
    Cursor(bool),
    Blink(bool),
    Backlight(bool),
    Flash,
    Reset,
    /// The top rows of a numbered picture. The others stay.
    Define(usize, Vec<u8>),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Edit {
    Put(Cell),
    Clear,
    Home,
    Backspace,
    Return,
    Newline,
    Left,
    Right,
    ShiftLeft,
    ShiftRight,
    EraseToEnd,
    MoveTo { x: Option<usize>, y: Option<usize> },
}

/// Takes one writer's bytes, cut anywhere.
#[derive(Default)]
pub struct Parser {
    decoder: Decoder,
    /// What has followed an ESC so far.
    escape: Option<String>,
    /// The last character, which the next write may yet change, and the cells that it has so far.
    cluster: Cluster,
    shown: Vec<Token>,
}

impl Parser {
    pub fn feed(&mut self, bytes: &[u8], glyphs: &Glyphs) -> Vec<Token> {
        let mut text = String::new();
        self.decoder.feed(bytes, &mut text);
        self.parse(&text, glyphs)
    }

    /// The writer has closed, so what looked like the start of a character was Latin-1.
    pub fn finish(&mut self, glyphs: &Glyphs) -> Vec<Token> {
        let mut text = String::new();
        self.decoder.finish(&mut text);
        self.parse(&text, glyphs)
    }

    fn parse(&mut self, text: &str, glyphs: &Glyphs) -> Vec<Token> {
        let (mut tokens, cluster) = (Vec::new(), &mut self.cluster);
        let put = |c| Token::Edit(Edit::Put(c));
        for c in text.chars() {
            if c.is_ascii_control() {
                cluster.flush(glyphs, |c| tokens.push(put(c)));
                self.escape = (c == '\x1b').then(String::new);
                tokens.extend(control(c as u8).map(Token::Edit));
            } else if let Some(mut escape) = self.escape.take() {
                escape.push(c);
                if is_whole(&escape) {
                    tokens.extend(meaning(&escape));
                } else if escape.len() < LONGEST_ESCAPE {
                    self.escape = Some(escape);
                }
            } else {
                cluster.push(c, glyphs, |c| tokens.push(put(c)));
            }
        }
        let earlier = std::mem::take(&mut self.shown);
        cluster.clone().flush(glyphs, |c| self.shown.push(put(c)));
        tokens.extend_from_slice(&self.shown);
        // The tokens start with the last write's last character, of which only a change is sent.
        let same = earlier.iter().zip(&tokens).take_while(|(old, new)| old == new).count();
        tokens.splice(..same, vec![Token::Edit(Edit::Backspace); earlier.len() - same]);
        tokens
    }
}

fn control(byte: u8) -> Option<Edit> {
    match byte {
        0x08 => Some(Edit::Backspace),
        b'\t' => Some(Edit::Put(Cell::BLANK)),
        b'\n' => Some(Edit::Newline),
        0x0c => Some(Edit::Clear),
        b'\r' => Some(Edit::Return),
        _ => control_cell(byte).map(|c| Edit::Put(c.into())),
    }
}

/// An escape that is not ours, such as a colour, ends where a terminal would end it.
fn is_whole(escape: &str) -> bool {
    match escape.as_bytes() {
        [b'['] | [b'[', b'L'] => false,
        [b'[', b'L', b'G' | b'x' | b'y', rest @ ..] => rest.ends_with(b";"),
        [b'[', b'L', ..] => true,
        [b'[', .., last] => *last >= b'@',
        [.., last] => *last >= b'0',
        [] => false,
    }
}

fn meaning(escape: &str) -> Option<Token> {
    let code = match escape {
        "[2J" => return Some(Token::Edit(Edit::Clear)),
        "[H" => return Some(Token::Edit(Edit::Home)),
        _ => escape.strip_prefix("[L")?,
    };
    Some(match code {
        "D" | "d" => Token::Display(code == "D"),
        "C" | "c" => Token::Cursor(code == "C"),
        "B" | "b" => Token::Blink(code == "B"),
        "+" | "-" => Token::Backlight(code == "+"),
        "*" => Token::Flash,
        "I" => Token::Reset,
        "l" => Token::Edit(Edit::Left),
        "r" => Token::Edit(Edit::Right),
        "L" => Token::Edit(Edit::ShiftLeft),
        "R" => Token::Edit(Edit::ShiftRight),
        "k" => Token::Edit(Edit::EraseToEnd),
        // The font (f, F) and the number of lines (n, N) are fixed here, and end up as nothing.
        _ => match code.strip_prefix('G') {
            Some(picture) => definition(picture)?,
            None => Token::Edit(position(code.strip_suffix(';')?)?),
        },
    })
}

fn definition(text: &str) -> Option<Token> {
    let mut chars = text.chars();
    let slot = chars.next()?.to_digit(8)? as usize;
    let digits: Vec<u8> = chars.filter_map(|c| c.to_digit(16)).map(|digit| digit as u8).collect();
    let rows = digits.chunks_exact(2).take(8).map(|pair| pair[0] << 4 | pair[1]);
    Some(Token::Define(slot, rows.collect()))
}

/// `x3y1`, in any order, and either alone.
fn position(mut text: &str) -> Option<Edit> {
    let (mut x, mut y) = (None, None);
    while !text.is_empty() {
        let axis = if text.starts_with('x') { &mut x } else { &mut y };
        let number = text.strip_prefix(['x', 'y'])?;
        text = number.trim_start_matches(|c: char| c.is_ascii_digit());
        *axis = Some(number[..number.len() - text.len()].parse().ok()?);
    }
    Some(Edit::MoveTo { x, y })
}

/// Each row is a ring. The frame holds the part that shows, and this the rest.
#[derive(Default)]
pub struct Page {
    unseen: Vec<Vec<Cell>>,
    /// Which place of the ring shows in the first column.
    shift: usize,
    /// In the ring. One past its end, nothing more is printed.
    at: Point,
    /// Where the last edit left the frame's cursor. If that has moved, a file was written.
    left_at: Option<Point>,
}

impl Page {
    pub fn edit(&mut self, frame: &mut Frame, edit: Edit) {
        let width = frame.columns().max(LINE);
        if self.left_at != Some(frame.cursor) || edit == Edit::Clear {
            self.unseen = vec![vec![Cell::BLANK; width - frame.columns()]; frame.rows()];
            self.shift = 0;
            let column = frame.cursor.column.min(frame.columns());
            self.at = Point { column, row: frame.cursor.row % frame.rows() };
        }
        let Point { column, row } = self.at;
        match edit {
            Edit::Put(c) => {
                self.fill(frame, column..column + 1, c);
                self.at.column = width.min(column + 1);
            }
            Edit::Clear => {
                frame.shapes = Layer::default();
                (0..frame.rows()).for_each(|row| frame.erase(row, 0..width));
                self.at = Point::default();
            }
            Edit::Home => {
                self.rotate(frame, (width - self.shift) % width);
                self.at = Point::default();
            }
            Edit::Backspace => {
                self.at.column = column.saturating_sub(1);
                self.fill(frame, self.at.column..self.at.column + 1, Cell::BLANK);
            }
            Edit::Return => self.at.column = 0,
            Edit::Newline => {
                self.fill(frame, column..width, Cell::BLANK);
                self.at = Point { column: 0, row: (row + 1) % frame.rows() };
            }
            Edit::Left => self.at.column = column.saturating_sub(1),
            Edit::Right => self.at.column += usize::from(column < frame.columns()),
            Edit::ShiftLeft => self.rotate(frame, 1),
            Edit::ShiftRight => self.rotate(frame, width - 1),
            Edit::EraseToEnd => self.fill(frame, column..width, Cell::BLANK),
            Edit::MoveTo { x, y } => {
                let (column, row) = (x.unwrap_or(column), y.unwrap_or(row));
                self.at = Point { column: column.min(width), row: row % frame.rows() };
            }
        }
        let column = self.shown_at(frame, self.at.column).unwrap_or(width).min(frame.columns());
        frame.cursor = Point { column, ..self.at };
        self.left_at = Some(frame.cursor);
    }

    /// Counted from the first column of the glass.
    fn shown_at(&self, frame: &Frame, place: usize) -> Option<usize> {
        let width = frame.columns().max(LINE);
        (place < width).then(|| (place + width - self.shift) % width)
    }

    fn fill(&mut self, frame: &mut Frame, places: std::ops::Range<usize>, c: Cell) {
        for place in places {
            let Some(column) = self.shown_at(frame, place) else { break };
            match column.checked_sub(frame.columns()) {
                Some(beyond) => self.unseen[self.at.row][beyond] = c,
                None => frame.put(Point { column, ..self.at }, c),
            }
        }
    }

    fn rotate(&mut self, frame: &mut Frame, left: usize) {
        let columns = frame.columns();
        for (row, unseen) in self.unseen.iter_mut().enumerate().filter(|_| left != 0) {
            let shown = frame.cells()[row * columns..][..columns].iter();
            let mut ring: Vec<Cell> = shown.map(|cell| cell.unwrap_or(Cell::BLANK)).collect();
            ring.append(unseen);
            ring.rotate_left(left);
            *unseen = ring.split_off(columns);
            frame.set_row(row, &ring, None);
        }
        self.shift = (self.shift + left) % columns.max(LINE);
    }
}

#[test]
fn a_mark_or_a_small_kana_joins_the_character_of_the_write_before() {
    for size in 1..9 {
        let (mut parser, mut page, mut frame) =
            (Parser::default(), Page::default(), Frame::new(9, 1));
        for bytes in "ｷﾞｮｯﾁe\u{301}!".as_bytes().chunks(size) {
            for token in parser.feed(bytes, &Glyphs::default()) {
                let Token::Edit(edit) = token else { panic!("{token:?}") };
                page.edit(&mut frame, edit);
            }
        }
        assert_eq!(frame.row_text(0), "gyotchié!");
    }
}
