//! `keys`, `next_key` and `keypad/events`: key events as lines.

use std::collections::VecDeque;

use crate::files::groups::key_map;
use crate::panel::{ClientId, KeyFilter, Motion, Panel};
use crate::screen::KnobNames;

/// One open file's place in the keys.
pub struct KeyReader {
    client: ClientId,
    filter: KeyFilter,
    /// The rest of a line that was read in part.
    rest: VecDeque<u8>,
}

impl KeyReader {
    pub fn new(client: ClientId, filter: KeyFilter) -> KeyReader {
        KeyReader { client, filter, rest: VecDeque::new() }
    }

    /// Whether a read would return at once.
    pub fn is_ready(&self, panel: &mut Panel) -> bool {
        panel.keys.is_ready(self.client) || !self.rest.is_empty()
    }

    /// At most one line. It is empty at the end of the file, and None if the reader must wait.
    pub fn read(&mut self, panel: &mut Panel, size: usize) -> Option<Vec<u8>> {
        if !self.is_ready(panel) {
            return None;
        }
        if self.rest.is_empty()
            && let Some(stroke) = panel.keys.read(self.client)
        {
            let motion = match stroke.motion {
                _ if !self.filter.wants_releases => "",
                Motion::Press | Motion::LongPress => "press ",
                Motion::Repeat => "repeat ",
                Motion::Release => "release ",
            };
            let names = panel.key_names.for_asker(stroke.asker());
            let screen = self.filter.screen.and_then(|id| panel.screens.stage().get(id));
            let name = match screen.map(|screen| screen.knob) {
                _ if stroke.motion == Motion::LongPress => "escape".to_owned(),
                Some(KnobNames::Turns) => key_map::name_with_turns(names, stroke.key),
                _ => key_map::name(names, stroke.key),
            };
            self.rest.extend(format!("{motion}{name}\n").bytes());
        }
        Some(self.rest.drain(..size.min(self.rest.len())).collect())
    }
}
