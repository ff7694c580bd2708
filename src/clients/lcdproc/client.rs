//! One connection, and all that goes away with it.

use super::charset::Charset;
use super::limits;
use super::menu::Items;
use super::screen::{Backlight, Screen};
use super::words::{Lines, Result, quoted};
use crate::clients::error::{BadInput, refuse};

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct ClientId(pub(super) u64);

#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub enum Phase {
    #[default]
    New,
    Greeted,
    /// It has said `bye`.
    Over,
}

pub struct Reservation {
    /// As the client spelled it, and so expects it back.
    pub key: String,
    pub is_exclusive: bool,
}

#[derive(Default)]
pub struct Client {
    pub phase: Phase,
    pub lines: Lines,
    pub outbox: Outbox,
    pub name: String,
    pub screens: Vec<Screen>,
    pub keys: Vec<Reservation>,
    pub items: Items,
    pub backlight: Option<Backlight>,
}

impl Client {
    pub fn screen(&mut self, id: &str) -> Result<&mut Screen> {
        let screen = self.screens.iter_mut().find(|screen| screen.id == id);
        screen.ok_or_else(|| {
            BadInput(format!("there is no screen {}; screen_add makes one", quoted(id)))
        })
    }

    /// Refuses words that might take the client past its share of memory.
    pub fn check_room_for(&self, words: &[&str]) -> Result<()> {
        let held = self.screens.iter().map(Screen::weight).sum::<usize>()
            + self.keys.iter().map(|reservation| reservation.key.len()).sum::<usize>()
            + self.items.weight();
        let asked: usize = words.iter().map(|word| word.len()).sum();
        if held + asked > limits::TEXT {
            return refuse(format!(
                "a client may hold {} KiB of text; delete some",
                limits::TEXT >> 10
            ));
        }
        Ok(())
    }
}

#[derive(Default)]
pub struct Outbox {
    pub bytes: Vec<u8>,
    pub charset: Charset,
}

impl Outbox {
    /// Simple clients never read. They lose whole lines, and go on working.
    pub fn send(&mut self, line: &str) {
        let line = self.charset.encode(&line.replace(char::is_control, " "));
        if self.bytes.len() + line.len() < limits::BACKLOG {
            self.bytes.extend(line);
            self.bytes.push(b'\n');
        }
    }

    pub fn refuse(&mut self, BadInput(why): &BadInput) {
        // Few clients show what they are told.
        log::debug!("huh? {}", why.replace(char::is_control, " "));
        self.send(&format!("huh? {why}"));
    }

    pub fn answer(&mut self, result: Result<()>) {
        match result {
            Ok(()) => self.send("success"),
            Err(why) => self.refuse(&why),
        }
    }
}
