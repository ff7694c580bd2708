//! Puts the test picture on a display of pixels, with no mount.

use std::future::poll_fn;
use std::task::Poll::{Pending, Ready};

use super::connection::{Found, Search};
use super::placement::Placement;
use crate::device::{
    Colors, Conversation, Device, Heard, Kind, Matrix, NotFound, Operation, Poll, Setting,
    SharedWire,
};
use crate::raster::{self, Rect};

/// None for a display of characters. The display is not told to leave, so the picture stays.
pub fn show_pattern(Found { mut device, wire }: Found) -> Option<Search<()>> {
    let Kind::Pixels(matrix) = device.capabilities().kind else { return None };
    let light = device.capabilities().light.map(|_| Operation::Set(Setting::Backlight(true)));
    let operations: Vec<Operation> = light.into_iter().chain(blits(matrix)).collect();
    let own = wire.clone();
    let steps = async move {
        while !send_all(device.as_mut(), &own, &operations).await {}
        Ok::<(), NotFound>(())
    };
    Some(Search::on(wire, Conversation::new(steps)))
}

fn blits(matrix: Matrix) -> Vec<Operation> {
    let picture = raster::pattern(matrix.width, matrix.height, matrix.colors != Colors::Two);
    let glass = Placement { rotation: matrix.rotation, shift: 0 }.place(&picture);
    let Rect { width, height, .. } = glass.bounds();
    let page = matrix.costs.page_height;
    let rows = (matrix.costs.largest_piece / (width * page)).max(1) * page;
    let areas =
        (0..height).step_by(rows).map(|y| Rect { x: 0, y, width, height: rows.min(height - y) });
    areas.map(|area| Operation::Blit { area, pixels: glass.crop(area) }).collect()
}

/// False if some of it may have been lost. The wire gives up a link on which that goes on.
async fn send_all(device: &mut dyn Device, wire: &SharedWire, operations: &[Operation]) -> bool {
    wire.lock().take_heard();
    device.refresh();
    for operation in operations {
        while !send(device, wire, operation).await {}
    }
    wire.flush().await;
    let heard = wire.lock().take_heard();
    heard
        .iter()
        .all(|heard| matches!(heard, Heard::Notice(_) | Heard::Press(..) | Heard::Release(_)))
}

/// Takes the steps of a session's turn. False if the operation has to be offered again.
async fn send(device: &mut dyn Device, wire: &SharedWire, operation: &Operation) -> bool {
    device.listen(&mut wire.lock());
    if !device.awaits_acknowledgement() {
        if let Some(conversation) = device.poll(wire, Poll::Nothing) {
            conversation.await;
            return false;
        }
        if device.send(&mut wire.lock(), std::slice::from_ref(operation)).is_some() {
            return true;
        }
    }
    let mut has_waited = false;
    poll_fn(|_| if std::mem::replace(&mut has_waited, true) { Ready(false) } else { Pending }).await
}
