//! The sizes of text. A label is as large as its box allows, so a page finds the box for a size.

use crate::text::{Fonts, Spacing};

/// The built-in font's, in ems.
const CAP_HEIGHT: f64 = 0.729;
const ASCENDER: f64 = 0.76;
const DESCENDER: f64 = 0.21;
/// The width of a character that the built-in font lacks.
const WIDE: f64 = 1.0;
/// The least em of outlines, in colour and on two colours. Smaller text is made of 5×8 dots.
const LEAST_SMOOTH: i64 = 9;
const LEAST_SHARP: i64 = 11;

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Type {
    Dots,
    Outlines { em: i64, is_bold: bool },
}

/// A label's box around its baseline.
#[derive(Clone, Copy)]
pub struct Frame {
    pub above: i64,
    pub below: i64,
}

impl Frame {
    pub fn height(self) -> i64 {
        self.above + self.below
    }
}

/// The em that a label of that height gets, if its letters take `ems` from top to bottom.
fn em_in(height: i64, ems: f64) -> i64 {
    ((height - (height / 10).max(1)) as f64 / ems) as i64
}

/// A character's advance, and how far its ink goes up and down, in ems.
fn measure(c: char) -> (f64, f64, f64) {
    let Some(glyph) = Fonts::default().at_hand(c, Spacing::Proportional) else {
        return (WIDE, ASCENDER + 0.1, DESCENDER);
    };
    let face = &glyph.typeface.face;
    let ems = |units: i32| f64::from(units) / f64::from(face.units_per_em());
    let advance = ems(face.glyph_hor_advance(glyph.id).unwrap_or(0).into());
    // The table has the box, and the outline would have to be traced.
    let ink = face.tables().glyf.and_then(|table| table.bbox(glyph.id));
    let (top, bottom) = ink.map_or((0, 0), |ink| (ink.y_max, ink.y_min));
    (advance, ems(top.into()), -ems(bottom.into()))
}

impl Type {
    /// The largest that is no larger than `em`, or else the least that can be read.
    pub fn new(em: i64, is_smooth: bool) -> Type {
        let height = (1..=em.max(1)).rfind(|&height| em_in(height, ASCENDER) <= em).unwrap_or(1);
        match em_in(height, ASCENDER) {
            em if is_smooth => Type::Outlines { em: em.max(LEAST_SMOOTH), is_bold: false },
            em @ LEAST_SHARP.. => Type::Outlines { em, is_bold: false },
            _ => Type::Dots,
        }
    }

    /// Dots stay thin, since they would run together.
    pub fn bold(self) -> Type {
        match self {
            Type::Dots => Type::Dots,
            Type::Outlines { em, .. } => Type::Outlines { em, is_bold: true },
        }
    }

    pub fn is_bold(self) -> bool {
        matches!(self, Type::Outlines { is_bold: true, .. })
    }

    pub fn em(self) -> i64 {
        match self {
            Type::Dots => 10,
            Type::Outlines { em, .. } => em,
        }
    }

    /// The height of a digit or a capital.
    pub fn cap(self) -> i64 {
        (self.em() as f64 * CAP_HEIGHT).round() as i64
    }

    pub fn width(self, text: &str) -> i64 {
        let Type::Outlines { em, is_bold } = self else { return 6 * text.chars().count() as i64 };
        let em = em as f64;
        let extra = if is_bold { (em / 18.0).round().max(1.0) } else { 0.0 };
        let advances = text.chars().map(|c| measure(c).0 * em);
        let (exact, rounded) =
            advances.fold((0.0, 0.0), |(exact, sum), it| (exact + it, sum + it.round() + extra));
        f64::max(exact, rounded) as i64 + 1
    }

    pub fn frame(self, text: &str) -> Frame {
        let Type::Outlines { em, .. } = self else { return Frame { above: 7, below: 1 } };
        let (up, down) = text
            .chars()
            .map(measure)
            .fold((ASCENDER, 0.0), |most, it| (f64::max(most.0, it.1), f64::max(most.1, it.2)));
        let down = if down > 0.04 { down.max(DESCENDER) } else { 0.0 };
        let height = (em / 2..).find(|&height| em_in(height, up + down) >= em).unwrap_or(em);
        let em = em_in(height, up + down);
        let rows = |ems: f64| (ems * em as f64).round() as i64;
        let ink = rows(up) + rows(down).max(em / 64);
        let above = (height - ink) / 2 + rows(up);
        Frame { above, below: height - above }
    }
}
