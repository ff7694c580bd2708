//! A row in a family's table of models.

use std::fmt;
use std::str::FromStr;

use super::geometry::pair;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Glass {
    Lcd,
    Vfd,
    /// OLED and PLED.
    Oled,
    /// Whatever is behind a framebuffer. Without its light, it shows nothing.
    Tft,
}

impl Glass {
    pub fn name(self) -> &'static str {
        match self {
            Glass::Lcd => "LCD",
            Glass::Vfd => "VFD",
            Glass::Oled => "OLED",
            Glass::Tft => "TFT",
        }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Size {
    pub columns: u8,
    pub rows: u8,
}

impl Size {
    pub fn cells(self) -> usize {
        usize::from(self.columns) * usize::from(self.rows)
    }

    /// Refuses a size that no display of characters has.
    pub(super) fn of_characters(self) -> Result<Size, SizeError> {
        match (self.columns, self.rows) {
            (8..=40, 1..=8) => Ok(self),
            (64.., 16..) => Err(SizeError::InPixels),
            _ => Err(SizeError::NotOfCharacters),
        }
    }
}

#[derive(Debug, thiserror::Error)]
pub enum SizeError {
    #[error("give the size in characters and not in pixels, as in 20x4")]
    InPixels,
    #[error("give 8 to 40 columns and 1 to 8 rows, as in 20x4")]
    NotOfCharacters,
    #[error("give 2 to 255 columns and 1 to 255 rows, as in 20x4")]
    OutOfRange,
}

impl FromStr for Size {
    type Err = SizeError;

    fn from_str(text: &str) -> Result<Size, SizeError> {
        match pair::<u16>(text) {
            Some((columns @ 2..=255, rows @ 1..=255)) => {
                Ok(Size { columns: columns as u8, rows: rows as u8 })
            }
            Some((64.., 16..)) => Err(SizeError::InPixels),
            _ => Err(SizeError::OutOfRange),
        }
    }
}

impl fmt::Display for Size {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}x{}", self.columns, self.rows)
    }
}

#[derive(Debug, PartialEq, Eq)]
pub struct Model {
    pub name: &'static str,
    /// The number by which the display names itself, if it has one.
    pub id: Option<u8>,
    /// None where the name stands for a whole series.
    pub size: Option<Size>,
    pub glass: Glass,
    pub keys: u8,
    /// 0 also where the number is not known, since a guess could move a pin.
    pub outputs: u8,
    /// Bits for the ways in which it departs from its family. Only that family reads them.
    pub quirks: u16,
}

impl Model {
    pub fn has(&self, quirk: u16) -> bool {
        self.quirks & quirk != 0
    }
}

/// The names that a model is sold under, or those of its clones.
pub struct Alias {
    pub names: &'static [&'static str],
    pub model: &'static str,
    /// The size that the names tell.
    pub size: Option<Size>,
}

impl Alias {
    pub const fn of(model: &'static str, names: &'static [&'static str]) -> Alias {
        Alias { names, model, size: None }
    }
}
