//! `lcdfs menu`: a list on a screen of its own, from which the keypad chooses.

mod list;
mod tree;

use std::time::{Duration, Instant};

use super::dialog::{Content, Dialog};
use super::dialog_lock::Kind;
use super::error::Result;
use super::keys::Key;
use super::mount::Mount;
use list::{Entry, List};
use tree::BACK;
pub use tree::{Line, Tree};

/// Without a prompt, a display with fewer rows has none to spare for the name of a submenu.
const ROWS_FOR_A_HEADING: usize = 4;

/// Gives the item chosen, or None after escape or `timeout` without a key.
pub fn choose(
    mount: &Mount,
    prompt: Option<&[u8]>,
    tree: &Tree,
    start: usize,
    timeout: Option<Duration>,
) -> Result<Option<usize>> {
    let Some(dialog) = Dialog::open(mount, Kind::Menu, timeout)? else { return Ok(None) };
    Ok(dialog.run(Menu::at(mount, prompt, tree, start))?.flatten())
}

/// One level of a tree.
struct Menu<'a> {
    mount: &'a Mount,
    prompt: Option<&'a [u8]>,
    tree: &'a Tree,
    parent: Option<usize>,
    /// The item for each entry of the list. None goes back up.
    items: Vec<Option<usize>>,
    list: List,
}

impl<'a> Menu<'a> {
    /// The level that has `item`, with that chosen.
    fn at(mount: &'a Mount, prompt: Option<&'a [u8]>, tree: &'a Tree, item: usize) -> Menu<'a> {
        let parent = tree.parent(item);
        let siblings: Vec<usize> = tree.children(parent).collect();
        let mut items: Vec<_> =
            siblings.iter().map(|&item| (!tree.leads_back(item)).then_some(item)).collect();
        if parent.is_some() && !items.contains(&None) {
            items.push(None);
        }
        let entry = |item: &Option<usize>| match *item {
            Some(item) => Entry { text: tree.text(item), leads_on: tree.leads_on(item) },
            None => Entry { text: BACK, leads_on: false },
        };
        let has_heading = prompt.is_some() || mount.rows >= ROWS_FOR_A_HEADING;
        let heading = parent.filter(|_| has_heading).map(|parent| tree.text(parent)).or(prompt);
        let mut list = List::new(heading, items.iter().map(entry), mount);
        list.go_to(siblings.iter().position(|&sibling| sibling == item).unwrap_or(0));
        Menu { mount, prompt, tree, parent, items, list }
    }

    fn go_to(&mut self, item: usize) {
        *self = Menu::at(self.mount, self.prompt, self.tree, item);
    }
}

impl Content for Menu<'_> {
    /// None if `..` has led out of the top level.
    type Value = Option<usize>;

    fn press(&mut self, key: Option<Key>, _: &str) -> Option<Option<usize>> {
        self.list.press(key);
        match self.items[self.list.chosen()] {
            _ if key != Some(Key::Enter) => None,
            Some(item) if self.tree.leads_on(item) => {
                self.go_to(item + 1);
                None
            }
            Some(item) => Some(Some(item)),
            None => (!self.go_back()).then_some(None),
        }
    }

    fn go_back(&mut self) -> bool {
        self.parent.map(|parent| self.go_to(parent)).is_some()
    }

    fn question(&self) -> Option<usize> {
        self.parent
    }

    fn frame(&mut self) -> (String, Option<Instant>) {
        self.list.frame()
    }
}
