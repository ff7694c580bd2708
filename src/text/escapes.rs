//! Escape sequences, as the Linux console reads them.

use vte::{Params, Perform};

const ESCAPE: char = '\x1b';
const SHIFT_OUT: u8 = 0x0e;
const SHIFT_IN: u8 = 0x0f;
/// The number of a colour, and its red, green and blue.
const PALETTE_DIGITS: u8 = 7;

/// Parts text into characters, controls and sequences. It gives lines for the line-drawing set,
/// and passes on nothing of palettes, titles and links.
#[derive(Default)]
pub struct Parser {
    parser: vte::Parser,
    opening: Opening,
    sets: Sets,
    saved_sets: Sets,
}

/// How far a sequence has come that vte would end in the wrong place.
#[derive(Clone, Copy, Default)]
enum Opening {
    #[default]
    None,
    Escape,
    /// `ESC ]`, whose bracket is held back.
    Bracket,
    /// The digits that `ESC ] P` may still have.
    Palette(u8),
}

/// Which of the two character sets is in use, and which of them draw lines.
#[derive(Clone, Copy)]
struct Sets {
    draws_lines: [bool; 2],
    is_shifted: bool,
}

impl Default for Sets {
    fn default() -> Sets {
        Sets { draws_lines: [false, true], is_shifted: false }
    }
}

impl Parser {
    pub fn advance(&mut self, performer: &mut impl Perform, text: &str) {
        let mut usual = String::with_capacity(text.len());
        for c in text.chars() {
            self.opening = self.opening.pass(c, &mut usual);
        }
        let mut shifter = Shifter { performer, sets: &mut self.sets, saved: &mut self.saved_sets };
        self.parser.advance(&mut shifter, usual.as_bytes());
    }
}

impl Opening {
    /// Adds to `usual` what vte should get for `c`.
    fn pass(self, c: char, usual: &mut String) -> Opening {
        match (self, c) {
            (Opening::Escape, ']') => return Opening::Bracket,
            // The title of screen and tmux ends as the strings do that `ESC _` starts.
            (Opening::Escape, 'k') => usual.push('_'),
            // The palette's sequences have no terminator. `ESC \` does nothing.
            (Opening::Bracket, 'R') => usual.push('\\'),
            (Opening::Bracket, 'P') => {
                usual.push('\\');
                return Opening::Palette(PALETTE_DIGITS);
            }
            (Opening::Bracket, _) => usual.extend([']', c]),
            (Opening::Palette(left @ 1..), _) if c.is_ascii_hexdigit() => {
                return Opening::Palette(left - 1);
            }
            _ => usual.push(c),
        }
        if c == ESCAPE { Opening::Escape } else { Opening::None }
    }
}

/// What `c` is in the VT100's line-drawing set, with the console's arrows and block.
fn line_drawing(c: char) -> char {
    match c {
        '+' => '→',
        ',' => '←',
        '-' => '↑',
        '.' => '↓',
        '0' => '█',
        '_'..='~' => {
            let from_underscore = " ◆▒␉␌␍␊°±░␋┘┐┌└┼⎺⎻─⎼⎽├┤┴┬│≤≥π≠£·";
            from_underscore.chars().nth(c as usize - '_' as usize).unwrap_or(c)
        }
        _ => c,
    }
}

/// Follows the character sets on behalf of `performer`.
struct Shifter<'a, P> {
    performer: &'a mut P,
    sets: &'a mut Sets,
    saved: &'a mut Sets,
}

impl<P: Perform> Perform for Shifter<'_, P> {
    fn print(&mut self, c: char) {
        let draws_lines = self.sets.draws_lines[usize::from(self.sets.is_shifted)];
        self.performer.print(if draws_lines { line_drawing(c) } else { c });
    }

    fn execute(&mut self, byte: u8) {
        match byte {
            SHIFT_OUT | SHIFT_IN => self.sets.is_shifted = byte == SHIFT_OUT,
            _ => self.performer.execute(byte),
        }
    }

    fn csi_dispatch(&mut self, params: &Params, intermediates: &[u8], ignore: bool, action: char) {
        // A soft reset.
        if (intermediates, action) == (b"!", 'p') {
            *self.sets = Sets::default();
        }
        self.performer.csi_dispatch(params, intermediates, ignore, action);
    }

    fn esc_dispatch(&mut self, intermediates: &[u8], ignore: bool, byte: u8) {
        match (intermediates, byte) {
            ([set @ (b'(' | b')')], _) => {
                self.sets.draws_lines[usize::from(*set == b')')] = byte == b'0';
                return;
            }
            ([], b'\\') => return,
            ([], b'7') => *self.saved = *self.sets,
            ([], b'8') => *self.sets = *self.saved,
            ([], b'c') => {
                *self.sets = Sets::default();
                *self.saved = Sets::default();
            }
            _ => {}
        }
        self.performer.esc_dispatch(intermediates, ignore, byte);
    }
}
