//! The 3.5-inch USB screens of Turing and XuanFang.

mod firmware;
mod screen;

use std::sync::Arc;

pub use firmware::Edition;
pub use screen::Screen;

use super::variant::Variant;

pub(super) fn variants() -> Vec<Variant> {
    let variant = |edition: Edition| Variant {
        model: edition.model(),
        suffixes: &[],
        options: vec![("model", edition.model())],
        factory: Arc::new(move |now, _| Box::new(Screen::new(edition, now))),
    };
    vec![variant(Edition::Turing), variant(Edition::XuanFang(0x12))]
}
