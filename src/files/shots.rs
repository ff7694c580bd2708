//! Screenshots of pixels, which are made one at a time and without the lock.

use std::sync::Arc;

use super::groups::screenshot::{self, Maker};
use super::handles::Handles;
use super::journal::Journal;
use super::refusal::{Refusal, Result};
use super::tree::content::{self, Fingerprint};
use super::tree::entry::Read;
use super::tree::node::Node;
use super::waits::{Ended, Ticket, Until, Waits};
use crate::panel::{Panel, User};

/// One screenshot answers all of a user's reads of its file that came before it was begun. So nobody
/// waits for more than a few.
struct Order {
    node: Node,
    user: User,
    last: Ticket,
    content: Fingerprint,
}

#[derive(Default)]
pub struct Shots {
    running: Option<Order>,
}

impl Shots {
    /// The next screenshot, unless one is being made.
    pub fn start(&mut self, panel: &Panel, journal: &Journal, waits: &Waits) -> Option<Maker> {
        if self.running.is_some() {
            return None;
        }
        let (wait, last) = waits.first_for_shot()?;
        let (node, user) = (wait.node, wait.user);
        let content = content::fingerprint(panel, journal, node, user);
        self.running = Some(Order { node, user, last, content });
        Some(match node.entry().read {
            Read::ScreenshotPixels => screenshot::ppm(panel, user),
            _ => screenshot::png(panel, user),
        })
    }

    /// Answers the reads that wait for `file`. It is None if no thread could be had.
    pub fn end(
        &mut self,
        file: Option<Vec<u8>>,
        waits: &mut Waits,
        handles: &mut Handles,
    ) -> Ended {
        let Some(Order { node, user, last, content }) = self.running.take() else {
            return Vec::new();
        };
        let file = keep(file, user, handles);
        waits.end(|wait| match wait.until {
            Until::Shot(read, offset)
                if (wait.node, wait.user) == (node, user) && wait.ticket <= last =>
            {
                Some(file.clone().and_then(|file| {
                    let handle = handles.get(read.id)?;
                    handle.set_snapshot(file, Some(content));
                    Ok(handle.read_snapshot(offset, read.size))
                }))
            }
            _ => None,
        })
    }
}

fn keep(file: Option<Vec<u8>>, user: User, handles: &mut Handles) -> Result<Arc<Vec<u8>>> {
    let no_thread = || Refusal::new(libc::EAGAIN, "no thread could be had to draw it; try again");
    let file = Arc::new(file.ok_or_else(no_thread)?);
    if !handles.screenshots.enter(user, &file, file.len(), None) {
        let sentence = "32 MiB of screenshots are open already; close some";
        return Err(Refusal::new(libc::ENOSPC, sentence));
    }
    Ok(file)
}
