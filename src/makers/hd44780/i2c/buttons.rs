//! The Pi Plate's five buttons, which are polled while keys are wanted.

use std::time::{Duration, Instant};

use super::expander::{BUTTONS, GPIO, IOCON, PLATE_MODE};
use crate::device::{Burst, Conversation, Heard, Key, Keypad, Poll, SharedCell, SharedWire, Wire};
use crate::makers::hd44780::adapter::BoardKeys;

/// By their pins.
pub const NAMES: [&str; 5] = ["enter", "right", "down", "up", "left"];

pub const KEYPAD: Keypad = Keypad {
    navigation: [
        Key::Named("up"),
        Key::Named("down"),
        Key::Named("left"),
        Key::Named("right"),
        Key::Named("enter"),
        // It has no escape.
        Key::Named("-"),
    ],
    debounce: None,
};

const INTERVAL: Duration = Duration::from_millis(20);
/// A button has moved when two readings this far apart agree.
const DEBOUNCE: Duration = Duration::from_millis(10);
/// A chip that never keeps its mode must leave time for the text between its set-ups.
const AFTER_RESET: Duration = Duration::from_millis(100);
/// How often a register is read before the board counts as disturbed.
const TRIES: usize = 3;

/// Sets of buttons have a bit for each pin.
#[derive(Default)]
struct State {
    /// None until a first reading. A button that is down by then was not pressed for this reader.
    last_reading: Option<u8>,
    down: u8,
    /// Those whose press was reported, and whose release was not yet.
    reported: u8,
    /// When each was last read as up.
    up_at: [Option<Instant>; NAMES.len()],
    sends_releases: bool,
    next_poll: Option<Instant>,
}

#[derive(Clone, Default)]
pub struct Buttons(SharedCell<State>);

impl BoardKeys for Buttons {
    fn send_releases(&self, on: bool) {
        self.0.lock().sends_releases = on;
    }

    fn reset(&self) {
        *self.0.lock() = State::default();
    }

    fn poll_if_due(&self, wire: &SharedWire, poll: Poll) -> Option<Conversation<()>> {
        let (mut state, mut locked) = (self.0.lock(), wire.lock());
        if poll == Poll::Nothing {
            let has_releases = state.reported != 0;
            state.stop(&mut locked);
            // The driver takes what was reported when a conversation ends.
            return has_releases.then(|| Conversation::new(async {}));
        }
        // A button that has just moved is given its time to settle.
        let is_urgent = poll == Poll::Now && state.last_reading == Some(state.down);
        if let Some(due) = state.next_poll.filter(|&due| locked.now() < due && !is_urgent) {
            locked.wake_by(due);
            return None;
        }
        Some(Conversation::new(self.clone().poll(wire.clone())))
    }
}

impl Buttons {
    async fn poll(self, wire: SharedWire) {
        let reading = read(&wire, GPIO).await.map(|port| !port & BUTTONS);
        // After a power cut the registers have other numbers, and every button seems to be down.
        let is_news = reading.is_some() && reading != self.0.lock().last_reading;
        let mode = if is_news { read(&wire, IOCON).await } else { Some(PLATE_MODE) };
        let (mut state, mut wire) = (self.0.lock(), wire.lock());
        match (reading, mode) {
            (Some(reading), Some(PLATE_MODE)) => return state.take(&mut wire, reading),
            (Some(_), Some(_)) => state.next_poll = Some(wire.now() + AFTER_RESET),
            _ => {}
        }
        wire.report(Heard::Disturbed);
    }
}

impl State {
    fn take(&mut self, wire: &mut Wire, reading: u8) {
        match self.last_reading.replace(reading) {
            Some(last) => {
                let moved = (reading ^ self.down) & !(reading ^ last);
                self.down ^= moved;
                self.report(wire, (self.reported | moved) & self.down);
            }
            None => self.down = reading,
        }
        for (pin, up_at) in self.up_at.iter_mut().enumerate() {
            if reading >> pin & 1 == 0 {
                *up_at = Some(wire.now());
            }
        }
        self.next_poll = Some(wire.now() + if reading == self.down { INTERVAL } else { DEBOUNCE });
    }

    /// No button stays held while nobody watches it.
    fn stop(&mut self, wire: &mut Wire) {
        self.report(wire, 0);
        self.last_reading = None;
        self.next_poll = None;
    }

    fn report(&mut self, wire: &mut Wire, held: u8) {
        for (pin, name) in NAMES.into_iter().enumerate() {
            match (self.reported >> pin & 1, held >> pin & 1) {
                (0, 1) => {
                    let earliest = self.up_at[pin].unwrap_or(wire.now());
                    wire.report(Heard::Press(Key::Named(name), earliest));
                }
                (1, 0) if self.sends_releases => wire.report(Heard::Release(Key::Named(name))),
                _ => {}
            }
        }
        self.reported = held;
    }
}

async fn read(wire: &SharedWire, register: u8) -> Option<u8> {
    for _ in 0..TRIES {
        wire.lock().burst(Burst::i2c(Some(register), &[]), Duration::ZERO);
        if let [value] = wire.read(1, Duration::ZERO).await[..] {
            return Some(value);
        }
    }
    None
}
