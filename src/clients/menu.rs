//! `lcdfs menu`: a list on a screen of its own, from which the keypad chooses.

use std::time::{Duration, Instant};

use super::cells::{DisplayFont, cells, frame};
use super::dialog::{Content, Dialog};
use super::dialog_lock::Kind;
use super::error::Result;
use super::keys::Key;
use super::mount::Mount;
use crate::text::{Cell, decode};

/// The pace of a line that is too long, and how many steps it rests at each end.
const STEP: Duration = Duration::from_millis(300);
const REST: usize = 4;

/// Gives the index of the item chosen, or None after escape or `timeout` without a key.
pub fn choose(
    mount: &Mount,
    prompt: Option<&[u8]>,
    items: &[Vec<u8>],
    start: usize,
    timeout: Option<Duration>,
) -> Result<Option<usize>> {
    let Some(dialog) = Dialog::open(mount, Kind::Menu, timeout)? else { return Ok(None) };
    let mut list = List::new(prompt, items, mount);
    list.go_to(start);
    dialog.run(list)
}

struct List {
    prompt: Option<Vec<Cell>>,
    items: Vec<Vec<Cell>>,
    columns: usize,
    font: DisplayFont,
    /// How many items show at once.
    page: usize,
    top: usize,
    chosen: usize,
    /// When it appeared, or got its last key. Long lines scroll from then on.
    still_since: Instant,
}

impl Content for List {
    type Value = usize;

    fn press(&mut self, key: Option<Key>, _: &str) -> Option<usize> {
        self.still_since = Instant::now();
        self.step(key?);
        (key == Some(Key::Enter)).then_some(self.chosen)
    }

    fn frame(&mut self) -> (String, Option<Instant>) {
        let steps = (self.still_since.elapsed().as_millis() / STEP.as_millis()) as u32;
        let (rows, is_moving) = self.rows(steps as usize);
        let next_step = is_moving.then(|| self.still_since + STEP * steps.saturating_add(1));
        (frame(rows.iter().map(Vec::as_slice)), next_step)
    }
}

impl List {
    fn new(prompt: Option<&[u8]>, items: &[Vec<u8>], mount: &Mount) -> List {
        let (columns, rows) = (mount.columns, mount.rows);
        let lay_out = |bytes: &[u8]| cells(decode(bytes).trim_end(), mount.font);
        let prompt = prompt.map(lay_out).filter(|prompt| !prompt.is_empty() && rows > 1);
        let page = rows - usize::from(prompt.is_some());
        let items = items.iter().map(|item| lay_out(item)).collect();
        List {
            prompt,
            items,
            columns,
            font: mount.font,
            page,
            top: 0,
            chosen: 0,
            still_since: Instant::now(),
        }
    }

    fn step(&mut self, key: Key) {
        let last = self.items.len().saturating_sub(1);
        self.go_to(match key {
            Key::Up => self.chosen.checked_sub(1).unwrap_or(last),
            Key::Down => (self.chosen + 1) % (last + 1),
            Key::Left => self.chosen.saturating_sub(self.page),
            Key::Right => (self.chosen + self.page).min(last),
            Key::Enter | Key::Escape => self.chosen,
        });
    }

    fn go_to(&mut self, index: usize) {
        self.chosen = index;
        self.top = self.top.clamp((self.chosen + 1).saturating_sub(self.page), self.chosen);
    }

    /// The rows after so many steps without a key, and whether any of them scrolls.
    fn rows(&self, steps: usize) -> (Vec<Vec<Cell>>, bool) {
        let mut place = match self.items.len() {
            count if count > self.page => format!(" {}/{count}", self.chosen + 1),
            _ => String::new(),
        };
        if place.len() + 2 > self.columns {
            place.clear();
        }
        let prompt = self.prompt.iter().map(|prompt| (None, prompt, true));
        let items = self.items.iter().enumerate().skip(self.top).take(self.page);
        let items = items.map(|(index, item)| {
            let is_chosen = index == self.chosen;
            (Some(if is_chosen { '>' } else { ' ' }), item, is_chosen)
        });
        let (mut rows, mut is_moving) = (Vec::new(), false);
        for (mark, text, may_scroll) in prompt.chain(items) {
            let place = std::mem::take(&mut place);
            let mut row = Vec::from_iter(mark.map(Cell::new));
            let width = self.columns - place.len() - row.len();
            let travel = if may_scroll { text.len().saturating_sub(width) } else { 0 };
            let offset = (steps % (travel + 2 * REST)).saturating_sub(REST).min(travel);
            is_moving |= travel > 0;
            row.extend(text[offset..].iter().chain(std::iter::repeat(&Cell::BLANK)).take(width));
            if mark == Some('>') {
                self.font.highlight(&mut row);
            }
            row.extend(place.chars().map(Cell::new));
            rows.push(row);
        }
        // A frame with all its rows shows at once.
        rows.resize(self.page + usize::from(self.prompt.is_some()), Vec::new());
        (rows, is_moving)
    }
}
