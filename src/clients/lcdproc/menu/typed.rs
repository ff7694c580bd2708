//! The items whose value is entered in an editor.

use super::item::{Alpha, Kind};
use crate::clients::editor::{Editor, Format};

impl Kind {
    /// None for the kinds that are not typed.
    pub(super) fn format(&self) -> Option<Format> {
        Some(match self {
            Kind::Numeric(range) => Format::Number { min: range.min, max: range.max },
            Kind::Alpha(alpha) => {
                let groups = [
                    (alpha.caps, 'A'..='Z'),
                    (alpha.noncaps, 'a'..='z'),
                    (alpha.numbers, '0'..='9'),
                ];
                let letters = groups.into_iter().filter(|group| group.0).flat_map(|group| group.1);
                Format::Text {
                    letters: letters.chain(alpha.extra.chars()).collect(),
                    min_length: alpha.min_length,
                    max_length: alpha.max_length,
                    offers_erase: false,
                }
            }
            Kind::Ip { is_v6, .. } => Format::Ip { is_v6: *is_v6 },
            _ => return None,
        })
    }

    pub(super) fn editor(&self) -> Option<Editor> {
        let value = match self {
            Kind::Numeric(range) => &range.value().to_string(),
            Kind::Alpha(Alpha { value, .. }) | Kind::Ip { value, .. } => value,
            _ => return None,
        };
        Some(Editor::new(&self.format()?, value))
    }

    /// Takes a value that its format has accepted.
    pub(super) fn store(&mut self, text: &str) {
        match self {
            Kind::Numeric(range) => range.set(text.parse().unwrap_or(range.value())),
            Kind::Alpha(Alpha { value, .. }) | Kind::Ip { value, .. } => text.clone_into(value),
            _ => {}
        }
    }
}
