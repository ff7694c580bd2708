//! The name of one file.

use crate::panel::SurfaceId;
use crate::screen::ScreenId;

/// A file or directory. It packs into an inode number, so nothing is kept for the kernel's sake.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Node {
    /// Its row in the table.
    pub(crate) row: u8,
    /// Which of that row's files: a row or output number, a character, a 1-Wire device's index.
    pub(crate) index: u32,
    /// 0 outside `screens/`.
    pub(crate) screen: u32,
}

impl Node {
    pub const ROOT: Node = Node { row: 0, index: 0, screen: 0 };

    pub fn inode(self) -> u64 {
        (u64::from(self.screen) << 32 | u64::from(self.index) << 8 | u64::from(self.row)) + 1
    }

    /// The inverse of `inode`. The row may be past the table's end.
    pub(crate) fn unpack(inode: u64) -> Option<Node> {
        let bits = inode.checked_sub(1)?;
        Some(Node { row: bits as u8, index: bits as u32 >> 8, screen: (bits >> 32) as u32 })
    }

    /// The top-level files write to the main screen.
    pub(crate) fn screen_id(self) -> ScreenId {
        if self.screen == 0 { ScreenId::MAIN } else { ScreenId(self.screen) }
    }

    pub(crate) fn surface(self) -> SurfaceId {
        SurfaceId::Screen(self.screen_id())
    }

    pub(crate) fn character(self) -> char {
        char::from_u32(self.index).unwrap_or(' ')
    }
}
