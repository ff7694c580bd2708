//! The little that is needed of a camera's notes. They are TIFF directories, and one that makes no
//! sense is ignored.

use crate::screen::Image;

const ORIENTATION: u16 = 0x0112;
/// Of the Multi-Picture Format, with 16 bytes for each picture.
const PICTURE_LIST: u16 = 0xb002;

struct Tiff<'a>(&'a [u8]);

impl Tiff<'_> {
    /// With the high byte first.
    fn bytes<const N: usize>(&self, at: usize) -> Option<[u8; N]> {
        let mut bytes = *self.0.get(at..)?.first_chunk::<N>()?;
        if self.0.starts_with(b"II") {
            bytes.reverse();
        }
        Some(bytes)
    }

    fn short(&self, at: usize) -> Option<u16> {
        self.bytes(at).map(u16::from_be_bytes)
    }

    /// One that leads past the end is as good as any larger one.
    fn offset(&self, at: usize) -> Option<usize> {
        self.long(at).map(|offset| offset.min(self.0.len()))
    }

    fn long(&self, at: usize) -> Option<usize> {
        self.bytes(at).map(|bytes| u32::from_be_bytes(bytes) as usize)
    }

    /// Where an entry of the first directory starts. Its count is 4 bytes on, and its value 8.
    fn entry(&self, tag: u16) -> Option<usize> {
        let directory = self.offset(4)?;
        let count = usize::from(self.short(directory)?);
        (0..count).map(|index| directory + 2 + 12 * index).find(|&at| self.short(at) == Some(tag))
    }
}

/// The lengths of all pictures but the first.
pub fn companions(tiff: &[u8]) -> Option<Vec<usize>> {
    let tiff = Tiff(tiff);
    let entry = tiff.entry(PICTURE_LIST)?;
    let list = tiff.offset(entry + 8)?;
    (1..tiff.offset(entry + 4)? / 16).map(|index| tiff.long(list + 16 * index + 4)).collect()
}

/// How the stored pixels are put upright: they are mirrored, and then rows become columns.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub struct Orientation {
    mirrors_x: bool,
    mirrors_y: bool,
    pub transposes: bool,
}

impl Orientation {
    pub fn parse(tiff: &[u8]) -> Option<Orientation> {
        let tiff = Tiff(tiff);
        let value = tiff.short(tiff.entry(ORIENTATION)? + 8)?;
        Some(Orientation {
            mirrors_x: matches!(value, 2 | 3 | 7 | 8),
            mirrors_y: matches!(value, 3 | 4 | 6 | 7),
            transposes: matches!(value, 5..=8),
        })
    }

    pub fn put_upright(self, image: Image) -> Image {
        if self == Orientation::default() {
            return image;
        }
        let stored = |x: usize, y: usize| {
            let x = if self.mirrors_x { image.width() - 1 - x } else { x };
            let y = if self.mirrors_y { image.height() - 1 - y } else { y };
            image.row(y)[x]
        };
        let width = if self.transposes { image.height() } else { image.width() };
        let pixel = |index: usize| {
            let (x, y) = (index % width, index / width);
            if self.transposes { stored(y, x) } else { stored(x, y) }
        };
        Image::new(width, (0..image.pixels().len()).map(pixel).collect())
    }
}
