//! Programs cut their writes anywhere. This finds where each value, line or document ends.

use super::Core;
use super::node::{Effect, Habit, Node, Progress, Write};
use super::refusal::{Refusal, Result};
use super::values::trim;
use crate::screen::{decode, plain_lines};

const MAX_LINE: usize = 4096;
const MAX_DOCUMENT: usize = 16 * 1024;

#[derive(Default)]
pub struct Intake {
    /// The unfinished line, or the document so far.
    pending: Vec<u8>,
    /// A document with a bad line never applies, whatever follows.
    is_refused: bool,
}

fn too_big(what: &str, limit: usize) -> Refusal {
    Refusal::new(libc::EFBIG, format!("{what} is longer than {} KiB; shorten it", limit / 1024))
}

impl Intake {
    pub fn has_begun(&self) -> bool {
        !self.pending.is_empty()
    }

    /// `>>` adds to a document that is a list.
    pub fn continue_from(&mut self, core: &Core, node: Node) {
        if node.entry().habit == Habit::Appends && !self.has_begun() && !self.is_refused {
            self.pending = core.content(node);
        }
    }

    /// Returns the jobs that the write must wait for.
    pub fn write(&mut self, core: &mut Core, node: Node, bytes: &[u8]) -> Result<Vec<u64>> {
        let result = match node.entry().write {
            Write::Document(take) => self
                .add_to_document(bytes, |all| take(core, node, all, Progress::Open))
                .map(|()| Vec::new()),
            _ => self.add_lines(core, node, bytes),
        };
        if result.is_err() {
            self.pending = Vec::new();
            self.is_refused = matches!(node.entry().write, Write::Document(_));
        }
        result
    }

    fn add_to_document(
        &mut self,
        bytes: &[u8],
        take: impl FnOnce(&[u8]) -> Result<bool>,
    ) -> Result<()> {
        if self.is_refused {
            return Err(Refusal::quiet(libc::EINVAL));
        }
        if self.pending.len() + bytes.len() > MAX_DOCUMENT {
            return Err(too_big("the whole", MAX_DOCUMENT));
        }
        self.pending.extend(bytes);
        if self.pending.split(|&byte| byte == b'\n').any(|line| line.len() > MAX_LINE) {
            return Err(too_big("a line", MAX_LINE));
        }
        if take(&self.pending)? {
            self.pending.clear();
        }
        Ok(())
    }

    fn add_lines(&mut self, core: &mut Core, node: Node, bytes: &[u8]) -> Result<Vec<u64>> {
        let mut jobs = Vec::new();
        for piece in bytes.split_inclusive(|&byte| byte == b'\n') {
            let line = piece.strip_suffix(b"\n");
            if self.pending.len() + line.unwrap_or(piece).len() > MAX_LINE {
                return Err(too_big("a line", MAX_LINE));
            }
            self.pending.extend(line.unwrap_or(piece));
            if line.is_some() {
                jobs.extend(apply(core, node, &self.pending)?);
                self.pending.clear();
            }
        }
        // As in sysfs, a write without any newline is a whole value.
        if matches!(node.entry().write, Write::Value(_)) && !bytes.contains(&b'\n') {
            match apply(core, node, &self.pending) {
                Err(refusal) if refusal.may_be_unfinished => return Ok(jobs),
                effect => jobs.extend(effect?),
            }
            self.pending.clear();
        }
        Ok(jobs)
    }

    /// Ends what is pending: the file is closed, or starts again.
    pub fn finish(&mut self, core: &mut Core, node: Node) -> Result<()> {
        let Intake { pending, .. } = std::mem::take(self);
        match node.entry().write {
            _ if pending.is_empty() => Ok(()),
            Write::Document(_) if trim(&decode(&pending)).is_empty() => Ok(()),
            Write::Document(take) => take(core, node, &pending, Progress::Closed).map(drop),
            _ => apply(core, node, &pending).map(drop),
        }
    }
}

fn apply(core: &mut Core, node: Node, line: &[u8]) -> Effect {
    let line = decode(line);
    match node.entry().write {
        Write::Value(set) if !trim(&line).is_empty() => set(core, node, trim(&line)),
        Write::Lines(take) => take(core, node, &line).map(|()| None),
        _ => Ok(None),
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
