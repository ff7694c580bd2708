//! The pictures that were last fitted to boxes, so that one that moves is not scaled again.

use std::sync::{Arc, Weak};

use crate::raster::dither::two_colors;
use crate::raster::image::visible_on_black;
use crate::raster::scale::{Extent, fit};
use crate::screen::Image;

const MAX_IMAGES: usize = 32;

struct Fitted {
    source: Weak<Image>,
    room: Extent,
    image: Image,
}

pub struct FittedImages {
    /// The oldest comes first.
    kept: Vec<Fitted>,
    max_pixels: usize,
    is_smooth: bool,
}

impl FittedImages {
    pub fn new(max_pixels: usize, is_smooth: bool) -> FittedImages {
        FittedImages { kept: Vec::new(), max_pixels, is_smooth }
    }

    pub fn get(&mut self, source: &Arc<Image>, room: Extent) -> &Image {
        let is_it = |it: &Fitted| it.source.as_ptr() == Arc::as_ptr(source) && it.room == room;
        let index = self.kept.iter().position(is_it).unwrap_or_else(|| self.add(source, room));
        &self.kept[index].image
    }

    fn add(&mut self, source: &Arc<Image>, room: Extent) -> usize {
        let mut image = fit(visible_on_black(source).as_ref().unwrap_or(source), room);
        if !self.is_smooth {
            image = two_colors(&image);
        }
        self.kept.retain(|it| it.source.strong_count() > 0);
        self.kept.push(Fitted { source: Arc::downgrade(source), room, image });
        let pixels = |all: &[Fitted]| all.iter().map(|it| it.image.pixels().len()).sum::<usize>();
        while self.kept.len() > MAX_IMAGES
            || self.kept.len() > 1 && pixels(&self.kept) > self.max_pixels
        {
            self.kept.remove(0);
        }
        self.kept.len() - 1
    }
}
