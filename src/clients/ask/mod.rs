//! `lcdfs ask`: a question on a screen of its own, which the keypad answers.

mod answer;
mod prompt;

use std::time::{Duration, Instant};

use super::cells::{DisplayFont, frame};
use super::dialog::{Content, Dialog};
use super::dialog_lock::Kind;
use super::error::Result;
use super::keys::Key;
use super::mount::Mount;
use crate::text::Cell;
pub use answer::{Answer, Wanted};
use prompt::Prompt;

/// Gives the value, or None after escape or `timeout` without a key. With no `answer` to fill in,
/// enter gives an empty value.
pub fn ask(
    mount: &Mount,
    prompt: &str,
    answer: Option<Answer>,
    timeout: Option<Duration>,
) -> Result<Option<String>> {
    let Some(dialog) = Dialog::open(mount, Kind::Question, timeout)? else { return Ok(None) };
    if answer.as_ref().is_some_and(Answer::has_cursor) {
        dialog.screen.set("cursor_style", "underline")?;
    }
    let (width, height) = match (&answer, mount.rows) {
        (None, rows) => (mount.columns, rows),
        (Some(_), 1) => (mount.columns / 2, 1),
        (Some(_), rows) => (mount.columns, rows - 1),
    };
    let prompt = Prompt::new(prompt, mount.font, width, height);
    dialog.run(Question { mount, prompt, width, height, answer })
}

struct Question<'a> {
    mount: &'a Mount,
    prompt: Prompt,
    /// The room for the prompt, or for a complaint in its place.
    width: usize,
    height: usize,
    answer: Option<Answer>,
}

impl Content for Question<'_> {
    type Value = String;

    fn press(&mut self, key: Option<Key>, line: &str) -> Option<String> {
        match (key, &mut self.answer) {
            (Some(Key::Enter), None) => return Some(String::new()),
            (Some(key), None) => self.prompt.turn(matches!(key, Key::Down | Key::Right)),
            (Some(key), Some(answer)) => return answer.press(key.on_value(line)),
            (None, Some(answer)) => answer.type_key(line),
            (None, None) => {}
        }
        None
    }

    fn frame(&mut self) -> (String, Option<Instant>) {
        let next_page = self.prompt.advance();
        let rows = match self.answer.as_ref().and_then(Answer::complaint) {
            Some(complaint) => {
                Prompt::new(complaint, self.mount.font, self.width, self.height).page()
            }
            None => self.prompt.page(),
        };
        (lay_out(self.mount, rows, self.answer.as_ref()), next_page)
    }
}

/// Whether nothing of a prompt would show.
pub fn is_blank(prompt: &str) -> bool {
    Prompt::new(prompt, DisplayFont::default(), 1, 1).page().is_empty()
}

/// The answer stands under the prompt, or beside it on a display of one row.
fn lay_out(mount: &Mount, mut rows: Vec<Vec<Cell>>, answer: Option<&Answer>) -> String {
    let y = rows.len().min(mount.rows - 1);
    rows.resize(mount.rows, Vec::new());
    let mut cursor = String::new();
    if let Some(answer) = answer {
        let left = if mount.rows == 1 { mount.columns / 2 } else { 0 };
        let (cells, column) = answer.cells(mount.columns - left, mount.font);
        rows[y].resize(left, Cell::BLANK);
        rows[y].extend(cells);
        cursor = format!("\x1b[{};{}H", y + 1, left + column + 1);
    }
    frame(rows.iter().map(Vec::as_slice)) + &cursor
}
