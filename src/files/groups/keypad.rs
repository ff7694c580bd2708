//! `keypad/debounce`, which the display counts in steps.

use std::time::Duration;

use crate::device::{Capabilities, Debounce};
use crate::files::change::Facts;
use crate::files::refusal::{Refusal, Result};
use crate::files::tree::node::Node;
use crate::files::values::{self, show_duration};
use crate::panel::Panel;

fn debounce_range(display: &Capabilities) -> Result<Debounce> {
    display.debounce().ok_or(Refusal::quiet(libc::ENOTSUP))
}

/// The steps that `keypad/debounce` reads, whether written or assumed.
pub fn debounce_steps(panel: &Panel) -> Result<u8> {
    Ok(panel.keypad.debounce.unwrap_or(debounce_range(panel.capabilities())?.default_steps))
}

fn millis(step: Duration, steps: u8) -> u64 {
    ((step * steps.into()).as_micros() as u64 + 500) / 1000
}

pub fn debounce(panel: &Panel, _: Node) -> String {
    let time = debounce_range(panel.capabilities())
        .and_then(|range| Ok(millis(range.step, debounce_steps(panel)?)));
    show_duration(Duration::from_millis(time.unwrap_or(0)))
}

pub fn parse_debounce(value: &str, facts: Facts) -> Result<u8> {
    let step = debounce_range(facts.display)?.step;
    let steps = values::duration(value)?.div_duration_f64(step).round();
    u8::try_from(steps as u64)
        .map_err(|_| values::out_of_range(value, &format!("0 to {}ms", millis(step, u8::MAX))))
}
