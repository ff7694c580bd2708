//! Displays that are connected to nothing, for trying presets on.

use std::time::{Duration, Instant, SystemTime};

use crate::device::{
    Addressing, Capabilities, Conversation, Debounce, Device, Glass, Key, Keypad, Leds, Level,
    MAX_LEDS, Model, NotFound, Operation, SavedKind, SharedWire, Size, Transport, Wear, Wire,
};
use crate::driver::Found;
use crate::files::{Core, Setup};

static MODEL: Model = Model {
    name: "display",
    id: None,
    size: None,
    glass: Glass::Lcd,
    keys: 0,
    outputs: 0,
    quirks: 0,
};

struct Imaginary(Capabilities);

/// It needs every directory that some display has, since a path through a missing one counts as a
/// mistake. It lacks `color` and `pins`, so a wrong value for those stops only a display that has them.
pub fn largest() -> Capabilities {
    let level = Level { default: 0, steps: &[], wear: Wear::Never };
    let debounce = Debounce { step: Duration::from_micros(6554), default_steps: 0 };
    Capabilities {
        banks: 5,
        contrast: Some(level),
        brightness: Some(level),
        keypad: Some(Keypad { navigation: [Key::Code(0); 6], debounce: Some(debounce) }),
        outputs: 8,
        leds: Some(Leds::Dimmable(MAX_LEDS as u8)),
        has_sensors: true,
        saves: SavedKind::ALL.to_vec(),
        has_speed: true,
        takes_raw_bytes: true,
        ..Capabilities::plain(&MODEL, Size { columns: 40, rows: 8 }, Transport::Serial)
    }
}

pub fn core(display: Capabilities) -> Core {
    let setup = Setup {
        device: String::new(),
        maker: "",
        usb_serial: None,
        refresh: Duration::ZERO,
        wall_clock: SystemTime::now,
    };
    let now = Instant::now();
    let wire = SharedWire::new(display.transport, 19_200, now);
    Core::new(Found { device: Box::new(Imaginary(display)), wire }, setup, now)
}

impl Device for Imaginary {
    fn capabilities(&self) -> &Capabilities {
        &self.0
    }

    fn addressing(&self) -> &Addressing {
        &Addressing::Rows
    }

    fn send(&mut self, _: &mut Wire, _: &[Operation]) -> Option<usize> {
        None
    }

    fn reconnect(&mut self, _: SharedWire) -> Conversation<Result<(), NotFound>> {
        Conversation::new(async { Err(NotFound::Silent) })
    }

    fn refresh(&mut self) {}
}
