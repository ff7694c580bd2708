//! `screenshot.png`, `.ppm` and `.txt`: the glass as it looks.

use png::DeflateCompression;

use crate::device::{Capabilities, Colors, Glass, Kind, Matrix};
use crate::driver::Preview;
use crate::files::change::Facts;
use crate::panel::{Panel, User};
use crate::raster::{Bitmap, Canvas, Color};
use crate::screen::View;

/// A dot with the gap after it, in pixels of the image.
const PITCH: usize = 5;
const BEZEL: usize = 10;
const MARGIN: usize = BEZEL + 2 * PITCH;

/// A larger glass is shown a pixel for each, as one of colours is.
const MAX_DOTS: usize = 256;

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

type Palette = [[u8; 3]; 4];

fn palette(panel: &Panel) -> Palette {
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
    let (glow, least) = match (panel.capabilities().model.glass, panel.capabilities().kind) {
        (Glass::Vfd, _) => ([96, 255, 224], 0.4),
        (_, Kind::Pixels(_)) => ([200, 235, 255], 0.8),
        (_, Kind::Characters { .. }) => ([255, 214, 64], 0.4),
    };
    let is_lit = panel.levels.is_lit() && brightness > 0.0;
    [
        bezel,
        [6, 12, 13],
        dark,
        if is_lit { dim(glow, least + brightness * (1.0 - least)) } else { dark },
    ]
}

fn ink(is_lit: bool) -> Ink {
    if is_lit { Ink::LitDot } else { Ink::DarkDot }
}

/// The glass, row by row. Where cells stand apart, a line of bare glass lies between them.
fn dots_of_cells(display: &Capabilities, view: &View, cells: &[Option<Bitmap>]) -> Vec<Vec<Ink>> {
    let columns = usize::from(display.size.columns);
    let gap = usize::from(!display.is_gapless());
    let row_pitch = Bitmap::HEIGHT + gap;
    let dot = |x: usize, y: usize| {
        let cell = y / row_pitch * columns + x / Bitmap::WIDTH;
        let mut bitmap = cells.get(cell).copied().flatten().unwrap_or(Bitmap(UNKNOWN));
        if cell == view.cursor {
            bitmap = bitmap.with_cursor(view.cursor_style);
        }
        let (x, y) = (x % Bitmap::WIDTH, y % row_pitch);
        if x < gap || y == Bitmap::HEIGHT { Ink::Glass } else { ink(bitmap.is_lit(x, y)) }
    };
    let row = |y| (gap..columns * Bitmap::WIDTH).map(|x| dot(x, y)).collect();
    (0..usize::from(display.size.rows) * row_pitch - gap).map(row).collect()
}

fn dots_of_canvas(canvas: &Canvas) -> Vec<Vec<Ink>> {
    let row =
        |y| (0..canvas.bounds().width).map(|x| ink(canvas.pixel(x, y) != Color::BLACK)).collect();
    (0..canvas.bounds().height).map(row).collect()
}

/// Whether each pixel is drawn as a dot, on a glass with a bezel.
fn has_dots(glass: Matrix) -> bool {
    glass.colors == Colors::Two && glass.width.max(glass.height) <= MAX_DOTS
}

/// Red, green and blue, row after row.
fn samples(canvas: &Canvas, colors: Colors) -> impl Iterator<Item = [u8; 3]> {
    let rows = (0..canvas.bounds().height).flat_map(|y| canvas.row(y));
    rows.map(move |&pixel| match colors {
        Colors::Two if Color(pixel) != Color::BLACK => [255; 3],
        _ => Color(pixel).rgb(),
    })
}

fn ppm_header(glass: Matrix) -> String {
    format!("P6\n{} {}\n255\n", glass.width, glass.height)
}

pub fn ppm_size(glass: Matrix) -> usize {
    ppm_header(glass).len() + 3 * glass.width * glass.height
}

/// Makes a file from what the panel held. It is slow, and needs no lock.
pub type Maker = Box<dyn FnOnce() -> Vec<u8> + Send>;

pub fn ppm(panel: &Panel, user: User) -> Maker {
    let (view, glyphs) = panel.view_for(user);
    match (panel.connection.driver().preview(&view, glyphs), Facts::of(panel).matrix()) {
        (Preview::Pixels(draw), Some(glass)) => Box::new(move || ppm_of_pixels(&draw(), glass)),
        _ => Box::new(Vec::new),
    }
}

fn ppm_of_pixels(canvas: &Canvas, glass: Matrix) -> Vec<u8> {
    let mut file = Vec::with_capacity(ppm_size(glass));
    file.extend_from_slice(ppm_header(glass).as_bytes());
    samples(canvas, glass.colors).for_each(|pixel| file.extend_from_slice(&pixel));
    file
}

/// The PNG of a display of pixels is not compressed. So it is made quickly, and its size is known.
pub fn png_size(glass: Matrix) -> usize {
    const CHUNK: usize = 12;
    let (row, height, palette) = if has_dots(glass) {
        (glass.width * PITCH + 2 * MARGIN, glass.height * PITCH + 2 * MARGIN, CHUNK + 4 * 3)
    } else {
        (3 * glass.width, glass.height, 0)
    };
    let filtered = (1 + row) * height;
    let zlib = 2 + filtered + 5 * filtered.div_ceil(u16::MAX.into()) + 4;
    8 + (CHUNK + 13) + palette + (CHUNK + zlib) + CHUNK
}

pub fn png(panel: &Panel, user: User) -> Maker {
    let (view, glyphs) = panel.view_for(user);
    let (palette, is_lit) = (palette(panel), panel.levels.is_lit());
    match (panel.connection.driver().preview(&view, glyphs), Facts::of(panel).matrix()) {
        (Preview::Cells(cells), _) => {
            let dots = dots_of_cells(panel.capabilities(), &view, &cells);
            Box::new(move || png_of_dots(&dots, palette, DeflateCompression::Level(2)))
        }
        (Preview::Pixels(draw), Some(glass)) if !has_dots(glass) => {
            Box::new(move || png_of_pixels(&draw(), glass, is_lit))
        }
        (Preview::Pixels(draw), _) => Box::new(move || {
            png_of_dots(&dots_of_canvas(&draw()), palette, DeflateCompression::NoCompression)
        }),
    }
}

/// Without its light, the glass has a quarter of its brightness.
fn png_of_pixels(canvas: &Canvas, glass: Matrix, is_lit: bool) -> Vec<u8> {
    let mut pixels: Vec<[u8; 3]> = Vec::with_capacity(glass.width * glass.height);
    pixels.extend(samples(canvas, glass.colors));
    if !is_lit {
        pixels.as_flattened_mut().iter_mut().for_each(|level| *level /= 4);
    }
    let mut file = Vec::with_capacity(png_size(glass));
    let mut encoder = png::Encoder::new(&mut file, glass.width as u32, glass.height as u32);
    encoder.set_color(png::ColorType::Rgb);
    encoder.set_deflate_compression(DeflateCompression::NoCompression);
    // Writing to memory cannot fail.
    _ = encoder.write_header().and_then(|mut it| it.write_image_data(pixels.as_flattened()));
    file
}

fn png_of_dots(dots: &[Vec<Ink>], palette: Palette, compression: DeflateCompression) -> Vec<u8> {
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
    encoder.set_palette(palette.concat());
    encoder.set_filter(png::Filter::Up);
    encoder.set_deflate_compression(compression);
    // Writing to memory cannot fail.
    _ = encoder.write_header().and_then(|mut writer| writer.write_image_data(&pixels));
    file
}

pub fn text(panel: &Panel, user: User) -> String {
    let columns = usize::from(panel.capabilities().size.columns);
    let (view, glyphs) = panel.view_for(user);
    let mut cells = view.cells.to_vec();
    crate::screen::stand_in::overlay(&mut cells, &view.shapes, glyphs, panel.now());
    let rows = cells.chunks(columns.max(1));
    rows.map(|row| crate::text::text_of(row).trim_end_matches(' ').to_owned() + "\n").collect()
}
