//! One whole picture, not yet decoded.

use super::error::Result;
use super::header::Header;
use super::signatures::Format;
use super::{jpeg, netpbm, png};
use crate::raster::Extent;
use crate::screen::Image;

pub struct Encoded {
    pub(super) format: Format,
    pub(super) header: Header,
    pub(super) bytes: Vec<u8>,
}

impl Encoded {
    pub fn pixels(&self) -> u64 {
        self.header.pixels
    }

    pub fn length(&self) -> usize {
        self.bytes.len()
    }

    /// Upright, and shrunk if it does not fit into `room`. This may take seconds.
    pub fn decode(&self, room: Extent) -> Result<Image> {
        let orientation = self.header.orientation;
        let room = if orientation.transposes { room.transposed() } else { room };
        let image = match self.format {
            Format::Png => png::decode(&self.bytes, room),
            Format::Jpeg => jpeg::decode(&self.bytes, room),
            Format::Netpbm => netpbm::decode(&self.bytes, room),
        };
        Ok(orientation.put_upright(image?))
    }
}
