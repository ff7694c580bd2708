//! `gpo/`, `pins` and `leds/`.

use crate::device::Pins;
use crate::files::refusal::Result;
use crate::files::tree::node::Node;
use crate::files::values;
use crate::panel::{Panel, Percents};

pub const PINS: [(&str, Pins); 2] = [("keypad", Pins::Keypad), ("gpo", Pins::Outputs)];

const CURE: &str =
    "off, red, green or amber, or a percentage for each of red and green, as in 100 40";

/// The first name of a colour is the one that is read.
const COLORS: [(&str, Percents); 7] = [
    ("off", [0, 0]),
    ("red", [100, 0]),
    ("green", [0, 100]),
    ("amber", [100, 100]),
    ("yellow", [100, 100]),
    ("orange", [100, 100]),
    ("0", [0, 0]),
];

pub fn pins(panel: &Panel, _: Node) -> String {
    values::show_word(panel.outputs.pins().unwrap_or(Pins::Keypad), &PINS)
}

pub fn led(panel: &Panel, node: Node) -> String {
    let percents @ [red, green] = panel.led(node.index as u8);
    let name = COLORS.iter().find(|color| color.1 == percents);
    name.map_or_else(|| format!("{red} {green}"), |color| color.0.to_owned())
}

pub fn parse_led(text: &str) -> Result<Percents> {
    if let Ok(percents) = values::word(text, &COLORS) {
        return Ok(percents);
    }
    let bare = text.replace('%', " ");
    match values::items(&bare).map(values::number).collect::<Vec<_>>()[..] {
        [Some(red), Some(green)] if [red, green].iter().all(|it| (0.0..=100.0).contains(it)) => {
            Ok([red, green].map(|percent| percent.round() as u8))
        }
        [Some(_), Some(_)] => Err(values::out_of_range(text, CURE)),
        [Some(_)] => Err(values::not_understood(text, CURE).unfinished()),
        _ => Err(values::not_understood(text, CURE)),
    }
}
