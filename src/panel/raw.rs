//! The raw wire, which one client at a time has to itself.

use std::collections::VecDeque;

use super::connection::Connection;
use super::error::{Error, Result};
use super::outputs::Outputs;
use super::saves::Saves;
use super::users::ClientId;

/// Bytes kept in each direction. A writer that is further ahead waits for the wire.
pub const RAW_BUFFER: usize = 4096;

#[derive(Default)]
pub struct Raw {
    /// The client that held the wire when the link failed. It is refused from then on, since its
    /// next bytes might be half a command.
    cut_off: Option<ClientId>,
    input: VecDeque<u8>,
    /// A holder has let go, and may have left the glass in any state.
    has_ended: bool,
}

/// The raw wire, with the parts that it must not disturb.
pub struct RawMut<'a> {
    pub(super) raw: &'a mut Raw,
    pub(super) connection: &'a mut Connection,
    pub(super) saves: &'a mut Saves,
    pub(super) outputs: &'a Outputs,
}

impl RawMut<'_> {
    fn is_held_by(&self, client: ClientId) -> bool {
        self.connection.raw_holder == Some(client)
    }

    pub fn has_room(&self) -> bool {
        self.connection.session().ok().is_none_or(|session| session.raw_waiting() < RAW_BUFFER)
    }

    fn check_not_cut_off(&self, client: ClientId) -> Result<()> {
        if self.raw.cut_off == Some(client) { Err(Error::RawWasCut) } else { Ok(()) }
    }

    /// Claims the wire, and says how many bytes found room. With `reads`, input is kept for `read`.
    pub fn write(&mut self, client: ClientId, bytes: &[u8], reads: bool) -> Result<usize> {
        self.check_not_cut_off(client)?;
        if !self.is_held_by(client) {
            if self.connection.free_session()?.has_jobs() {
                return Err(Error::JobIsRunning);
            }
            if self.outputs.has_timer() {
                return Err(Error::TimedOutputIsRunning);
            }
        }
        if !self.has_room() {
            return Ok(0);
        }
        let bytes = &bytes[..bytes.len().min(RAW_BUFFER)];
        self.connection.session_mut()?.write_raw(bytes, reads);
        self.connection.raw_holder = Some(client);
        // The bytes may save anything.
        self.saves.forget_all();
        Ok(bytes.len())
    }

    /// Whether `read` has an answer.
    pub fn is_ready(&self, client: ClientId) -> bool {
        !self.is_held_by(client) || !self.raw.input.is_empty()
    }

    /// Asks for input, on a link where the display sends nothing unasked.
    pub fn fetch(&mut self, count: usize) -> Result<()> {
        self.connection.session_mut().map(|session| session.fetch_raw(count))
    }

    /// None if the reader must wait. A client that does not hold the wire gets no bytes.
    pub fn read(&mut self, client: ClientId, size: usize) -> Result<Option<Vec<u8>>> {
        self.check_not_cut_off(client)?;
        if !self.is_held_by(client) {
            return Ok(Some(Vec::new()));
        }
        let count = size.min(self.raw.input.len());
        Ok((count > 0).then(|| self.raw.input.drain(..count).collect()))
    }

    pub fn close(&mut self, client: ClientId) {
        if self.is_held_by(client) {
            self.release();
            self.raw.has_ended = true;
        }
    }

    pub(super) fn take_has_ended(&mut self) -> bool {
        std::mem::take(&mut self.raw.has_ended)
    }

    pub(super) fn receive(&mut self, bytes: &[u8]) {
        let room = RAW_BUFFER.saturating_sub(self.raw.input.len());
        self.raw.input.extend(bytes.iter().take(room));
    }

    pub(super) fn release(&mut self) {
        self.raw.input = VecDeque::new();
        self.connection.raw_holder = None;
        _ = self.connection.session_mut().map(|session| session.release_raw());
    }

    pub(super) fn cut_off(&mut self) {
        self.raw.cut_off = self.connection.raw_holder.or(self.raw.cut_off);
        self.release();
    }
}
