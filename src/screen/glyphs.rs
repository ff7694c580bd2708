//! The pictures that users have defined.

use std::collections::BTreeMap;
use std::sync::Arc;

use super::{Image, Picture};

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
}

impl Glyphs {
    pub fn new(has_kana: bool) -> Glyphs {
        Glyphs { has_kana, ..Glyphs::default() }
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
