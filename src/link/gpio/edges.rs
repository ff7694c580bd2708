//! From the edges on lines to presses and releases.

use super::keys::Switch;
use crate::device::{InputEvent, Key};

/// Clockwise goes down a list.
const CLOCKWISE: &str = "down";
const ANTICLOCKWISE: &str = "up";

#[derive(Clone, Copy)]
pub struct Edge {
    pub line: u32,
    /// The switch now joins the line to ground.
    pub is_closed: bool,
    /// Its place among all the edges, from 1.
    pub number: u32,
}

struct Button {
    key: Key,
    line: u32,
    /// Its press has been reported, and its release has not.
    is_down: bool,
}

impl Button {
    fn hear(&mut self, is_closed: bool) -> Option<InputEvent> {
        let has_moved = std::mem::replace(&mut self.is_down, is_closed) != is_closed;
        let event = if is_closed { InputEvent::Press } else { InputEvent::Release };
        has_moved.then(|| event(self.key))
    }
}

/// It follows the contacts, and counts only on arriving at a detent, so that bounce cancels out.
struct Knob {
    lines: [u32; 2],
    edges: i8,
    /// Whether each is closed. None after edges were dropped, until it next moves.
    contacts: [Option<bool>; 2],
    /// The edges since the last detent. Clockwise is positive.
    travel: i8,
}

impl Knob {
    /// Where it is in its cycle. Clockwise, A closes first.
    fn phase(&self) -> Option<i8> {
        Some(match (self.contacts[0]?, self.contacts[1]?) {
            (false, false) => 0,
            (true, false) => 1,
            (true, true) => 2,
            (false, true) => 3,
        })
    }

    fn hear(&mut self, edge: Edge) -> Option<Key> {
        let contact = self.lines.iter().position(|&line| line == edge.line)?;
        let before = self.phase();
        self.contacts[contact] = Some(edge.is_closed);
        let phase = self.phase()?;
        // One contact has moved at most, so this is -1, 0 or 1.
        self.travel += (phase - before? + 5) % 4 - 1;
        if phase % self.edges != 0 {
            return None;
        }
        let travel = std::mem::take(&mut self.travel);
        let name = if travel > 0 { CLOCKWISE } else { ANTICLOCKWISE };
        (travel.abs() * 2 >= self.edges).then_some(Key::Step(name))
    }
}

#[derive(Default)]
pub struct Decoder {
    buttons: Vec<Button>,
    knobs: Vec<Knob>,
    last_number: u32,
}

impl Decoder {
    /// A button that is held at the start is not pressed.
    pub fn new(switches: &[Switch], is_closed: impl Fn(u32) -> Option<bool>) -> Decoder {
        let mut decoder = Decoder::default();
        for &switch in switches {
            match switch {
                Switch::Button { name, line } => {
                    decoder.buttons.push(Button { key: Key::Named(name), line, is_down: false });
                }
                Switch::Knob { lines, edges } => {
                    let contacts = lines.map(&is_closed);
                    decoder.knobs.push(Knob { lines, edges: edges as i8, contacts, travel: 0 });
                }
            }
        }
        decoder
    }

    pub fn keys(&self) -> Vec<Key> {
        let arrows = self.knobs.iter().flat_map(|_| [ANTICLOCKWISE, CLOCKWISE].map(Key::Named));
        self.buttons.iter().map(|button| button.key).chain(arrows).collect()
    }

    pub fn hear(&mut self, edge: Edge) -> Vec<InputEvent> {
        let mut events = Vec::new();
        if edge.number != std::mem::replace(&mut self.last_number, edge.number).wrapping_add(1) {
            self.forget();
            events.push(InputEvent::Overrun);
        }
        let button = self.buttons.iter_mut().find(|button| button.line == edge.line);
        events.extend(button.and_then(|button| button.hear(edge.is_closed)));
        if let Some(key) = self.knobs.iter_mut().find_map(|knob| knob.hear(edge)) {
            events.extend([InputEvent::Press(key), InputEvent::Release(key)]);
        }
        events
    }

    /// The kernel has dropped its oldest edges. The present levels are newer than those still queued,
    /// so they would not help.
    fn forget(&mut self) {
        self.buttons.iter_mut().for_each(|button| button.is_down = false);
        for knob in &mut self.knobs {
            knob.contacts = [None; 2];
            knob.travel = 0;
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// A capital closes A, B or the button C, and a small letter opens it. `?` is a dropped edge.
    fn heard(edges: u8, are_closed: bool, moves: &str) -> String {
        let switches =
            [Switch::Knob { lines: [10, 11], edges }, Switch::Button { name: "enter", line: 12 }];
        let mut decoder = Decoder::new(&switches, |_| Some(are_closed));
        let edge = |(letter, number): (char, u32)| {
            Some(Edge { line: letter.to_digit(16)?, is_closed: letter.is_uppercase(), number })
        };
        let word = |event| match event {
            InputEvent::Press(Key::Step(name) | Key::Named(name)) => Some(name),
            InputEvent::Release(Key::Named(_)) => Some("released"),
            InputEvent::Overrun => Some("overrun"),
            _ => None,
        };
        let events = moves.chars().zip(1..).filter_map(edge).flat_map(|edge| decoder.hear(edge));
        events.filter_map(word).collect::<Vec<_>>().join(" ")
    }

    #[test]
    fn a_knob_gives_one_step_for_each_detent_however_it_bounces() {
        for (edges, moves, wanted) in [
            (4, "ABabABabBAba", "down down up"),
            (4, "AaAaABbBaAabBb", "down"),
            (4, "ABbaBbAAaa", ""),
            (4, "ABaAba", ""),
            (2, "ABbBabBA", "down down up"),
            (1, "ABb", "down down up"),
        ] {
            assert_eq!(heard(edges, false, moves), wanted, "{moves}");
        }
        assert_eq!(heard(4, true, "abABab"), "down down");
    }

    #[test]
    fn a_button_is_released_only_after_it_was_pressed() {
        assert_eq!(heard(4, true, "cCCcc"), "enter released");
    }

    #[test]
    fn after_dropped_edges_no_key_and_no_turn_is_invented() {
        assert_eq!(heard(4, false, "CAB?cabABabC"), "enter overrun down enter");
    }
}
