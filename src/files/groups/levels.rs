//! `contrast`, `brightness`, `backlight`, `color`, and what they do when idle.

use crate::files::refusal::Result;
use crate::files::tree::node::Node;
use crate::files::values::{self, show_duration, show_switch};
use crate::panel::{LevelChange, Panel, Timed};

pub fn backlight_setting(panel: &Panel, _: Node) -> String {
    match panel.levels.switched() {
        Timed::For(time) => show_duration(time),
        timed => show_switch(timed == Timed::On),
    }
}

pub fn parse_backlight(value: &str) -> Result<LevelChange> {
    match (values::timed_switch(value), values::level(value)) {
        (Ok(timed), _) => Ok(LevelChange::Backlight(timed)),
        (_, Ok(0)) => Ok(LevelChange::Backlight(Timed::Off)),
        (_, Ok(level)) => Ok(LevelChange::LightAt(level)),
        _ => Err(values::not_understood(
            value,
            "on or off, how long to stay on (30s), or a brightness (2 to 255, or 0% to 100%)",
        )),
    }
}

pub fn color(panel: &Panel, _: Node) -> String {
    panel.levels.color().map(|level| level.to_string()).join(" ")
}

pub fn parse_color(value: &str) -> Result<[u8; 3]> {
    let refusal = values::not_understood(
        value,
        "red, green and blue from 0 to 255, as in 255 128 0, or #ff8000",
    );
    let hex = value.strip_prefix('#').unwrap_or(value);
    if hex.len() == 6 && hex.bytes().all(|byte| byte.is_ascii_hexdigit()) {
        let [_, red, green, blue] =
            u32::from_str_radix(hex, 16).map_err(|_| refusal)?.to_be_bytes();
        return Ok([red, green, blue]);
    }
    let levels: Result<Vec<u8>> = values::items(value).map(values::level).collect();
    match levels.as_deref() {
        Ok(&[red, green, blue]) => Ok([red, green, blue]),
        Ok([_] | [_, _]) => Err(refusal.unfinished()),
        _ => Err(refusal),
    }
}

pub fn parse_idle_brightness(value: &str) -> Result<u8> {
    if values::switch(value) == Ok(false) { Ok(0) } else { values::level(value) }
}
