//! Lines that buttons and knobs pull to ground.

use std::io::{self, ErrorKind};
use std::os::fd::{AsFd, BorrowedFd};
use std::time::Duration;

use gpiocdev::line::{Bias, EdgeDetection, EdgeKind};
use gpiocdev::request::{Config, Request};
use nix::fcntl::{FcntlArg, OFlag, fcntl};

use super::chip::{self, io_error};
use super::edges::{Decoder, Edge};
use super::keys::{KeyLines, Switch};
use crate::device::{InputEvent, Key};
use crate::link::errors::LinkError;

/// A button counts once it has been still for this long. A knob has no debounce, which would drop
/// the edges of a quick turn.
const DEBOUNCE: Duration = Duration::from_millis(5);
/// How many edges are read in one turn, so that a flood of them holds up nothing else.
const BATCH: usize = 64;

pub struct InputLines {
    request: Request,
    decoder: Decoder,
}

impl InputLines {
    /// Also gives the keys that they have.
    pub fn open(keys: &KeyLines) -> Result<(InputLines, Vec<Key>), LinkError> {
        let mut config = Config::default();
        for switch in &keys.switches {
            config.with_lines(switch.lines()).as_input().as_active_low().with_bias(Bias::PullUp);
            config.with_edge_detection(EdgeDetection::BothEdges);
            if let Switch::Button { .. } = switch {
                config.with_debounce_period(DEBOUNCE);
            }
        }
        let request = chip::request(&keys.chip.clone().unwrap_or_default(), config)?;
        fcntl(&request, FcntlArg::F_SETFL(OFlag::O_NONBLOCK)).map_err(io::Error::from)?;
        let decoder = Decoder::new(&keys.switches, |line| request.value(line).ok().map(bool::from));
        let keys = decoder.keys();
        Ok((InputLines { request, decoder }, keys))
    }

    pub fn descriptor(&self) -> BorrowedFd<'_> {
        self.request.as_fd()
    }

    /// What has happened, or None if nothing waits. An error means that the chip has gone.
    pub fn read(&mut self) -> Result<Option<Vec<InputEvent>>, LinkError> {
        let size = self.request.edge_event_u64_size();
        let mut buffer = vec![0; BATCH * size];
        let length = match self.request.read_edge_events_into_slice(&mut buffer).map_err(io_error) {
            Err(error)
                if matches!(error.kind(), ErrorKind::WouldBlock | ErrorKind::Interrupted) =>
            {
                return Ok(None);
            }
            Ok(0) => return Err(LinkError::new("it was closed")),
            length => length?,
        };
        let mut events = Vec::new();
        for words in buffer[..length].chunks_exact(size) {
            let edge = self.request.edge_event_from_slice(words).map_err(io_error)?;
            // The lines are active low, so one that is pulled down rises.
            let is_closed = edge.kind == EdgeKind::Rising;
            let edge = Edge { line: edge.offset, is_closed, number: edge.seqno };
            events.extend(self.decoder.hear(edge));
        }
        Ok(Some(events))
    }
}
