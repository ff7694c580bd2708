//! `chars/`: the user's own pictures.

use unicode_normalization::UnicodeNormalization;

use crate::files::change::{Change, Facts, ScreenChange};
use crate::files::refusal::{Refusal, Result};
use crate::files::tree::node::Node;
use crate::files::values;
use crate::files::values::document::Document;
use crate::files::values::picture;
use crate::panel::Panel;
use crate::screen::{Picture, numbered};

/// The character that a file in `chars/` draws.
pub fn named(name: &str) -> Result<char> {
    // Emoji pickers add a variation selector.
    match name.nfc().filter(|c| !matches!(c, '\u{fe0e}' | '\u{fe0f}')).collect::<Vec<char>>()[..] {
        [digit @ '0'..='7'] => Ok(numbered(digit as usize - '0' as usize)),
        [c] if !c.is_control() && !c.is_ascii_digit() && c != ' ' => Ok(c),
        _ => Err(Refusal::invalid(
            "name a picture 0 to 7, or by the one character that it draws, as in chars/♥",
        )),
    }
}

pub fn picture(panel: &Panel, node: Node) -> String {
    panel.screens.glyphs().get(node.character()).unwrap_or(Picture::BLANK).to_string()
}

pub fn parse_picture(document: Document, _: Facts) -> Result<Option<Change>> {
    Ok(picture::parse(document)?.map(|picture| ScreenChange::Define(picture).into()))
}

pub fn parse_bank(value: &str, facts: Facts) -> Result<Change> {
    let last = i64::from(facts.display.banks) - 1;
    let bank = values::whole(value, 0..=last, &format!("a bank from 0 to {last}"))?;
    Ok(ScreenChange::Bank(bank as u8).into())
}
