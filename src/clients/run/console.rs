//! A program's output, on its way to the emulator.
//!
//! It adds what `text` has and a terminal lacks: a final newline scrolls nothing, a form feed
//! clears, a character takes the cells that it has on the display, and low bytes are pictures.

use std::fmt::Write;

use vte::Params;

use super::font::{PageFont, Unspelled};
use super::grid::{Grid, Size};
use crate::text::{Cell, Cluster, Decoder, Parser};

/// The characters of `chars/0` to `chars/6`. The byte 7 is the bell.
const PICTURES: [char; 7] =
    ['\u{e000}', '\u{e001}', '\u{e002}', '\u{e003}', '\u{e004}', '\u{e005}', '\u{e006}'];

/// In bytes. Later ones do not wait.
const MAX_OWED_STYLES: usize = 256;

#[derive(Clone, Copy, PartialEq)]
pub enum Layout {
    /// The program prints lines, which are laid out to suit the display.
    Lines,
    /// The program keeps its own picture of the terminal, which must hold to the cell.
    FullScreen,
}

pub struct Console {
    decoder: Decoder,
    parser: Parser,
    state: State,
}

struct State {
    grid: Grid,
    layout: Layout,
    /// The last character, to which a mark may yet be added.
    cluster: Cluster,
    /// A line feed that the grid has not had. On the last row it waits for more text.
    owes_line_feed: bool,
    /// The styles that have come since. They wait too, since a scroll fills the new row with the
    /// background.
    owed_styles: String,
    /// Whether only some of the rows scroll.
    has_region: bool,
    was_cleared: bool,
    replies: String,
}

/// What a console shows.
pub struct Picture {
    pub rows: Vec<Vec<Cell>>,
    /// Its column and row, from 0. It is past the last while a wrap or a scroll is owed.
    pub cursor: (usize, usize),
    /// Whether a program that prints lines has cleared the screen since the last picture.
    pub is_new: bool,
}

impl Console {
    pub fn new(size: Size) -> Console {
        Console::keeping(size, 0)
    }

    /// One whose `transcript` has up to so many rows.
    pub fn keeping(size: Size, rows: usize) -> Console {
        let state = State {
            grid: Grid::new(size, rows),
            layout: Layout::Lines,
            cluster: Cluster::default(),
            owes_line_feed: false,
            owed_styles: String::new(),
            has_region: false,
            was_cleared: false,
            replies: String::new(),
        };
        Console { decoder: Decoder::default(), parser: Parser::default(), state }
    }

    /// Gives the answers to what the program has asked its terminal.
    pub fn write(&mut self, bytes: &[u8], layout: Layout, font: &PageFont) -> String {
        let mut text = String::with_capacity(bytes.len());
        self.decoder.feed(bytes, &mut text);
        self.state.layout = layout;
        self.parser.advance(&mut Pen { state: &mut self.state, font }, &text);
        std::mem::take(&mut self.state.replies)
    }

    /// Takes the end of the output, which may be a Latin-1 letter that looks like part of UTF-8.
    pub fn finish(&mut self, font: &PageFont) {
        let mut text = String::new();
        self.decoder.finish(&mut text);
        self.parser.advance(&mut Pen { state: &mut self.state, font }, &text);
    }

    pub fn resize(&mut self, size: Size) {
        if size != self.state.grid.size() {
            self.state.grid.resize(size);
            self.state.has_region = false;
        }
    }

    /// The rows from the start of the output, or from its last clear.
    pub fn transcript(&mut self, font: &PageFont) -> Vec<Vec<Cell>> {
        Pen { state: &mut self.state, font }.lay_out(None);
        self.state.grid.transcript(font)
    }

    pub fn picture(&mut self, font: &PageFont) -> Picture {
        let mut pen = Pen { state: &mut self.state, font };
        pen.lay_out(None);
        // Other line feeds stay owed, in case the next display has fewer rows.
        if pen.state.has_region {
            pen.pay_line_feed();
        }
        let State { grid, was_cleared, owes_line_feed, .. } = &mut self.state;
        let (column, row) = grid.cursor();
        let cursor = (column, row + usize::from(*owes_line_feed));
        Picture { rows: grid.rows(font), cursor, is_new: std::mem::take(was_cleared) }
    }
}

struct Pen<'a> {
    state: &'a mut State,
    font: &'a PageFont,
}

impl Pen<'_> {
    /// Adds `c` to the last character, or else lays that out.
    fn lay_out(&mut self, c: Option<char>) {
        let State { grid, cluster, layout, .. } = self.state;
        match (layout, c) {
            (Layout::Lines, Some(c)) => cluster.push(c, self.font, |c| grid.put_cell(c)),
            (Layout::Lines, None) => cluster.flush(self.font, |c| grid.put_cell(c)),
            (Layout::FullScreen, Some(c)) => {
                cluster.push(c, &Unspelled(self.font), |c| grid.put_counted(c))
            }
            (Layout::FullScreen, None) => {
                cluster.flush(&Unspelled(self.font), |c| grid.put_counted(c))
            }
        }
    }

    fn pay_line_feed(&mut self) {
        if std::mem::take(&mut self.state.owes_line_feed) {
            self.state.grid.put('\n');
        }
        self.state.owed_styles.drain(..).for_each(|c| self.state.grid.put(c));
    }

    fn execute_after_styles(&mut self, sequence: &str) {
        let styles = std::mem::take(&mut self.state.owed_styles);
        self.state.grid.execute(&(styles + sequence));
    }

    /// Gives the grid all but a line feed that would scroll the whole screen. While that is owed,
    /// the cursor counts as standing below the last row.
    fn settle(&mut self) {
        self.lay_out(None);
        let State { grid, owes_line_feed, has_region, .. } = self.state;
        if *owes_line_feed && (*has_region || grid.cursor().1 + 1 < grid.size().1) {
            self.pay_line_feed();
        }
    }

    fn note_clearing(&mut self) {
        self.state.owes_line_feed = false;
        self.state.grid.note_clearing();
        self.state.was_cleared = self.state.layout == Layout::Lines;
    }

    /// Pays or cancels an owed line feed, as a control sequence requires. False if the sequence
    /// has no more to do.
    fn leave_owed_row(&mut self, action: char, first: u16) -> bool {
        match (action, first) {
            ('J' | 'K' | 'X', 0) | ('K' | 'X', _) => return false,
            ('A' | 'F', _) => {
                self.state.owes_line_feed = false;
                if first > 1 {
                    self.state.grid.execute(&format!("\x1b[{}{action}", first - 1));
                }
                return false;
            }
            ('H' | 'f' | 'd' | 'r' | 'u', _) => self.state.owes_line_feed = false,
            ('C' | 'D' | 'G' | 'c' | 'h' | 'l' | 'm' | 'n', _) => {}
            _ => self.pay_line_feed(),
        }
        true
    }
}

/// A control sequence as it was written.
fn sequence(params: &Params, intermediates: &[u8], action: char) -> String {
    let (marks, rest): (Vec<char>, Vec<char>) =
        intermediates.iter().map(|&byte| char::from(byte)).partition(|&c| c >= '<');
    let param = |parts: &[u16]| parts.iter().map(u16::to_string).collect::<Vec<_>>().join(":");
    let params = params.iter().map(param).collect::<Vec<_>>().join(";");
    format!("\x1b[{}{params}{}{action}", String::from_iter(marks), String::from_iter(rest))
}

impl vte::Perform for Pen<'_> {
    fn print(&mut self, c: char) {
        self.pay_line_feed();
        self.lay_out(Some(c));
    }

    fn execute(&mut self, byte: u8) {
        self.lay_out(None);
        match byte {
            b'\n' | 0x0b if self.state.layout == Layout::Lines => {
                self.pay_line_feed();
                self.state.grid.put('\r');
                self.state.owes_line_feed = true;
            }
            b'\n' | 0x0b | b'\t' => {
                self.pay_line_feed();
                self.state.grid.put(byte.into());
            }
            b'\r' | 0x08 => self.state.grid.put(byte.into()),
            0x0c => {
                self.note_clearing();
                self.execute_after_styles("\x1b[H\x1b[J");
            }
            _ => PICTURES.get(usize::from(byte)).into_iter().for_each(|&c| self.print(c)),
        }
    }

    fn csi_dispatch(&mut self, params: &Params, intermediates: &[u8], ignore: bool, action: char) {
        self.settle();
        let mut numbers = params.iter().flatten().copied();
        let (first, second) = (numbers.next().unwrap_or(0), numbers.next().unwrap_or(0));
        let is_plain = intermediates.is_empty();
        let is_below = is_plain && self.state.owes_line_feed;
        if ignore || is_below && !self.leave_owed_row(action, first) {
            return;
        }
        if is_below && action == 'm' && self.state.owed_styles.len() < MAX_OWED_STYLES {
            return self.state.owed_styles.push_str(&sequence(params, intermediates, action));
        }
        let ((column, row), (columns, rows)) = (self.state.grid.cursor(), self.state.grid.size());
        match (action, first) {
            _ if !is_plain => {}
            ('J', 0) if (column, row) == (0, 0) => self.note_clearing(),
            ('J', 2) => self.note_clearing(),
            ('r', top) => self.state.has_region = top > 1 || (1..rows).contains(&second.into()),
            ('c', 0) => self.state.replies.push_str("\x1b[?6c"),
            ('n', 5) => self.state.replies.push_str("\x1b[0n"),
            ('n', 6) => {
                _ = write!(self.state.replies, "\x1b[{};{}R", row + 1, columns.min(column + 1));
            }
            _ => {}
        }
        self.execute_after_styles(&sequence(params, intermediates, action));
    }

    fn esc_dispatch(&mut self, intermediates: &[u8], _ignore: bool, byte: u8) {
        self.settle();
        match (intermediates, byte) {
            ([], b'M') if std::mem::take(&mut self.state.owes_line_feed) => return,
            ([], b'8') => self.state.owes_line_feed = false,
            ([], b'7' | b'D' | b'E') => self.pay_line_feed(),
            ([], b'c') => {
                self.note_clearing();
                self.state.has_region = false;
            }
            _ => {}
        }
        let intermediates = String::from_utf8_lossy(intermediates);
        self.execute_after_styles(&format!("\x1b{intermediates}{}", char::from(byte)));
    }
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;
    use proptest::test_runner::{Config, RngSeed};

    use super::*;

    const OUTPUT: &str = "(\x1b\\[[?]?[0-9]{0,3}(;[0-9])?[@-Z`-u]|\x1b\\[[?]?(4|6|7|1049)[hl]\
                          |\x1b[78cDEHM]|[\x00-\x0f]|[a 北🔔ｶﾞ\u{301}\u{100000}]{1,9}){0,30}";

    #[test]
    fn colours_reach_the_picture_of_a_display_of_pixels() {
        use crate::text::Rgb;
        let font = PageFont::of_pixels();
        let mut console = Console::new((4, 1));
        console.write(b"\x1b[38;5;196ma\x1b[0;48;2;1;2;3mb\x1b[mc", Layout::Lines, &font);
        let styles: Vec<_> = console.picture(&font).rows[0].iter().map(|cell| cell.style).collect();
        assert_eq!(styles[0].foreground, Some(Rgb([255, 0, 0])));
        assert_eq!(styles[1].background, Some(Rgb([1, 2, 3])));
        assert_eq!(styles[2], Default::default());
    }

    #[test]
    fn a_background_at_the_start_of_a_row_does_not_fill_it() {
        let (mut console, font) = (Console::new((3, 1)), PageFont::of_pixels());
        console.write(b"a\n\x1b[42mb\x1b[m\n", Layout::Lines, &font);
        let row = console.picture(&font).rows.remove(0);
        let is_coloured = row.iter().map(|cell| cell.style.background.is_some());
        assert_eq!(is_coloured.collect::<Vec<_>>(), [true, false, false]);
    }

    proptest! {
        #![proptest_config(Config {
            rng_seed: RngSeed::Fixed(1),
            failure_persistence: None,
            ..Config::default()
        })]

        #[test]
        fn any_output_gives_a_picture_of_the_displays_size(
            steps in prop::collection::vec((OUTPUT, 1..22usize, 1..5usize, any::<bool>()), 1..4)
        ) {
            let (mut console, font) = (Console::new((20, 4)), PageFont::default());
            for (text, columns, rows, is_by_lines) in steps {
                let layout = if is_by_lines { Layout::Lines } else { Layout::FullScreen };
                console.resize((columns, rows));
                console.write(text.as_bytes(), layout, &font);
                let picture = console.picture(&font);
                let lengths: Vec<usize> = picture.rows.iter().map(Vec::len).collect();
                prop_assert_eq!(lengths, vec![columns; rows]);
                prop_assert!(!picture.rows.concat().iter().any(|c| c.character.is_control()));
            }
        }
    }
}
