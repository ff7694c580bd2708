//! The general-purpose outputs. They drive relays, so each change is sent once, in order, and only
//! if it was asked for.

use std::collections::BTreeMap;
use std::time::{Duration, Instant};

use super::connection::Connection;
use super::error::{Error, Result};
use super::keys::ring::Keys;
use super::timed::Timed;
use super::users::{Requester, User};
use crate::device::{Operation, Pins};
use crate::driver::QueuedId;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum State {
    /// Nobody has set it, so nothing is ever sent for it.
    Assumed,
    Off,
    On,
    /// It stays on for this long, counted from when this operation is sent.
    AboutToRun(QueuedId, Duration),
    OnUntil(Instant),
}

impl State {
    fn is_on(self) -> bool {
        !matches!(self, State::Assumed | State::Off)
    }

    fn is_timed(self) -> bool {
        matches!(self, State::AboutToRun(..) | State::OnUntil(_))
    }
}

/// A link's failure may be noticed this late. What was sent meanwhile is lost.
const NOTICE_TIME: Duration = Duration::from_millis(500);
const NOTICE_TIME_OF_SERVER: Duration = Duration::from_secs(25);

/// An "off" that the display may not have had yet.
#[derive(Clone, Copy, PartialEq, Eq)]
enum PendingOff {
    /// The display is away.
    Unsent,
    Queued(QueuedId),
    /// It has arrived, unless the link is found to have failed by then.
    Sent(Instant),
}

/// Outputs are numbered from 1.
pub struct Outputs {
    offs: BTreeMap<u8, PendingOff>,
    states: Vec<State>,
    /// What shared pins are used for. None until that is set, or an output is switched.
    pins: Option<Pins>,
}

impl Outputs {
    pub(super) fn new(count: u8) -> Outputs {
        Outputs { offs: BTreeMap::new(), states: vec![State::Assumed; count.into()], pins: None }
    }

    pub fn is_on(&self, number: u8) -> bool {
        self.state(number).is_on()
    }

    pub fn pins(&self) -> Option<Pins> {
        self.pins
    }

    /// The outputs that nobody has set.
    pub fn assumed(&self) -> Vec<u8> {
        self.numbers(|state| state == State::Assumed)
    }

    /// The outputs that would stay on against their files, were lcdfs to end this moment.
    pub fn at_risk(&self) -> Vec<u8> {
        let mut numbers = self.numbers(State::is_timed);
        numbers.extend(self.offs.keys());
        numbers.sort_unstable();
        numbers
    }

    /// The outputs whose "off" has not gone onto the wire.
    pub fn unsent_offs(&self) -> Vec<u8> {
        let unsent = self.offs.iter().filter(|(_, off)| !matches!(off, PendingOff::Sent(_)));
        unsent.map(|(&number, _)| number).collect()
    }

    fn state(&self, number: u8) -> State {
        self.states.get(usize::from(number).wrapping_sub(1)).copied().unwrap_or(State::Assumed)
    }

    fn numbers(&self, test: impl Fn(State) -> bool) -> Vec<u8> {
        let all = (1..).zip(&self.states);
        all.filter(|(_, state)| test(**state)).map(|(number, _)| number).collect()
    }

    pub(super) fn has_timer(&self) -> bool {
        self.states.iter().any(|state| state.is_timed())
    }

    pub(super) fn deadline(&self) -> Option<Instant> {
        let end = |state: &State| if let State::OnUntil(end) = state { Some(*end) } else { None };
        let settled = |off: &PendingOff| {
            if let PendingOff::Sent(time) = off { Some(*time) } else { None }
        };
        self.states.iter().filter_map(end).chain(self.offs.values().filter_map(settled)).min()
    }

    /// The display has gone. Time runs on meanwhile, so the timers of unsent outputs start too.
    pub(super) fn note_loss(&mut self, now: Instant) {
        self.start_timers(now, |_| true);
        self.offs.values_mut().for_each(|off| *off = PendingOff::Unsent);
    }

    /// Starts the timers that waited for an operation that passes `is_sent`.
    fn start_timers(&mut self, now: Instant, is_sent: impl Fn(QueuedId) -> bool) {
        for state in &mut self.states {
            if let State::AboutToRun(operation, time) = *state
                && is_sent(operation)
            {
                *state = State::OnUntil(now + time);
            }
        }
    }
}

/// The outputs, with the parts that it takes to switch them.
pub struct OutputsMut<'a> {
    pub(super) outputs: &'a mut Outputs,
    pub(super) connection: &'a mut Connection,
    pub(super) keys: &'a Keys,
}

impl OutputsMut<'_> {
    /// "Off" is never refused.
    pub fn set(&mut self, number: u8, timed: Timed, requester: Requester) -> Result<()> {
        let room = self.connection.check_queue(requester);
        if timed != Timed::Off {
            if self.connection.is_stopping() {
                return Err(Error::Stopping);
            }
            if self.keypad_has_pins() {
                return Err(Error::PinsAreKeypad);
            }
            self.connection.free_session()?;
            room?;
        } else if self.keypad_has_pins()
            || (room.is_err() && self.outputs.state(number) == State::Off)
        {
            // It is off already, or a waiting operation will switch it off.
            return Ok(());
        }
        let shares_pins = self.connection.capabilities().shares_pins;
        if shares_pins && self.outputs.pins.replace(Pins::Outputs).is_none() {
            self.connection.queue(Operation::Pins(Pins::Outputs), requester.user);
        }
        self.switch(number, timed, requester.user);
        Ok(())
    }

    /// Switches all of these on or off, or none of them.
    pub(super) fn set_together(
        &mut self,
        changes: impl Iterator<Item = (u8, bool)>,
        requester: Requester,
    ) -> Result<()> {
        if self.connection.is_stopping() {
            return Err(Error::Stopping);
        }
        self.connection.free_session()?;
        self.connection.check_queue(requester)?;
        for (number, on) in changes {
            self.switch(number, if on { Timed::On } else { Timed::Off }, requester.user);
        }
        Ok(())
    }

    pub fn set_pins(&mut self, pins: Pins, requester: Requester) -> Result<()> {
        self.connection.check_queue(requester)?;
        if self.outputs.pins == Some(pins) {
            return Ok(());
        }
        if pins == Pins::Keypad {
            // The outputs go off first, or they would come on again when they get the pins back.
            self.switch_off(State::is_on, requester.user);
        }
        self.outputs.pins = Some(pins);
        // The outputs are sent too, since an unplug may have swallowed such an "off".
        self.send_all(requester.user);
        Ok(())
    }

    /// Turns off what an earlier mount had to leave on.
    pub fn inherit_offs(&mut self, numbers: &[u8]) {
        let count = self.connection.capabilities().outputs;
        for &number in numbers.iter().filter(|number| (1..=count).contains(number)) {
            self.switch(number, Timed::Off, User::Daemon);
        }
    }

    pub(super) fn note_sent(&mut self, sent: QueuedId, now: Instant) {
        self.outputs.start_timers(now, |queued| queued == sent);
        let is_server = self.connection.capabilities().transport.is_relayed();
        let settled = now + if is_server { NOTICE_TIME_OF_SERVER } else { NOTICE_TIME };
        for off in self.outputs.offs.values_mut().filter(|off| **off == PendingOff::Queued(sent)) {
            *off = PendingOff::Sent(settled);
        }
    }

    pub(super) fn run_timers(&mut self, now: Instant) {
        self.outputs.offs.retain(|_, off| !matches!(*off, PendingOff::Sent(time) if time <= now));
        self.switch_off(|state| matches!(state, State::OnUntil(end) if end <= now), User::Daemon);
    }

    /// Turns the timed outputs off before their time, since nothing would do it then.
    pub fn end_timed(&mut self) {
        self.switch_off(State::is_timed, User::Daemon);
    }

    /// Sends the outputs that were set during this mount again, and no others.
    pub(super) fn resend(&mut self, now: Instant) {
        // An output whose time ran out just now must not be switched on again first.
        self.run_timers(now);
        if self.connection.check_queue(User::Daemon).is_ok() {
            self.send_all(User::Daemon);
        }
    }

    fn keypad_has_pins(&self) -> bool {
        self.connection.capabilities().shares_pins
            && self.outputs.pins.map_or_else(|| self.keys.is_in_use(), |pins| pins == Pins::Keypad)
    }

    fn send(&mut self, number: u8, on: bool, user: User) -> Option<QueuedId> {
        let operation = self.connection.queue(Operation::Output { number, on }, user);
        if let Some(off @ PendingOff::Unsent) = self.outputs.offs.get_mut(&number) {
            *off = operation.map_or(PendingOff::Unsent, PendingOff::Queued);
        }
        operation
    }

    fn switch(&mut self, number: u8, timed: Timed, user: User) {
        if timed != Timed::Off {
            self.outputs.offs.remove(&number);
        } else if self.outputs.state(number) != State::Off {
            self.outputs.offs.insert(number, PendingOff::Unsent);
        }
        let operation = self.send(number, timed != Timed::Off, user);
        if let Some(state) = self.outputs.states.get_mut(usize::from(number).wrapping_sub(1)) {
            *state = match (timed, operation) {
                (Timed::Off, _) | (_, None) => State::Off,
                (Timed::On, _) => State::On,
                (Timed::For(time), Some(operation)) => State::AboutToRun(operation, time),
            };
        }
    }

    fn switch_off(&mut self, test: impl Fn(State) -> bool, user: User) {
        for number in self.outputs.numbers(test) {
            self.switch(number, Timed::Off, user);
        }
    }

    fn send_all(&mut self, user: User) {
        if let Some(pins) = self.outputs.pins {
            self.connection.queue(Operation::Pins(pins), user);
        }
        if self.outputs.pins == Some(Pins::Keypad) {
            self.outputs.offs.retain(|_, off| *off != PendingOff::Unsent);
        } else {
            for number in self.outputs.numbers(|state| state != State::Assumed) {
                self.send(number, self.outputs.is_on(number), user);
            }
        }
    }
}
