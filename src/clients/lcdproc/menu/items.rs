//! All the items of one client.

use super::item::{Item, Kind};
use crate::clients::error::{BadInput, refuse};
use crate::clients::lcdproc::limits;
use crate::clients::lcdproc::words::{Result, check_count, quoted};

/// The client's own menu, which comes with its first item and goes with its last.
pub const ROOT: &str = "";

/// In the order of their making, so a menu comes before what it lists.
#[derive(Default)]
pub struct Items(Vec<Item>);

fn missing(id: &str) -> BadInput {
    BadInput(format!("there is no item {}; menu_add_item makes one", quoted(id)))
}

impl Items {
    pub fn exist(&self) -> bool {
        !self.0.is_empty()
    }

    pub fn weight(&self) -> usize {
        self.0.iter().map(Item::weight).sum()
    }

    pub fn get(&self, id: &str) -> Result<&Item> {
        self.0.iter().find(|item| item.id == id).ok_or_else(|| missing(id))
    }

    pub fn get_mut(&mut self, id: &str) -> Result<&mut Item> {
        self.0.iter_mut().find(|item| item.id == id).ok_or_else(|| missing(id))
    }

    pub fn check_menu(&self, id: &str) -> Result<()> {
        match self.get(id)?.kind {
            Kind::Menu => Ok(()),
            _ => refuse(format!("{} is not a menu; only a menu holds items", quoted(id))),
        }
    }

    pub fn listed_in(&self, menu: &str) -> impl Iterator<Item = &Item> {
        self.0.iter().filter(move |item| item.container.as_deref() == Some(menu) && !item.is_hidden)
    }

    /// The item, the menu that lists it, and so on up.
    pub fn ancestry(&self, id: &str) -> impl Iterator<Item = &Item> {
        std::iter::successors(self.get(id).ok(), |item| self.get(item.container.as_ref()?).ok())
    }

    pub fn add(&mut self, menu: &str, id: &str, text: &str, kind: Kind) -> Result<()> {
        if id == ROOT || self.get(id).is_ok() {
            return refuse(format!("the id {} is taken; choose another", quoted(id)));
        }
        if menu == ROOT && !self.exist() {
            self.0.push(Item::new(ROOT, None, "", Kind::Menu));
        }
        self.check_menu(menu)?;
        check_count(self.0.len() - 1, limits::MENU_ITEMS, "menu items")?;
        if self.ancestry(menu).count() > limits::DEPTH {
            return refuse(format!("menus nest {} deep at most", limits::DEPTH));
        }
        self.0.push(Item::new(id, Some(menu), text, kind));
        Ok(())
    }

    /// With all that is in it.
    pub fn remove(&mut self, id: &str) {
        let mut gone = std::collections::BTreeSet::new();
        self.0.retain(|item| {
            let goes =
                item.id == id || item.container.as_ref().is_some_and(|menu| gone.contains(menu));
            if goes {
                gone.insert(item.id.clone());
            }
            !goes
        });
        if self.0.len() == 1 {
            self.0.clear();
        }
    }
}
