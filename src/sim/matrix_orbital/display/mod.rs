//! The display itself, its clock and its keys. It does no I/O, and takes the time as an argument.

mod execute;
mod look;
mod wire;

use std::collections::VecDeque;
use std::time::{Duration, Instant};

use super::cells::Cells;
use super::onewire::Bus;
use super::spec::{Quirks, Spec};
use super::state::{Memory, Repeat, State};
use crate::screen::picture::Picture;
use crate::sim::simulated::Counters;
use crate::sim::uart::{Line, SECOND, Time};

const I2C_HERTZ: u32 = 100_000;
const BUFFERED_KEYS: usize = 10;
const MORE: u8 = 0x80;

/// Someone who taps keys at a steady rate.
#[derive(Default)]
struct Typist {
    next: Option<Time>,
    awaits_hold: bool,
    interval: Time,
    /// The next key comes first.
    codes: VecDeque<u8>,
    typed: Vec<u8>,
}

/// The earliest times at which the next transactions may start.
#[derive(Default)]
struct I2cTiming {
    any: Time,
    read: Time,
}

/// One executed command, or one character.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Logged {
    pub at: Instant,
    pub bytes: Vec<u8>,
}

/// Whatever a power cycle wipes, besides the settings and the cells.
#[derive(Default)]
struct Volatile {
    /// Bytes that have arrived, and wait for the parser.
    buffer: VecDeque<u8>,
    busy_until: Time,
    /// The unfinished command, from its prefix on.
    command: Vec<u8>,
    said_almost_full: bool,
    /// Bytes held back by the answer delay: when they are due, and at what speed.
    delayed: VecDeque<(Time, u32, u8)>,
    i2c_replies: VecDeque<u8>,
    keys: VecDeque<u8>,
    /// The key that is down, and when it next repeats.
    held: Option<(u8, Time)>,
    backlight_ends: Option<Time>,
    deafened: bool,
    /// It ignores the questions about itself.
    nameless: bool,
    /// Bytes that arrive before this are lost.
    listens_from: Time,
}

#[derive(Clone, Copy)]
enum Event {
    Stall,
    Parse,
    Arrival,
    Answer,
    KeyRepeat,
    Typing,
    BacklightEnd,
    Babble,
}

pub struct Display {
    spec: Spec,
    origin: Instant,
    now: Time,
    state: State,
    memory: Memory,
    cells: Cells,
    volatile: Volatile,
    counters: Counters,
    from_host: Line,
    to_host: Line,
    /// The speed at which the host was last seen.
    host_baud: u32,
    next_babble: Time,
    babble_seed: u32,
    i2c_timing: I2cTiming,
    bus: Bus,
    typist: Typist,
    /// When a stall starts, and how long it is.
    stall: Option<(Time, Time)>,
    /// How much longer than usual the next save takes.
    save_stall: Time,
    log: Option<Vec<Logged>>,
    glass_history: Option<Vec<Vec<Picture>>>,
}

fn nanos(duration: Duration) -> Time {
    // A century at most, so that sums of times cannot overflow.
    duration.as_nanos().min(100 * 365 * 86_400 * u128::from(SECOND)) as Time
}

impl Display {
    /// A display fresh from the factory, showing its start-up screen.
    pub fn new(mut spec: Spec, now: Instant) -> Display {
        spec.columns = spec.columns.max(1);
        spec.rows = spec.rows.max(1);
        let memory = Memory::factory(&spec);
        let mut display = Display {
            origin: now,
            now: 0,
            state: memory.startup.clone(),
            memory,
            cells: Cells::new(spec.columns, spec.rows),
            volatile: Volatile::default(),
            counters: Counters::default(),
            from_host: Line::default(),
            to_host: Line::default(),
            host_baud: spec.baud,
            next_babble: 0,
            babble_seed: 1,
            i2c_timing: I2cTiming::default(),
            bus: Bus::default(),
            typist: Typist::default(),
            stall: None,
            save_stall: 0,
            log: None,
            glass_history: None,
            spec,
        };
        display.power_cycle(now);
        display
    }

    /// Restarts at once. Bytes that the host has under way still arrive.
    pub fn power_cycle(&mut self, now: Instant) {
        self.advance(now);
        if self.spec.timing.paced {
            self.to_host.cut(self.now);
        }
        self.volatile = Volatile::default();
        self.state = self.memory.startup.clone();
        self.cells.load(self.memory.banks[0]);
        self.cells.fill(&self.memory.splash);
        self.cells.version += 1;
        self.bus.power_up();
    }

    /// Does all that falls due up to `now`. Time never runs backwards.
    pub fn advance(&mut self, now: Instant) {
        let until = nanos(now.saturating_duration_since(self.origin)).max(self.now);
        // After a long leap, a few seconds of junk are as good as all of it.
        self.next_babble = self.next_babble.max(until.saturating_sub(4 * SECOND));
        self.run_until(until);
        // Nothing is due, but this forgets whatever passed unheard.
        if self.spec.timing.paced {
            self.take_arrival();
        }
    }

    /// When something next happens without being asked, or a byte reaches the host.
    pub fn next_deadline(&self) -> Option<Instant> {
        let event = self.next_event().map(|(at, _)| at);
        let at = event.into_iter().chain(self.next_wire_deadline()).min()?;
        self.origin.checked_add(Duration::from_nanos(at))
    }

    pub fn quirks_mut(&mut self) -> &mut Quirks {
        &mut self.spec.quirks
    }

    /// Stops the parser for a while, from a time that may lie ahead. Input collects in the buffer,
    /// and is dealt with afterwards.
    pub fn stall(&mut self, from: Instant, time: Duration) {
        self.stall = Some((nanos(from.saturating_duration_since(self.origin)), nanos(time)));
        self.run_until(self.now);
    }

    /// The same, from the next write to its memory.
    pub fn stall_at_next_save(&mut self, time: Duration) {
        self.save_stall = nanos(time);
    }

    fn stay_busy(&mut self, time: Time) {
        self.volatile.busy_until = self.volatile.busy_until.max(self.now).saturating_add(time);
    }

    /// Adds a 1-Wire device, up to 32, or replaces it. The ROM starts with its family code.
    pub fn attach_probe(&mut self, rom_without_crc: [u8; 7], celsius: f32) {
        self.bus.attach(rom_without_crc, celsius);
    }

    pub fn detach_probe(&mut self, rom_without_crc: [u8; 7]) {
        self.bus.detach(rom_without_crc);
    }

    /// Shows after the next conversion.
    pub fn set_temperature(&mut self, rom_without_crc: [u8; 7], celsius: f32) {
        if let Some(probe) = self.bus.probe(rom_without_crc) {
            probe.celsius = celsius;
        }
    }

    /// Its scratchpad fails the CRC, until it is attached again.
    pub fn corrupt_probe(&mut self, rom_without_crc: [u8; 7]) {
        if let Some(probe) = self.bus.probe(rom_without_crc) {
            probe.corrupt = true;
        }
    }

    fn next_event(&self) -> Option<(Time, Event)> {
        let volatile = &self.volatile;
        [
            (self.stall.map(|(from, _)| from), Event::Stall),
            (volatile.buffer.front().map(|_| volatile.busy_until), Event::Parse),
            (volatile.delayed.front().map(|&(due, ..)| due), Event::Answer),
            (self.next_arrival(), Event::Arrival),
            (self.next_key_repeat(), Event::KeyRepeat),
            (self.typist.next, Event::Typing),
            (volatile.backlight_ends, Event::BacklightEnd),
            (self.spec.quirks.babbles.then_some(self.next_babble), Event::Babble),
        ]
        .into_iter()
        .filter_map(|(at, event)| Some((at?.max(self.now), event)))
        .min_by_key(|&(at, _)| at)
    }

    fn run_until(&mut self, until: Time) {
        while let Some((at, event)) = self.next_event().filter(|&(at, _)| at <= until) {
            self.now = at;
            match event {
                Event::Stall => {
                    let time = self.stall.take().map_or(0, |(_, time)| time);
                    self.stay_busy(time);
                }
                Event::Parse => self.parse_buffered(),
                Event::Arrival => self.take_arrival(),
                Event::Answer => self.send_delayed(),
                Event::KeyRepeat => self.repeat_key(),
                Event::Typing => self.type_key(),
                Event::Babble => self.babble(),
                Event::BacklightEnd => {
                    self.volatile.backlight_ends = None;
                    self.state.backlight = false;
                    self.cells.version += 1;
                }
            }
        }
        self.now = until;
    }
}

/// Keys, named by their factory codes. They are read at once, whatever the debounce time.
impl Display {
    pub fn press(&mut self, now: Instant, code: u8) {
        self.advance(now);
        self.key_down(code);
    }

    pub fn release(&mut self, now: Instant, code: u8) {
        self.advance(now);
        self.key_up(code);
    }

    pub fn tap(&mut self, now: Instant, code: u8) {
        self.press(now, code);
        self.release(now, code);
    }

    /// Taps `codes` in turn, over and over: one at `first`, and then one every `interval`.
    pub fn start_typing(&mut self, first: Instant, interval: Duration, codes: &[u8]) {
        self.typist.next = Some(nanos(first.saturating_duration_since(self.origin)));
        self.typist.interval = nanos(interval).max(1);
        self.typist.codes = codes.iter().copied().collect();
    }

    /// The same, from the worst moment: just as the display is next told to hold its keys.
    pub fn start_typing_at_next_hold(&mut self, interval: Duration, codes: &[u8]) {
        self.start_typing(self.origin, interval, codes);
        self.typist.next = None;
        self.typist.awaits_hold = true;
    }

    fn set_auto_transmit(&mut self, is_on: bool) {
        self.set(|state| state.auto_transmit = is_on);
        if !is_on && std::mem::take(&mut self.typist.awaits_hold) {
            self.type_key();
        }
    }

    /// Gives the keys that were tapped since the typing started.
    pub fn stop_typing(&mut self, now: Instant) -> Vec<u8> {
        self.advance(now);
        std::mem::take(&mut self.typist).typed
    }

    /// The keys that the typist has tapped so far.
    pub fn typed(&self) -> &[u8] {
        &self.typist.typed
    }

    fn type_key(&mut self) {
        self.typist.next = None;
        if let Some(code) = self.typist.codes.pop_front() {
            self.typist.next = Some(self.now + self.typist.interval);
            self.typist.codes.push_back(code);
            self.typist.typed.push(code);
            self.key_down(code);
            self.key_up(code);
        }
    }

    fn key_down(&mut self, code: u8) {
        self.volatile.held = Some((code, self.now + SECOND / 2));
        self.report_key(self.down_code(code));
    }

    fn key_up(&mut self, code: u8) {
        self.volatile.held.take_if(|(held, _)| *held == code);
        if self.state.repeat == Repeat::UpDown {
            self.report_key(assigned(&self.memory.key_up, code).unwrap_or(code.wrapping_add(0x20)));
        }
    }

    fn next_key_repeat(&self) -> Option<Time> {
        let repeats =
            self.state.repeat == Repeat::Resend && self.state.auto_transmit && !self.spec.i2c;
        self.volatile.held.filter(|_| repeats).map(|(_, at)| at)
    }

    fn repeat_key(&mut self) {
        if let Some((code, _)) = self.volatile.held {
            self.volatile.held = Some((code, self.now + SECOND / 5));
            self.report_key(self.down_code(code));
        }
    }

    fn poll_key(&mut self) -> u8 {
        let key = self.volatile.keys.pop_front().unwrap_or(0);
        let more = !self.volatile.keys.is_empty() && !self.spec.quirks.no_more_bit;
        if more { key | MORE } else { key }
    }

    fn down_code(&self, code: u8) -> u8 {
        assigned(&self.memory.key_down, code).unwrap_or(code)
    }

    fn report_key(&mut self, code: u8) {
        if self.spec.keys == 0 || self.state.pins_are_outputs {
            return;
        }
        if self.state.auto_transmit && !(self.spec.i2c && self.spec.is_old()) {
            if !(self.spec.i2c && self.spec.quirks.sends_keys_only_by_serial) {
                self.transmit(0, &[code]);
            }
        } else if self.volatile.keys.len() < BUFFERED_KEYS {
            self.volatile.keys.push_back(code);
        } else {
            self.counters.dropped_keys += 1;
        }
    }
}

fn assigned(table: &[u8; 25], code: u8) -> Option<u8> {
    table.get(usize::from(code.checked_sub(b'A')?)).copied()
}
