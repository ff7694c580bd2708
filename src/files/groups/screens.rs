//! `screens/`, and the times that govern what shows.

use std::time::{Duration, Instant};

use crate::files::refusal::{Refusal, Result, quoted};
use crate::files::tree::node::Node;
use crate::files::values::{self, show_duration, show_switch};
use crate::panel::{Panel, Screens};
use crate::screen::{Direction, KnobNames, Priority, Screen};

pub const PRIORITIES: [(&str, Priority); 5] = [
    ("hidden", Priority::Hidden),
    ("background", Priority::Background),
    ("normal", Priority::Normal),
    ("foreground", Priority::Foreground),
    ("input", Priority::Input),
];

pub const KNOB_NAMES: [(&str, KnobNames); 2] =
    [("arrows", KnobNames::Arrows), ("turns", KnobNames::Turns)];

const DIRECTIONS: [(&str, Direction); 2] =
    [("next", Direction::Next), ("previous", Direction::Previous)];

pub fn parse_name(name: &[u8]) -> Result<&str> {
    match str::from_utf8(name) {
        Err(_) => Err(Refusal::invalid("the name is not UTF-8; use plain letters")),
        Ok(name) if name.len() > 255 || name.contains(char::is_control) => Err(Refusal::invalid(
            "a screen's name takes up to 255 bytes, and no control characters",
        )),
        Ok(name) => Ok(name),
    }
}

/// A duration that sets the pace of a timer, and so must not be tiny.
pub fn pace(value: &str, shortest: Duration) -> Result<Duration> {
    let time = values::duration(value)?;
    let cure = format!("{} or more", show_duration(shortest));
    if time >= shortest { Ok(time) } else { Err(values::out_of_range(value, &cure)) }
}

pub fn is_held(panel: &Panel, node: Node) -> String {
    let held = panel.screens.get(node.screen_id()).map(|screen| panel.screens.is_held(screen.id));
    held.map(show_switch).unwrap_or_default()
}

pub fn visible(panel: &Panel, node: Node) -> String {
    show_switch(panel.screens.stage().is_visible(node.screen_id()))
}

pub fn showing(panel: &Panel, _: Node) -> String {
    panel.screens.stage().in_turn().map(|screen| screen.name.clone()).unwrap_or_default()
}

/// A screen that is called `next` is meant by that word only while it takes turns.
pub fn show(screens: &mut Screens, value: &str, now: Instant) -> Result<()> {
    let stage = screens.stage();
    let is_exact = |screen: &&Screen| values::trim(&screen.name) == value;
    let is_alike = |screen: &&Screen| values::is_same_word(&screen.name, value);
    let candidates = stage.candidates();
    if let Ok(direction) = values::word(value, &DIRECTIONS)
        && !candidates.iter().any(is_exact)
    {
        screens.turn(direction, now);
        return Ok(());
    }
    let all = || candidates.iter().copied().chain(stage.screens());
    let screen = all().find(is_exact).or_else(|| all().find(is_alike)).ok_or_else(|| {
        let cure = "write a name from screens/, next or previous";
        Refusal::invalid(format!("there is no screen {}; {cure}", quoted(value)))
    })?;
    Ok(screens.turn_to(screen.id, now)?)
}

pub fn parse_marquee_step(value: &str) -> Result<Duration> {
    let is_off = values::duration(value)?.is_zero();
    if is_off { Ok(Duration::ZERO) } else { pace(value, Duration::from_millis(10)) }
}
