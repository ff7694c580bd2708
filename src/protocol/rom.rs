//! The bytes that put a character on the glass.

/// How many pictures a display holds.
pub const SLOTS: usize = 8;

/// A byte that prints one cell. None can be made that starts a command or moves the cursor, which
/// is why text never becomes a command.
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
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Rom {
    /// What all displays share: ASCII without `\` and `~`.
    Basic,
    /// The HD44780's A00 set, as old LCDs have it.
    A00,
}

const A00_EXTRAS: [(char, u8); 10] = [
    ('¥', 0x5c),
    ('→', 0x7e),
    ('←', 0x7f),
    ('°', 0xdf),
    ('ä', 0xe1),
    ('µ', 0xe4),
    ('μ', 0xe4),
    ('ö', 0xef),
    ('ü', 0xf5),
    ('█', 0xff),
];

impl Rom {
    pub const NAMES: [(&str, Rom); 2] = [("basic", Rom::Basic), ("a00", Rom::A00)];

    pub fn code(self, character: char) -> Option<Code> {
        if matches!(character, ' '..='}') && character != '\\' {
            return Some(Code(character as u8));
        }
        let extra = self.extras().iter().find(|extra| extra.0 == character);
        extra.map(|extra| Code(extra.1))
    }

    /// The character that a code outside the slots shows.
    pub fn character(self, code: Code) -> char {
        let extra = self.extras().iter().find(|extra| extra.1 == code.0);
        extra.map_or(char::from(code.0), |extra| extra.0)
    }

    fn extras(self) -> &'static [(char, u8)] {
        match self {
            Rom::Basic => &[],
            Rom::A00 => &A00_EXTRAS,
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn no_character_gives_a_prefix_or_a_control_byte() {
        for (_, rom) in Rom::NAMES {
            for code in (char::MIN..=char::MAX).filter_map(|c| rom.code(c)) {
                assert!(code.byte() >= 0x20 && code.byte() != 0xfe, "{code:?}");
            }
        }
    }
}
