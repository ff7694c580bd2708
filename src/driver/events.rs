//! What passes between the driver and the state above it.

use std::time::Instant;

use super::settings::Settings;
use crate::device::{Job, JobResult, Key};
use crate::screen::{Glyphs, View};

pub struct Wanted<'a> {
    pub view: &'a View,
    pub glyphs: &'a Glyphs,
    /// Grows when the view or the glyphs change, so that they need no comparing.
    pub revision: u64,
    pub settings: Settings,
    /// Changes when the view becomes another scene, and not merely other text.
    pub scene: u64,
    /// The rest of the frame may come by then.
    pub paint_from: Option<Instant>,
    /// Keys that have to be polled are polled only while this holds.
    pub wants_keys: bool,
}

/// Names a job within one connection.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct JobId(pub(super) u64);

/// A job, with all that is known of it from its request to its result.
#[derive(Clone, Debug, PartialEq)]
pub struct JobEntry {
    pub id: JobId,
    pub job: Job,
    /// The inode of the file that has asked for it last, under whose name a failure is recorded.
    pub origin: Option<u64>,
}

/// Names a queued operation within one connection.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct QueuedId(pub(super) u64);

/// A point in the stream of changes, for `Session::has_sent`.
#[derive(Clone, Copy, Debug, Default)]
pub struct Mark {
    pub(super) laps: u64,
    pub(super) laps_of_settings: u64,
    pub(super) queued: u64,
}

#[derive(Debug, PartialEq)]
pub enum Event {
    /// With the earliest time at which it may have been pressed.
    Press(Key, Instant),
    Release(Key),
    Sent(QueuedId),
    /// The wanted scene has begun to replace what the glass had.
    Painting,
    /// The wanted scene is whole on the glass from this time on.
    Painted(Instant),
    /// Anything may be on the glass, and may have been for a while.
    Erased,
    JobDone(JobEntry, JobResult),
    /// Input for the holder of `raw`.
    Raw(Vec<u8>),
    /// The display may have dropped its outputs. The driver sends all else again by itself.
    Disturbed,
    /// A sentence for the log.
    Notice(String),
    /// The display on a reopened link is the one that left. A new session has begun. It
    /// comes with the speed, if that is another now.
    Returned(Option<u32>),
    /// The driver has closed the link, for this reason. The session has ended, if there was one.
    Closed(String),
}
