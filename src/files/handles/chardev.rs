//! The character device: it writes to the main screen as the kernel's `charlcd` would, and reads
//! as `keys` does.

use super::writing::Writing;
use crate::files::handles::HandleId;
use crate::files::refusal::{Refusal, Result};
use crate::panel::{LevelChange, Timed, WriteNumber};
use crate::screen::charlcd::{Edit, Parser, Token};
use crate::screen::{CursorStyle, Picture, Priority, ScreenId, numbered};

/// One open file of the device.
pub struct DeviceFile {
    /// A handle on `keys`, or else on `text`, so that every open counts against the limit.
    id: HandleId,
    /// Why it cannot be read.
    no_keys: Option<Refusal>,
    parser: Parser,
    last_write: WriteNumber,
}

impl DeviceFile {
    pub(crate) fn new(id: HandleId, no_keys: Option<Refusal>) -> DeviceFile {
        DeviceFile { id, no_keys, parser: Parser::default(), last_write: WriteNumber::default() }
    }

    pub fn id(&self) -> HandleId {
        self.id
    }

    pub(crate) fn check_readable(&self) -> Result<()> {
        self.no_keys.clone().map_or(Ok(()), Err)
    }

    pub(crate) fn write(&mut self, writing: &mut Writing, bytes: &[u8]) -> Result<()> {
        // A clear and the text after it often come in two writes.
        writing.panel.gather(self.id.client());
        self.last_write = writing.request.number;
        let tokens = self.parser.feed(bytes, writing.panel.screens.glyphs());
        tokens.into_iter().try_for_each(|token| obey(writing, token))
    }

    /// Shows what the last write left unfinished.
    pub(crate) fn finish(mut self, writing: &mut Writing) -> HandleId {
        let tokens = self.parser.finish(writing.panel.screens.glyphs());
        _ = tokens
            .into_iter()
            .try_for_each(|token| obey(&mut writing.as_of(self.last_write), token));
        self.id
    }
}

fn obey(writing: &mut Writing, token: Token) -> Result<()> {
    let (now, user) = (writing.request.now, writing.request.user);
    let (screens, levels) = (&mut writing.panel.screens, &mut writing.panel.levels);
    match token {
        Token::Edit(edit) => writing.paint(|screens| screens.edit_page(edit, now))?,
        Token::Cursor(on) => writing.text(|main, _| main.cursor_style.underline = on)?,
        Token::Blink(on) => writing.text(|main, _| main.cursor_style.block = on)?,
        Token::Backlight(on) => {
            let change = LevelChange::Backlight(if on { Timed::On } else { Timed::Off });
            levels.change(change, &mut writing.panel.saves, user, now)?;
        }
        Token::Flash => levels.flash(now),
        // The screen is hidden, since an LCD has no command for this.
        Token::Display(on) => {
            if on == (screens.get(ScreenId::MAIN)?.priority == Priority::Hidden) {
                let priority = if on { Priority::Normal } else { Priority::Hidden };
                screens.set_priority(ScreenId::MAIN, priority, user)?;
            }
        }
        Token::Reset => {
            writing.text(|main, _| main.cursor_style = CursorStyle::default())?;
            obey(writing, Token::Edit(Edit::Clear))?;
            obey(writing, Token::Display(true))?;
        }
        Token::Define(slot, top) => {
            let c = numbered(slot);
            let mut rows = screens.glyphs().get(c).unwrap_or(Picture::BLANK).rows();
            rows.iter_mut().zip(top).for_each(|(row, new)| *row = new);
            screens.define(c, Picture::new(rows), user)?;
            writing.overtake_characters(|other| other == c);
        }
    }
    Ok(())
}
