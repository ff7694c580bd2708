//! The glass, as the two screenshots give it.

use std::fs::File;
use std::io::{Cursor, Read};

use crate::clients::error::{Error, Result};
use crate::clients::mount::{Mount, Watch};
use crate::view::{Colour, Glass, Palette};

/// Places in the image's palette.
const GROUND: u8 = 1;
const UNLIT: u8 = 2;
const LIT: u8 = 3;

/// The lines of `screenshot.txt`, each as wide as the display.
pub fn rows(mount: &Mount, glass: &Watch) -> Vec<String> {
    let width = mount.columns;
    glass.lines().map(|row| format!("{row:width$}")).collect()
}

/// The display's own pixels, from `screenshot.png`.
pub fn glass(mount: &Mount) -> Result<(Glass, Palette)> {
    let mut file = Vec::new();
    let read = mount.open("screenshot.png", File::options().read(true))?.read_to_end(&mut file);
    read.map_err(|error| Error::Io("screenshot.png".into(), error))?;
    decode(&file, mount.has("info/width")).ok_or(Error::BadScreenshot)
}

/// An image with a palette has a square for each pixel, one line between two squares, and an even
/// margin. Any other has just the pixels.
fn decode(file: &[u8], has_pixels: bool) -> Option<(Glass, Palette)> {
    let mut reader = png::Decoder::new(Cursor::new(file)).read_info().ok()?;
    let mut image = vec![0; reader.output_buffer_size()?];
    let width = reader.next_frame(&mut image).ok()?.line_size;
    if reader.info().color_type == png::ColorType::Rgb {
        let rows = image.chunks(width).map(|row| row.as_chunks().0.to_vec());
        let palette = Palette { lit: [255; 3], unlit: [0; 3], ground: [0; 3] };
        return Some((Glass::Colours(rows.collect()), palette));
    }
    let first = image.iter().position(|&ink| ink >= UNLIT)?;
    let pitch = image[first..].iter().position(|&ink| ink < UNLIT)? + 1;
    let margin = first % width;
    let inside = |length: usize| (margin..length.saturating_sub(margin)).step_by(pitch);
    let pixel = |ink: u8| (ink >= UNLIT).then_some(ink == LIT);
    let image = &image;
    let rows =
        inside(image.len() / width).map(|y| inside(width).map(move |x| image[y * width + x]));
    let glass = if has_pixels {
        Glass::Dots(rows.map(|row| row.map(|ink| ink == LIT).collect()).collect())
    } else {
        Glass::Cells(rows.map(|row| row.map(pixel).collect()).collect())
    };
    let colours = reader.info().palette.as_deref()?;
    let colour = |ink: u8| Colour::try_from(colours.chunks(3).nth(ink.into())?).ok();
    let palette = Palette { lit: colour(LIT)?, unlit: colour(UNLIT)?, ground: colour(GROUND)? };
    Some((glass, palette))
}
