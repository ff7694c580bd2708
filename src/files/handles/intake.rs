//! Finds where each value, line or document ends, since programs cut their writes anywhere.

use super::writing::Writing;
use crate::driver::JobId;
use crate::files::refusal::{Refusal, Result};
use crate::files::tree::entry::Write;
use crate::files::values::document::{Document, Progress};
use crate::files::values::trim;
use crate::panel::ClientId;
use crate::screen::decode;
use crate::screen::shapes::Pen;

pub const MAX_LINE: usize = 4096;
const MAX_DOCUMENT: usize = 16 * 1024;

#[derive(Default)]
pub struct Intake {
    /// The unfinished line, or the document so far.
    pending: Vec<u8>,
    /// The last document that applied.
    before: Vec<u8>,
    /// A document with a bad line never applies, whatever follows.
    is_refused: bool,
    /// The document adds to the file, and does not replace it.
    adds: bool,
    /// For `draw`. It lasts as long as the handle.
    pen: Pen,
}

/// What became of a write.
pub struct Taken {
    /// It is short where a value found no room, or the turn was over.
    pub count: usize,
    /// The jobs that the write must wait for.
    pub jobs: Vec<JobId>,
}

impl Taken {
    pub fn bytes(count: usize) -> Taken {
        Taken { count, jobs: Vec::new() }
    }
}

fn too_big(what: &str, limit: usize) -> Refusal {
    Refusal::new(libc::EFBIG, format!("{what} is longer than {} KiB; shorten it", limit / 1024))
}

pub fn check_line(length: usize) -> Result<()> {
    if length > MAX_LINE { Err(too_big("a line", MAX_LINE)) } else { Ok(()) }
}

pub fn check_document(bytes: &[u8]) -> Result<()> {
    if bytes.len() > MAX_DOCUMENT {
        return Err(too_big("the whole", MAX_DOCUMENT));
    }
    bytes.split(|&byte| byte == b'\n').try_for_each(|line| check_line(line.len()))
}

impl Intake {
    pub fn has_begun(&self) -> bool {
        !self.pending.is_empty()
    }

    /// `>>` adds to a document that is a list.
    pub fn append(&mut self) {
        self.adds |= !self.has_begun();
    }

    pub fn write(
        &mut self,
        writing: &mut Writing,
        client: ClientId,
        bytes: &[u8],
    ) -> Result<Taken> {
        let is_document = matches!(writing.request.node.entry().write, Write::Document(_));
        let result = if is_document {
            self.add_to_document(writing, bytes)
        } else {
            self.add_lines(writing, bytes)
        };
        if result.is_err() {
            self.pending = Vec::new();
            self.is_refused = is_document;
        }
        if self.has_begun() {
            writing.leave_unfinished(client, &self.pending);
        } else if !bytes.is_empty() {
            writing.take_unfinished(client);
        }
        result
    }

    fn add_to_document(&mut self, writing: &mut Writing, bytes: &[u8]) -> Result<Taken> {
        if self.is_refused {
            return Err(Refusal::quiet(libc::EINVAL));
        }
        self.pending.extend(bytes);
        check_document(&self.pending)?;
        let (bytes_so_far, before) = (&self.pending, &self.before);
        let document =
            Document { bytes: bytes_so_far, before, progress: Progress::Open, adds: self.adds };
        if writing.document(document)? {
            self.before = std::mem::take(&mut self.pending);
        }
        Ok(Taken::bytes(bytes.len()))
    }

    fn add_lines(&mut self, writing: &mut Writing, bytes: &[u8]) -> Result<Taken> {
        let entry = writing.request.node.entry();
        // As in sysfs, a write without any newline is a whole value.
        let is_whole = matches!(entry.write, Write::Value(_)) && !bytes.contains(&b'\n');
        let mut taken = Taken::bytes(0);
        for piece in bytes.split_inclusive(|&byte| byte == b'\n') {
            if writing.effort.is_spent() {
                break;
            }
            let (line, start) = (piece.strip_suffix(b"\n"), self.pending.len());
            check_line(start + line.unwrap_or(piece).len())?;
            self.pending.extend(line.unwrap_or(piece));
            if line.is_some() || is_whole {
                match writing.line(&self.pending, &mut self.pen) {
                    // The queue is full. The write stops short, and may try this value again.
                    Err(refusal) if refusal.errno == libc::EAGAIN && entry.queues() => {
                        self.pending.truncate(start);
                        break;
                    }
                    Err(refusal) if refusal.may_be_unfinished && is_whole => {}
                    job => {
                        taken.jobs.extend(job?);
                        self.pending.clear();
                    }
                }
            }
            taken.count += piece.len();
        }
        Ok(taken)
    }

    /// Ends what is pending, unless a later write has overtaken it. Used when the file is closed,
    /// or starts again.
    pub fn finish(&mut self, writing: &mut Writing, client: ClientId) -> Result<()> {
        let fresh = Intake { pen: self.pen, ..Intake::default() };
        let Intake { pending, before, adds, .. } = std::mem::replace(self, fresh);
        if pending.is_empty() {
            return Ok(());
        }
        let Some(number) = writing.take_unfinished(client) else { return Ok(()) };
        let mut late = writing.as_of(number);
        match late.request.node.entry().write {
            Write::Document(_) if trim(&decode(&pending)).is_empty() => Ok(()),
            Write::Document(_) => late
                .document(Document {
                    bytes: &pending,
                    before: &before,
                    progress: Progress::Closed,
                    adds,
                })
                .map(drop),
            _ => late.line(&pending, &mut self.pen).map(drop),
        }
    }
}
