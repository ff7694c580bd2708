//! One display on one link: what it has, and how to ask for it.

use std::time::Duration;

use super::command::Command;
use super::models::quirks::*;
use crate::device::{
    Addressing, Autoscroll, Capabilities, CursorMoves, Debounce, Generation, Glass, Key, Keypad,
    Kind, Leds, LevelRange, Model, Rom, SavedKind, Size, Stretch, Transport, Wear,
};

pub const BRIGHTEST: u8 = 255;
const FACTORY_CONTRAST: u8 = 128;
const BANKS: u8 = 5;
const DEBOUNCE: Debounce = Debounce { step: Duration::from_micros(6554), default_steps: 8 };

#[derive(Clone, Debug)]
pub struct Profile {
    pub model: &'static Model,
    pub size: Size,
    /// None while in doubt. Then nothing is sent on which the generations differ.
    pub generation: Option<Generation>,
    pub rom: &'static Rom,
    pub transport: Transport,
    /// The id that the display answered with. None on a one-way link.
    pub id: Option<u8>,
    pub version: Option<u8>,
    /// Whether a byte that comes unasked can be trusted to be a key.
    pub hears_keys: bool,
    /// The user says that this VFD's brightness runs against its manual.
    pub reverse_brightness: bool,
}

const VFD_LEVELS: [u8; 4] = [64, 128, 191, 255];

fn vfd_step(level: u8) -> u8 {
    (0..4).min_by_key(|&step| VFD_LEVELS[usize::from(step)].abs_diff(level)).unwrap_or(3)
}

impl Profile {
    pub fn capabilities(&self) -> Capabilities {
        let model = self.model;
        let wear = if model.has(BACKPACK) { Wear::Always } else { Wear::Never };
        let brightness = LevelRange {
            default: BRIGHTEST,
            steps: if model.glass == Glass::Vfd { &VFD_LEVELS } else { &[] },
            wear: if model.has(BRIGHTNESS_MAY_SAVE) { Wear::Perhaps } else { wear },
        };
        let contrast = LevelRange { default: FACTORY_CONTRAST, steps: &[], wear };
        let navigation = if model.keys == 12 { b"FHBLGA" } else { b"BHDCEA" };
        let keypad = Keypad { navigation: navigation.map(Key::Code), debounce: Some(DEBOUNCE) };
        Capabilities {
            is_one_way: !self.answers(),
            kind: Kind::Characters { rom: self.rom, is_gapless: false },
            banks: if self.has_banks() { BANKS } else { 0 },
            contrast: self.has_contrast().then_some(contrast),
            brightness: Some(brightness),
            color: model.has(BACKPACK).then_some(wear),
            keypad: self.has_keys().then_some(keypad),
            outputs: self.outputs(),
            shares_pins: model.has(SHARED_PINS),
            leds: model.has(LEDS).then_some(Leds::OnOutputs(3)),
            has_sensors: self.has_onewire(),
            saves: self.saves(),
            has_speed: true,
            takes_raw_bytes: true,
            ..Capabilities::plain(model, self.size, self.transport)
        }
    }

    fn saves(&self) -> Vec<SavedKind> {
        use SavedKind::*;
        let (is_backpack, remembers) = (self.model.has(BACKPACK), self.has_remember());
        let groups: [(bool, &[SavedKind]); 10] = [
            // The backpack's firmware would write a start-up screen over its banks.
            (!is_backpack, &[Splash, I2cAddress]),
            (self.has_contrast(), &[Contrast]),
            (self.save_brightness(0).is_some(), &[Brightness]),
            (remembers, &[Backlight, Cursor, Wrap, Autoscroll]),
            (remembers && self.has_keys(), &[Debounce, KeyRepeat, AutoTransmit]),
            (self.outputs() > 0 && (self.is_new() || is_backpack), &[Output]),
            (self.has_banks(), &[Picture]),
            (self.is_new() && self.model.keys == 25, &[KeyCodes]),
            (self.is_old(), &[SerialNumber]),
            (self.is_new(), &[CustomerData, Lock]),
        ];
        groups.iter().filter(|group| group.0).flat_map(|group| group.1).copied().collect()
    }

    /// The display's wrap is kept on, so its cells form a ring.
    pub fn addressing(&self) -> Addressing {
        let autoscroll = Autoscroll {
            switch: Command::Autoscroll(true).bytes().len(),
            is_usable: self.model.has(SCROLLS),
            wear: if self.model.has(BACKPACK) { Wear::Always } else { Wear::Never },
        };
        Addressing::Cursor(CursorMoves {
            path: vec![Stretch { cells: 0..self.size.cells(), flows_on: true }],
            print: 1,
            move_to: Command::Goto { column: 1, row: 1 }.bytes().len(),
            home: Command::Home.bytes().len(),
            clear: Command::Clear.bytes().len(),
            autoscroll: Some(autoscroll),
        })
    }

    pub fn answers(&self) -> bool {
        self.id.is_some()
    }

    /// It is on I²C, where all that it says has to be fetched.
    pub fn is_polled(&self) -> bool {
        !self.transport.is_line()
    }

    pub fn is_old(&self) -> bool {
        self.generation == Some(Generation::Old)
    }

    pub fn is_new(&self) -> bool {
        self.generation == Some(Generation::New)
    }

    pub fn has_keys(&self) -> bool {
        self.model.keys > 0
    }

    /// Over I²C keys stay in the display until they are fetched.
    pub fn sends_keys_unasked(&self) -> bool {
        self.has_keys() && !self.is_polled()
    }

    fn has_contrast(&self) -> bool {
        self.model.glass == Glass::Lcd
    }

    pub fn has_remember(&self) -> bool {
        self.is_new() || self.model.has(OLD_REMEMBER)
    }

    pub fn has_flow_control(&self) -> bool {
        self.is_old() && self.model.has(OLD_FLOW) && self.answers() && !self.is_polled()
    }

    fn has_banks(&self) -> bool {
        (self.is_new() && !self.model.has(FANS)) || self.model.has(BACKPACK)
    }

    /// A search's answer does not fit the 16 bytes that I²C can hold.
    fn has_onewire(&self) -> bool {
        self.is_new() && self.has_keys() && self.answers() && !self.is_polled()
    }

    /// 0 where a wrong guess at the generation would send a stray byte or half a command.
    fn outputs(&self) -> u8 {
        if self.model.has(SINGLE_OUTPUT) && self.generation.is_none() {
            0
        } else {
            self.model.outputs
        }
    }

    pub fn output(&self, number: u8, on: bool) -> Command {
        let numbered = !(self.model.has(SINGLE_OUTPUT) && self.is_old());
        Command::Output { number: numbered.then_some(number), on }
    }

    pub fn brightness(&self, level: u8) -> Command {
        match self.model.glass {
            Glass::Vfd => Command::VfdBrightness(self.vfd_argument(level)),
            _ => Command::Brightness(level),
        }
    }

    /// None on the VFDs that cannot save it.
    pub fn save_brightness(&self, level: u8) -> Option<Command> {
        match self.model.glass {
            Glass::Vfd => (self.is_new() && !self.model.has(FANS))
                .then(|| Command::SaveLevel(self.vfd_argument(level))),
            _ => Some(Command::SaveBrightness(level)),
        }
    }

    fn vfd_argument(&self, level: u8) -> u8 {
        let rising = self.model.has(OLD_RISING) && !self.is_new();
        if rising == self.reverse_brightness { 3 - vfd_step(level) } else { vfd_step(level) }
    }
}
