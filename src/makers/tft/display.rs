//! A colour panel that is in use.
//!
//! It heals because a refresh sends every mode and every pixel again, over what is there, and then
//! wakes it. Only a new link resets it, since that blanks the glass.

use std::time::Duration;

use super::command;
use super::options::Options;
use crate::device::{
    Capabilities, Conversation, Device, DeviceInfo, Heard, NotFound, Operation, Setting,
    SharedWire, Wire,
};
use crate::raster::{Canvas, Rect};

const AFTER_RESET: Duration = Duration::from_millis(150);
/// Until its supplies are steady.
const AFTER_FIRST_WAKE: Duration = Duration::from_millis(120);
/// Until it takes commands again, in case it was asleep.
const AFTER_WAKE: Duration = Duration::from_millis(5);

pub struct Display {
    options: Options,
    /// They have been sent since the last refresh.
    has_modes: bool,
    /// For each row, whether all of it has been sent since the last refresh.
    is_painted: Vec<bool>,
    /// It has been told to show its memory since the last refresh.
    is_show_fresh: bool,
    /// It has been told so since its reset. Before that, a light would show a white glass.
    has_shown: bool,
    backlight: bool,
}

impl Display {
    pub fn new(options: Options) -> Display {
        Display {
            has_modes: false,
            is_painted: vec![false; options.panel.glass.height],
            is_show_fresh: false,
            has_shown: false,
            backlight: true,
            options,
        }
    }

    /// `command` has its arguments after it.
    fn command(&self, wire: &mut Wire, command: &[u8]) {
        let (code, arguments) = command.split_at(1);
        self.options.port.send_commands(wire, code.to_vec(), Duration::ZERO);
        if !arguments.is_empty() {
            self.options.port.send_data(wire, arguments.to_vec());
        }
    }

    /// Without a line for its light, it is painted black instead.
    fn set_backlight(&mut self, wire: &mut Wire, on: bool) {
        if self.options.port.light.is_none() && on != self.backlight {
            wire.report(Heard::Stale);
        }
        self.backlight = on;
        self.options.port.switch_light(wire, on && self.has_shown);
    }

    fn paint(&mut self, wire: &mut Wire, area: Rect, pixels: &Canvas) {
        let Options { panel, port, .. } = &self.options;
        for span in command::window(panel, area) {
            self.command(wire, &span);
        }
        self.command(wire, &[command::PIXELS]);
        if self.backlight || port.light.is_some() {
            port.send_data(wire, command::pack(pixels));
        } else {
            port.send_data(wire, vec![0; 2 * area.width * area.height]);
        }
        if area.width == panel.glass.width {
            self.is_painted[area.y..area.bottom()].fill(true);
        }
    }

    /// It waits until every row is known, since the memory powers up full of noise. Waking comes
    /// last, so that nothing has to wait for a panel that has had a power cut.
    fn show_if_due(&mut self, wire: &mut Wire) {
        if self.is_show_fresh || self.is_painted.contains(&false) {
            return;
        }
        self.is_show_fresh = true;
        self.has_shown = true;
        self.command(wire, &[command::SHOW]);
        self.options.port.send_commands(wire, vec![command::WAKE], AFTER_WAKE);
        self.options.port.switch_light(wire, self.backlight);
    }
}

impl Device for Display {
    fn capabilities(&self) -> &Capabilities {
        &self.options.capabilities
    }

    fn send(&mut self, wire: &mut Wire, operations: &[Operation]) -> Option<usize> {
        if !wire.has_room(1) {
            return None;
        }
        if !std::mem::replace(&mut self.has_modes, true) {
            log::trace!("send Modes");
            self.options.port.configure(wire);
            for mode in command::modes(&self.options.panel) {
                self.command(wire, &mode);
            }
        }
        for operation in operations {
            log::trace!("send {operation:?}");
            match *operation {
                Operation::Blit { area, ref pixels } => self.paint(wire, area, pixels),
                Operation::Set(Setting::Backlight(on)) => self.set_backlight(wire, on),
                _ => {}
            }
        }
        self.show_if_due(wire);
        // Each call has a turn of its own, whatever it carries.
        Some(1)
    }

    fn reconnect(&mut self, wire: SharedWire) -> Conversation<Result<(), NotFound>> {
        self.has_shown = false;
        self.refresh();
        let port = self.options.port.clone();
        Conversation::new(async move {
            port.open(&wire, command::NO_OP).await;
            for (code, time) in [(command::RESET, AFTER_RESET), (command::WAKE, AFTER_FIRST_WAKE)] {
                port.send_commands(&mut wire.lock(), vec![code], Duration::ZERO);
                wire.pause(time).await;
            }
            Ok(())
        })
    }

    fn refresh(&mut self) {
        self.has_modes = false;
        self.is_show_fresh = false;
        self.is_painted.fill(false);
    }

    fn info(&self) -> DeviceInfo {
        DeviceInfo { details: vec![("wiring", self.options.wiring())], ..DeviceInfo::default() }
    }
}
