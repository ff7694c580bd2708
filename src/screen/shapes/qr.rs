//! The modules of a QR code.

use qrcodegen::{Mask, QrCodeEcc, QrSegment, Version};

/// The light modules that the standard wants on each side.
const MARGIN: i64 = 4;
/// The character set UTF-8. Without it, readers guess.
const ECI_UTF8: u32 = 26;

#[derive(Debug, PartialEq, Eq, thiserror::Error)]
pub enum QrError {
    #[error("no QR code holds that much text; shorten it")]
    TooLong,
    #[error("this QR code needs {0}x{0} pixels")]
    NeedsPixels(i64),
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct QrCode {
    modules: i64,
    /// Row after row.
    is_dark: Vec<bool>,
}

impl QrCode {
    /// The smallest code for `text`, if that fits into a square of `side` pixels.
    pub fn new(text: &str, side: i64) -> Result<QrCode, QrError> {
        let mut segments = QrSegment::make_segments(text);
        if !text.is_ascii() {
            segments.insert(0, QrSegment::make_eci(ECI_UTF8));
        }
        let encode = |largest: Version, mask: Option<Mask>| {
            let level = QrCodeEcc::Low;
            qrcodegen::QrCode::encode_segments_advanced(
                &segments,
                level,
                Version::MIN,
                largest,
                mask,
                true,
            )
        };
        // Each version has four modules more than the last, from 21 on.
        let largest = ((side - 2 * MARGIN - 17) / 4).clamp(0, Version::MAX.value().into()) as u8;
        let fitting = (largest > 0).then(|| encode(Version::new(largest), None).ok()).flatten();
        let Some(code) = fitting else {
            // Choosing the mask is the slow part, and does not change the size.
            let code = encode(Version::MAX, Some(Mask::new(0))).map_err(|_| QrError::TooLong)?;
            return Err(QrError::NeedsPixels(i64::from(code.size()) + 2 * MARGIN));
        };
        let size = code.size();
        let is_dark = (0..size * size).map(|index| code.get_module(index % size, index / size));
        Ok(QrCode { modules: size.into(), is_dark: is_dark.collect() })
    }

    /// Along one side, without the margin.
    pub fn modules(&self) -> i64 {
        self.modules
    }

    pub fn is_dark(&self, column: i64, row: i64) -> bool {
        self.is_dark[(row * self.modules + column) as usize]
    }

    /// The pixels of a module in a square of `side` pixels. Single pixels are hard for a camera, so
    /// the margin gives up a module where that makes room for two.
    pub fn module_size(&self, side: i64) -> i64 {
        let with_margin = |margin: i64| side / (self.modules + 2 * margin);
        with_margin(MARGIN).max(with_margin(MARGIN - 1).min(2))
    }
}
