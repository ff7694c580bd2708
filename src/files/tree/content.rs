//! What a file holds that can be read without waiting.

use std::hash::{DefaultHasher, Hash, Hasher};

use super::entry::Read;
use super::node::Node;
use crate::files::change::Facts;
use crate::files::groups::{help, report, screenshot};
use crate::files::journal::Journal;
use crate::panel::{Panel, User};
use crate::screen::shapes::Figure;

/// Differs whenever a file's content does.
#[derive(Clone, Copy, PartialEq, Eq)]
pub struct Fingerprint(u64);

impl Fingerprint {
    pub(crate) fn of(content: impl Hash) -> Fingerprint {
        let mut hasher = DefaultHasher::new();
        content.hash(&mut hasher);
        Fingerprint(hasher.finish())
    }
}

pub fn bytes(panel: &Panel, journal: &Journal, node: Node, user: User) -> Vec<u8> {
    let text = match node.entry().read {
        _ if panel.screens.is_private(node.screen_id(), user) => String::new(),
        Read::Lines(get) => get(panel, node),
        Read::Status => report::status(panel, journal.total(), user),
        Read::Errors => journal.text(),
        Read::Help => help::help(panel),
        Read::Screenshot => return screenshot::png(panel, user)(),
        Read::ScreenshotPixels => return screenshot::ppm(panel, user)(),
        Read::ScreenshotText => screenshot::text(panel, user),
        read => read.value(panel, node).map_or(String::new(), |line| line + "\n"),
    };
    text.into_bytes()
}

/// The length of a screenshot of pixels, which is known without making it.
pub fn known_size(panel: &Panel, node: Node) -> Option<usize> {
    let glass = Facts::of(panel).matrix()?;
    match node.entry().read {
        Read::Screenshot => Some(screenshot::png_size(glass)),
        Read::ScreenshotPixels => Some(screenshot::ppm_size(glass)),
        _ => None,
    }
}

pub fn fingerprint(panel: &Panel, journal: &Journal, node: Node, user: User) -> Fingerprint {
    match node.entry().read {
        Read::Help => Fingerprint(0),
        _ if node.entry().shows_glass() => look(panel, user),
        _ => Fingerprint::of(bytes(panel, journal, node, user)),
    }
}

/// This goes by what the image is made from, since making it is slow.
fn look(panel: &Panel, user: User) -> Fingerprint {
    let (view, glyphs) = panel.view_for(user);
    let pictures: Vec<Option<[u8; 8]>> =
        view.cells.iter().map(|c| Some(glyphs.get(c.character)?.rows())).collect();
    let cursor = (view.cursor, view.cursor_style.underline, view.cursor_style.block);
    let levels = &panel.levels;
    let light = (levels.contrast(), levels.shown_brightness(), levels.color(), levels.is_lit());
    let images: Vec<_> = (view.shapes.pieces().iter())
        .filter_map(|piece| match &piece.shape.figure {
            Figure::Image(name) => glyphs.image(name),
            _ => None,
        })
        .collect();
    let pixels = (&view.image, &view.shapes, images);
    Fingerprint::of((&view.cells, cursor, light, pictures, glyphs.bank(), pixels))
}
