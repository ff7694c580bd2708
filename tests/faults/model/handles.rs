//! Several handles on `rows/N`, `chars/C` and `keypad/map`. Some of what a handle does applies only
//! at its close, and must then not undo what was written in between.

use std::collections::BTreeMap;

use support::HandleId;

use super::World;
use super::grid::trimmed;
use super::ops::{CHARACTERS, File, HandleOp, KEYS, NAMES};
use super::screens::path;

/// The least that a write replaces.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Part {
    /// The screen's serial number, and the row.
    Row(u64, usize),
    /// Any row of that screen: `text` and `draw` need not say which they touch.
    Screen(u64),
    Picture(usize),
    Name(u8),
    /// The map as a whole, which a truncating handle replaces as of its last line.
    Map,
}

pub struct Handle {
    id: HandleId,
    file: File,
    appends: bool,
    parts: Vec<Part>,
    offset: u64,
    /// What applies at close, and when the handle said so. An empty string takes a thing away.
    pending: BTreeMap<Part, (u64, String)>,
    /// The row at that time. None once a later write has changed it, and it has then expired.
    row_before: Option<String>,
}

impl World {
    /// Notes a write that has applied.
    pub fn wrote(&mut self, part: Part) {
        self.written.insert(part, self.serial);
    }

    fn screen_index(&self, serial: u64) -> Option<usize> {
        self.screens.iter().position(|screen| screen.as_ref().is_some_and(|s| s.serial == serial))
    }

    /// The row as the model has it. Any other part is empty.
    fn row_of(&self, part: Part) -> String {
        let Part::Row(serial, row) = part else { return String::new() };
        let screen = self.screens.iter().flatten().find(|screen| screen.serial == serial);
        screen.map(|screen| trimmed(&screen.grid.row(row))).unwrap_or_default()
    }

    /// Blanks a screen whose time is over. That is no write, so it overtakes no handle.
    pub fn expire(&mut self, index: usize) {
        let Some(screen) = &mut self.screens[index] else { return };
        for handle in self.handles.iter_mut().flatten() {
            if let [Part::Row(serial, row)] = handle.parts[..]
                && serial == screen.serial
            {
                let is_unchanged = handle.row_before == Some(trimmed(&screen.grid.row(row)));
                handle.row_before = is_unchanged.then(String::new);
            }
        }
        screen.blank();
    }

    fn put(&mut self, part: Part, value: &str) {
        match part {
            Part::Row(serial, row) => {
                let now = self.lcd.now();
                for screen in self.screens.iter_mut().flatten().filter(|s| s.serial == serial) {
                    screen.set_row(row, value, now);
                }
            }
            Part::Picture(index) => self.define(index, None),
            Part::Name(code) if value.is_empty() => drop(self.names.remove(&code)),
            Part::Name(code) => drop(self.names.insert(code, value.to_owned())),
            Part::Screen(_) | Part::Map => unreachable!("no handle has this part"),
        }
    }

    /// Whether the product's file has this value.
    fn has(&mut self, part: Part, value: &str) -> bool {
        match part {
            Part::Row(serial, row) => self.screen_index(serial).is_some_and(|index| {
                let line = self.lcd.read(&path(index, &format!("rows/{}", row + 1)));
                line.trim_end() == value.trim_end()
            }),
            Part::Name(code) => {
                let map = self.lcd.read("keypad/map");
                let name = map.lines().find_map(|line| line.strip_prefix(char::from(code)));
                name.unwrap_or_default().trim() == value
            }
            Part::Picture(index) => {
                let picture = self.lcd.try_read(&format!("chars/{}", CHARACTERS[index].0));
                !picture.is_ok_and(|picture| picture.contains(&b'#'))
            }
            Part::Screen(_) | Part::Map => unreachable!("no handle has this part"),
        }
    }

    fn open_handle(&mut self, file: File, appends: bool) -> Option<Handle> {
        let (name, parts) = match file {
            File::Row(index, row) => {
                let part = Part::Row(self.screens[index].as_ref()?.serial, row);
                (path(index, &format!("rows/{}", row + 1)), vec![part])
            }
            File::Picture(index) => {
                (format!("chars/{}", CHARACTERS[index].0), vec![Part::Picture(index)])
            }
            File::Map => ("keypad/map".to_owned(), KEYS.map(Part::Name).to_vec()),
        };
        let flag = if appends { libc::O_APPEND } else { libc::O_TRUNC };
        let id = self.lcd.open(&name, libc::O_WRONLY | flag).expect(&name);
        let emptied = parts.iter().filter(|_| !appends);
        let pending = emptied.map(|&part| (part, (self.serial, String::new()))).collect();
        Some(Handle {
            id,
            file,
            appends,
            row_before: Some(self.row_of(parts[0])),
            parts,
            offset: 0,
            pending,
        })
    }

    /// `choice` picks what is written. Only a row's line may lack its end.
    fn write_handle(&mut self, handle: &mut Handle, choice: usize, ends_line: bool) {
        let (part, word) = (handle.parts[choice % handle.parts.len()], NAMES[choice % NAMES.len()]);
        let picture = [choice as u8 % 31 + 1; 8];
        let text = match part {
            Part::Name(code) => format!("{} {word}\n", char::from(code)),
            Part::Picture(_) => format!("{picture:?}\n").replace(['[', ']'], ""),
            _ => word.to_owned() + if ends_line { "\n" } else { "" },
        };
        let is_gone = matches!(part, Part::Row(serial, _) if self.screen_index(serial).is_none());
        let result = self.lcd.write_at(handle.id, handle.offset, &text);
        assert_eq!(result.err(), is_gone.then_some(libc::ENOENT), "{:?}", handle.file);
        handle.offset += text.len() as u64;
        let start = handle.pending.remove(&part).map(|pending| pending.1).unwrap_or_default();
        match part {
            Part::Name(_) => drop(handle.pending.insert(part, (self.serial, word.to_owned()))),
            Part::Picture(index) => {
                self.define(index, Some(picture));
                self.wrote(part);
            }
            _ if ends_line => {
                self.put(part, &(start + word));
                self.wrote(part);
            }
            _ => {
                handle.pending.insert(part, (self.serial, start + word));
                handle.row_before = Some(self.row_of(part));
            }
        }
    }

    fn close_handle(&mut self, handle: Handle) {
        self.lcd.close(handle.id);
        let last_act = handle.pending.values().map(|pending| pending.0).max().unwrap_or(0);
        // The map is one document, so a write to any of it may overtake all of an earlier one.
        let others = self.handles.iter().flatten().flat_map(|other| &other.pending);
        let acts = others.map(|(&part, act)| (part, act.0)).chain(self.written.clone());
        let is_near = |part: Part| match (part, handle.parts[0]) {
            (Part::Screen(screen) | Part::Row(screen, _), Part::Row(own, _)) if screen != own => {
                false
            }
            (Part::Screen(_), Part::Row(..)) => true,
            _ => handle.parts.contains(&part),
        };
        let latest = acts.filter(|act| is_near(act.0)).map(|act| act.1).max().unwrap_or(0);
        let replaced = self.written.get(&Part::Map).copied().unwrap_or(0);
        if handle.file == File::Map && !handle.appends {
            self.written.insert(Part::Map, replaced.max(last_act));
        }
        for (&part, (time, value)) in &handle.pending {
            let own = self.written.get(&part).copied().unwrap_or(0);
            let is_contested = |world: &World| {
                let mut others = world.handles.iter().flatten();
                others.any(|other| other.pending.get(&part).is_some_and(|act| act.0 > *time))
            };
            // A line that was appended counts whatever happens to the others.
            let is_added = handle.file == File::Map && handle.appends && own.max(replaced) < *time;
            let applies = if own > last_act || Some(self.row_of(part)) != handle.row_before {
                false
            } else if latest < *time || (is_added && !is_contested(self)) {
                true
            } else {
                // The manual leaves this open. `check` holds the product to the old value otherwise.
                self.has(part, value)
            };
            if applies {
                self.put(part, value);
                // To a handle that acted after this one, that is no later write.
                let row = self.row_of(part);
                for other in self.handles.iter_mut().flatten() {
                    if other.pending.get(&part).is_some_and(|act| act.0 > *time) {
                        other.row_before = Some(row.clone());
                    }
                }
                self.written.insert(part, own.max(*time));
            }
        }
    }

    pub fn apply_to_handle(&mut self, slot: usize, op: HandleOp) {
        match (op, self.handles[slot].take()) {
            (HandleOp::Write { choice, ends_line }, Some(mut handle)) => {
                self.write_handle(&mut handle, choice, ends_line);
                self.handles[slot] = Some(handle);
            }
            (_, Some(handle)) => self.close_handle(handle),
            (_, None) => {}
        }
        if let HandleOp::Open { file, appends } = op {
            self.handles[slot] = self.open_handle(file, appends);
        }
    }

    /// `rm -rf DIR/*`, which goes on past what it cannot remove.
    pub fn remove_all_in(&mut self, dir: &str) {
        for name in self.lcd.list(dir).expect(dir) {
            let file = format!("{dir}/{name}");
            if name != "rows" {
                let result = self.lcd.remove(dir, &name);
                assert!(matches!(result, Ok(()) | Err(libc::EPERM)), "{file}: {result:?}");
                continue;
            }
            self.remove_all_in(&file);
            let inode = self.lcd.call(|core| core.resolve(&file)).ok();
            // The kernel finds nothing more in a directory whose `rmdir` has succeeded.
            if self.lcd.remove(dir, &name).is_ok() {
                let after = self.lcd.call(|core| core.resolve(&file)).ok();
                assert!(after != inode, "{file} is dead to the kernel");
            }
        }
    }
}
