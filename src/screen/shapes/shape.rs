//! What a shape shows, whatever its place.

use super::amount::Amount;
use super::qr::QrCode;
use crate::text::{Cell, Style, starts_on_right};

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub enum Align {
    #[default]
    Left,
    Center,
    Right,
}

impl Align {
    /// How much of the spare room goes on the left.
    pub fn offset(self, spare: i64) -> i64 {
        match self {
            Align::Left => 0,
            Align::Center => spare.max(0) / 2,
            Align::Right => spare.max(0),
        }
    }
}

/// What the last `style` line has set.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub struct Pen {
    pub style: Style,
    /// Without one, pictures and codes are in the middle.
    pub align: Option<Align>,
}

impl Pen {
    /// Without an `align`, text stands on the side from which it runs.
    pub fn align_for(self, text: impl IntoIterator<Item = Cell>) -> Align {
        self.align.unwrap_or_else(|| if starts_on_right(text) { Align::Right } else { Align::Left })
    }

    /// What the cell's own escape sequences have set comes first.
    pub fn apply(self, cell: Cell) -> Cell {
        let own = cell.style;
        cell.with_style(Style {
            pinned: cell.runs_from_right(),
            foreground: own.foreground.or(self.style.foreground),
            background: own.background.or(self.style.background),
            bold: own.bold || self.style.bold,
            underline: own.underline || self.style.underline,
            inverse: own.inverse || self.style.inverse,
            ..own
        })
    }
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Shape {
    pub figure: Figure,
    pub pen: Pen,
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Figure {
    /// Hides the text in its box.
    Blank,
    Label(String),
    Meter(Amount),
    RoundMeter(Amount),
    Gauge(Amount),
    Graph(Vec<Amount>),
    Outline,
    Fill,
    /// By its name in `images/`.
    Image(String),
    /// A display of characters needs no code.
    Qr {
        text: String,
        code: Option<QrCode>,
    },
}

impl Figure {
    /// The memory that its text, values or code take.
    pub(super) fn bytes(&self) -> usize {
        match self {
            Figure::Label(text) | Figure::Image(text) => text.len(),
            Figure::Graph(amounts) => size_of_val(amounts.as_slice()),
            Figure::Qr { text, code } => {
                text.len() + code.as_ref().map_or(0, |code| code.modules().pow(2) as usize)
            }
            _ => 0,
        }
    }
}
