//! An OLED on SPI. It cannot be asked anything, so only the refresh heals it.

use std::time::Duration;

use super::command;
use super::controller::{Controller, Transfer};
use super::options::Options;
use crate::device::{
    Capabilities, Conversation, Device, DeviceInfo, Heard, NotFound, Operation, SharedWire, Wire,
};
use crate::makers::spi::SpiPort;

pub struct SpiDisplay {
    capabilities: Capabilities,
    controller: Controller,
    port: SpiPort,
}

impl SpiDisplay {
    pub fn new(options: &Options, port: SpiPort) -> SpiDisplay {
        let controller = Controller::new(options.panel);
        SpiDisplay { capabilities: options.describe(), controller, port }
    }
}

impl Device for SpiDisplay {
    fn capabilities(&self) -> &Capabilities {
        &self.capabilities
    }

    fn send(&mut self, wire: &mut Wire, operations: &[Operation]) -> Option<usize> {
        if !wire.has_room(1) {
            return None;
        }
        if !self.controller.has_modes {
            log::trace!("send Modes");
            self.port.configure(wire);
        }
        for operation in operations {
            log::trace!("send {operation:?}");
        }
        let was_lit = self.controller.is_lit();
        for transfer in self.controller.encode(operations) {
            match transfer {
                Transfer::Commands(bytes) => self.port.send_commands(wire, bytes, Duration::ZERO),
                Transfer::Pixels(bytes) => self.port.send_data(wire, bytes),
            }
        }
        if self.controller.is_lit() && !was_lit {
            wire.report(Heard::Stale);
        }
        // Each call has a turn of its own, whatever it carries.
        Some(1)
    }

    fn reconnect(&mut self, wire: SharedWire) -> Conversation<Result<(), NotFound>> {
        self.controller.is_awake = false;
        self.refresh();
        let port = self.port.clone();
        Conversation::new(async move {
            port.open(&wire, command::FILLER[0]).await;
            Ok(())
        })
    }

    fn refresh(&mut self) {
        self.controller.refresh();
    }

    fn info(&self) -> DeviceInfo {
        DeviceInfo { details: vec![("wiring", self.port.describe())], ..DeviceInfo::default() }
    }
}
