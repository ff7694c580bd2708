//! Shows a simulated display on standard output, and makes standard input its keypad.

mod keys;
mod snapshot;

use std::io::{self, IsTerminal, Write};
use std::os::fd::AsFd;
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Mutex, MutexGuard, PoisonError};
use std::time::{Duration, Instant};

use nix::poll::{PollFd, PollFlags};
use nix::sys::eventfd::EventFd;

use super::port::{Port, event_fd};
use super::simulated::Keypad;
use super::thermometer::Thermometer;
use crate::view::{self, Input, Terminal};
use snapshot::snapshot;

/// How often to look at the window's size. Signals, SIGWINCH included, belong to the caller.
const RESIZE_CHECK: Duration = Duration::from_millis(250);
const FRAME_TIME: Duration = Duration::from_millis(25);
/// A frame is printed once it has stood this long with nothing on the wire.
const QUIET: Duration = Duration::from_millis(15);
const FLOOD_INTERVAL: Duration = Duration::from_millis(100);
/// Lines that the window keeps for the caption.
const CAPTION_ROOM: usize = 6;
const MAX_UNPRINTED: usize = 1000;

/// One thread calls [`View::show`]; others may change the caption, or stop it.
pub struct View {
    caption: Mutex<Caption>,
    stopped: AtomicBool,
    wake: EventFd,
    buttons: Option<Box<dyn Fn(u8) + Send + Sync>>,
}

#[derive(Default)]
struct Caption {
    lines: Vec<String>,
    /// New lines, for when the output is not a terminal.
    unprinted: Vec<String>,
}

impl View {
    pub fn new() -> io::Result<View> {
        Ok(View {
            caption: Mutex::default(),
            stopped: AtomicBool::new(false),
            wake: event_fd()?,
            buttons: None,
        })
    }

    /// Has the keyboard work six buttons in place of the display's keypad. `tap` gets 0 to 5, for
    /// up, down, left, right, enter and escape.
    pub fn add_buttons(&mut self, tap: impl Fn(u8) + Send + Sync + 'static) {
        self.buttons = Some(Box::new(tap));
    }

    fn keypad(&self, port: &Port) -> Keypad {
        if self.buttons.is_some() { keys::buttons() } else { port.with(|lcd, _| lcd.keypad()) }
    }

    fn tap(&self, port: &Port, code: u8) {
        match &self.buttons {
            Some(tap) => tap(code),
            None => port.with(|lcd, now| lcd.tap(now, code)),
        }
    }

    /// Replaces the plain text under the display. A short window shows its last lines.
    pub fn set_caption(&self, lines: Vec<String>) {
        let mut caption = self.caption();
        let new = new_lines(&caption.lines, &lines);
        caption.unprinted.extend_from_slice(new);
        caption.unprinted.truncate(MAX_UNPRINTED);
        caption.lines = lines;
        let _ = self.wake.write(1);
    }

    pub fn stop(&self) {
        self.stopped.store(true, Ordering::SeqCst);
        let _ = self.wake.write(1);
    }

    /// Runs until [`View::stop`], or until Ctrl-C or Ctrl-D in a terminal.
    pub fn show(&self, port: &Port, thermometer: Option<Thermometer>) -> io::Result<()> {
        if io::stdout().is_terminal() {
            self.draw_frames(port, thermometer)
        } else {
            self.print_frames(port, thermometer)
        }
    }

    fn draw_frames(&self, port: &Port, mut thermometer: Option<Thermometer>) -> io::Result<()> {
        let terminal = Terminal::enter()?;
        let mut stdin = Input::new();
        let mut drawn = None;
        while !self.stopped.load(Ordering::SeqCst) {
            let window = terminal.window();
            let caption = self.caption().lines.clone();
            let current = Some((window, port.with(|lcd, _| lcd.glass_version()), caption.clone()));
            if current != drawn {
                drawn = current;
                let keypad = self.keypad(port);
                let snapshot = port.with(|lcd, _| snapshot(lcd, &keypad, thermometer.as_ref()));
                terminal.paint(&view::screen(&snapshot, window, &caption, CAPTION_ROOM))?;
                std::thread::sleep(FRAME_TIME);
            }
            let input = self.wait(port, Some(RESIZE_CHECK), &mut stdin)?;
            if view::keys::quits(&input) {
                break;
            }
            for code in keys::typed(&input, &self.keypad(port)) {
                self.tap(port, code);
            }
            port.with(|lcd, _| {
                for &character in &input {
                    if thermometer.as_mut().is_some_and(|probe| probe.take(character, lcd)) {
                        drawn = None;
                    }
                }
            });
        }
        Ok(())
    }

    fn print_frames(&self, port: &Port, mut thermometer: Option<Thermometer>) -> io::Result<()> {
        let mut stdin = Input::new();
        let (mut printed, mut seen) = (Vec::new(), Vec::new());
        let mut last_change = Instant::now();
        let mut first_change = None;
        loop {
            let stopped = self.stopped.load(Ordering::SeqCst);
            let lines = std::mem::take(&mut self.caption().unprinted);
            let mut text: String = lines.iter().map(|line| format!("{line}\n")).collect();
            let (glass, backlog, now) = port.with(|lcd, now| (lcd.glass(), lcd.backlog(), now));
            if glass != seen {
                seen = glass;
                last_change = now;
            }
            first_change = (seen != printed).then(|| first_change.unwrap_or(now));
            let quiet = backlog == 0 && now >= last_change + QUIET;
            if first_change.is_some_and(|first| stopped || quiet || now >= first + FLOOD_INTERVAL) {
                text += &view::printed(&seen);
                printed = seen.clone();
                first_change = None;
            }
            io::stdout().write_all(text.as_bytes())?;
            if stopped {
                return Ok(());
            }
            let input = self.wait(port, first_change.map(|_| QUIET), &mut stdin)?;
            for code in keys::piped(&input, &self.keypad(port)) {
                if let Some(probe) = &mut thermometer
                    && port.with(|lcd, _| probe.take(code, lcd))
                {
                    writeln!(io::stdout(), "The thermometer reads {}°C", probe.celsius)?;
                } else {
                    self.tap(port, code);
                }
            }
        }
    }

    /// Sleeps until there is news, and gives any input.
    fn wait(
        &self,
        port: &Port,
        timeout: Option<Duration>,
        stdin: &mut Input,
    ) -> io::Result<Vec<u8>> {
        let news = [self.wake.as_fd(), port.glass_changed().as_fd()];
        let input = stdin.wait(news.map(|fd| PollFd::new(fd, PollFlags::POLLIN)).into(), timeout);
        let _ = (self.wake.read(), port.glass_changed().read());
        input
    }

    fn caption(&self) -> MutexGuard<'_, Caption> {
        self.caption.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

/// What follows the lines that stayed in place, or that only scrolled up.
fn new_lines<'a>(old: &[String], new: &'a [String]) -> &'a [String] {
    let stayed = old.iter().zip(new).take_while(|(old, new)| old == new).count();
    let scrolled = (0..=new.len()).rfind(|&count| old.ends_with(&new[..count])).unwrap_or(0);
    &new[stayed.max(scrolled)..]
}

#[test]
fn only_caption_lines_not_yet_seen_are_new() {
    let lines = |text: &str| text.chars().map(String::from).collect::<Vec<_>>();
    for (old, now, new) in [("ab", "abb", "b"), ("abc", "bcd", "d"), ("ab", "ac", "c")] {
        assert_eq!(new_lines(&lines(old), &lines(now)), lines(new));
    }
}
