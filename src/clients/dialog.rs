//! What a menu and a question share: an `input` screen, its keys and the timeout.

use std::time::{Duration, Instant};

use super::dialog_lock::{DialogLock, Kind};
use super::error::Result;
use super::keys::Key;
use super::mount::{KeyFile, Mount, Screen};
use super::polling::sleep;

/// What a dialog shows, and what the keys do to it.
pub(super) trait Content {
    type Value;

    /// Takes any key but escape, with its line of `keys`. Gives the value once it is accepted.
    fn press(&mut self, key: Option<Key>, line: &str) -> Option<Self::Value>;

    /// Takes escape. False if there is nowhere to go back to, which cancels the dialog.
    fn go_back(&mut self) -> bool {
        false
    }

    /// Changes when a key has led to another question, such as a submenu.
    fn question(&self) -> Option<usize> {
        None
    }

    /// The screen's text, and when that will change by itself.
    fn frame(&mut self) -> (String, Option<Instant>);
}

pub(super) struct Dialog<'a> {
    mount: &'a Mount,
    kind: Kind,
    keys: KeyFile<'a>,
    pub screen: Screen<'a>,
    _lock: DialogLock,
    timeout: Option<Duration>,
    /// The last key, or before any the start of the wait in line.
    quiet_since: Instant,
}

fn input_screen(mount: &Mount, kind: Kind) -> Result<(Screen<'_>, KeyFile<'_>)> {
    let screen = mount.screen(match kind {
        Kind::Question => "ask",
        Kind::Menu => "menu",
    })?;
    screen.tell_turns()?;
    screen.set("long_enter", "on")?;
    let keys = screen.keys()?;
    screen.set("priority", "input")?;
    Ok((screen, keys))
}

impl<'a> Dialog<'a> {
    /// Waits for its turn. None if the timeout comes first.
    pub fn open(mount: &'a Mount, kind: Kind, timeout: Option<Duration>) -> Result<Option<Self>> {
        let quiet_since = Instant::now();
        let Some(lock) = DialogLock::acquire(mount, kind, timeout)? else { return Ok(None) };
        let (screen, keys) = input_screen(mount, kind)?;
        Ok(Some(Dialog { mount, kind, keys, screen, _lock: lock, timeout, quiet_since }))
    }

    /// Goes on with `frame` on a new screen, so that it gets no key until it is on the glass.
    fn ask_anew(&mut self, frame: String) -> Result<()> {
        let (mut screen, keys) = input_screen(self.mount, self.kind)?;
        screen.show(frame)?;
        self.keys = keys;
        self.screen = screen;
        Ok(())
    }

    /// Gives the value, or None after escape or the timeout.
    pub fn run<C: Content>(mut self, mut content: C) -> Result<Option<C::Value>> {
        let mount = self.mount;
        loop {
            while let Some(line) = self.keys.take()? {
                self.quiet_since = Instant::now();
                let (key, question) = (Key::of(&line, &mount.navigation), content.question());
                if key == Some(Key::Escape) {
                    if !content.go_back() {
                        return Ok(None);
                    }
                } else if let Some(value) = content.press(key, &line) {
                    return Ok(Some(value));
                }
                if content.question() != question {
                    self.ask_anew(content.frame().0)?;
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
