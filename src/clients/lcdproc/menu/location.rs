//! A place in the menus, and the way from it to its items.

use std::collections::BTreeMap;

use super::item::Item;
use super::items::ROOT;
use crate::clients::lcdproc::client::{Client, ClientId};

pub type Clients = BTreeMap<ClientId, Client>;

#[derive(Clone, PartialEq, Eq)]
pub enum Location {
    /// The list of the clients that have menus.
    Top,
    Item(ClientId, String),
}

impl Location {
    pub fn item<'a>(&self, clients: &'a Clients) -> Option<&'a Item> {
        let Location::Item(client, id) = self else { return None };
        clients.get(client)?.items.get(id).ok()
    }

    pub fn item_mut<'a>(&self, clients: &'a mut Clients) -> Option<&'a mut Item> {
        let Location::Item(client, id) = self else { return None };
        clients.get_mut(client)?.items.get_mut(id).ok()
    }

    pub fn exists(&self, clients: &Clients) -> bool {
        match self {
            Location::Top => !self.entries(clients).is_empty(),
            Location::Item(..) => self.item(clients).is_some(),
        }
    }

    /// Another item of the same client's.
    pub fn beside(&self, id: &str) -> Location {
        match self {
            Location::Top => Location::Top,
            Location::Item(client, _) => Location::Item(*client, id.to_owned()),
        }
    }

    pub fn container(&self, clients: &Clients) -> Location {
        let menu = self.item(clients).and_then(|item| item.container.as_ref());
        menu.map_or(Location::Top, |menu| self.beside(menu))
    }

    pub fn entries(&self, clients: &Clients) -> Vec<Location> {
        match self {
            Location::Top => {
                let roots = clients.keys().map(|&client| Location::Item(client, ROOT.to_owned()));
                roots
                    .filter(|root| root.item(clients).is_some_and(|item| !item.is_hidden))
                    .collect()
            }
            Location::Item(client, id) => {
                let items =
                    clients.get(client).into_iter().flat_map(|client| client.items.listed_in(id));
                items.map(|item| self.beside(&item.id)).collect()
            }
        }
    }

    pub fn tell(&self, event: &str, value: Option<String>, clients: &mut Clients) {
        if let Location::Item(client, id) = self
            && let Some(client) = clients.get_mut(client)
        {
            let id = if id == ROOT { "_client_menu_" } else { id };
            let value = value.map_or(String::new(), |value| format!(" {value}"));
            client.outbox.send(&format!("menuevent {event} {id}{value}"));
        }
    }
}
