//! What a write asks for. A row of the table parses it, and `apply.rs` carries it out.

use std::sync::Arc;
use std::time::{Duration, Instant};

use super::tree::node::Node;
use crate::device::{Capabilities, Key, Kind, Matrix, Pins, Saved};
use crate::panel::{LevelChange, Panel, Percents, Timed, User, WriteNumber};
use crate::screen::{CursorStyle, Drawing, Image, KnobNames, Picture, Priority, Wrap};

/// All that decides which files there are, and what their values mean.
#[derive(Clone, Copy)]
pub struct Facts<'a> {
    pub display: &'a Capabilities,
    pub has_inputs: bool,
    /// Those that the options have named, on GPIO lines.
    pub buttons: &'a [Key],
    /// Which of its row's files is written.
    pub index: u32,
    pub now: Instant,
}

impl Facts<'_> {
    pub fn of(panel: &Panel) -> Facts<'_> {
        let (display, has_inputs) = (panel.capabilities(), panel.inputs.exist());
        Facts { display, has_inputs, buttons: &panel.inputs.buttons, index: 0, now: panel.now() }
    }

    /// None for a display of characters.
    pub fn matrix(self) -> Option<Matrix> {
        match self.display.kind {
            Kind::Pixels(matrix) => Some(matrix),
            Kind::Characters { .. } => None,
        }
    }
}

/// Who writes which file, and when.
#[derive(Clone, Copy)]
pub struct Request {
    pub node: Node,
    pub user: User,
    pub now: Instant,
    pub number: WriteNumber,
    /// It was written earlier, and takes effect only now, at a close or a sync.
    pub is_late: bool,
}

pub enum Change {
    Screen(ScreenChange),
    /// None removes it.
    NamedImage(Option<Arc<Image>>),
    Level(LevelChange),
    Output(Timed),
    Pins(Pins),
    Led(Percents),
    Repeat(bool),
    Paging(bool),
    /// In the display's steps.
    Debounce(u8),
    ClearKeys(bool),
    /// The key that has this name when it is pressed.
    Press(String),
    KeyNames {
        names: Vec<(Key, String)>,
        adds: bool,
    },
    Save(Saved),
    /// A character for each cell.
    SaveSplash(Vec<char>),
    Speed(u32),
}

pub enum ScreenChange {
    Row(String),
    Draw {
        drawing: Drawing,
        is_gapless: bool,
    },
    /// None removes it.
    Image(Option<Arc<Image>>),
    Cursor(CursorMove),
    CursorStyle(CursorStyle),
    Wrap(Wrap),
    Autoscroll(bool),
    Priority(Priority),
    Duration(Duration),
    Expire(Duration),
    Knob(KnobNames),
    LongEnter(bool),
    /// A screen's name, `next` or `previous`.
    Show(String),
    AlertTime(Duration),
    MarqueeStep(Duration),
    Define(Picture),
    Undefine,
    Bank(u8),
}

pub enum CursorMove {
    /// Cells count from 0, row by row.
    To(usize),
    Left,
    Right,
}

impl From<ScreenChange> for Change {
    fn from(change: ScreenChange) -> Change {
        Change::Screen(change)
    }
}

impl From<LevelChange> for Change {
    fn from(change: LevelChange) -> Change {
        Change::Level(change)
    }
}
