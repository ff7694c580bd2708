//! What a display is told without waiting for an answer, and what it says.

use std::time::Instant;

use super::rom::Code;
use crate::raster::{Bitmap, Canvas, Rect};
use crate::screen::CursorStyle;

/// What pins that serve both the keypad and the outputs are used for.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Pins {
    Keypad,
    Outputs,
}

/// Something that a display keeps until it is told otherwise, or loses its power.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Setting {
    KeyReleases(bool),
    /// In the steps of `Debounce`.
    Debounce(u8),
    Cursor(CursorStyle),
    Backlight(bool),
    Brightness(u8),
    Contrast(u8),
    Color([u8; 3]),
    /// LEDs count from 1. Red comes before green.
    Led {
        number: u8,
        percents: [u8; 2],
    },
}

/// Cells count from 0, row after row. A device gets only those that its capabilities allow.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Operation {
    /// Blanks every cell, and moves the cursor to the first.
    Clear,
    MoveTo(usize),
    /// Writes at the cursor, which advances.
    Print(Code),
    Autoscroll(bool),
    /// Writes cells of one row, and leaves the cursor alone.
    Write {
        cell: usize,
        codes: Vec<Code>,
    },
    /// Shows pixels in an area of their size, which is made of whole pages.
    Blit {
        area: Rect,
        pixels: Canvas,
    },
    Define {
        slot: u8,
        bitmap: Bitmap,
    },
    LoadBank(u8),
    Set(Setting),
    /// Outputs count from 1.
    Output {
        number: u8,
        on: bool,
    },
    Pins(Pins),
    ClearKeys,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Key {
    /// From a keypad that is wired by its user, and so has no meanings of its own.
    Code(u8),
    Named(&'static str),
    /// A knob's step, which counts as the key of this name.
    Step(&'static str),
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Heard {
    /// With the earliest time at which it may have been pressed.
    Press(Key, Instant),
    /// It need not come until `Setting::KeyReleases` is on.
    Release(Key),
    /// The cursor is no longer where the last operation left it.
    CursorLost,
    /// Something may be missing, so all is to be sent again. Nothing says that the glass has changed.
    Stale,
    /// The same, but the changes that wait go first.
    StaleAfterChanges,
    /// Anything may have been lost or changed, so all is to be sent again over what is there.
    Disturbed,
    /// It has acknowledged nothing for as long as a restart takes, or a save.
    WasDeaf,
    /// Anything may be on the glass, so painting starts again with a clear.
    Restarted,
    /// A display that had left a job unanswered has spoken again.
    Revived,
    /// A sentence for the log.
    Notice(String),
    /// The link is of no more use, for this reason.
    Gone(String),
}

/// What a display that tells nothing unasked is to be asked.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Poll {
    Nothing,
    /// Its keys, at its usual pace.
    Keys,
    /// Its keys at once, and whether it has restarted if it has been quiet.
    Now,
}
