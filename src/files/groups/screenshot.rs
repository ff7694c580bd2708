//! `screenshot.png` and `screenshot.txt`: the glass as it looks.

use crate::device::{Bitmap, Capabilities, Glass, Matrix};
use crate::panel::{Panel, User};
use crate::screen::Picture;

/// A dot with the gap after it, in pixels of the image.
const PITCH: usize = 5;
const BEZEL: usize = 10;
const MARGIN: usize = BEZEL + 2 * PITCH;

/// Stands for a bank's picture, which cannot be read.
const UNKNOWN: [u8; 8] = [21, 10, 21, 10, 21, 10, 21, 10];

/// An index into the palette.
#[derive(Clone, Copy)]
enum Ink {
    Bezel,
    Glass,
    DarkDot,
    LitDot,
}

fn palette(panel: &Panel) -> [[u8; 3]; 4] {
    let brightness = f32::from(panel.levels.shown_brightness()) / 255.0;
    let dim = |color: [u8; 3], by: f32| color.map(|level| (f32::from(level) * by) as u8);
    let bezel = [28, 28, 30];
    if panel.capabilities().model.glass == Glass::Lcd {
        let light = if panel.capabilities().color.is_some() {
            panel.levels.color()
        } else {
            [164, 204, 57]
        };
        let glass = dim(light, if panel.levels.is_lit() { 0.5 + brightness / 2.0 } else { 0.45 });
        return [bezel, glass, dim(glass, 0.92), dim(glass, 0.14)];
    }
    let dark = [16, 30, 30];
    let (glow, least) = match (panel.capabilities().model.glass, panel.capabilities().matrix) {
        (Glass::Vfd, _) => ([96, 255, 224], 0.4),
        (_, Some(_)) => ([200, 235, 255], 0.8),
        (_, None) => ([255, 214, 64], 0.4),
    };
    let is_lit = panel.levels.is_lit() && brightness > 0.0;
    [
        bezel,
        [6, 12, 13],
        dark,
        if is_lit { dim(glow, least + brightness * (1.0 - least)) } else { dark },
    ]
}

fn cells(panel: &Panel, user: User) -> Vec<Bitmap> {
    let (view, glyphs) = panel.view_for(user);
    let with_cursor = |(cell, bitmap): (usize, Option<Bitmap>)| {
        let bitmap = bitmap.unwrap_or(Bitmap(UNKNOWN));
        match panel.capabilities().rom {
            _ if cell != view.cursor => bitmap,
            Some(_) => bitmap.with_cursor(view.cursor_style),
            None => bitmap.with_drawn_cursor(view.cursor_style),
        }
    };
    panel
        .connection
        .driver()
        .preview(&view, glyphs)
        .into_iter()
        .enumerate()
        .map(with_cursor)
        .collect()
}

/// The glass, row by row. Where cells stand apart, a line of bare glass lies between them.
fn dots(display: &Capabilities, cells: &[Bitmap]) -> Vec<Vec<Ink>> {
    let (columns, rows) = (usize::from(display.size.columns), usize::from(display.size.rows));
    let gap = usize::from(!display.is_gapless);
    let cells_alone = Matrix { width: columns * Bitmap::WIDTH - gap, left: 0, scale: 1 };
    let Matrix { width, left, scale } = display.matrix.unwrap_or(cells_alone);
    let row_pitch = Picture::HEIGHT + gap;
    let dot = |x: usize, y: usize| {
        let (x, y) = (x.checked_sub(left)? / scale + gap, y / scale);
        let cell = cells.chunks(columns).nth(y / row_pitch)?.get(x / Bitmap::WIDTH)?;
        let (x, y) = (x % Bitmap::WIDTH, y % row_pitch);
        let ink = if cell.is_lit(x, y) { Ink::LitDot } else { Ink::DarkDot };
        Some(if x < gap || y == Picture::HEIGHT { Ink::Glass } else { ink })
    };
    let row = |y| (0..width).map(|x| dot(x, y).unwrap_or(Ink::DarkDot)).collect();
    (0..(rows * row_pitch - gap) * scale).map(row).collect()
}

pub fn png(panel: &Panel, user: User) -> Vec<u8> {
    let dots = dots(panel.capabilities(), &cells(panel, user));
    let [width, height] =
        [dots.first().map_or(0, Vec::len), dots.len()].map(|dots| dots * PITCH + 2 * MARGIN);
    let mut pixels = vec![Ink::Bezel as u8; width * height];
    let mut fill = |x: usize, y: usize, size: (usize, usize), ink: Ink| {
        pixels
            .chunks_mut(width)
            .skip(y)
            .take(size.1)
            .for_each(|line| line[x..x + size.0].fill(ink as u8));
    };
    fill(BEZEL, BEZEL, (width - 2 * BEZEL, height - 2 * BEZEL), Ink::Glass);
    for (y, row) in dots.iter().enumerate() {
        for (x, &ink) in row.iter().enumerate() {
            fill(MARGIN + x * PITCH, MARGIN + y * PITCH, (PITCH - 1, PITCH - 1), ink);
        }
    }

    let mut file = Vec::new();
    let mut encoder = png::Encoder::new(&mut file, width as u32, height as u32);
    encoder.set_color(png::ColorType::Indexed);
    encoder.set_palette(palette(panel).concat());
    encoder.set_filter(png::Filter::Up);
    encoder.set_deflate_compression(png::DeflateCompression::Level(2));
    // Writing to memory cannot fail.
    _ = encoder.write_header().and_then(|mut writer| writer.write_image_data(&pixels));
    file
}

pub fn text(panel: &Panel, user: User) -> String {
    let columns = usize::from(panel.capabilities().size.columns);
    let (view, _) = panel.view_for(user);
    let rows = view.cells.chunks(columns.max(1));
    rows.map(|row| String::from_iter(row).trim_end_matches(' ').to_owned() + "\n").collect()
}
