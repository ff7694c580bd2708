//! Which cells a program's characters take.

use std::cell::OnceCell;
use std::fs;
use std::path::PathBuf;

use crate::clients::cells::DisplayFont;
use crate::clients::mount::Mount;
use crate::text::{Cell, Font, Style, is_kana};

/// The display's font, with the pictures that users have given to characters.
#[derive(Default)]
pub struct PageFont {
    display: DisplayFont,
    chars: PathBuf,
    /// The names in `chars`, which are read only if a character would otherwise be spelled.
    redefined: OnceCell<String>,
}

impl PageFont {
    pub fn of(mount: &Mount) -> PageFont {
        let chars = mount.dir().join("chars");
        PageFont { display: mount.font, chars, redefined: OnceCell::new() }
    }

    #[cfg(test)]
    pub fn of_pixels() -> PageFont {
        PageFont { display: DisplayFont::of_status(|_| String::new()), ..PageFont::default() }
    }

    pub fn styled(&self, cell: Cell, style: Style) -> Cell {
        self.display.styled(cell, style)
    }

    /// Has the pictures looked up again, since the program may have made one.
    pub fn renew(&mut self) {
        self.redefined.take();
    }
}

impl Font for PageFont {
    fn spelling(&self, c: char) -> Option<&'static str> {
        self.display.spelling(c)
    }

    fn is_redefined(&self, c: char) -> bool {
        let list = || {
            let entries = fs::read_dir(&self.chars).into_iter().flatten().flatten();
            entries.filter_map(|entry| entry.file_name().into_string().ok()).collect()
        };
        (is_kana(c) || self.spelling(c).is_some()) && self.redefined.get_or_init(list).contains(c)
    }

    fn has_kana(&self) -> bool {
        self.display.has_kana()
    }

    fn has_outline(&self, c: char) -> bool {
        self.display.has_outline(c)
    }
}

/// Leaves every character as it is, for a program that counts columns itself.
pub struct Unspelled<'a>(pub &'a PageFont);

impl Font for Unspelled<'_> {
    fn spelling(&self, _: char) -> Option<&'static str> {
        None
    }

    fn is_redefined(&self, c: char) -> bool {
        !self.has_outline(c)
    }

    fn has_outline(&self, c: char) -> bool {
        self.0.has_outline(c)
    }
}
