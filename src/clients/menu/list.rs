//! The items of one level, as they show, and the place among them.

use std::time::{Duration, Instant};

use crate::clients::cells::{DisplayFont, cells, frame};
use crate::clients::keys::Key;
use crate::clients::mount::Mount;
use crate::text::{Cell, decode};

/// The pace of a line that is too long, and how many steps it rests at each end.
const STEP: Duration = Duration::from_millis(300);
const REST: usize = 4;

/// Follows an item that has items of its own.
const LEADS_ON: [char; 2] = [' ', '→'];

pub struct Entry<'a> {
    pub text: &'a [u8],
    pub leads_on: bool,
}

pub struct List {
    prompt: Option<Vec<Cell>>,
    /// Each with whether it leads on.
    items: Vec<(Vec<Cell>, bool)>,
    columns: usize,
    font: DisplayFont,
    /// How many items show at once.
    page: usize,
    top: usize,
    chosen: usize,
    /// When it appeared, or got its last key. Long lines scroll from then on.
    still_since: Instant,
}

impl List {
    pub fn new<'a>(
        prompt: Option<&[u8]>,
        entries: impl Iterator<Item = Entry<'a>>,
        mount: &Mount,
    ) -> List {
        let (columns, rows) = (mount.columns, mount.rows);
        let lay_out = |bytes: &[u8]| cells(decode(bytes).trim_end(), mount.font);
        let prompt = prompt.map(lay_out).filter(|prompt| !prompt.is_empty() && rows > 1);
        let page = rows - usize::from(prompt.is_some());
        let items = entries.map(|entry| (lay_out(entry.text), entry.leads_on)).collect();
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

    pub fn chosen(&self) -> usize {
        self.chosen
    }

    pub fn press(&mut self, key: Option<Key>) {
        self.still_since = Instant::now();
        if let Some(key) = key {
            self.step(key);
        }
    }

    /// The screen's text, and when that will change by itself.
    pub fn frame(&self) -> (String, Option<Instant>) {
        let steps = (self.still_since.elapsed().as_millis() / STEP.as_millis()) as u32;
        let (rows, is_moving) = self.rows(steps as usize);
        let next_step = is_moving.then(|| self.still_since + STEP * steps.saturating_add(1));
        (frame(rows.iter().map(Vec::as_slice)), next_step)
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

    pub fn go_to(&mut self, index: usize) {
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
        let prompt = self.prompt.iter().map(|prompt| (None, prompt, false, true));
        let items = self.items.iter().enumerate().skip(self.top).take(self.page);
        let items = items.map(|(index, (item, leads_on))| {
            let is_chosen = index == self.chosen;
            (Some(if is_chosen { '>' } else { ' ' }), item, *leads_on, is_chosen)
        });
        let (mut rows, mut is_moving) = (Vec::new(), false);
        for (mark, text, leads_on, may_scroll) in prompt.chain(items) {
            let place = std::mem::take(&mut place);
            let mut row = Vec::from_iter(mark.map(Cell::new));
            let end = self.columns - place.len();
            let arrow =
                if leads_on && end > row.len() + LEADS_ON.len() { &LEADS_ON[..] } else { &[] };
            let width = end - row.len() - arrow.len();
            let travel = if may_scroll { text.len().saturating_sub(width) } else { 0 };
            let offset = (steps % (travel + 2 * REST)).saturating_sub(REST).min(travel);
            is_moving |= travel > 0;
            row.extend(text[offset..].iter().take(width));
            row.extend(arrow.iter().copied().map(Cell::new));
            row.resize(end, Cell::BLANK);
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
