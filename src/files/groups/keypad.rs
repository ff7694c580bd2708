//! The keypad's settings, `keypad/clear` and `keypad/press`.

use std::time::Duration;

use super::key_map;
use crate::device::Debounce;
use crate::files::refusal::{Refusal, Result};
use crate::files::request::{Effect, Request};
use crate::files::tree::node::Node;
use crate::files::values::{self, show_duration, show_switch};
use crate::panel::Panel;

pub fn repeat(panel: &Panel, _: Node) -> String {
    show_switch(panel.keypad.repeats())
}

pub fn set_repeat(panel: &mut Panel, request: Request, value: &str) -> Result<Effect> {
    panel.keypad.set_repeats(values::switch(value)?, request.user);
    Ok(Effect::Done)
}

pub fn paging(panel: &Panel, _: Node) -> String {
    show_switch(panel.keypad.pages())
}

pub fn set_paging(panel: &mut Panel, _: Request, value: &str) -> Result<Effect> {
    panel.keypad.set_pages(values::switch(value)?);
    Ok(Effect::Done)
}

fn debounce_range(panel: &Panel) -> Result<Debounce> {
    panel.capabilities().debounce().ok_or(Refusal::quiet(libc::ENOTSUP))
}

/// The steps that `keypad/debounce` reads, whether written or assumed.
pub fn debounce_steps(panel: &Panel) -> Result<u8> {
    Ok(panel.keypad.debounce().unwrap_or(debounce_range(panel)?.default_steps))
}

fn millis(step: Duration, steps: u8) -> u64 {
    ((step * steps.into()).as_micros() as u64 + 500) / 1000
}

pub fn debounce(panel: &Panel, _: Node) -> String {
    let time =
        debounce_range(panel).and_then(|range| Ok(millis(range.step, debounce_steps(panel)?)));
    show_duration(Duration::from_millis(time.unwrap_or(0)))
}

pub fn parse_debounce(panel: &Panel, value: &str) -> Result<u8> {
    let step = debounce_range(panel)?.step;
    let steps = values::duration(value)?.div_duration_f64(step).round();
    u8::try_from(steps as u64)
        .map_err(|_| values::out_of_range(value, &format!("0 to {}ms", millis(step, u8::MAX))))
}

pub fn set_debounce(panel: &mut Panel, request: Request, value: &str) -> Result<Effect> {
    panel.screens.check_no_question(request.user)?;
    panel.keypad.set_debounce(parse_debounce(panel, value)?);
    Ok(Effect::Done)
}

pub fn clear(panel: &mut Panel, request: Request, value: &str) -> Result<Effect> {
    if values::switch(value)? {
        panel.clear_keys(request.asker())?;
    }
    Ok(Effect::Done)
}

pub fn press(panel: &mut Panel, _: Request, value: &str) -> Result<Effect> {
    panel.tap(key_map::key_to_press(panel, value)?)?;
    Ok(Effect::Done)
}
