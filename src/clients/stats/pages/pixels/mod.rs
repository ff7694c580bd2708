//! The ready pages in pixels. All measures follow from the size of the glass.

mod figures;
mod lists;
mod overview;
mod parts;
mod sheet;
mod subjects;
mod typeface;

use super::page::Page;
use crate::clients::stats::glass::{Glass, Kind};
use crate::clients::stats::readings::Readings;
use sheet::Sheet;

/// The updates for which each part of a long list stays.
const UPDATES_A_TURN: usize = 2;

/// A lower or narrower glass does better with cells.
pub fn has_room(glass: &Glass) -> bool {
    glass.whole.height >= 32 && glass.whole.width >= 64
}

/// Whether the overview shows all that it can.
pub fn has_room_for_all(glass: &Glass) -> bool {
    let (width, height) = (glass.whole.width, glass.whole.height);
    glass.kind != Kind::Characters && width.min(height) >= 64 && width.max(height) >= 128
}

pub fn source(page: &Page, readings: &mut Readings, glass: &Glass, updates: usize) -> String {
    let mut sheet = Sheet::new(readings, glass, updates / UPDATES_A_TURN);
    match page {
        Page::Overview(path) => overview::overview(&mut sheet, path),
        Page::Host => subjects::host(&mut sheet),
        Page::Load => subjects::load(&mut sheet),
        Page::Disk(path) => subjects::disk(&mut sheet, path),
        Page::Net(name) => subjects::net(&mut sheet, name),
        Page::Temp => subjects::temp(&mut sheet),
        Page::Clock => subjects::clock(&mut sheet),
        Page::Raid => lists::raid(&mut sheet),
        Page::Sensors => lists::sensors(&mut sheet),
    }
    sheet.lines
}
