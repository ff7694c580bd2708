//! The glass, as the two screenshots give it.

use std::fs::File;
use std::io::{Cursor, Read};

use crate::clients::error::{Error, Result};
use crate::clients::mount::{Mount, Watch};
use crate::view::{Colour, Palette};

/// Places in the image's palette.
const GROUND: u8 = 1;
const UNLIT: u8 = 2;
const LIT: u8 = 3;

type Pixels = Vec<Vec<Option<bool>>>;

/// The lines of `screenshot.txt`, each as wide as the display.
pub fn rows(mount: &Mount, glass: &Watch) -> Vec<String> {
    let width = mount.columns;
    glass.lines().map(|row| format!("{row:width$}")).collect()
}

/// The display's own pixels, from `screenshot.png`.
pub fn pixels(mount: &Mount) -> Result<(Pixels, Palette)> {
    let mut file = Vec::new();
    let read = mount.open("screenshot.png", File::options().read(true))?.read_to_end(&mut file);
    read.map_err(|error| Error::Io("screenshot.png".into(), error))?;
    decode(&file).ok_or(Error::BadScreenshot)
}

/// The image has a square for each pixel, one line between two squares, and an even margin.
fn decode(file: &[u8]) -> Option<(Pixels, Palette)> {
    let mut reader = png::Decoder::new(Cursor::new(file)).read_info().ok()?;
    let mut image = vec![0; reader.output_buffer_size()?];
    let width = reader.next_frame(&mut image).ok()?.line_size;
    let first = image.iter().position(|&ink| ink >= UNLIT)?;
    let pitch = image[first..].iter().position(|&ink| ink < UNLIT)? + 1;
    let margin = first % width;
    let inside = |length: usize| (margin..length.saturating_sub(margin)).step_by(pitch);
    let pixel = |ink: u8| (ink >= UNLIT).then_some(ink == LIT);
    let row = |y: usize| inside(width).map(|x| pixel(image[y * width + x])).collect();
    let colours = reader.info().palette.as_deref()?;
    let colour = |ink: u8| Colour::try_from(colours.chunks(3).nth(ink.into())?).ok();
    let palette = Palette { lit: colour(LIT)?, unlit: colour(UNLIT)?, ground: colour(GROUND)? };
    Some((inside(image.len() / width).map(row).collect(), palette))
}
