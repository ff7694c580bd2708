//! The names and values of a mount's options, as people type them.

use std::time::Duration;

use nix::unistd::Gid;

use crate::cli::error::{UsageError, refuse};
use crate::daemon::Preset;
use crate::files::values;
use crate::link::gpio::BadKeys;
use crate::link::input::KeySource;
use crate::system::group_id;

/// How long a mount outlasts its display. None is for ever.
#[derive(Clone, Copy, Debug)]
pub struct Linger(pub Option<Duration>);

/// Turns `\n`, `\t` and `\\` into a newline, a tab and a backslash. Any other backslash stays.
pub fn unescaped(text: &str) -> String {
    let plain = |part: &str| part.replace(r"\n", "\n").replace(r"\t", "\t");
    text.split(r"\\").map(plain).collect::<Vec<String>>().join(r"\")
}

pub fn word(value: impl ToString) -> Option<String> {
    Some(value.to_string())
}

pub fn switch(text: &str) -> Result<Option<String>, UsageError> {
    Ok(values::switch(text.trim())?.then(|| "on".to_owned()))
}

pub fn group(name: &str) -> Result<Gid, UsageError> {
    let name = name.trim();
    group_id(name)
        .or_else(|| group_id(&name.to_lowercase()))
        .or(name.parse().ok().map(Gid::from_raw))
        .ok_or(UsageError::new("there is no such group; `getent group` lists them"))
}

pub fn refresh(text: &str) -> Result<Duration, UsageError> {
    let time = linger(text)?.0.unwrap_or_default();
    if !time.is_zero() && time < Duration::from_millis(100) {
        return refuse("that would leave the wire no time; give 100ms or more, or 0");
    }
    Ok(time)
}

pub fn linger(text: &str) -> Result<Linger, UsageError> {
    if text.trim().eq_ignore_ascii_case("never") {
        return Ok(Linger(None));
    }
    Ok(Linger(Some(values::duration(text)?)))
}

pub fn preset(text: &str) -> Result<Preset, UsageError> {
    let (file, value) =
        text.split_once('=').ok_or(UsageError::new("write FILE=VALUE, as in contrast=140"))?;
    let (file, value) = (file.trim().to_owned(), value.to_owned());
    Ok(Preset { file, value, origin: "--set".to_owned(), is_for_all: false })
}

pub fn key_sources(text: &str) -> Result<Vec<KeySource>, UsageError> {
    text.lines().map(str::trim).map(key_source).collect()
}

fn key_source(text: &str) -> Result<KeySource, UsageError> {
    let (scheme, lines) = text.split_once(':').unwrap_or((text, ""));
    if scheme.trim().eq_ignore_ascii_case("gpio") {
        let refusal = |why: BadKeys| UsageError::new(why.to_string());
        return lines.parse().map(KeySource::Lines).map_err(refusal);
    }
    if !text.starts_with('/') {
        return refuse(
            "give the whole path, as in /dev/input/by-path/platform-rotary@11-event, or GPIO \
             lines, as in gpio:knob=17/27,enter=22",
        );
    }
    Ok(KeySource::Device(text.into()))
}

pub fn chardev(text: &str) -> Result<String, UsageError> {
    let name = text.trim().trim_start_matches("/dev/");
    if !is_plain_name(name) || values::switch(name).is_ok() {
        return refuse("give a name of letters, digits, - and _, as in lcd");
    }
    Ok(name.to_owned())
}

/// Whether it is safe as the name of a file, a device and a unit.
pub fn is_plain_name(name: &str) -> bool {
    (1..=64).contains(&name.len())
        && !name.starts_with('-')
        && name.bytes().all(|byte| byte.is_ascii_alphanumeric() || b"-_".contains(&byte))
}

/// An option's name as the flags spell it.
pub fn flag_name(name: &str) -> String {
    name.trim().trim_start_matches('-').to_lowercase().replace(['_', ' '], "-")
}
