//! `contrast`, `brightness`, `backlight`, `color`, and what they do when idle.

use crate::files::refusal::Result;
use crate::files::request::{Effect, Request};
use crate::files::tree::node::Node;
use crate::files::values::{self, show_duration, show_switch};
use crate::panel::{Level, Panel, Timed};

fn set(panel: &mut Panel, request: Request, level: Level) -> Result<Effect> {
    panel.set_level(level, request.user)?;
    Ok(Effect::Done)
}

pub fn contrast(panel: &Panel, _: Node) -> String {
    panel.levels.contrast().to_string()
}

pub fn set_contrast(panel: &mut Panel, request: Request, value: &str) -> Result<Effect> {
    set(panel, request, Level::Contrast(values::level(value)?))
}

pub fn brightness(panel: &Panel, _: Node) -> String {
    panel.levels.brightness().to_string()
}

pub fn set_brightness(panel: &mut Panel, request: Request, value: &str) -> Result<Effect> {
    set(panel, request, Level::Brightness(values::level(value)?))
}

pub fn backlight(panel: &Panel, _: Node) -> String {
    show_switch(panel.levels.is_lit())
}

pub fn backlight_setting(panel: &Panel, _: Node) -> String {
    match panel.levels.switched() {
        Timed::For(time) => show_duration(time),
        timed => show_switch(timed == Timed::On),
    }
}

pub fn set_backlight(panel: &mut Panel, request: Request, value: &str) -> Result<Effect> {
    let timed = match (values::timed_switch(value), values::level(value)) {
        (Ok(timed), _) => timed,
        (_, Ok(0)) => Timed::Off,
        (_, Ok(_)) => {
            set_brightness(panel, request, value)?;
            panel.chosen.note("brightness");
            Timed::On
        }
        _ => {
            let cure =
                "on or off, how long to stay on (30s), or a brightness (2 to 255, or 0% to 100%)";
            return Err(values::not_understood(value, cure));
        }
    };
    panel.levels.changed_by(request.user).set_backlight(timed, request.now);
    Ok(Effect::Done)
}

pub fn color(panel: &Panel, _: Node) -> String {
    panel.levels.color().map(|level| level.to_string()).join(" ")
}

pub fn set_color(panel: &mut Panel, request: Request, value: &str) -> Result<Effect> {
    set(panel, request, Level::Color(parse_color(value)?))
}

fn parse_color(value: &str) -> Result<[u8; 3]> {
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

pub fn idle_timeout(panel: &Panel, _: Node) -> String {
    show_duration(panel.levels.idle_timeout())
}

pub fn set_idle_timeout(panel: &mut Panel, request: Request, value: &str) -> Result<Effect> {
    panel.levels.changed_by(request.user).set_idle_timeout(values::duration(value)?, request.now);
    Ok(Effect::Done)
}

pub fn idle_brightness(panel: &Panel, _: Node) -> String {
    panel.levels.idle_brightness().to_string()
}

pub fn set_idle_brightness(panel: &mut Panel, request: Request, value: &str) -> Result<Effect> {
    let is_off = values::switch(value) == Ok(false);
    panel.levels.changed_by(request.user).set_idle_brightness(if is_off {
        0
    } else {
        values::level(value)?
    });
    Ok(Effect::Done)
}
