//! Where the user is in the menus, and what a key does there.

use super::item::{Jump, Kind};
use super::location::{Clients, Location};
use crate::clients::editor::Editor;
use crate::clients::keys::Key;
use crate::clients::lcdproc::client::ClientId;

/// The list or the item that has the display.
pub(super) struct Page {
    pub(super) place: Location,
    /// In a list. Its client may have shortened it since.
    pub(super) selected: usize,
    /// The line at the top of the display, the title being line 0. Painting keeps it in step.
    pub(super) first_line: std::cell::Cell<usize>,
    pub(super) editor: Option<Editor>,
}

#[derive(Default)]
pub struct Menu {
    pub(super) open: Option<Page>,
    /// Where escape leads in, if a client has chosen that.
    pub(super) main: Option<Location>,
}

impl Menu {
    pub fn is_open(&self) -> bool {
        self.open.is_some()
    }

    pub(super) fn place(&self) -> Option<Location> {
        self.open.as_ref().map(|open| open.place.clone())
    }

    pub(super) fn main(&self, clients: &Clients) -> Location {
        self.main.clone().filter(|main| main.exists(clients)).unwrap_or(Location::Top)
    }

    /// None, or a place that does not exist, closes the menu.
    pub(super) fn go(&mut self, target: Option<Location>, clients: &mut Clients) {
        let old = self.place();
        let (target, wanted) = match target {
            Some(row) if row.item(clients).is_some_and(|item| !item.kind.has_own_screen()) => {
                (Some(row.container(clients)), Some(row))
            }
            target => (target.filter(|place| place.exists(clients)), old.clone()),
        };
        if target != old {
            old.inspect(|old| old.tell("leave", None, clients));
            self.open = target.map(|place| {
                place.tell("enter", None, clients);
                let editor = place.item(clients).and_then(|item| item.kind.editor());
                Page { place, selected: 0, first_line: 0.into(), editor }
            });
        }
        if let Some(open) = &mut self.open {
            let index = open.place.entries(clients).into_iter().position(|row| Some(row) == wanted);
            open.selected = index.unwrap_or(open.selected);
        }
    }

    fn follow(&mut self, jump: Jump, clients: &mut Clients) {
        let Some(here) = self.place() else { return };
        let target = match jump {
            Jump::Stay => return,
            Jump::Quit => None,
            Jump::To(id) if here.beside(&id).exists(clients) => Some(here.beside(&id)),
            Jump::Close | Jump::To(_) if here == Location::Top || here == self.main(clients) => {
                None
            }
            Jump::Close | Jump::To(_) => {
                let parent = here.item(clients).and_then(|item| item.parent.as_ref());
                Some(parent.map_or(here.container(clients), |parent| here.beside(parent)))
            }
        };
        self.go(target, clients);
    }

    /// Call it when a client has gone.
    pub fn forget(&mut self, client: ClientId, clients: &mut Clients) {
        self.main.take_if(|main| matches!(main, Location::Item(owner, _) if *owner == client));
        self.close_if_gone(clients);
    }

    pub(super) fn close_if_gone(&mut self, clients: &mut Clients) {
        if self.place().is_some_and(|place| !place.exists(clients)) {
            self.go(None, clients);
        }
    }

    /// `key` was read as `line`. Where `navigation` lacks escape, up leads out of a list from its first row.
    pub fn press(&mut self, key: Key, line: &str, navigation: &str, clients: &mut Clients) {
        let Some(open) = &mut self.open else {
            return self.go(Some(self.main(clients)), clients);
        };
        let jump = match open.place.item(clients).map(|item| &item.kind) {
            None | Some(Kind::Menu) => {
                let leaves =
                    key == Key::Up && open.selected == 0 && Key::Escape.is_missing(navigation);
                open.press_in_list(if leaves { Key::Escape } else { key }, clients)
            }
            Some(_) => {
                open.press_in_item(key.on_value(line), navigation, clients).map(Step::Follow)
            }
        };
        match jump {
            Some(Step::Follow(jump)) => self.follow(jump, clients),
            Some(Step::Enter(place)) => self.go(Some(place), clients),
            None => {}
        }
    }
}

enum Step {
    Follow(Jump),
    Enter(Location),
}

impl Page {
    fn press_in_list(&mut self, key: Key, clients: &mut Clients) -> Option<Step> {
        let entries = self.place.entries(clients);
        let last = entries.len().saturating_sub(1);
        self.selected = self.selected.min(last);
        let row = entries.get(self.selected);
        if key == Key::Escape {
            let item =
                row.and_then(|row| row.item(clients)).filter(|item| !item.kind.has_own_screen());
            let mut jumps = item.into_iter().chain(self.place.item(clients));
            return Some(Step::Follow(
                jumps.find_map(|item| item.prev.clone()).unwrap_or(Jump::Close),
            ));
        }
        let (row, item) = (row?, row?.item_mut(clients)?);
        let next = item.next.clone().filter(|_| key == Key::Enter).map(Step::Follow);
        match (key, &item.kind) {
            (Key::Up, _) => self.selected = self.selected.checked_sub(1).unwrap_or(last),
            (Key::Down, _) => self.selected = (self.selected + 1) % (last + 1),
            (Key::Enter, Kind::Action) => row.tell("select", None, clients),
            (Key::Enter, kind) if kind.has_own_screen() => return Some(Step::Enter(row.clone())),
            (Key::Right, Kind::Menu) => return Some(Step::Enter(row.clone())),
            _ => row.tell("update", Some(item.kind.turn(key != Key::Left)?), clients),
        }
        next
    }

    /// Where `navigation` lacks right, enter moves the cursor on, and stores only at the end.
    fn press_in_item(&mut self, key: Key, navigation: &str, clients: &mut Clients) -> Option<Jump> {
        let item = self.place.item_mut(clients)?;
        let next = item.next.clone().unwrap_or(Jump::Close);
        if key == Key::Enter
            && Key::Right.is_missing(navigation)
            && let Some(editor) = &mut self.editor
        {
            if editor.move_on(&item.kind.format()?) {
                return None;
            }
            // A value that is refused is then corrected from its start.
            editor.position = 0;
        }
        match (key, &mut item.kind, &mut self.editor) {
            (Key::Escape, ..) => return Some(item.prev.clone().unwrap_or(Jump::Close)),
            (Key::Enter, _, None) => return Some(next),
            (Key::Enter, kind, Some(editor)) => {
                let value = editor.finish(&kind.format()?)?;
                kind.store(&value);
                self.place.tell("update", Some(value), clients);
                return Some(next);
            }
            (_, kind, Some(editor)) => editor.press(key, &kind.format()?),
            (_, Kind::Slider { range, step, .. }, None) => {
                let (event, step) = if matches!(key, Key::Up | Key::Right) {
                    ("plus", *step)
                } else {
                    ("minus", -*step)
                };
                range.set(range.value() + step);
                let value = range.value().to_string();
                self.place.tell(event, Some(value), clients);
            }
            _ => {}
        }
        None
    }
}
