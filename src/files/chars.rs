//! `chars/`: the user's own pictures.

use unicode_normalization::UnicodeNormalization;

use super::node::{Effect, Node, Progress};
use super::refusal::{Refusal, Result};
use super::{Core, picture, values};
use crate::screen::{Picture, numbered, slot_number};

const MAX_NAMED: usize = 256;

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

fn check_room(core: &Core, c: char) -> Result<()> {
    if slot_number(c).is_none() && !core.glyphs.has(c) && core.glyphs.named().count() >= MAX_NAMED {
        return Err(Refusal::new(
            libc::ENOSPC,
            format!("there are {MAX_NAMED} created characters already; rm one"),
        ));
    }
    Ok(())
}

pub fn admit(core: &Core, name: &str) -> Result<char> {
    let c = named(name)?;
    check_room(core, c).map(|()| c)
}

pub fn picture(core: &Core, node: Node) -> String {
    core.glyphs.get(node.character()).unwrap_or(Picture::BLANK).to_string()
}

pub fn define(core: &mut Core, node: Node, document: &[u8], progress: Progress) -> Result<bool> {
    let Some(picture) = picture::parse(document, progress)? else { return Ok(false) };
    check_room(core, node.character())?;
    core.glyphs.set(node.character(), Some(picture));
    core.stir();
    Ok(true)
}

pub fn undefine(core: &mut Core, node: Node) {
    core.glyphs.set(node.character(), None);
    core.stir();
}

pub fn load_bank(core: &mut Core, _: Node, value: &str) -> Effect {
    core.glyphs.load_bank(values::whole(value, 0..=4, "a bank from 0 to 4")? as u8);
    core.stir();
    Ok(None)
}
