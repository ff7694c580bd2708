//! What a menu and a question share: an `input` screen, its keys and the timeout.

use std::time::{Duration, Instant};

use super::dialog_lock::{DialogLock, Kind};
use super::error::Result;
use super::keys::Key;
use super::mount::{KeyFile, Mount, Screen};
use super::system::sleep;

/// What a dialog shows, and what the keys do to it.
pub(super) trait Content {
    type Value;

    /// Takes any key but escape, with its line of `keys`. Gives the value once it is accepted.
    fn press(&mut self, key: Option<Key>, line: &str) -> Option<Self::Value>;

    /// Takes escape. False if there is nowhere to go back to, which cancels the dialog.
    fn go_back(&mut self) -> bool {
        false
    }

    /// The screen's text, and when that will change by itself.
    fn frame(&mut self) -> (String, Option<Instant>);
}

pub(super) struct Dialog<'a> {
    mount: &'a Mount,
    keys: KeyFile<'a>,
    pub screen: Screen<'a>,
    _lock: DialogLock,
    timeout: Option<Duration>,
    /// The last key, or before any the start of the wait in line.
    quiet_since: Instant,
}

impl<'a> Dialog<'a> {
    /// Waits for its turn. None if the timeout comes first.
    pub fn open(mount: &'a Mount, kind: Kind, timeout: Option<Duration>) -> Result<Option<Self>> {
        let quiet_since = Instant::now();
        let Some(lock) = DialogLock::acquire(mount, kind, timeout)? else { return Ok(None) };
        let screen = mount.screen(match kind {
            Kind::Question => "ask",
            Kind::Menu => "menu",
        })?;
        screen.tell_turns()?;
        screen.set("long_enter", "on")?;
        let keys = screen.keys()?;
        screen.set("priority", "input")?;
        Ok(Some(Dialog { mount, keys, screen, _lock: lock, timeout, quiet_since }))
    }

    /// Gives the value, or None after escape or the timeout.
    pub fn run<C: Content>(mut self, mut content: C) -> Result<Option<C::Value>> {
        let mount = self.mount;
        loop {
            while let Some(line) = self.keys.take()? {
                self.quiet_since = Instant::now();
                let key = Key::of(&line, &mount.navigation);
                if key == Some(Key::Escape) {
                    if !content.go_back() {
                        return Ok(None);
                    }
                } else if let Some(value) = content.press(key, &line) {
                    return Ok(Some(value));
                }
            }
            let end = self.timeout.and_then(|time| self.quiet_since.checked_add(time));
            if end.is_some_and(|end| end <= Instant::now()) {
                return Ok(None);
            }
            let (frame, next_frame) = content.frame();
            self.screen.show(frame)?;
            sleep(&mut [self.keys.poll_fd()], end.into_iter().chain(next_frame).min())?;
        }
    }
}
