//! Makes a picture fit the glass, and lays it over a canvas.

use super::canvas::{Canvas, Color};
use super::dither::two_colors;
use super::scale::{Extent, fit};
use crate::screen::rect::Rect;
use crate::screen::{Image, Rgba};

/// A picture as it lies under the text: in the middle of the glass, on black.
pub fn backdrop(image: Image, glass: Extent, has_two_colors: bool) -> Image {
    let mut image = visible_on_black(&image).unwrap_or(image);
    if Extent::of(&image) != glass {
        image = fit(&image, glass);
    }
    if has_two_colors {
        image = two_colors(&image);
    }
    if Extent::of(&image) == glass {
        return image;
    }
    let left = (glass.width - image.width()) / 2;
    let top = (glass.height - image.height()) / 2;
    let mut pixels = vec![[0; 4]; glass.width * glass.height];
    for y in 0..image.height() {
        pixels[(top + y) * glass.width + left..][..image.width()].copy_from_slice(image.row(y));
    }
    Image::new(glass.width, pixels)
}

/// Many icons are only black on a transparent ground. Such a one comes back in white.
pub fn visible_on_black(image: &Image) -> Option<Image> {
    let pixels = image.pixels();
    let is_black = |pixel: &Rgba| pixel[..3].iter().all(|&level| level < 40);
    let is_icon = pixels.iter().all(is_black)
        && pixels.iter().any(|pixel| pixel[3] == 0)
        && pixels.iter().any(|pixel| pixel[3] >= 128);
    is_icon.then(|| Image::new(image.width(), pixels.iter().map(|it| [it[3]; 4]).collect()))
}

/// Draws an area of what `backdrop` gave, in place of what is there.
pub fn put_backdrop(canvas: &mut Canvas, image: &Image, area: Rect) {
    let columns = area.x..area.right();
    for y in area.y..area.bottom() {
        let pixels = &image.row(y)[columns.clone()];
        for (old, &pixel) in canvas.row_mut(y)[columns.clone()].iter_mut().zip(pixels) {
            *old = Color::on_black(pixel).0;
        }
    }
}

/// Draws the part of a picture that lies in `clip`. Its top left corner may be off the canvas.
pub fn draw_image(canvas: &mut Canvas, image: &Image, left: i64, top: i64, clip: Rect) {
    let within = |start: i64, length: usize, first: usize, end: usize| {
        let clamp = |at: i64| at.clamp(first as i64, end as i64) as usize;
        clamp(start)..clamp(start + length as i64)
    };
    let columns = within(left, image.width(), clip.x, clip.right());
    if columns.is_empty() {
        return;
    }
    for y in within(top, image.height(), clip.y, clip.bottom()) {
        let pixels =
            &image.row((y as i64 - top) as usize)[(columns.start as i64 - left) as usize..];
        for (old, &[red, green, blue, alpha]) in
            canvas.row_mut(y)[columns.clone()].iter_mut().zip(pixels)
        {
            let mut new = [red, green, blue];
            if alpha < 255 {
                for (level, under) in new.iter_mut().zip(Color(*old).rgb()) {
                    let through = u16::from(under) * u16::from(255 - alpha) / 255;
                    *level = level.saturating_add(through as u8);
                }
            }
            *old = Color::from_rgb(new).0;
        }
    }
}
