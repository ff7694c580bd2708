//! The terminal that a program is told of.

use std::fs;
use std::process::Command;

use super::grid::Size;

const NAME: &str = "linux";
/// Where distributions keep its entry.
const ENTRIES: [&str; 3] =
    ["/etc/terminfo/l/linux", "/lib/terminfo/l/linux", "/usr/share/terminfo/l/linux"];

// The layout is that of term(5), and the places of the capabilities those of term.h.
const MAGIC: usize = 0o432;
const HEADER: usize = 12;
const NO_PAD_CHAR: usize = 25;
const COLUMNS: usize = 0;
const LINES: usize = 2;
const ENTER_PC_CHARSET: usize = 379;
const ABSENT: u16 = u16::MAX;

/// Sets `$TERM`, and has ncurses take an entry of the display's size. `tput` goes by that where
/// none of its descriptors is the terminal. `$COLUMNS` would outlast a change of size.
pub fn announce(command: &mut Command, size: Size) {
    command.env("TERM", NAME);
    if let Some(entry) = ENTRIES.iter().find_map(|path| adapted(fs::read(path).ok()?, size)) {
        let digits: String = entry.iter().map(|byte| format!("{byte:02x}")).collect();
        command.env("TERMINFO", format!("hex:{digits}"));
    }
}

fn adapted(mut entry: Vec<u8>, (columns, rows): Size) -> Option<Vec<u8>> {
    let field = |index: usize| Some(u16::from_le_bytes(*entry.get(2 * index..)?.first_chunk()?));
    let [magic, names, flags, numbers, strings] =
        [0, 1, 2, 3, 4].map(|index| field(index).map_or(0, usize::from));
    if magic != MAGIC || flags <= NO_PAD_CHAR || numbers <= LINES {
        return None;
    }
    // A pause would otherwise be filled with zeros, each of which shows the picture chars/0.
    *entry.get_mut(HEADER + names + NO_PAD_CHAR)? = 1;
    let first_number = (HEADER + names + flags).next_multiple_of(2);
    let mut set = |index: usize, value: u16| {
        *entry.get_mut(first_number + 2 * index..)?.first_chunk_mut()? = value.to_le_bytes();
        Some(())
    };
    set(COLUMNS, columns as u16)?;
    set(LINES, rows as u16)?;
    // Output is UTF-8 or Latin-1, and never in the PC's code page.
    if strings > ENTER_PC_CHARSET {
        set(numbers + ENTER_PC_CHARSET, ABSENT)?;
    }
    Some(entry)
}
