//! An OLED on I²C.
//!
//! It heals because a refresh sends every mode and every pixel again, over what is there. Its status
//! byte only tells when that is due early.

use std::time::Duration;

use super::command::{self, COMMANDS, PIXELS};
use super::controller::{Controller, Transfer};
use super::options::Options;
use crate::device::{
    Burst, Capabilities, Conversation, Device, Heard, NotFound, Operation, Poll, SharedWire, Wire,
};
use crate::makers::power::PowerWatch;

pub struct Display {
    capabilities: Capabilities,
    controller: Controller,
    power: PowerWatch,
}

impl Display {
    pub fn new(options: &Options) -> Display {
        Display {
            capabilities: options.describe(),
            controller: Controller::new(options.panel),
            power: PowerWatch::default(),
        }
    }
}

fn burst(transfer: &Transfer) -> Burst {
    match transfer {
        Transfer::Commands(bytes) => Burst::i2c(Some(COMMANDS), bytes),
        Transfer::Pixels(bytes) => Burst::i2c(Some(PIXELS), bytes),
    }
}

impl Device for Display {
    fn capabilities(&self) -> &Capabilities {
        &self.capabilities
    }

    fn send(&mut self, wire: &mut Wire, operations: &[Operation]) -> Option<usize> {
        if !self.controller.is_awake {
            self.power.note_write(wire);
        } else if !self.power.may_send(wire, Some(command::AWAKE)) {
            return None;
        }
        let mut controller = self.controller.clone();
        let bursts: Vec<Burst> = controller.encode(operations).iter().map(burst).collect();
        // Each burst also has an address and a control byte.
        let cost = bursts.iter().map(|burst| burst.bytes.len() + 2).sum();
        if !wire.has_room(cost) {
            return None;
        }
        if !self.controller.has_modes {
            log::trace!("send Modes");
        }
        for operation in operations {
            log::trace!("send {operation:?}");
        }
        for burst in bursts {
            wire.burst(burst, Duration::ZERO);
        }
        if controller.is_lit() && !self.controller.is_lit() {
            wire.report(Heard::Stale);
        }
        self.controller = controller;
        Some(cost)
    }

    /// The acknowledgement shows that it is there. The session's first refresh does the rest.
    fn reconnect(&mut self, wire: SharedWire) -> Conversation<Result<(), NotFound>> {
        self.power = PowerWatch::default();
        let chip = self.controller.panel.chip;
        Conversation::new(async move {
            let filler = Burst::i2c(Some(COMMANDS), &command::FILLER);
            wire.deliver(|wire| wire.burst(filler.clone(), Duration::ZERO)).await;
            let status = wire.read(1, Duration::ZERO).await.pop();
            if let Some(other) = status.and_then(|status| command::other_model(chip, status)) {
                wire.lock().report(Heard::Notice(format!(
                    "the panel answers like an {other}; if it is dark or two columns out, use \
                     --model {other}"
                )));
            }
            Ok(())
        })
    }

    fn refresh(&mut self) {
        self.controller.refresh();
    }

    fn listen(&mut self, wire: &mut Wire) {
        let is_set_up = self.controller.is_set_up();
        let Some(finding) = self.power.listen(wire, is_set_up.then_some(command::AWAKE)) else {
            return;
        };
        self.refresh();
        self.controller.is_awake &= finding != Heard::Disturbed;
        wire.report(finding);
    }

    fn poll(&mut self, wire: &SharedWire, poll: Poll) -> Option<Conversation<()>> {
        if poll == Poll::Now && self.controller.is_awake {
            self.power.ask_if_due(&mut wire.lock(), Some(command::AWAKE));
        }
        None
    }

    fn awaits_acknowledgement(&self) -> bool {
        self.power.is_asking()
    }
}
