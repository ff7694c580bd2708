//! When each file last changed, for `stat`.

use std::collections::HashMap;
use std::time::{Instant, SystemTime};

use super::content::{self, Fingerprint};
use super::entry::{Read, Series, Write};
use super::node::Node;
use crate::files::journal::Journal;
use crate::files::tree;
use crate::panel::{Panel, User};
use crate::screen::Surface;

/// The size of a file whose read waits. It is not 0, which would make `sendfile` give up at once.
const UNKNOWN_SIZE: u64 = 4096;

/// What the last `stat` found.
struct Look {
    at: Instant,
    content: Fingerprint,
    modified: SystemTime,
}

#[derive(Default)]
struct History {
    /// The last write since the last look.
    written_at: Option<Instant>,
    look: Option<Look>,
}

pub struct Mtimes {
    started: Instant,
    files: HashMap<Node, History>,
    /// Files that are gone are dropped when there are this many.
    sweep_at: usize,
}

impl Mtimes {
    pub fn new(now: Instant) -> Mtimes {
        Mtimes { started: now, files: HashMap::new(), sweep_at: 0 }
    }

    fn history(&mut self, panel: &Panel, node: Node) -> &mut History {
        if self.files.len() >= self.sweep_at {
            self.files.retain(|&node, _| tree::exists(panel, node));
            self.sweep_at = self.files.len() * 2 + 256;
        }
        self.files.entry(node.canonical()).or_default()
    }

    pub fn note_write(&mut self, panel: &Panel, node: Node) {
        self.history(panel, node).written_at = Some(panel.now());
    }

    /// A file's size, and the time of its last change. A change that no write made, such as a
    /// counter's, is dated when it is first seen.
    pub fn stat(
        &mut self,
        panel: &Panel,
        journal: &Journal,
        node: Node,
        user: User,
    ) -> (u64, SystemTime) {
        let (entry, now, started) = (node.entry(), panel.now(), self.started);
        let clock = (panel.connection.setup().wall_clock)();
        if entry.waits() {
            return (UNKNOWN_SIZE, clock);
        }
        let (size, content) = match content::known_size(panel, node) {
            Some(size) => (size as u64, content::fingerprint(panel, journal, node, user)),
            None => {
                let bytes = content::bytes(panel, journal, node, user);
                (bytes.len() as u64, Fingerprint::of(bytes))
            }
        };
        // The times at which a question changes tell of its keys.
        let shows_glass = entry.shows_glass() || matches!(entry.read, Read::Status);
        if panel.screens.is_private(node.screen_id(), user)
            || (shows_glass && panel.screens.hides_glass_from(user))
        {
            return (size, clock);
        }
        // These also change without a write of their own.
        let source_changed_at = if node.grows() {
            journal.refused_at()
        } else if matches!(entry.write, Write::Text) || entry.series() == Series::Rows {
            panel.screens.surface(node.written_surface()).ok().map(Surface::written_at)
        } else {
            None
        };
        let date = |time: Instant| clock.checked_sub(now - time).unwrap_or(clock);
        let history = self.history(panel, node);
        let written_at = history.written_at.take();
        let known = written_at.max(source_changed_at);
        let modified = match &history.look {
            None => date(known.unwrap_or(started)),
            Some(look) if look.content == content => written_at.map_or(look.modified, date),
            Some(look) => date(known.filter(|&time| time >= look.at).unwrap_or(now)),
        };
        history.look = Some(Look { at: now, content, modified });
        (size, modified)
    }
}
