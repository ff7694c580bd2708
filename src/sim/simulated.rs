//! What every simulated display can be told and asked, whatever its family.

use std::time::{Duration, Instant};

use super::mounting::Mounting;
use super::pixels::Pixels;
use super::spi::SpiModule;
use crate::screen::picture::Picture;

/// A display that does no I/O, and takes the time as an argument.
///
/// The methods with a default belong to a connector or a feature that a display may lack.
pub trait Simulated: Send + 'static {
    fn description(&self) -> Description;
    /// With its present speed or address.
    fn connector(&self) -> Connector;

    /// Gives a new display of pixels the glass and the position that the options of a mount say.
    fn mount(&mut self, _mounting: Mounting) {}
    /// Has a colour display's text read in the grid that a mount has chosen by itself.
    fn read_as(&mut self, _columns: usize, _rows: usize) {}

    /// Does all that falls due up to `now`. Time never runs backwards.
    fn advance(&mut self, now: Instant);
    /// When something next happens without being asked. Each byte's arrival counts, in either
    /// direction, so that a fault can strike between any two.
    fn next_deadline(&self) -> Option<Instant>;
    /// How many of the host's bytes it has not dealt with yet.
    fn backlog(&self) -> usize;
    /// Restarts at once. Bytes that the host has under way still arrive.
    fn power_cycle(&mut self, now: Instant);
    /// Drops what has not arrived yet, in both directions.
    fn cut_wire(&mut self, now: Instant);

    /// One write by the host on a serial line.
    fn receive(&mut self, _now: Instant, _host_baud: u32, _bytes: &[u8]) {}
    /// Bytes from a pty, which does not keep the host's writes apart.
    fn receive_joined(&mut self, now: Instant, host_baud: u32, bytes: &[u8]) {
        self.receive(now, host_baud, bytes);
    }
    /// What has reached the host on a serial line since the last call.
    fn take_output(&mut self, _host_baud: u32) -> Vec<u8> {
        Vec::new()
    }
    /// Sends noise towards the host.
    fn emit(&mut self, _now: Instant, _bytes: &[u8]) {}

    /// Whether the 7-bit address was acknowledged. A display of several chips has several.
    fn i2c_write(&mut self, _now: Instant, _address: u8, _bytes: &[u8]) -> bool {
        false
    }
    /// `None` if the address was not acknowledged.
    fn i2c_read(&mut self, _now: Instant, _address: u8, _count: usize) -> Option<Vec<u8>> {
        None
    }

    /// One call that sets GPIO lines, each with whether it goes high.
    fn set_lines(&mut self, _now: Instant, _levels: &[(u32, bool)]) {}

    fn framebuffer(&mut self) -> Option<&mut dyn VideoMemory> {
        None
    }

    fn spi(&mut self) -> Option<&mut dyn SpiModule> {
        None
    }

    fn keypad(&self) -> Keypad {
        Keypad::default()
    }
    fn press(&mut self, _now: Instant, _code: u8) {}
    fn release(&mut self, _now: Instant, _code: u8) {}
    /// A display whose buttons are polled overrides this, and holds the key down long enough.
    fn tap(&mut self, now: Instant, code: u8) {
        self.press(now, code);
        self.release(now, code);
    }

    /// Adds a 1-Wire thermometer. The ROM starts with its family code.
    fn attach_probe(&mut self, _rom_without_crc: [u8; 7], _celsius: f32) {}
    /// Changes what a thermometer finds at its next conversion.
    fn set_temperature(&mut self, _rom_without_crc: [u8; 7], _celsius: f32) {}

    /// The rows as text, lit or not. A picture reads as the character that it looks like.
    fn glass(&self) -> Vec<String>;
    /// One cell, without the cursor. Column and row count from 0.
    fn pixels(&self, column: usize, row: usize) -> Pixels;
    /// Every pixel as it is seen, in RGB, by row from the top. None on a display of characters.
    fn rgb(&self) -> Option<Vec<Vec<[u8; 3]>>> {
        None
    }
    /// Column and row, counting from 1.
    fn cursor(&self) -> (usize, usize);
    /// Rises whenever the cells, the light, a visible cursor, an output or the speed changes.
    fn glass_version(&self) -> u64;
    fn controls(&self) -> Controls;
    fn stored(&self) -> Stored {
        Stored::default()
    }
    fn counters(&self) -> Counters;
}

/// What a host can do to a framebuffer and its light.
pub trait VideoMemory {
    /// The start of `fb_var_screeninfo`, and then the type, visual, stride, length and name of
    /// `fb_fix_screeninfo`.
    fn screen_info(&self) -> Vec<u8>;
    fn write(&mut self, offset: usize, bytes: &[u8]);
    fn sync(&mut self);
    fn set_palette(&mut self, palette: &[[u16; 3]]);
    fn switch_light(&mut self, on: bool);
    fn dim_light(&mut self, level: u8);
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Description {
    pub name: &'static str,
    pub columns: usize,
    pub rows: usize,
    /// In pixels: 5 or 6.
    pub cell_width: usize,
    /// Whether a strip without pixels lies between the cells.
    pub has_gaps: bool,
    /// How many pictures it can show besides its ROM's. `None` is any number.
    pub slots: Option<usize>,
    /// The colour of pixels that shine by themselves. `None` on an LCD and on a colour panel.
    pub glow: Option<[u8; 3]>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Connector {
    Serial {
        baud: u32,
    },
    /// `address` is the one that a user names, in its 7-bit form.
    I2c {
        address: u8,
        hertz: u32,
    },
    Framebuffer,
    Gpio,
    Spi,
}

impl Connector {
    pub fn baud(self) -> Option<u32> {
        match self {
            Connector::Serial { baud } => Some(baud),
            _ => None,
        }
    }

    pub fn address(self) -> Option<u8> {
        match self {
            Connector::I2c { address, .. } => Some(address),
            _ => None,
        }
    }
}

/// How long an I²C transaction holds the bus: a start, the address, `length` bytes and a stop.
pub fn transaction_time(hertz: u32, length: usize) -> Duration {
    Duration::from_secs(2 + 9 * (1 + length as u64)) / hertz.max(1)
}

#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Keypad {
    /// Each key's code, and the name that `keys` gives it when nothing is mapped.
    pub keys: Vec<(u8, String)>,
    /// The codes for up, down, left, right, enter and escape. One that no key has does nothing.
    pub navigation: [u8; 6],
}

impl Keypad {
    /// Finds a key by its name, in any case.
    pub fn code(&self, name: &str) -> Option<u8> {
        self.keys.iter().find(|key| key.1.eq_ignore_ascii_case(name)).map(|key| key.0)
    }
}

/// The present settings. What a display lacks is `None` or empty, and levels are scaled to 0–255.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Controls {
    pub backlight: bool,
    pub brightness: Option<u8>,
    pub contrast: Option<u8>,
    pub colour: Option<[u8; 3]>,
    pub underline: bool,
    pub block: bool,
    /// Output 1 comes first.
    pub outputs: Vec<bool>,
    /// Red and green, in percent.
    pub leds: Vec<[u8; 2]>,
    /// Whether pins that the keypad shares now serve the outputs.
    pub pins_are_outputs: bool,
    pub wrap: Option<bool>,
    pub autoscroll: Option<bool>,
    pub debounce: Option<Duration>,
    pub repeats_keys: Option<bool>,
    pub sends_keys: Option<bool>,
    pub lock: Option<u8>,
}

/// The non-volatile memory that shows neither on the glass nor in [`Controls`] after a power cycle.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Stored {
    pub banks: Vec<[Picture; 8]>,
    /// In its 7-bit form.
    pub i2c_address: Option<u8>,
    pub serial_number: Option<u16>,
    pub customer_data: Vec<u8>,
    /// What each key sends when it is pressed.
    pub key_codes: Vec<u8>,
}

/// Totals since the display was made. A power cycle neither resets nor adds to them.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Counters {
    /// Bytes that arrived, dropped ones included.
    pub bytes: u64,
    /// Commands that wrote non-volatile memory.
    pub saves: u64,
    /// Real changes of an output, or of what shared pins are used for.
    pub output_changes: u64,
    /// Commands to an output, whether or not they changed anything.
    pub output_commands: u64,
    /// Commands that this model does not have.
    pub lacking: u64,
    /// Commands that no host should send, such as one that makes the display unreachable.
    pub harmful: u64,
    /// Bytes that found the buffer full, or the display deaf.
    pub dropped: u64,
    /// Keys that found the key buffer full.
    pub dropped_keys: u64,
    pub clears: u64,
    pub scrolls: u64,
    /// I²C transactions that came too soon.
    pub too_fast: u64,
    /// Bytes that followed another in one I²C write, sooner than the display can take them.
    pub crowded: u64,
    /// How long its I²C transactions have held the bus.
    pub bus_time: Duration,
}
