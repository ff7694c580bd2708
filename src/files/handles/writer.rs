//! The writing side of an open file.

use super::intake::{Intake, Taken};
use super::writing::Writing;
use crate::files::pictures::writer::PictureWriter;
use crate::files::refusal::{Refusal, Result};
use crate::files::tree::entry::Write;
use crate::files::tree::node::Node;
use crate::panel::{ClientId, Panel, SurfaceId, User, WriteNumber};
use crate::screen::{Effort, Terminal};

enum Kind {
    Intake(Intake),
    Text(Box<Terminal>),
    Picture(Box<PictureWriter>),
    Raw { can_read: bool },
    Hold,
}

pub struct Writer {
    client: ClientId,
    kind: Kind,
    appends: bool,
    /// It has truncated the file and not written since.
    has_truncated: bool,
}

/// Whether a write to this file would get anywhere now.
pub fn has_room(panel: &mut Panel, node: Node, user: User) -> bool {
    match node.entry().write {
        Write::Raw => panel.raw_mut().has_room(),
        _ => !node.entry().queues() || panel.connection.check_queue(user).is_ok(),
    }
}

fn take_in(
    intake: &mut Intake,
    writing: &mut Writing,
    client: ClientId,
    bytes: &[u8],
) -> Result<Taken> {
    let taken = intake.write(writing, client, bytes)?;
    if matches!(writing.request.node.entry().write, Write::Draw) {
        writing.panel.gather(client);
    }
    Ok(taken)
}

impl Writer {
    /// None if `flags`, those of `open(2)`, do not make a writer.
    pub fn open(
        panel: &mut Panel,
        client: ClientId,
        node: Node,
        user: User,
        flags: i32,
    ) -> Result<Option<Writer>> {
        let (access, appends) = (flags & libc::O_ACCMODE, flags & libc::O_APPEND != 0);
        // `touch` opens a file like this, and must not remove a screen.
        let is_touch =
            flags & (libc::O_NONBLOCK | libc::O_TRUNC | libc::O_APPEND) == libc::O_NONBLOCK;
        let kind = match node.entry().write {
            _ if access == libc::O_RDONLY => return Ok(None),
            Write::No => return Ok(None),
            Write::Hold if is_touch => return Ok(None),
            Write::Hold => panel.screens.hold(node.screen_id(), user).map(|()| Kind::Hold)?,
            Write::Text => {
                let surface = panel.screens.surface(node.written_surface())?;
                Kind::Text(Box::new(Terminal::new(client.0, appends, surface)))
            }
            Write::Picture => Kind::Picture(Box::default()),
            Write::Raw => Kind::Raw { can_read: access != libc::O_WRONLY },
            Write::Value(_) | Write::Document(_) | Write::Row | Write::Draw => {
                Kind::Intake(Intake::default())
            }
        };
        Ok(Some(Writer { client, kind, appends, has_truncated: false }))
    }

    pub fn write(&mut self, writing: &mut Writing, offset: u64, bytes: &[u8]) -> Result<Taken> {
        let (client, node, now) = (self.client, writing.request.node, writing.request.now);
        let starts_again = offset == 0 && !self.appends;
        let adds = self.appends && !self.has_truncated;
        self.has_truncated &= bytes.is_empty();
        match &mut self.kind {
            Kind::Hold => Ok(Taken::bytes(bytes.len())),
            Kind::Raw { can_read } => {
                Ok(Taken::bytes(writing.panel.raw_mut().write(client, bytes, *can_read)?))
            }
            Kind::Picture(writer) => {
                if starts_again {
                    **writer = PictureWriter::default();
                }
                writer.write(writing, client, bytes).map(|()| Taken::bytes(bytes.len()))
            }
            Kind::Text(terminal) => {
                writing.note_write();
                writing.text(|surface, glyphs| {
                    if starts_again {
                        terminal.new_frame(surface, glyphs, now);
                    }
                    terminal.write(bytes, surface, glyphs, now);
                })?;
                let (panel, surface) = (&mut *writing.panel, node.written_surface());
                if surface == SurfaceId::Alert {
                    panel.levels.wake(now);
                }
                if panel.screens.surface(surface)?.frame().is_complete() {
                    panel.screens.stop_gathering(client);
                } else {
                    panel.gather(client);
                }
                Ok(Taken::bytes(bytes.len()))
            }
            Kind::Intake(intake) => {
                // A refused document stays refused, though its failed write left the offset at 0.
                if starts_again && intake.has_begun() {
                    intake.finish(writing, client)?;
                } else if adds {
                    intake.append();
                }
                take_in(intake, writing, client, bytes)
            }
        }
    }

    /// Takes the next piece of a write that has waited, and says how long that was. A piece is one
    /// value, or one turn's lines of `draw`, so that the writes that wait take turns.
    pub fn resume(&mut self, writing: &mut Writing, bytes: &[u8]) -> Result<usize> {
        let Kind::Intake(intake) = &mut self.kind else {
            return Ok(self.write(writing, 0, bytes)?.count);
        };
        if matches!(writing.request.node.entry().write, Write::Draw) {
            writing
                .panel
                .screens
                .check_access(writing.request.node.screen_id(), writing.request.user)?;
            writing.effort = Effort::TURN;
            return Ok(take_in(intake, writing, self.client, bytes)?.count);
        }
        // An unfinished tail goes with the line before it. By itself it would be a whole value.
        let mut ends = (1..).zip(bytes).filter(|(_, byte)| **byte == b'\n');
        let end = ends.next().zip(ends.next()).map_or(bytes.len(), |(end, _)| end.0);
        let count = intake.write(writing, self.client, &bytes[..end])?.count;
        if count == bytes.len()
            || has_room(writing.panel, writing.request.node, writing.request.user)
        {
            return Ok(count);
        }
        // An "off" that comes next needs no room.
        Ok(count + intake.write(writing, self.client, &bytes[count..])?.count)
    }

    /// For a picture that was refused only as it was decoded.
    pub fn note_refusal(&mut self, refusal: &Refusal) {
        if let Kind::Picture(writer) = &mut self.kind {
            writer.note_refusal(refusal);
        }
    }

    pub fn truncate(&mut self, writing: &mut Writing, size: u64) -> Result<()> {
        let now = writing.request.now;
        match &mut self.kind {
            Kind::Text(terminal) if size == 0 => {
                writing.text(|surface, glyphs| terminal.new_frame(surface, glyphs, now))?
            }
            // After `seek(0)` and a write, this cuts off the rest of the old content.
            Kind::Text(terminal) => {
                writing.text(|surface, glyphs| terminal.finish(surface, glyphs, now))?
            }
            Kind::Intake(intake) => intake.finish(writing, self.client)?,
            Kind::Picture(writer) if size == 0 => **writer = PictureWriter::default(),
            Kind::Picture(_) | Kind::Raw { .. } | Kind::Hold => {}
        }
        if size == 0 && writing.request.node.entry().empty.is_some() {
            writing.leave_unfinished(self.client, &[]);
        }
        self.has_truncated = size == 0;
        Ok(())
    }

    /// Ends an unfinished line, or removes a picture that was truncated.
    pub fn sync(&mut self, writing: &mut Writing) -> Result<()> {
        match (&mut self.kind, writing.request.node.entry().write) {
            (Kind::Intake(intake), Write::Row | Write::Draw) => intake.finish(writing, self.client),
            (Kind::Picture(_), _) => {
                self.end_truncation(writing);
                Ok(())
            }
            _ => Ok(()),
        }
    }

    fn end_truncation(&self, writing: &mut Writing) {
        if self.has_truncated
            && let Some(number) = writing.take_unfinished(self.client)
        {
            writing.as_of(number).empty();
        }
    }

    pub fn close(self, writing: &mut Writing) -> Result<()> {
        let (client, node, now) = (self.client, writing.request.node, writing.request.now);
        let user = writing.request.user;
        // The screen may have become another user's question since this was opened.
        if !matches!(self.kind, Kind::Hold)
            && writing.panel.screens.is_private(node.screen_id(), user)
        {
            writing.take_unfinished(client);
            return Ok(());
        }
        self.end_truncation(writing);
        let mut result = Ok(());
        match self.kind {
            Kind::Intake(mut intake) => result = intake.finish(writing, client),
            // The end of a frame overtakes nothing, and it is no error if the screen is gone.
            Kind::Text(mut terminal) => {
                let mut earliest = writing.as_of(WriteNumber::default());
                _ = earliest.text(|surface, glyphs| terminal.finish(surface, glyphs, now));
            }
            Kind::Picture(writer) => result = writer.finish(writing, client),
            Kind::Raw { .. } => writing.panel.raw_mut().close(client),
            Kind::Hold => writing.panel.let_go_of_screen(node.screen_id(), user),
        }
        writing.take_unfinished(client);
        result
    }
}
