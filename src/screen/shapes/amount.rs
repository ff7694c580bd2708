//! The value of a bar, a meter, a gauge or a graph.

use std::hash::{Hash, Hasher};

/// How much is lit. It is never NaN.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Amount {
    Fraction(f64),
    Pixels(f64),
}

impl Amount {
    /// The last values, one for each of at most this many columns.
    pub fn newest(amounts: &[Amount], columns: i64) -> &[Amount] {
        &amounts[amounts.len().saturating_sub(usize::try_from(columns).unwrap_or(usize::MAX))..]
    }

    /// From 0 to 1, of a length in pixels.
    pub fn share(self, of: f64) -> f64 {
        match self {
            Amount::Fraction(fraction) => fraction.clamp(0.0, 1.0),
            Amount::Pixels(pixels) => (pixels / of.max(1.0)).clamp(0.0, 1.0),
        }
    }

    pub fn pixels(self, of: i64) -> i64 {
        let pixels = match self {
            Amount::Fraction(fraction) => fraction * of as f64,
            Amount::Pixels(pixels) => pixels,
        };
        (pixels.round() as i64).clamp(0, of.max(0))
    }
}

impl Eq for Amount {}

impl Hash for Amount {
    fn hash<H: Hasher>(&self, hasher: &mut H) {
        let (Amount::Fraction(number) | Amount::Pixels(number)) = self;
        // The sum has one form of zero.
        (std::mem::discriminant(self), (number + 0.0).to_bits()).hash(hasher);
    }
}
