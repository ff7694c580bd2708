//! The options of a mount. Flags, fstab and the config file give them under the same names.

use std::time::Duration;

use nix::unistd::{Gid, Group};

use super::device::{self, HintArgs, argument};
use crate::daemon::{Error, Options, Preset};
use crate::files::values;
use crate::link::Address;

/// None is for ever.
#[derive(Clone, Copy, Debug)]
pub struct Linger(pub Option<Duration>);

#[derive(clap::Args, Clone, Debug, Default)]
pub struct Settings {
    /// Let this group use everything but saved/, raw and writing baud
    #[arg(long, value_name = "NAME", value_parser = group)]
    pub group: Option<Gid>,
    /// Send everything again this often, to heal noise and power cuts. 0 is never [default: 60s]
    #[arg(long, value_name = "TIME", value_parser = refresh)]
    refresh: Option<Duration>,
    /// Unmount once the display has been away this long [default: never]
    #[arg(long, value_name = "TIME", value_parser = linger)]
    pub linger: Option<Linger>,
    /// Show this at exit [default: leave the glass as it is]
    #[arg(long, value_name = "TEXT")]
    goodbye: Option<String>,
    /// Write a file before the first paint, as in --set contrast=140. May be repeated
    #[arg(long = "set", value_name = "FILE=VALUE", value_parser = preset)]
    pub presets: Vec<Preset>,
    /// Also make /dev/NAME, which takes the escapes of the kernel's charlcd. Needs root
    #[arg(long, value_name = "NAME", value_parser = chardev)]
    pub chardev: Option<String>,
    #[command(flatten)]
    pub hints: HintArgs,
}

pub fn group(name: &str) -> Result<Gid, String> {
    let name = name.trim();
    let named = |name: &str| Group::from_name(name).ok().flatten().map(|group| group.gid);
    named(name)
        .or_else(|| named(&name.to_lowercase()))
        .or(name.parse().ok().map(Gid::from_raw))
        .ok_or("there is no such group; `getent group` lists them".to_owned())
}

fn refresh(text: &str) -> Result<Duration, String> {
    let time = linger(text)?.0.unwrap_or_default();
    let is_sensible = time.is_zero() || time >= Duration::from_millis(100);
    is_sensible
        .then_some(time)
        .ok_or("that would leave the wire no time; give 100ms or more, or 0".to_owned())
}

fn linger(text: &str) -> Result<Linger, String> {
    match text.trim().eq_ignore_ascii_case("never") {
        true => Ok(Linger(None)),
        false => argument(values::duration(text)).map(|time| Linger(Some(time))),
    }
}

fn preset(text: &str) -> Result<Preset, String> {
    let (file, value) = text.split_once('=').ok_or("write FILE=VALUE, as in contrast=140")?;
    let (file, value) = (file.trim().to_owned(), value.to_owned());
    Ok(Preset { file, value, origin: "--set".to_owned(), is_for_all: false })
}

fn chardev(text: &str) -> Result<String, String> {
    let name = text.trim().trim_start_matches("/dev/");
    let is_switch = values::switch(name).is_ok();
    (is_plain_name(name) && !is_switch)
        .then(|| name.to_owned())
        .ok_or("give a name of letters, digits, - and _, as in lcd".to_owned())
}

/// Safe as the name of a file, a device and a unit.
pub fn is_plain_name(name: &str) -> bool {
    (1..=64).contains(&name.len())
        && !name.starts_with('-')
        && name.bytes().all(|byte| byte.is_ascii_alphanumeric() || b"-_".contains(&byte))
}

/// An option's name as the flags spell it.
pub fn spelling(name: &str) -> String {
    name.trim().trim_start_matches('-').to_lowercase().replace(['_', ' '], "-")
}

type Setter = fn(&mut Settings, &str) -> Result<(), String>;

fn switch(text: &str) -> Result<bool, String> {
    argument(values::switch(text.trim()))
}

#[rustfmt::skip]
const SETTERS: [(&str, Setter); 13] = [
    ("group", |all, text| group(text).map(|value| all.group = Some(value))),
    ("refresh", |all, text| refresh(text).map(|value| all.refresh = Some(value))),
    ("linger", |all, text| linger(text).map(|value| all.linger = Some(value))),
    ("goodbye", |all, text| { all.goodbye = Some(text.to_owned()); Ok(()) }),
    ("set", |all, text| preset(text).map(|value| all.presets.push(value))),
    ("chardev", |all, text| chardev(text).map(|value| all.chardev = Some(value))),
    ("model", |all, text| device::model(text).map(|value| all.hints.model = Some(value))),
    ("size", |all, text| text.parse().map(|value| all.hints.size = Some(value))),
    ("baud", |all, text| device::baud(text).map(|value| all.hints.baud = Some(value))),
    ("rom", |all, text| device::rom(text).map(|value| all.hints.rom = Some(value))),
    ("generation", |all, text| device::generation(text).map(|value| all.hints.generation = Some(value))),
    ("one-way", |all, text| switch(text).map(|value| all.hints.one_way = value)),
    ("reverse-brightness", |all, text| switch(text).map(|value| all.hints.reverse_brightness = value)),
];

impl Settings {
    /// Sets an option by its name. `others` are the names that the caller takes itself.
    pub fn set(&mut self, name: &str, text: &str, others: &[&str]) -> Result<(), String> {
        let Some((_, set)) = SETTERS.iter().find(|setter| setter.0 == spelling(name)) else {
            let names: Vec<&str> =
                others.iter().copied().chain(SETTERS.map(|setter| setter.0)).collect();
            return Err(format!("there is no such option; write one of {}", names.join(", ")));
        };
        set(self, text)
    }

    /// These, and `base` wherever these say nothing.
    pub fn over(self, base: Settings) -> Settings {
        let (own, other) = (self.hints, base.hints);
        Settings {
            group: self.group.or(base.group),
            refresh: self.refresh.or(base.refresh),
            linger: self.linger.or(base.linger),
            goodbye: self.goodbye.or(base.goodbye),
            presets: [base.presets, self.presets].concat(),
            chardev: self.chardev.or(base.chardev),
            hints: HintArgs {
                model: own.model.or(other.model),
                size: own.size.or(other.size),
                baud: own.baud.or(other.baud),
                rom: own.rom.or(other.rom),
                generation: own.generation.or(other.generation),
                one_way: own.one_way || other.one_way,
                reverse_brightness: own.reverse_brightness || other.reverse_brightness,
            },
        }
    }

    pub fn options(self, address: Address) -> Result<Options, Error> {
        // Only the last value for a file is written, or an output could click on and off.
        let mut presets: Vec<Preset> = Vec::new();
        for preset in self.presets {
            let adds_up = preset.file.ends_with("draw");
            presets.retain(|earlier| adds_up || earlier.file != preset.file);
            presets.push(preset);
        }
        Ok(Options {
            address,
            hints: self.hints.hints()?,
            refresh: self.refresh.unwrap_or(Options::DEFAULT_REFRESH),
            linger: self.linger.and_then(|linger| linger.0),
            goodbye: self.goodbye,
            presets,
        })
    }
}

#[test]
fn every_flag_is_an_option_of_the_config_file_and_fstab() {
    let command = <Settings as clap::Args>::augment_args(clap::Command::new(""));
    let flags: Vec<&str> = command.get_arguments().filter_map(clap::Arg::get_long).collect();
    assert_eq!(flags, SETTERS.map(|setter| setter.0));
}
