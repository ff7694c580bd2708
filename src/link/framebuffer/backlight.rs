//! A light in `/sys/class/backlight`.

use std::fs::{self, File};
use std::io::{self, ErrorKind};
use std::os::unix::fs::{PermissionsExt, chown};
use std::path::{Path, PathBuf};

use nix::unistd::Gid;

use crate::link::errors::describe;

const LIGHTS: &str = "/sys/class/backlight";
/// The values of `bl_power`.
const POWER_ON: u64 = 0;
const POWER_OFF: u64 = 4;

#[derive(Clone, Copy)]
struct State {
    brightness: u64,
    power: u64,
}

/// It is put back as it was found when this is dropped.
pub struct Backlight {
    dir: PathBuf,
    max: u64,
    found: State,
    is_on: bool,
    /// While it is on.
    brightness: u64,
    is_changed: bool,
}

fn number(dir: &Path, file: &str) -> io::Result<u64> {
    fs::read_to_string(dir.join(file))?.trim().parse().map_err(io::Error::other)
}

fn choices() -> String {
    let entries = fs::read_dir(LIGHTS).into_iter().flatten().flatten();
    let names: Vec<String> = entries.map(|entry| entry.file_name().display().to_string()).collect();
    if names.is_empty() {
        return "this machine has none, so leave out --wiring".to_owned();
    }
    format!("write one of {}", names.join(", "))
}

/// Lets a group set the light.
pub fn share_backlight(name: &str, group: Gid) -> io::Result<()> {
    for file in ["brightness", "bl_power"] {
        let path = Path::new(LIGHTS).join(name).join(file);
        chown(&path, None, Some(group.as_raw()))?;
        fs::set_permissions(&path, fs::Permissions::from_mode(0o664))?;
    }
    Ok(())
}

impl Backlight {
    /// Changes nothing.
    pub fn open(name: &str) -> io::Result<Backlight> {
        let dir = Path::new(LIGHTS).join(name);
        let read = || {
            File::options().write(true).open(dir.join("brightness"))?;
            Ok((number(&dir, "max_brightness")?, number(&dir, "brightness")?))
        };
        let (max, brightness) = read().map_err(|error: io::Error| {
            io::Error::other(match error.kind() {
                ErrorKind::NotFound => format!("{LIGHTS} has no light {name}; {}", choices()),
                _ => format!(
                    "the light {name} cannot be set ({}); run `cd {}; sudo chgrp video brightness \
                     bl_power; sudo chmod g+w brightness bl_power`, and join the group video",
                    describe(&error),
                    dir.display()
                ),
            })
        })?;
        let found = State { brightness, power: number(&dir, "bl_power").unwrap_or(POWER_ON) };
        let brightness = if brightness == 0 { max } else { brightness };
        Ok(Backlight { dir, max, found, is_on: true, brightness, is_changed: false })
    }

    pub fn switch(&mut self, on: bool) -> io::Result<()> {
        self.is_on = on;
        self.update()
    }

    /// Only 0 is dark, however few steps the light has.
    pub fn dim(&mut self, level: u8) -> io::Result<()> {
        self.brightness = self.max.saturating_mul(level.into()).div_ceil(255);
        self.update()
    }

    fn update(&mut self) -> io::Result<()> {
        self.is_changed = true;
        if self.is_on && self.brightness > 0 {
            self.write(State { brightness: self.brightness, power: POWER_ON })
        } else {
            self.write(State { brightness: 0, power: POWER_OFF })
        }
    }

    /// `bl_power` may fail, since the usual udev rules share only `brightness`.
    fn write(&self, state: State) -> io::Result<()> {
        let write = |file: &str, value: u64| fs::write(self.dir.join(file), format!("{value}\n"));
        _ = write("bl_power", state.power);
        write("brightness", state.brightness)
    }
}

impl Drop for Backlight {
    fn drop(&mut self) {
        if self.is_changed {
            _ = self.write(self.found);
        }
    }
}
