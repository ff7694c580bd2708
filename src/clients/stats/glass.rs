//! What a page knows of the display.

use super::area::Area;
use crate::clients::cells::DisplayFont;
use crate::clients::error::{Error, Result};
use crate::clients::mount::Mount;

/// For a box in pixels, `draw` counts the cell of a character display as this large.
const CHARACTER_CELL: (i64, i64) = (6, 8);

#[derive(Clone, Copy, PartialEq)]
pub enum Kind {
    Characters,
    TwoColors,
    Colors,
}

#[derive(Clone, Copy)]
pub struct Glass {
    pub kind: Kind,
    pub columns: usize,
    pub rows: usize,
    pub font: DisplayFont,
    pub whole: Area,
    /// The first. The others have its size, and touch each other.
    pub cell: Area,
    /// The picture moves sideways against burn-in, which cuts off what lies beside the cells.
    pub shifts: bool,
}

impl Glass {
    pub fn of(mount: &Mount) -> Result<Glass> {
        let Mount { columns, rows, font, .. } = *mount;
        let (across, down) = (columns as i64, rows as i64);
        let number = |file: &str| {
            mount.read(file)?.parse::<i64>().map_err(|_| Error::NotMounted(mount.dir().into()))
        };
        let (kind, width, height) = if mount.has("info/width") {
            let kind = if number("info/colors")? > 2 { Kind::Colors } else { Kind::TwoColors };
            (kind, number("info/width")?, number("info/height")?)
        } else {
            (Kind::Characters, across * CHARACTER_CELL.0, down * CHARACTER_CELL.1)
        };
        let cell = Area {
            x: width % across / 2,
            y: height % down / 2,
            width: (width / across).max(1),
            height: (height / down).max(1),
        };
        let whole = Area { x: 0, y: 0, width, height };
        let shifts = mount.read_status("shift")? == "1";
        Ok(Glass { kind, columns, rows, font, whole, cell, shifts })
    }

    /// All that a shape in `area` may change. A stand-in takes whole cells.
    pub fn reach(&self, area: Area) -> Area {
        if self.kind != Kind::Characters {
            return area;
        }
        let Area { width, height, .. } = self.cell;
        let x = area.x.div_euclid(width) * width;
        let y = area.y.div_euclid(height) * height;
        let up = |length: i64, step: i64| (length + step - 1).div_euclid(step) * step;
        Area { x, y, width: up(area.right() - x, width), height: up(area.bottom() - y, height) }
    }
}
