//! The slow part of a write, which needs no lock.

use crate::device::{Colors, Matrix};
use crate::files::formats::{self, Encoded};
use crate::panel::WriteNumber;
use crate::raster::{Extent, backdrop};
use crate::screen::Image;

/// More pixels than this take long enough to be noticed. A frame of full HD has fewer.
const LARGE: u64 = 2_100_000;

/// The pictures that one write has ended, in their order.
pub struct Decoding {
    pub(super) number: WriteNumber,
    pub(super) pictures: Vec<Encoded>,
    /// What was wrong with the bytes after them.
    pub(super) fault: Option<formats::Error>,
    pub(super) glass: Matrix,
    /// It is for `image`, and not for `images/`.
    pub(super) is_backdrop: bool,
}

pub struct Decoded {
    pub number: WriteNumber,
    /// The last picture before the fault.
    pub image: Option<Image>,
    pub fault: Option<formats::Error>,
}

impl Decoding {
    pub(super) fn is_large(&self) -> bool {
        self.pictures.iter().map(Encoded::pixels).sum::<u64>() > LARGE
    }

    /// Pictures that the last one overtakes are only looked at for damage, and only if that is quick.
    pub fn run(self) -> Decoded {
        let room = Extent { width: self.glass.width, height: self.glass.height };
        let skipped = if self.is_large() { self.pictures.len() - 1 } else { 0 };
        let mut decoded = Decoded { number: self.number, image: None, fault: self.fault };
        for picture in self.pictures.into_iter().skip(skipped) {
            match picture.decode(room) {
                Ok(image) => decoded.image = Some(image),
                Err(fault) => {
                    decoded.fault = Some(fault);
                    break;
                }
            }
        }
        if self.is_backdrop {
            let has_two_colors = self.glass.colors == Colors::Two;
            decoded.image = decoded.image.map(|image| backdrop(image, room, has_two_colors));
        }
        decoded
    }

    /// What stands for its result if no thread can be had for it.
    pub fn abandoned(&self) -> Decoded {
        Decoded { number: self.number, image: None, fault: Some(formats::Error::NoThread) }
    }
}
