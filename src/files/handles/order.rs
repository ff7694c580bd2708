//! The order of writes. A truncation, an unfinished line or a document takes effect only at close,
//! but counts from when it was written, so it never undoes a later write.

use crate::files::tree::node::Node;
use crate::panel::{ClientId, WriteNumber};
use crate::screen::ScreenId;

/// What an open file has left for its close.
pub struct Unfinished {
    pub client: ClientId,
    pub node: Node,
    pub number: WriteNumber,
    /// The cells of its screen that it would paint.
    pub cells: Vec<usize>,
}

#[derive(Default)]
pub struct Order {
    unfinished: Vec<Unfinished>,
    latest: WriteNumber,
}

impl Order {
    pub fn begin_write(&mut self) -> WriteNumber {
        self.latest.0 += 1;
        self.latest
    }

    pub fn leave(&mut self, unfinished: Unfinished) {
        self.take(unfinished.client);
        self.unfinished.push(unfinished);
    }

    /// The number of what a client has left, unless a later write has overtaken that.
    pub fn take(&mut self, client: ClientId) -> Option<WriteNumber> {
        self.unfinished.extract_if(.., |left| left.client == client).last().map(|left| left.number)
    }

    /// Drops what was left before the write `number` and passes `test`.
    pub fn overtake(&mut self, number: WriteNumber, test: impl Fn(&Unfinished) -> bool) {
        self.unfinished.retain(|left| left.number >= number || !test(left));
    }

    pub fn has_cells_on(&self, screen: ScreenId) -> bool {
        self.unfinished.iter().any(|left| left.node.screen_id() == screen && !left.cells.is_empty())
    }
}
