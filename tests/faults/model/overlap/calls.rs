//! Callers that wait for the display: each gets a true answer, and in time.

use std::ops::Range;
use std::time::Instant;

use support::sim::Memory;
use support::{HandleId, Outcome, Ticket};

use super::Run;
use super::scenes::Exchange;
use crate::model::device::PROBE_NAME;
use crate::model::seconds;

pub struct Call {
    exchange: Exchange,
    /// What a save asks for.
    value: Option<u32>,
    began: Instant,
    handle: Option<HandleId>,
    ticket: Option<Ticket>,
}

impl Exchange {
    fn file(self) -> String {
        match self {
            Exchange::SaveAddress => "saved/i2c_address".into(),
            Exchange::SaveBrightness => "saved/brightness".into(),
            Exchange::SaveWrap => "saved/wrap".into(),
            Exchange::Speed => "baud".into(),
            Exchange::Search => "onewire".into(),
            Exchange::Temperature => format!("onewire/{PROBE_NAME}/temperature"),
        }
    }

    /// What the display has saved, and another value.
    fn values(self, memory: &Memory) -> Option<(u32, u32)> {
        let (saved, choices) = match self {
            Exchange::SaveAddress => (u32::from(memory.i2c_address / 2), [8, 9]),
            Exchange::SaveBrightness => (memory.startup.brightness.into(), [128, 64]),
            Exchange::SaveWrap => (memory.startup.wrap.into(), [0, 1]),
            Exchange::Speed => (memory.baud, [9600, 19_200]),
            Exchange::Search | Exchange::Temperature => return None,
        };
        Some((saved, choices[usize::from(saved == choices[0])]))
    }
}

impl Run {
    pub fn ask(&mut self, exchange: Exchange) {
        let file = exchange.file();
        // The kernel lets in one writer of a file at a time.
        let is_busy = self.calls.iter().any(|call| call.exchange == exchange);
        let node = self.lcd.call(|core| core.resolve(&file));
        let (Ok(node), false) = (node, is_busy) else { return };
        let value = exchange.values(self.lcd.display().memory()).map(|values| values.1);
        let flags = if value.is_some() { libc::O_WRONLY } else { libc::O_RDONLY };
        let handle = (exchange != Exchange::Search).then(|| self.lcd.open(&file, flags).unwrap());
        let outcome = self.lcd.call(|core| match (handle, value) {
            (Some(id), Some(value)) => {
                core.write(id, 0, format!("{value}\n").as_bytes()).map(|written| written.outcome())
            }
            (Some(id), None) => core.read(id, 0, 100, false),
            (None, _) => core.open_dir(node),
        });
        self.refused.remove(&exchange);
        self.saves += u64::from(value.is_some());
        let call = Call { exchange, value, began: self.lcd.now(), handle, ticket: None };
        match outcome {
            Ok(Outcome::Pending(ticket)) => self.calls.push(Call { ticket: Some(ticket), ..call }),
            Ok(Outcome::Done(bytes)) => self.judge(&call, Ok(bytes)),
            Err(refusal) => self.judge(&call, Err(refusal.errno)),
        }
    }

    pub fn watch_calls(&mut self) {
        for call in std::mem::take(&mut self.calls) {
            assert!(self.lcd.now() <= call.began + seconds(31), "{:?} hangs", call.exchange);
            match call.ticket.and_then(|ticket| self.lcd.result(ticket)) {
                Some(result) => self.judge(&call, result),
                None => self.calls.push(call),
            }
        }
        for (&exchange, &value) in &self.refused {
            assert_ne!(self.saved(exchange), Some(value), "{exchange:?} failed, but is saved");
        }
    }

    /// The changes of speed that a stall has drawn out, the running one among them.
    pub fn speed_changes(&self) -> impl Iterator<Item = Range<Instant>> {
        let running = self.calls.iter().filter(|call| call.exchange == Exchange::Speed);
        let running = running.map(|call| call.began..self.lcd.now());
        let all = self.ended_speed_changes.iter().cloned().chain(running);
        all.filter(|change| self.is_stalled_since(change.start))
    }

    fn saved(&self, exchange: Exchange) -> Option<u32> {
        exchange.values(self.lcd.display().memory()).map(|values| values.0)
    }

    fn judge(&mut self, call: &Call, result: Result<Vec<u8>, i32>) {
        let exchange = call.exchange;
        self.ended_speed_changes
            .extend((exchange == Exchange::Speed).then(|| call.began..self.lcd.now()));
        call.handle.into_iter().for_each(|id| self.lcd.close(id));
        match (result, exchange) {
            (Ok(line), Exchange::Temperature) => assert_eq!(line, b"21.5\n"),
            (Ok(_), Exchange::Search) => {
                let files = self.lcd.call(|core| core.resolve("onewire").map(|dir| core.list(dir)));
                assert!(files.is_ok_and(|files| files.iter().map(|file| &file.0).eq([PROBE_NAME])));
            }
            (Ok(_), _) => assert_eq!(self.saved(exchange), call.value, "{exchange:?} succeeded"),
            (Err(libc::ENODEV), _) if self.was_away_since(call.began) => {}
            // A display that says nothing may be given up on, as long as nothing is saved.
            (Err(libc::EIO), _) if self.stalls.iter().any(|stall| stall.end >= call.began) => {
                // An exchange that was not answered has healed nothing.
                let unhealed = self.overflows.last_mut().filter(|it| it.end >= call.began);
                unhealed.into_iter().for_each(|it| it.end = self.lcd.now() + crate::REFRESH);
                self.refused.extend(call.value.map(|value| (exchange, value)));
            }
            (Err(errno), _) => panic!("{exchange:?} gave errno {errno}: {}", self.lcd.last_error()),
        }
    }
}
