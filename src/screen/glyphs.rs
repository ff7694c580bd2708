//! What a display draws characters from: the pictures that users have defined, and its fonts.

use std::collections::BTreeMap;
use std::sync::Arc;

use super::{Image, Picture};
use crate::text::{Fonts, MIN_HEIGHT_FOR_SCRIPTS};

const FIRST_NUMBERED: u32 = 0xe000;

/// The character that stands for `chars/N` in text.
pub fn numbered(number: usize) -> char {
    char::from_u32(FIRST_NUMBERED + (number % 8) as u32).unwrap_or(' ')
}

/// The inverse of `numbered`.
pub fn slot_number(c: char) -> Option<usize> {
    u32::from(c).checked_sub(FIRST_NUMBERED).filter(|&n| n < 8).map(|n| n as usize)
}

#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Glyphs {
    pictures: BTreeMap<char, Picture>,
    /// What `images/` holds. None is larger than the glass.
    images: Arc<BTreeMap<Arc<str>, Arc<Image>>>,
    /// A bank of the display's own stands in for the numbered characters.
    bank: Option<u8>,
    /// The display shows katakana without using up its slots.
    pub(super) has_kana: bool,
    has_styles: bool,
    fonts: Fonts,
    /// Text is high enough for the scripts that 5×8 pixels cannot draw.
    draws_scripts: bool,
}

impl Glyphs {
    pub fn new(has_kana: bool) -> Glyphs {
        Glyphs { has_kana, ..Glyphs::default() }
    }

    /// For a display that is sent pixels.
    pub fn of_pixels(fonts: Fonts, cell_height: usize) -> Glyphs {
        Glyphs { has_kana: true, has_styles: true, fonts, ..Glyphs::default() }
            .at_height(cell_height)
    }

    /// The same, for text that is this many pixels high.
    pub fn at_height(&self, height: usize) -> Glyphs {
        Glyphs { draws_scripts: height >= MIN_HEIGHT_FOR_SCRIPTS, ..self.clone() }
    }

    /// The same without `images/`, on which no text depends.
    pub fn for_text(&self) -> Glyphs {
        Glyphs { images: Arc::default(), ..self.clone() }
    }

    /// A display of characters uses none.
    pub fn with_fonts(&self, fonts: Fonts) -> Glyphs {
        Glyphs { fonts: if self.has_styles { fonts } else { self.fonts }, ..self.clone() }
    }

    pub fn fonts(&self) -> Fonts {
        self.fonts
    }

    pub fn draws_scripts(&self) -> bool {
        self.draws_scripts
    }

    /// Whether `c` is laid out and drawn as its script wants.
    pub fn has_outline(&self, c: char) -> bool {
        self.draws_scripts && self.fonts.has_outline(c)
    }

    /// Whether the display shows colours and emphasis. If not, no cell has any.
    pub fn has_styles(&self) -> bool {
        self.has_styles
    }

    pub fn get(&self, c: char) -> Option<Picture> {
        self.pictures.get(&c).copied()
    }

    pub fn has(&self, c: char) -> bool {
        self.pictures.contains_key(&c)
    }

    pub fn set(&mut self, c: char, picture: Option<Picture>) {
        if slot_number(c).is_some() {
            self.bank = None;
        }
        match picture {
            Some(picture) => self.pictures.insert(c, picture),
            None => self.pictures.remove(&c),
        };
    }

    /// The characters that were created by name.
    pub fn named(&self) -> impl Iterator<Item = char> {
        self.pictures.keys().copied().filter(|&c| slot_number(c).is_none())
    }

    pub fn image(&self, name: &str) -> Option<&Arc<Image>> {
        self.images.get(name)
    }

    pub fn images(&self) -> &BTreeMap<Arc<str>, Arc<Image>> {
        &self.images
    }

    pub fn images_mut(&mut self) -> &mut BTreeMap<Arc<str>, Arc<Image>> {
        Arc::make_mut(&mut self.images)
    }

    pub fn bank(&self) -> Option<u8> {
        self.bank
    }

    pub fn load_bank(&mut self, bank: u8) {
        self.pictures.retain(|&c, _| slot_number(c).is_none());
        self.bank = Some(bank);
    }
}
