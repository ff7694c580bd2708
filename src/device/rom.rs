//! The bytes that put a character on the glass.

/// How many pictures a display with a ROM holds.
pub const SLOTS: usize = 8;

/// A byte that prints one cell. It can be made only from a slot or from a display's ROM, which is
/// why text never becomes a command.
#[derive(Clone, Copy, PartialEq, Eq)]
pub struct Code(u8);

/// For the trace of the wire.
impl std::fmt::Debug for Code {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        match self.as_slot() {
            Some(slot) => write!(f, "slot {slot}"),
            None => write!(f, "'{}'", self.0.escape_ascii()),
        }
    }
}

impl Code {
    pub const BLANK: Code = Code(b' ');
    pub const UNKNOWN: Code = Code(b'?');

    pub fn slot(slot: usize) -> Code {
        Code((slot % SLOTS) as u8)
    }

    pub fn as_slot(self) -> Option<usize> {
        Some(usize::from(self.0)).filter(|&slot| slot < SLOTS)
    }

    pub fn byte(self) -> u8 {
        self.0
    }
}

/// A display's built-in characters, as far as they are known.
#[derive(Debug, PartialEq, Eq)]
pub struct Rom {
    pub name: &'static str,
    /// The ASCII characters whose own codes show something else.
    pub displaced: &'static str,
    /// The other characters, as runs of consecutive codes: the first code, and what they show.
    pub runs: &'static [(u8, &'static str)],
}

impl Rom {
    pub const ASCII: Rom = Rom { name: "ascii", displaced: "", runs: &[] };

    pub fn code(&self, character: char) -> Option<Code> {
        if matches!(character, ' '..='~') && !self.displaced.contains(character) {
            return Some(Code(character as u8));
        }
        self.others().find(|other| other.0 == character).map(|other| other.1)
    }

    /// The character that a code outside the slots shows.
    pub fn character(&self, code: Code) -> char {
        self.others().find(|other| other.1 == code).map_or(char::from(code.0), |other| other.0)
    }

    fn others(&self) -> impl Iterator<Item = (char, Code)> {
        self.runs.iter().flat_map(|&(first, run)| run.chars().zip((first..=u8::MAX).map(Code)))
    }
}
