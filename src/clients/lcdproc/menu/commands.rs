//! The commands that start with `menu_`.

use super::item::Kind;
use super::items::ROOT;
use super::location::{Clients, Location};
use super::navigation::Menu;
use crate::clients::lcdproc::client::{Client, ClientId};
use crate::clients::lcdproc::words::{Result, options, unknown, usage};

impl Menu {
    pub fn execute(
        &mut self,
        id: ClientId,
        command: &str,
        words: &[&str],
        clients: &mut Clients,
    ) -> Result<()> {
        let Some(client) = clients.get_mut(&id) else { return Ok(()) };
        let place = |item: &str| Location::Item(id, item.to_owned());
        match (command, words) {
            ("menu_add_item", [menu, item, kind, rest @ ..]) => {
                // Options come in pairs, so an odd word is the text.
                let (text, rest) = rest.split_at(rest.len() % 2);
                client.items.add(menu, item, &text.concat(), Kind::named(kind)?)?;
                set_options(client, item, rest)?;
            }
            ("menu_add_item", _) => {
                return usage("menu_add_item MENU ITEM TYPE [\"TEXT\"] [-NAME VALUE]...");
            }
            ("menu_set_item", [_, item, rest @ ..]) if !rest.is_empty() => {
                let typed = |client: &Client| client.items.get(item).ok()?.kind.editor();
                let old = typed(client).map(|editor| editor.text());
                set_options(client, item, rest)?;
                // A client may give the value only once it hears `enter`.
                let editor = typed(client).filter(|editor| Some(editor.text()) != old);
                if let Some(open) =
                    self.open.as_mut().filter(|open| open.place == place(item) && editor.is_some())
                {
                    open.editor = editor;
                }
            }
            ("menu_set_item", _) => return usage("menu_set_item MENU ITEM -NAME VALUE..."),
            ("menu_del_item", [item] | [_, item]) => {
                client.items.get(item)?;
                self.remove(id, item, clients);
            }
            ("menu_del_item", _) => return usage("menu_del_item MENU ITEM"),
            ("menu_goto", ["_quit_"]) => {
                if matches!(self.place(), Some(Location::Item(owner, _)) if owner == id) {
                    self.go(None, clients);
                }
            }
            ("menu_goto", [item]) => {
                client.items.get(item)?;
                self.go(Some(place(item)), clients);
            }
            ("menu_goto", [item, parent]) => {
                client.items.get(parent)?;
                client.check_room_for(words)?;
                client.items.get_mut(item)?.parent = Some((*parent).to_owned());
                self.go(Some(place(item)), clients);
            }
            ("menu_goto", _) => return usage("menu_goto ITEM [PARENT]"),
            ("menu_set_main", ["_main_"]) => self.main = None,
            ("menu_set_main", [menu]) => {
                if *menu != ROOT {
                    client.items.check_menu(menu)?;
                }
                self.main = Some(place(menu));
            }
            ("menu_set_main", _) => return usage("menu_set_main MENU"),
            _ => return unknown(command),
        }
        self.close_if_gone(clients);
        Ok(())
    }

    /// A user who is in the item, or anywhere below it, comes out above it.
    fn remove(&mut self, owner: ClientId, item: &str, clients: &mut Clients) {
        if let Some(Location::Item(client, here)) = self.place()
            && client == owner
            && clients.get(&owner).is_some_and(|c| c.items.ancestry(&here).any(|up| up.id == item))
        {
            self.go(Some(Location::Item(owner, item.to_owned()).container(clients)), clients);
        }
        if let Some(client) = clients.get_mut(&owner) {
            client.items.remove(item);
        }
    }
}

/// A bad option gets a refusal of its own, and the others stand: clients count on the item.
fn set_options(client: &mut Client, item: &str, words: &[&str]) -> Result<()> {
    let item = client.items.get_mut(item)?;
    for pair in options(words) {
        if let Err(why) = pair.and_then(|(name, value)| item.set(&name, value)) {
            client.outbox.refuse(&why);
        }
    }
    Ok(())
}
