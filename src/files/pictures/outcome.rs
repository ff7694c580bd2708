//! Gives a decoded picture to its file.

use std::sync::Arc;

use crate::files::change::{Change, ScreenChange};
use crate::files::handles::writing::Writing;
use crate::files::refusal::Result;
use crate::files::tree::entry::Series;
use crate::screen::Image;

/// Its screen may have gone, or have become another user's question, since it was written.
pub fn show(writing: &mut Writing, image: Image) -> Result<()> {
    let node = writing.request.node;
    let screens = &writing.panel.screens;
    screens.check_access(node.screen_id(), writing.request.user)?;
    let image = Arc::new(image);
    let (old, change) = if node.entry().series() == Series::Images {
        let name = writing.panel.image_names.name(node.index);
        let old = name.and_then(|name| screens.glyphs().image(name));
        (old, Change::NamedImage(Some(image.clone())))
    } else {
        let old = screens.surface(node.surface())?.image();
        (old, ScreenChange::Image(Some(image.clone())).into())
    };
    let old = old.cloned();
    writing.hold(&image, size_of_val(image.pixels()), old.as_ref())?;
    writing.apply(change).map(drop)
}
