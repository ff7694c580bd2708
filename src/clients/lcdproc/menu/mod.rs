//! The clients' menus: where the user is in them, and what a key does there.

mod commands;
mod editor;
mod item;
mod items;
mod paint;

use std::collections::BTreeMap;

use editor::Editor;
use item::{Item, Kind, Link};
pub use items::Items;
use items::ROOT;

use super::ClientId;
use super::client::Client;
use crate::clients::keys::Key;

type Clients = BTreeMap<ClientId, Client>;

#[derive(Clone, PartialEq, Eq)]
enum Place {
    /// The list of the clients that have menus.
    Top,
    Item(ClientId, String),
}

impl Place {
    fn item<'a>(&self, clients: &'a Clients) -> Option<&'a Item> {
        let Place::Item(client, id) = self else { return None };
        clients.get(client)?.items.get(id).ok()
    }

    fn item_mut<'a>(&self, clients: &'a mut Clients) -> Option<&'a mut Item> {
        let Place::Item(client, id) = self else { return None };
        clients.get_mut(client)?.items.get_mut(id).ok()
    }

    fn exists(&self, clients: &Clients) -> bool {
        match self {
            Place::Top => !self.entries(clients).is_empty(),
            Place::Item(..) => self.item(clients).is_some(),
        }
    }

    /// Another item of the same client's.
    fn beside(&self, id: &str) -> Place {
        match self {
            Place::Top => Place::Top,
            Place::Item(client, _) => Place::Item(*client, id.to_owned()),
        }
    }

    fn container(&self, clients: &Clients) -> Place {
        let menu = self.item(clients).and_then(|item| item.container.as_ref());
        menu.map_or(Place::Top, |menu| self.beside(menu))
    }

    fn entries(&self, clients: &Clients) -> Vec<Place> {
        match self {
            Place::Top => {
                let roots = clients.keys().map(|&client| Place::Item(client, ROOT.to_owned()));
                roots
                    .filter(|root| root.item(clients).is_some_and(|item| !item.is_hidden))
                    .collect()
            }
            Place::Item(client, id) => {
                let items =
                    clients.get(client).into_iter().flat_map(|client| client.items.listed_in(id));
                items.map(|item| self.beside(&item.id)).collect()
            }
        }
    }

    fn tell(&self, event: &str, value: Option<String>, clients: &mut Clients) {
        if let Place::Item(client, id) = self
            && let Some(client) = clients.get_mut(client)
        {
            let id = if id == ROOT { "_client_menu_" } else { id };
            let value = value.map_or(String::new(), |value| format!(" {value}"));
            client.outbox.send(&format!("menuevent {event} {id}{value}"));
        }
    }
}

/// The list or the item that has the display.
struct Open {
    place: Place,
    /// In a list. Its client may have shortened it since.
    selected: usize,
    /// The line at the top of the display, the title being line 0. Painting keeps it in step.
    first_line: std::cell::Cell<usize>,
    editor: Option<Editor>,
}

#[derive(Default)]
pub struct Menu {
    open: Option<Open>,
    /// Where escape leads in, if a client has chosen that.
    main: Option<Place>,
}

impl Menu {
    pub fn is_open(&self) -> bool {
        self.open.is_some()
    }

    fn place(&self) -> Option<Place> {
        self.open.as_ref().map(|open| open.place.clone())
    }

    fn main(&self, clients: &Clients) -> Place {
        self.main.clone().filter(|main| main.exists(clients)).unwrap_or(Place::Top)
    }

    /// None, or a place that does not exist, closes the menu.
    fn go(&mut self, target: Option<Place>, clients: &mut Clients) {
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
                let editor = place.item(clients).and_then(|item| Editor::new(&item.kind));
                Open { place, selected: 0, first_line: 0.into(), editor }
            });
        }
        if let Some(open) = &mut self.open {
            let index = open.place.entries(clients).into_iter().position(|row| Some(row) == wanted);
            open.selected = index.unwrap_or(open.selected);
        }
    }

    fn follow(&mut self, link: Link, clients: &mut Clients) {
        let Some(here) = self.place() else { return };
        let target = match link {
            Link::Stay => return,
            Link::Quit => None,
            Link::To(id) if here.beside(&id).exists(clients) => Some(here.beside(&id)),
            Link::Close | Link::To(_) if here == Place::Top || here == self.main(clients) => None,
            Link::Close | Link::To(_) => {
                let parent = here.item(clients).and_then(|item| item.parent.as_ref());
                Some(parent.map_or(here.container(clients), |parent| here.beside(parent)))
            }
        };
        self.go(target, clients);
    }

    /// Call it when a client has gone.
    pub fn forget(&mut self, client: ClientId, clients: &mut Clients) {
        self.main.take_if(|main| matches!(main, Place::Item(owner, _) if *owner == client));
        self.close_if_gone(clients);
    }

    fn close_if_gone(&mut self, clients: &mut Clients) {
        if self.place().is_some_and(|place| !place.exists(clients)) {
            self.go(None, clients);
        }
    }

    pub fn press(&mut self, key: Key, clients: &mut Clients) {
        let Some(open) = &mut self.open else {
            return self.go(Some(self.main(clients)), clients);
        };
        let link = match open.place.item(clients).map(|item| &item.kind) {
            None | Some(Kind::Menu) => open.press_in_list(key, clients),
            Some(_) => open.press_in_item(key, clients).map(Step::Follow),
        };
        match link {
            Some(Step::Follow(link)) => self.follow(link, clients),
            Some(Step::Enter(place)) => self.go(Some(place), clients),
            None => {}
        }
    }
}

enum Step {
    Follow(Link),
    Enter(Place),
}

impl Open {
    fn press_in_list(&mut self, key: Key, clients: &mut Clients) -> Option<Step> {
        let entries = self.place.entries(clients);
        let last = entries.len().saturating_sub(1);
        self.selected = self.selected.min(last);
        let row = entries.get(self.selected);
        if key == Key::Escape {
            let item =
                row.and_then(|row| row.item(clients)).filter(|item| !item.kind.has_own_screen());
            let mut links = item.into_iter().chain(self.place.item(clients));
            return Some(Step::Follow(
                links.find_map(|item| item.prev.clone()).unwrap_or(Link::Close),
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

    fn press_in_item(&mut self, key: Key, clients: &mut Clients) -> Option<Link> {
        let item = self.place.item_mut(clients)?;
        let next = item.next.clone().unwrap_or(Link::Close);
        match (key, &mut item.kind, &mut self.editor) {
            (Key::Escape, ..) => return Some(item.prev.clone().unwrap_or(Link::Close)),
            (Key::Enter, _, None) => return Some(next),
            (Key::Enter, kind, Some(editor)) => match editor.store(kind) {
                Ok(value) => {
                    self.place.tell("update", Some(value), clients);
                    return Some(next);
                }
                Err(complaint) => editor.complaint = Some(complaint),
            },
            (_, kind, Some(editor)) => editor.press(key, kind),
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
