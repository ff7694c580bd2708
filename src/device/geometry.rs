//! The size of a glass in pixels, and which way up it is.

use std::fmt;
use std::str::FromStr;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Resolution {
    pub width: usize,
    pub height: usize,
}

impl Resolution {
    /// None if it has no room for text, or its canvases would take too much memory.
    pub fn new(width: usize, height: usize) -> Option<Resolution> {
        let is_usable = |side| (16..=4096).contains(&side);
        (is_usable(width) && is_usable(height)).then_some(Resolution { width, height })
    }

    pub fn turned(self, rotation: Rotation) -> Resolution {
        let Resolution { width, height } = self;
        if rotation.is_sideways() { Resolution { width: height, height: width } } else { self }
    }
}

#[derive(Debug, thiserror::Error)]
#[error("give the width and the height, each from 16 to 4096 pixels, as in 72x40")]
pub struct ResolutionError;

/// The two numbers of `20x4`, however its sign is typed.
pub(super) fn pair<T: FromStr>(text: &str) -> Option<(T, T)> {
    let (first, second) = text.split_once(['x', 'X', '×', '*'])?;
    first.trim().parse().ok().zip(second.trim().parse().ok())
}

impl FromStr for Resolution {
    type Err = ResolutionError;

    fn from_str(text: &str) -> Result<Resolution, ResolutionError> {
        pair(text).and_then(|(width, height)| Resolution::new(width, height)).ok_or(ResolutionError)
    }
}

impl fmt::Display for Resolution {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}x{}", self.width, self.height)
    }
}

/// Clockwise.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Rotation {
    #[default]
    None,
    Quarter,
    Half,
    ThreeQuarters,
}

impl Rotation {
    const ALL: [Rotation; 4] =
        [Rotation::None, Rotation::Quarter, Rotation::Half, Rotation::ThreeQuarters];

    pub fn from_degrees(degrees: u16) -> Option<Rotation> {
        Rotation::ALL.into_iter().find(|rotation| rotation.degrees() == degrees)
    }

    pub fn degrees(self) -> u16 {
        self as u16 * 90
    }

    pub fn then(self, other: Rotation) -> Rotation {
        Rotation::ALL[(self as usize + other as usize) % 4]
    }

    /// Whether width and height change places.
    pub fn is_sideways(self) -> bool {
        matches!(self, Rotation::Quarter | Rotation::ThreeQuarters)
    }
}
