//! A value that spans lines.

use crate::screen::{decode, plain_lines};

/// Whether a document's writer may still add to it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Progress {
    Open,
    Closed,
}

/// All that has been written of a value that spans lines.
#[derive(Clone, Copy)]
pub struct Document<'a> {
    pub bytes: &'a [u8],
    /// The last document that the same handle gave, if any.
    pub before: &'a [u8],
    pub progress: Progress,
    /// It adds to the file, and does not replace it.
    pub adds: bool,
}

impl Document<'_> {
    pub fn lines(self) -> String {
        finished_lines(self.bytes, self.progress)
    }
}

/// The lines of a document that can be judged: all at close, and before that the finished ones.
pub fn finished_lines(document: &[u8], progress: Progress) -> String {
    let end = match progress {
        Progress::Closed => document.len(),
        Progress::Open => {
            document.iter().rposition(|&byte| byte == b'\n').map_or(0, |newline| newline + 1)
        }
    };
    plain_lines(&decode(&document[..end]))
}
