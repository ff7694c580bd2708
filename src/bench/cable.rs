//! The bench's link to its display, and what can go wrong with it.

use std::collections::{HashMap, VecDeque};
use std::time::{Duration, Instant, SystemTime};

use super::Bench;
use crate::driver::{self, Action, Hints, Line, NotFound};
use crate::files::{Core, Setup};
use crate::protocol::Transport;
use crate::sim::{Display, Spec};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Fault {
    /// The link fails, and the display keeps its power.
    Unplug,
    /// The display restarts, and the link says nothing of it.
    PowerCycle,
    /// The host stops. What it has handed to its kernel still arrives.
    Kill,
}

/// The display, and the host's end of its cable.
pub struct Cable {
    pub display: Display,
    pub now: Instant,
    /// Every write that the host has made.
    pub writes: Vec<Vec<u8>>,
    /// Strikes when the display has had this many bytes in all, and is None from then on.
    pub fault: Option<(u64, Fault)>,
    /// What the host hears after each of its next writes, besides what the display says.
    pub noise: VecDeque<Vec<u8>>,
    /// How often the host has heard each byte at each speed that was not the display's.
    pub misheard: HashMap<(u32, u8), usize>,
    pub(super) host_baud: u32,
    i2c_address: u8,
    pub(super) is_open: bool,
    /// A fault has unplugged it, and the host has not been told yet.
    pub(super) is_torn: bool,
    fetched: Vec<u8>,
}

impl Cable {
    pub fn new(spec: Spec) -> Cable {
        let now = Instant::now();
        let display = Display::new(spec, now);
        Cable {
            display,
            now,
            writes: Vec::new(),
            fault: None,
            noise: VecDeque::new(),
            misheard: HashMap::new(),
            host_baud: 0,
            i2c_address: 0x28,
            is_open: false,
            is_torn: false,
            fetched: Vec::new(),
        }
    }

    /// False if the link has failed or been closed.
    pub(super) fn carry_out(&mut self, actions: Vec<Action>) -> bool {
        let (display, now) = (&mut self.display, self.now);
        for action in actions {
            match action {
                _ if !self.is_open => {}
                Action::Write(bytes) => {
                    match display.spec().i2c {
                        true => self.is_open = display.i2c_write(now, self.i2c_address, &bytes),
                        false => display.receive(now, self.host_baud, &bytes),
                    }
                    self.writes.push(bytes);
                    self.noise.pop_front().iter().for_each(|noise| display.emit(now, noise));
                }
                Action::Read(count) => match display.i2c_read(now, self.i2c_address, count) {
                    Some(bytes) => self.fetched.extend(bytes),
                    None => self.is_open = false,
                },
                Action::SetSpeed(baud) => self.host_baud = baud,
                Action::SetAddress(address) => self.i2c_address = address,
                Action::Close => self.is_open = false,
            }
        }
        self.is_open
    }

    pub(super) fn input(&mut self) -> Vec<u8> {
        self.display.advance(self.now);
        match self.fault.take_if(|fault| self.display.counters().bytes >= fault.0) {
            Some((_, Fault::Unplug)) => {
                self.display.cut_wire(self.now);
                (self.is_open, self.is_torn) = (false, true);
            }
            Some((_, Fault::PowerCycle)) => self.display.power_cycle(self.now),
            Some((_, Fault::Kill)) => (self.is_open, self.is_torn) = (false, true),
            None => {}
        }
        let bytes =
            [std::mem::take(&mut self.fetched), self.display.take_output(self.host_baud)].concat();
        if !self.display.spec().i2c && self.host_baud != self.display.baud() {
            for &byte in &bytes {
                *self.misheard.entry((self.host_baud, byte)).or_default() += 1;
            }
        }
        if self.is_open { bytes } else { Vec::new() }
    }

    /// When the host or the display next has something to do.
    pub(super) fn next_event(&self, host: Option<Instant>) -> Option<Instant> {
        let fetched = (!self.fetched.is_empty()).then_some(self.now);
        [host, fetched, self.display.next_deadline()]
            .into_iter()
            .flatten()
            .min()
            .map(|time| time.max(self.now))
    }

    /// Does what `lcdfs mount` does. A display that is not found comes back with the reason.
    pub fn mount(
        mut self,
        hints: &Hints,
        refresh: Duration,
    ) -> Result<Bench, Box<(NotFound, Cable)>> {
        self.input();
        (self.host_baud, self.is_open, self.is_torn) = (hints.first_baud(), true, false);
        let transport = if self.display.spec().i2c { Transport::I2c } else { Transport::Serial };
        let line = Line::new(transport, self.host_baud, self.now);
        let mut talk = driver::identify(&line, hints);
        let found = loop {
            line.set_time(self.now);
            line.receive(&self.input());
            let result = talk.advance();
            self.carry_out(line.take_actions());
            match result {
                Some(Ok(found)) => break found,
                Some(Err(not_found)) => return Err(Box::new((not_found, self))),
                None => {
                    self.now = self.next_event(line.deadline()).expect("the handshake has hung")
                }
            }
        };
        let setup = Setup {
            device: "bench".to_owned(),
            usb_serial: None,
            refresh,
            wall_clock: || SystemTime::UNIX_EPOCH,
        };
        Ok(Bench {
            core: Core::new(found, line, setup, self.now),
            cable: self,
            finished: HashMap::new(),
            log: Vec::new(),
            turns: 0,
        })
    }
}
