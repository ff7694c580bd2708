//! The options of a mount. One table gives them to the flags, to fstab and to the config file.

use std::collections::HashSet;
use std::sync::Arc;
use std::time::Duration;

use nix::unistd::Gid;

use super::device;
use super::i2c_address::Meaning;
use super::models::{self, Named};
use super::values::{
    Linger, chardev, flag_name, group, key_sources, linger, preset, refresh, switch, unescaped,
    word,
};
use crate::cli::error::UsageError;
use crate::cli::simulated::Simulator;
use crate::daemon::{Buttons, Error, Options, Preset, gpio_chip};
use crate::device::{GivenIn, Hints, Key, Model, Resolution, Size, Words};
use crate::link::gpio::{ChipName, KeyLines, Switch};
use crate::link::input::KeySource;
use crate::link::{Address, Location};
use crate::makers;
use crate::sim::Variant;

/// What the user has set. The config file, `-o` and the flags each write over the one before.
#[derive(Clone, Debug, Default)]
pub struct MountOptions {
    pub group: Option<Gid>,
    refresh: Option<Duration>,
    pub linger: Option<Linger>,
    hello: Option<String>,
    goodbye: Option<String>,
    pub presets: Vec<Preset>,
    pub chardev: Option<String>,
    keys: Vec<KeySource>,
    buttons: Option<Arc<Buttons>>,
    model: Option<Named>,
    words: Words,
}

/// One option.
pub struct Row {
    pub name: &'static str,
    pub takes: Takes,
    pub help: &'static str,
    effect: Effect,
}

/// Parses a value and stores it. The error names the cause and the cure.
type Setter = fn(&mut MountOptions, &str) -> Result<(), UsageError>;

enum Effect {
    Value(Setter),
    /// Its value may have several lines, which a flag or fstab writes with `\n`.
    Text(Setter),
    /// Gives the value in its one spelling, for the display's family. None is a switch that is off.
    Hint(fn(&str) -> Result<Option<String>, UsageError>),
}

/// What follows an option's flag, with the word that stands for it in the help.
pub enum Takes {
    /// The flag alone means `on`.
    Nothing,
    One(&'static str),
    /// The option may be repeated. A list in the config file comes as a line for each item.
    Many(&'static str),
}

/// The options that concern the mount.
pub const MOUNT: &[Row] = &[
    Row {
        name: "group",
        takes: Takes::One("NAME"),
        help: "Let this group use everything but saved/, raw and writing baud",
        effect: Effect::Value(|all, text| group(text).map(|gid| all.group = Some(gid))),
    },
    Row {
        name: "refresh",
        takes: Takes::One("TIME"),
        help: "Send everything again this often, to heal noise and power cuts. 0 is never [default: 60s]",
        effect: Effect::Value(|all, text| refresh(text).map(|time| all.refresh = Some(time))),
    },
    Row {
        name: "linger",
        takes: Takes::One("TIME"),
        help: "Unmount once the display has been away this long [default: never]",
        effect: Effect::Value(|all, text| linger(text).map(|time| all.linger = Some(time))),
    },
    Row {
        name: "hello",
        takes: Takes::One("TEXT"),
        help: r"Show this from the start until there is a page. \n starts a new row",
        effect: Effect::Text(|all, text| {
            all.hello = Some(text.to_owned());
            Ok(())
        }),
    },
    Row {
        name: "goodbye",
        takes: Takes::One("TEXT"),
        help: r"Show this at exit. \n starts a new row [default: leave the glass as it is]",
        effect: Effect::Text(|all, text| {
            all.goodbye = Some(text.to_owned());
            Ok(())
        }),
    },
    Row {
        name: "set",
        takes: Takes::Many("FILE=VALUE"),
        help: r"Write a file before the first paint, as in --set contrast=140. \n is a newline. May be repeated",
        effect: Effect::Text(|all, text| preset(text).map(|preset| all.presets.push(preset))),
    },
    Row {
        name: "keys",
        takes: Takes::Many("DEVICE"),
        help: "Also take keys from this input device, and grab it, or from buttons and knobs on GPIO lines, as in gpio:knob=17/27,enter=22. May be repeated",
        effect: Effect::Value(|all, text| {
            key_sources(text).map(|sources| all.keys.extend(sources))
        }),
    },
    Row {
        name: "chardev",
        takes: Takes::One("NAME"),
        help: "Also make /dev/NAME, which takes the escapes of the kernel's charlcd. Needs root",
        effect: Effect::Value(|all, text| chardev(text).map(|name| all.chardev = Some(name))),
    },
];

/// The options that describe the display. `lcdfs probe` takes these too.
pub const DISPLAY: &[Row] = &[
    Row {
        name: "model",
        takes: Takes::One("MODEL"),
        help: "The model, where the display cannot say or its id is ambiguous. `lcdfs models` lists them",
        effect: Effect::Value(|all, text| models::named(text).map(|model| all.model = Some(model))),
    },
    Row {
        name: "size",
        takes: Takes::One("SIZE"),
        help: "Columns and rows, as in 20x4",
        effect: Effect::Hint(|text| text.parse::<Size>().map(word).map_err(UsageError::new)),
    },
    Row {
        name: "pixels",
        takes: Takes::One("PIXELS"),
        help: "The glass in pixels, where the controller comes with several, as in 72x40",
        effect: Effect::Hint(|text| text.parse::<Resolution>().map(word).map_err(UsageError::new)),
    },
    Row {
        name: "rotate",
        takes: Takes::One("DEGREES"),
        help: "Turn the picture clockwise by 0, 90, 180 or 270 degrees, on a display that is sent pixels",
        effect: Effect::Hint(|text| device::degrees(text).map(word)),
    },
    Row {
        name: "font",
        takes: Takes::One("FILE"),
        help: "A TrueType or OpenType font of your own, for a display that is sent pixels",
        effect: Effect::Hint(|text| {
            let path = crate::fonts::check(text.trim().as_ref()).map_err(UsageError::new)?;
            Ok(word(path.display()))
        }),
    },
    Row {
        name: "shift",
        takes: Takes::Nothing,
        help: "Move the picture by a pixel at each refresh, against burn-in",
        effect: Effect::Hint(switch),
    },
    Row {
        name: "baud",
        takes: Takes::One("BAUD"),
        help: "The display's present speed. No other is tried, and the display's is not changed",
        effect: Effect::Hint(|text| device::baud(text).map(word)),
    },
    Row {
        name: "rom",
        takes: Takes::One("ROM"),
        help: r"The built-in characters: basic (ASCII without \ and ~), a00 (with kana) or a02 (European)",
        effect: Effect::Hint(|text| device::rom(text).map(word)),
    },
    Row {
        name: "wiring",
        takes: Takes::One("WIRING"),
        help: "The pins of an SPI display, as in dc=25,reset=27,light=24, the pin map of an I2C backpack, the chip and address of a module's light, a framebuffer's light=NAME, or an OLED's offset=COLUMN",
        effect: Effect::Hint(|text| Ok(word(text.trim()))),
    },
    Row {
        name: "flip",
        takes: Takes::Nothing,
        help: "Turn the picture upside down. The same as --rotate 180",
        effect: Effect::Hint(switch),
    },
    Row {
        name: "generation",
        takes: Takes::One("GENERATION"),
        help: "The firmware's generation, old or new, where the display does not tell",
        effect: Effect::Hint(|text| device::generation(text).map(word)),
    },
    Row {
        name: "one-way",
        takes: Takes::Nothing,
        help: "Ask the display nothing, since it cannot answer. Needs --model",
        effect: Effect::Hint(switch),
    },
    Row {
        name: "reverse-brightness",
        takes: Takes::Nothing,
        help: "For a VFD that gets dimmer when it should get brighter",
        effect: Effect::Hint(switch),
    },
];

impl Row {
    fn named(name: &str, others: &[&str]) -> Result<&'static Row, UsageError> {
        let rows = || MOUNT.iter().chain(DISPLAY);
        rows().find(|row| row.name == flag_name(name)).ok_or_else(|| {
            let names: Vec<&str> =
                others.iter().copied().chain(rows().map(|row| row.name)).collect();
            UsageError::new(format!("there is no such option; write one of {}", names.join(", ")))
        })
    }
}

/// Adds the buttons of a board, which are on `chip`. The user's name for a line beats the board's.
fn add_board_keys(keys: &mut Vec<KeySource>, model: Option<&Model>, chip: Option<ChipName>) {
    let mut buttons =
        model.and_then(makers::board_of).map_or(Vec::new(), |board| board.buttons.to_vec());
    for own in keys.iter().filter_map(KeySource::lines).filter(|own| own.chip == chip) {
        buttons.retain(|button| own.lines().all(|line| line != button.1));
    }
    if !buttons.is_empty() {
        let switches = buttons.iter().map(|&(name, line)| Switch::Button { name, line }).collect();
        keys.push(KeySource::Lines(KeyLines { chip, switches }));
    }
}

impl MountOptions {
    /// Sets an option by its name. `others` are the names that the caller takes itself.
    pub fn set(
        &mut self,
        name: &str,
        text: &str,
        source: &GivenIn,
        others: &[&str],
    ) -> Result<(), UsageError> {
        let row = Row::named(name, others)?;
        match row.effect {
            Effect::Value(set) | Effect::Text(set) => set(self, text),
            Effect::Hint(read) => {
                read(text).map(|value| self.words.set(row.name, value, source.clone()))
            }
        }
    }

    /// Sets an option from a flag or from fstab, which have no other way to write a newline.
    pub fn set_typed(
        &mut self,
        name: &str,
        text: &str,
        source: &GivenIn,
        others: &[&str],
    ) -> Result<(), UsageError> {
        match Row::named(name, others)?.effect {
            Effect::Text(_) => self.set(name, &unescaped(text), source, others),
            _ => self.set(name, text, source, others),
        }
    }

    /// The options that a simulated display's owner would have to give.
    pub fn of_variant(variant: &Variant) -> Result<MountOptions, UsageError> {
        let mut options = MountOptions::default();
        for (name, text) in &variant.options {
            options.set(name, text, &GivenIn::CommandLine, &[])?;
        }
        Ok(options)
    }

    /// Those of a running simulator, if there is one.
    pub fn of_simulator(simulator: Option<&Simulator>) -> Result<MountOptions, UsageError> {
        let Some(simulator) = simulator else { return Ok(MountOptions::default()) };
        let buttons = simulator.buttons.clone();
        Ok(MountOptions { buttons, ..MountOptions::of_variant(&simulator.variant)? })
    }

    /// Takes a generic mount option that lcdfs cannot carry out.
    pub fn add_needless(
        &mut self,
        name: &str,
        why: &str,
        source: &GivenIn,
    ) -> Result<(), UsageError> {
        self.words.needless(name, why, source).map_err(|error| UsageError::new(error.0))
    }

    /// These options, overridden by later ones.
    pub fn then(mut self, later: MountOptions) -> MountOptions {
        self.presets.extend(later.presets);
        self.keys.extend(later.keys);
        self.words.extend(later.words);
        MountOptions {
            group: later.group.or(self.group),
            refresh: later.refresh.or(self.refresh),
            linger: later.linger.or(self.linger),
            hello: later.hello.or(self.hello),
            goodbye: later.goodbye.or(self.goodbye),
            chardev: later.chardev.or(self.chardev),
            buttons: later.buttons.or(self.buttons),
            model: later.model.or(self.model),
            ..self
        }
    }

    pub fn model(&self) -> Option<&'static Model> {
        self.model.map(|named| named.model)
    }

    pub fn key_lines(&self) -> impl Iterator<Item = &KeyLines> {
        self.keys.iter().filter_map(KeySource::lines)
    }

    pub fn buttons(&self) -> impl Iterator<Item = Key> {
        self.keys.iter().flat_map(KeySource::buttons)
    }

    pub fn may_have_named_keys(&self) -> bool {
        !self.keys.is_empty() || self.model.is_some()
    }

    /// Whether none is set that could suit one display and not another.
    pub fn describe_nothing(&self) -> bool {
        let has_hints = self.model.is_some() || !self.words.is_empty();
        !has_hints && self.presets.is_empty() && self.keys.is_empty() && self.refresh.is_none()
    }

    pub fn hints(&self) -> Hints {
        let hints = Hints { model: self.model(), words: self.words.clone() };
        match self.model.and_then(|named| named.size) {
            Some(size) if !hints.words.has("size") => hints.with("size", size),
            _ => hints,
        }
    }

    /// Fills in the defaults.
    pub fn for_serving(self, address: Address) -> Options {
        let hints = self.hints();
        // Only the last value for a file is written, or an output could click on and off.
        let mut written = HashSet::new();
        let counts =
            |preset: &Preset| preset.file.ends_with("draw") || written.insert(preset.file.clone());
        let mut presets: Vec<Preset> = self.presets.into_iter().rev().filter(counts).collect();
        presets.reverse();
        let chip = gpio_chip(&address, &hints);
        // A device can be grabbed only once, by whatever name.
        let mut keys: Vec<KeySource> = Vec::new();
        for mut source in self.keys {
            if let KeySource::Lines(lines) = &mut source {
                lines.chip = lines.chip.take().or(chip.clone());
            }
            if !keys.iter().any(|named| named.resolved() == source.resolved()) {
                keys.push(source);
            }
        }
        if let Address::Spi(_) = address {
            add_board_keys(&mut keys, hints.model, chip);
        }
        Options {
            address,
            hints,
            refresh: self.refresh.unwrap_or(Options::DEFAULT_REFRESH),
            linger: self.linger.and_then(|linger| linger.0),
            hello: self.hello,
            goodbye: self.goodbye,
            presets,
            keys,
            buttons: self.buttons,
        }
    }

    /// Finds the address that the location means. All that is wrong for the words alone is refused
    /// before a bus is asked.
    pub fn locate(&self, location: &Location, source: &GivenIn) -> Result<Address, Error> {
        let place = format!("{location}:");
        let meaning = Meaning::of(location, self.model(), source);
        let meaning = meaning.map_err(|why| Error::from(why).at(&place))?;
        let check = |address| self.clone().for_serving(address).check();
        let verdict = meaning.addresses().into_iter().map(check).min_by_key(Result::is_err);
        verdict.transpose().map_err(|error| error.at(&place))?;
        meaning.settle()
    }
}
