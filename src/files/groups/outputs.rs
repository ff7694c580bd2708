//! `gpo/` and `pins`.

use crate::device::Pins;
use crate::files::refusal::Result;
use crate::files::request::{Effect, Request};
use crate::files::tree::node::Node;
use crate::files::values::{self, show_switch};
use crate::panel::Panel;

const PINS: [(&str, Pins); 2] = [("keypad", Pins::Keypad), ("gpo", Pins::Outputs)];

pub fn output(panel: &Panel, node: Node) -> String {
    show_switch(panel.outputs.is_on(node.index as u8))
}

pub fn set_output(panel: &mut Panel, request: Request, value: &str) -> Result<Effect> {
    let (number, timed) = (request.node.index as u8, values::timed_switch(value)?);
    panel.outputs_mut().set(number, timed, request.asker())?;
    Ok(Effect::Done)
}

pub fn pins(panel: &Panel, _: Node) -> String {
    values::show_word(panel.outputs.pins().unwrap_or(Pins::Keypad), &PINS)
}

pub fn set_pins(panel: &mut Panel, request: Request, value: &str) -> Result<Effect> {
    panel.screens.check_no_question(request.user)?;
    panel.outputs_mut().set_pins(values::word(value, &PINS)?, request.asker())?;
    Ok(Effect::Done)
}
