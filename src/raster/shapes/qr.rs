//! A QR code, black on white whatever the style, since readers count on that.

use super::brush::Brush;
use crate::raster::canvas::Color;
use crate::screen::shapes::{Align, Bounds, QrCode};

pub fn draw(brush: &mut Brush, code: &QrCode, align: Align) {
    let Bounds { width, height, .. } = brush.bounds;
    let side = width.min(height);
    let left = align.offset(width - side);
    let top = (height - side) / 2;
    brush.ink = Color::WHITE;
    brush.fill(left..left + side, top..top + side);

    brush.ink = Color::BLACK;
    let module = code.module_size(side);
    let margin = (side - code.modules() * module) / 2;
    for row in 0..code.modules() {
        let y = top + margin + row * module;
        for column in (0..code.modules()).filter(|&column| code.is_dark(column, row)) {
            let x = left + margin + column * module;
            brush.fill(x..x + module, y..y + module);
        }
    }
}
