//! A screen that is in use. It acknowledges nothing, so each refresh ends any rectangle that has
//! lost bytes, and sets everything again.

use super::command::{self, Firmware};
use super::handshake;
use super::options::{COSTS, USUAL_BRIGHTNESS};
use crate::device::{
    Capabilities, Conversation, Device, DeviceInfo, NotFound, Operation, Setting, SharedWire, Wire,
};

pub struct Display {
    capabilities: Capabilities,
    firmware: Firmware,
    is_on: bool,
    brightness: u8,
    color: [u8; 3],
    /// The filler and the orientation have been sent since the last refresh.
    has_modes: bool,
    /// So have the lights. They wait for the first pixels, so that a user's own levels come first.
    has_lights: bool,
}

impl Display {
    pub fn new(capabilities: Capabilities, firmware: Firmware) -> Display {
        Display {
            capabilities,
            firmware,
            is_on: true,
            brightness: USUAL_BRIGHTNESS,
            color: [u8::MAX; 3],
            has_modes: false,
            has_lights: false,
        }
    }

    fn set(&mut self, wire: &mut Wire, setting: Setting) {
        match setting {
            Setting::Backlight(on) => self.is_on = on,
            Setting::Brightness(level) => self.brightness = level,
            Setting::Color(color) => self.color = color,
            _ => return,
        }
        if self.has_lights {
            self.send_lights(wire);
        }
    }

    fn send_lights(&mut self, wire: &mut Wire) {
        let color = self.firmware.has_color().then(|| command::color(self.color));
        for command in self.firmware.light(self.is_on, self.brightness).into_iter().chain(color) {
            wire.write(&command);
        }
        self.has_lights = true;
    }
}

impl Device for Display {
    fn capabilities(&self) -> &Capabilities {
        &self.capabilities
    }

    fn send(&mut self, wire: &mut Wire, operations: &[Operation]) -> Option<usize> {
        if !wire.has_room(1) {
            return None;
        }
        let revision = self.firmware.revision();
        if !std::mem::replace(&mut self.has_modes, true) {
            log::trace!("send Modes");
            wire.write(&command::filler(COSTS.largest_piece));
            wire.write(&revision.portrait());
        }
        for operation in operations {
            log::trace!("send {operation:?}");
            match *operation {
                Operation::Blit { area, ref pixels } => {
                    if !self.has_lights {
                        self.send_lights(wire);
                    }
                    revision.rectangle(area, pixels).iter().for_each(|bytes| wire.write(bytes));
                }
                Operation::Set(setting) => self.set(wire, setting),
                _ => {}
            }
        }
        // A setting is so much shorter than a piece that it may always go first.
        Some(1)
    }

    fn reconnect(&mut self, wire: SharedWire) -> Conversation<Result<(), NotFound>> {
        let known = self.firmware;
        Conversation::new(async move {
            if handshake::greet(&wire, known.revision()).await? == known {
                return Ok(());
            }
            Err(NotFound::Unusable("this screen has another firmware; mount it again".to_owned()))
        })
    }

    fn refresh(&mut self) {
        self.has_modes = false;
        self.has_lights = false;
    }

    fn info(&self) -> DeviceInfo {
        let Firmware::B { version } = self.firmware else { return DeviceInfo::default() };
        DeviceInfo { firmware: Some(format!("{version:02x}")), ..DeviceInfo::default() }
    }

    fn listen(&mut self, wire: &mut Wire) {
        wire.take_all_input();
    }
}
