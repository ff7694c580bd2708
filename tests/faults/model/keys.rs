//! The model's keys: who gets each, and for how long one waits.

use std::time::{Duration, Instant};

use support::HandleId;
use support::sim::Glass;

use super::handles::Part;
use super::ops::{KEYS, Op};
use super::screens::{INPUT, path};
use super::{World, seconds};
use crate::ms;

/// A key that comes this soon after a job may be one that the job has held back.
pub const HELD_KEYS: Duration = ms(45);
/// The same, while a poll is unanswered.
const POLLED_KEYS: Duration = ms(470);

/// Screens go by their serial numbers.
#[derive(Clone, Copy)]
pub struct Key {
    code: u8,
    time: Instant,
    showing: Option<u64>,
    is_private: bool,
    was_read: bool,
}

pub struct Reader {
    id: HandleId,
    /// None for the top-level file.
    screen: Option<u64>,
    /// Indices into all keys.
    waiting: Vec<usize>,
    has_asked: bool,
}

/// The screens just before a key.
struct Scene {
    front: Option<usize>,
    rivals: Vec<usize>,
}

impl Key {
    fn is_for(self, screen: Option<u64>) -> bool {
        if screen.is_some() { screen == self.showing } else { !self.is_private }
    }
}

impl World {
    fn open_keys(&mut self, file: &str, screen: Option<u64>) -> Option<Reader> {
        let opened = self.lcd.open(file, libc::O_RDONLY);
        assert_eq!(opened.err(), (self.pins_are_outputs == Some(true)).then_some(libc::EBUSY));
        let now = self.lcd.now();
        let waits = |key: Key| key.is_for(screen) && !key.was_read && now < key.time + seconds(5);
        let waiting = (0..self.keys.len()).filter(|&index| waits(self.keys[index])).collect();
        Some(Reader { id: opened.ok()?, screen, waiting, has_asked: false })
    }

    /// A read that finds nothing and does not wait counts only while its handle is open.
    pub fn uses_keypad(&self) -> bool {
        self.keys_were_read || self.readers.iter().flatten().any(|reader| reader.has_asked)
    }

    pub fn open_reader(&mut self, reader: usize, index: usize) {
        let screen = self.screens[index].as_ref().map(|screen| screen.serial).filter(|_| index > 0);
        let new = self.open_keys(&path(index, "keys"), screen);
        let old = std::mem::replace(&mut self.readers[reader], new);
        self.close(old.map(|old| old.id));
    }

    fn read_key(&mut self, index: usize) -> String {
        let key = &mut self.keys[index];
        key.was_read = true;
        self.names.get(&key.code).cloned().unwrap_or(char::from(key.code).into())
    }

    /// Also waits for the last answers of a job, since a key would queue behind them.
    fn settle_both_ways(&mut self) {
        let doubt = if self.has_lost_polls { POLLED_KEYS } else { HELD_KEYS };
        self.pass((self.job_ended + doubt).saturating_duration_since(self.lcd.now()));
        loop {
            self.settle();
            let (now, due) = (self.lcd.now(), self.lcd.display().next_deadline());
            let Some(due) = due.filter(|&due| due < now + ms(20)) else { return };
            self.pass(due - now);
        }
    }

    fn tap(&mut self, code: u8) {
        self.settle_both_ways();
        let before = self.scene();
        let (now, baud) = (self.lcd.now(), self.lcd.display().baud());
        self.lcd.cable.display.tap(now, code);
        self.pass(Duration::from_secs(10) / baud);
        if !self.is_away && self.pins_are_outputs != Some(true) {
            self.key_came(code, before);
        }
        // Its release.
        self.pass(Duration::from_secs(11) / baud);
    }

    fn press(&mut self, code: u8) {
        self.settle();
        // A scene that needs no byte is whole from the next instant on.
        self.pass(Duration::from_nanos(1));
        let before = self.scene();
        let expected = if self.is_away { Err(libc::ENODEV) } else { Ok(()) };
        if self.write("keypad/press", [code], expected) {
            self.key_came(code, before);
        }
    }

    /// With paging, this starts the turn again, so that only a key can end it just now.
    fn scene(&mut self) -> Scene {
        let front = self.front();
        if let Some(front) = front.filter(|_| self.pages()) {
            self.show(front);
        }
        Scene { front, rivals: self.rivals() }
    }

    fn pages(&self) -> bool {
        self.values.get("keypad/paging").is_some_and(|value| value == "1")
    }

    /// Whether a key turns to the next screen, or to the previous.
    fn turns(&self, code: u8) -> Option<bool> {
        let usual = if self.lcd.display().spec().name.ends_with("-12") { b"BL" } else { b"DC" };
        let side = match self.names.get(&code) {
            Some(name) => ["left", "right"].iter().position(|side| side == name),
            None => usual.iter().position(|&letter| letter == code),
        };
        side.filter(|_| self.pages() && self.alert.is_blank()).map(|side| side == 1)
    }

    fn key_came(&mut self, code: u8, before: Scene) {
        let (time, was_lit) = (self.lcd.now(), self.light.is_lit(self.lcd.now()));
        self.light.wake(time);
        // An LCD that a user keeps unlit can be read.
        let glows = self.lcd.display().spec().glass != Glass::Lcd;
        let was_dark = !was_lit && (glows || self.light.is_lit(time));
        let turns = self.turns(code).filter(|_| !was_dark);
        // The key belongs to the screen that it has turned away from.
        let back = |world: &World, front| turns.map_or(front, |next| world.neighbour(front, !next));
        let seen = self.front().map(|front| back(self, front));
        if self.pages() && self.rivals() == before.rivals {
            assert_eq!(seen, before.front, "after the key {code}");
        }
        if !self.alert.is_blank() && self.alert_awaits_key && !was_dark {
            return self.alert.clear();
        }
        let screen = |world: &World, index: usize| {
            world.screens[index].as_ref().map(|screen| (screen.serial, screen.priority))
        };
        let input = self.rivals().first().and_then(|&index| screen(self, index));
        let input = input.filter(|input| input.1 == INPUT);
        // Nobody gets it: the menu cannot be seen, and its keys are private all the same.
        if input.is_some() && (was_dark || !self.alert.is_blank()) {
            return;
        }
        let showing = self.visible().and(seen).and_then(|index| screen(self, index));
        let (showing, is_private) = (showing.map(|screen| screen.0), input.is_some());
        let key = Key { code, time, showing, is_private, was_read: false };
        for reader in self.readers.iter_mut().flatten().filter(|reader| key.is_for(reader.screen)) {
            reader.waiting.push(self.keys.len());
        }
        self.keys.push(key);
    }

    pub fn apply_to_keys(&mut self, op: &Op) {
        match *op {
            Op::Repeat(on) => self.set("keypad/repeat", u8::from(on).to_string()),
            Op::NameKey(code) => {
                let map = code.map(|code| format!("{} up\n", char::from(code))).unwrap_or_default();
                self.write("keypad/map", &map, Ok(()));
                self.names = code.map(|code| (code, "up".to_owned())).into_iter().collect();
                KEYS.into_iter().for_each(|code| self.wrote(Part::Name(code)));
            }
            Op::Tap(code) => self.tap(code),
            Op::Press(code) => self.press(code),
            Op::Paging(on) => self.set("keypad/paging", u8::from(on).to_string()),
            Op::ReadKeys(reader) => {
                let Some(reader) = &mut self.readers[reader] else { return };
                reader.has_asked = true;
                let (id, waiting) = (reader.id, std::mem::take(&mut reader.waiting));
                let lines: Vec<String> = waiting.iter().map(|&key| self.read_key(key)).collect();
                assert_eq!(self.lcd.lines(id), lines);
                self.keys_were_read |= !lines.is_empty();
            }
            Op::CloseKeys(reader) => {
                let reader = self.readers[reader].take();
                self.close(reader.map(|reader| reader.id));
            }
            Op::NextKey => {
                let Some(Reader { id, waiting, .. }) = self.open_keys("next_key", None) else {
                    return;
                };
                let line = waiting.first().map(|&key| self.read_key(key) + "\n");
                let read = self.lcd.wait(|core| core.read(id, 0, 100, false));
                assert_eq!(read, Ok(line.unwrap_or_default().into_bytes()));
                self.lcd.close(id);
                self.keys_were_read = true;
            }
            Op::ClearKeys => {
                self.write("keypad/clear", "1", Ok(()));
                self.keys.clear();
                self.readers.iter_mut().flatten().for_each(|reader| reader.waiting.clear());
            }
            _ => {}
        }
    }
}
