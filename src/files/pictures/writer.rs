//! Gathers one handle's bytes until a picture is whole.

use super::decoding::Decoding;
use super::ledger::Token;
use crate::files::change::{Facts, Request};
use crate::files::formats::{self, Encoded, Splitter};
use crate::files::handles::writing::Writing;
use crate::files::refusal::{Refusal, Result};
use crate::files::tree::entry::Series;
use crate::panel::ClientId;

#[derive(Default)]
pub struct PictureWriter {
    splitter: Splitter,
    /// For the bytes that the splitter holds.
    pending: Option<Token>,
    /// Of the last write. The kernel cuts a long write into several, and reports a late one's failure
    /// as a short count. The program then writes the rest, which must fail for the same cause.
    refusal: Option<Refusal>,
}

impl PictureWriter {
    pub fn write(&mut self, writing: &mut Writing, client: ClientId, bytes: &[u8]) -> Result<()> {
        let (pictures, fault) = self.splitter.write(bytes);
        self.pending = None;
        let is_rest = pictures.is_empty() && fault == Some(formats::Error::NoPicture);
        let result = match self.refusal.take().filter(|_| is_rest) {
            Some(refusal) => Err(refusal),
            None => queue(writing, client, pictures, fault),
        };
        result.and_then(|()| self.count_pending(writing)).inspect_err(|it| self.note_refusal(it))
    }

    /// The next write must start a picture.
    pub fn note_refusal(&mut self, refusal: &Refusal) {
        *self = PictureWriter { refusal: Some(refusal.clone()), ..PictureWriter::default() };
    }

    fn count_pending(&mut self, writing: &mut Writing) -> Result<()> {
        if self.splitter.pending() > 0 {
            self.pending = Some(token(writing, self.splitter.pending())?);
        }
        Ok(())
    }

    pub fn finish(self, writing: &mut Writing, client: ClientId) -> Result<()> {
        drop(self.pending);
        queue(writing, client, Vec::from_iter(self.splitter.finish()?), None)
    }
}

fn queue(
    writing: &mut Writing,
    client: ClientId,
    pictures: Vec<Encoded>,
    fault: Option<formats::Error>,
) -> Result<()> {
    if pictures.is_empty() {
        return fault.map_or(Ok(()), |fault| Err(fault.into()));
    }
    let Request { node, user, number, .. } = writing.request;
    let glass = Facts::of(writing.panel).matrix().ok_or(Refusal::quiet(libc::ENOTSUP))?;
    let bytes = token(writing, pictures.iter().map(Encoded::length).sum())?;
    let is_backdrop = node.entry().series() != Series::Images;
    let decoding = Decoding { number, pictures, fault, glass, is_backdrop };
    writing.writes.decodings.add(client, node, user, decoding, bytes);
    Ok(())
}

fn token(writing: &mut Writing, bytes: usize) -> Result<Token> {
    let token = Token::default();
    writing.hold(&token, bytes, None)?;
    Ok(token)
}
