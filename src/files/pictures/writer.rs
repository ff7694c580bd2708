//! Gathers one handle's bytes until a picture is whole.

use super::decoding::Decoding;
use super::ledger::Token;
use crate::files::change::{Facts, Request};
use crate::files::handles::writing::Writing;
use crate::files::refusal::{Refusal, Result};
use crate::files::tree::entry::Series;
use crate::files::formats::{self, Encoded, Splitter};

#[derive(Default)]
pub struct PictureWriter {
    splitter: Splitter,
    /// For the bytes that the splitter holds.
    pending: Option<Token>,
}

impl PictureWriter {
    pub fn write(&mut self, writing: &mut Writing, bytes: &[u8]) -> Result<()> {
        let (pictures, fault) = self.splitter.write(bytes);
        self.pending = None;
        let result = queue(writing, pictures, fault).and_then(|()| self.count_pending(writing));
        if result.is_err() {
            *self = PictureWriter::default();
        }
        result
    }

    fn count_pending(&mut self, writing: &mut Writing) -> Result<()> {
        if self.splitter.pending() > 0 {
            self.pending = Some(token(writing, self.splitter.pending())?);
        }
        Ok(())
    }

    pub fn finish(self, writing: &mut Writing) -> Result<()> {
        drop(self.pending);
        queue(writing, Vec::from_iter(self.splitter.finish()?), None)
    }
}

fn queue(
    writing: &mut Writing,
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
    writing.writes.decodings.add(node, user, decoding, bytes);
    Ok(())
}

fn token(writing: &mut Writing, bytes: usize) -> Result<Token> {
    let token = Token::default();
    writing.hold(&token, bytes, None)?;
    Ok(token)
}
