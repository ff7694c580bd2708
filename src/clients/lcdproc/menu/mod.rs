//! The clients' menus, as the user sees and moves through them.

mod commands;
mod item;
mod items;
mod location;
mod navigation;
mod paint;
mod typed;

pub use items::Items;
pub use navigation::Menu;
