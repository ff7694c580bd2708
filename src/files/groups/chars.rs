//! `chars/`: the user's own pictures.

use unicode_normalization::UnicodeNormalization;

use crate::files::refusal::{Refusal, Result};
use crate::files::request::{Document, Effect, Parsed, Request};
use crate::files::tree::node::Node;
use crate::files::values;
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

pub fn define(panel: &mut Panel, request: Request, document: Document) -> Result<Parsed> {
    let Some(picture) = picture::parse(document)? else {
        return Ok(Parsed::NeedsMore);
    };
    panel.screens.define(request.node.character(), picture, request.user)?;
    Ok(Parsed::Used(Effect::Done))
}

pub fn undefine(panel: &mut Panel, request: Request) {
    panel.screens.undefine(request.node.character(), request.user);
}

pub fn load_bank(panel: &mut Panel, request: Request, value: &str) -> Result<Effect> {
    let last = i64::from(panel.capabilities().banks) - 1;
    let bank = values::whole(value, 0..=last, &format!("a bank from 0 to {last}"))?;
    panel.screens.load_bank(bank as u8, request.user);
    Ok(Effect::Done)
}
