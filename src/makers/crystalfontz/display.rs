//! A display as the driver sees it: operations in, commands out.

use super::command::{Command, TEXT};
use super::exchange::SharedExchange;
use super::handshake::{self, Unit};
use super::jobs::{self, Jobs};
use super::models::{self, quirks::*};
use super::packet::FRAMING;
use super::settings::{self, LightLevel};
use crate::device::{
    Addressing, Capabilities, Conversation, Device, DeviceInfo, Extras, Failure, Heard, Job,
    JobResult, NotFound, Operation, Poll, RunCosts, Setting, SharedWire, Wire,
};

pub struct Display {
    unit: Unit,
    capabilities: Capabilities,
    addressing: Addressing,
    exchange: SharedExchange,
    modes_are_stale: bool,
    light: LightLevel,
}

/// A packet costs its own bytes, and as many as the wire could have carried during its answer.
fn runs(wait: usize) -> Addressing {
    Addressing::Runs(RunCosts { run: FRAMING + 2 + wait, clear: FRAMING + wait })
}

impl Display {
    pub fn new(unit: Unit, exchange: SharedExchange) -> Display {
        Display {
            capabilities: models::capabilities(unit.model, unit.transport),
            unit,
            addressing: runs(0),
            exchange,
            modes_are_stale: true,
            light: LightLevel::FULL,
        }
    }

    fn encode<'a>(&mut self, operation: &'a Operation) -> Vec<Command<'a>> {
        let columns = usize::from(self.capabilities.size.columns);
        let place = |cell: usize| ((cell % columns) as u8, (cell / columns) as u8);
        vec![match *operation {
            Operation::Clear => Command::Clear,
            Operation::MoveTo(cell) => {
                let (column, row) = place(cell);
                Command::MoveCursor { column, row }
            }
            Operation::Write { cell, ref codes } => match (place(cell), &self.addressing) {
                ((_, row), Addressing::Rows) => Command::Row { is_second: row > 0, codes },
                ((column, row), _) => Command::Text { column, row, codes },
            },
            Operation::Define { slot, bitmap } => Command::Define { slot, bitmap },
            Operation::Set(Setting::KeyReleases(on)) => {
                self.exchange.lock().keys.wants_releases = on;
                return Vec::new();
            }
            Operation::Set(setting) => {
                return settings::encode(setting, self.unit.model, &mut self.light);
            }
            // It holds no keys back, and its capabilities allow none of the others.
            _ => return Vec::new(),
        }]
    }
}

impl Device for Display {
    fn capabilities(&self) -> &Capabilities {
        &self.capabilities
    }

    fn addressing(&self) -> &Addressing {
        &self.addressing
    }

    fn info(&self) -> DeviceInfo {
        let firmware = self.unit.version.split_once(':').map(|parts| parts.1.to_owned());
        DeviceInfo { firmware: firmware.filter(|it| !it.is_empty()), ..DeviceInfo::default() }
    }

    fn send(&mut self, wire: &mut Wire, operations: &[Operation]) -> Option<usize> {
        let mut commands = Vec::new();
        let is_refreshing = std::mem::take(&mut self.modes_are_stale);
        if is_refreshing {
            commands = settings::modes(self.unit.model, self.exchange.lock().measurements.mask());
        }
        commands.extend(operations.iter().flat_map(|operation| self.encode(operation)));
        let mut exchange = self.exchange.lock();
        // A refresh mends a restart without asking.
        if !commands.is_empty() && !is_refreshing {
            exchange.check_after_quiet(wire.now());
        }
        let cost = commands.into_iter().map(|command| exchange.submit(command)).sum();
        exchange.advance(wire);
        Some(cost)
    }

    fn listen(&mut self, wire: &mut Wire) {
        let mut exchange = self.exchange.lock();
        exchange.advance(wire);
        if let Some(why) = exchange.failure() {
            wire.report(Heard::Gone(why.to_owned()));
        }
        if !(exchange.has_refused(TEXT) && self.unit.model.has(HD44780)) {
            self.addressing =
                runs(exchange.answer_time().div_duration_f32(wire.byte_time()) as usize);
        } else if !matches!(self.addressing, Addressing::Rows) {
            // What was refused is not on the glass.
            self.addressing = Addressing::Rows;
            wire.report(Heard::Disturbed);
        }
    }

    fn poll(&mut self, wire: &SharedWire, poll: Poll) -> Option<Conversation<()>> {
        if poll == Poll::Now {
            let (mut wire, mut exchange) = (wire.lock(), self.exchange.lock());
            exchange.check_after_quiet(wire.now());
            exchange.advance(&mut wire);
        }
        None
    }

    fn awaits_acknowledgement(&self) -> bool {
        self.exchange.lock().is_busy()
    }

    fn refresh(&mut self) {
        self.modes_are_stale = true;
    }

    fn reconnect(&mut self, wire: SharedWire) -> Conversation<Result<(), NotFound>> {
        let (unit, exchange) = (self.unit.clone(), self.exchange.clone());
        Conversation::new(async move { handshake::recognise(&wire, &unit, &exchange).await })
    }

    fn extras(&mut self) -> Option<&mut dyn Extras> {
        Some(self)
    }
}

impl Extras for Display {
    fn check(&self, job: &Job) -> Result<(), Failure> {
        jobs::check(job)
    }

    fn run(&mut self, wire: SharedWire, job: Job) -> Conversation<JobResult> {
        let (exchange, columns) = (self.exchange.clone(), self.capabilities.size.columns.into());
        Conversation::new(Jobs { wire, exchange, model: self.unit.model, columns }.run(job))
    }

    fn send_raw(&mut self, wire: &mut Wire, bytes: &[u8]) -> bool {
        let has_room = wire.has_room(bytes.len());
        if has_room {
            wire.write(bytes);
        }
        has_room
    }

    fn raw_ended(&mut self, _was_read: bool) {
        self.exchange.lock().ping_before_next();
    }
}
