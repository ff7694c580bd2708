//! Which font has a character's outline: the user's own, the built-in one, or one of the system's.

use std::fmt;
use std::ops::RangeInclusive;
use std::path::{Path, PathBuf};
use std::sync::LazyLock;

use ttf_parser::{Face, GlyphId};

use super::scripts;

/// Cells and labels lower than this spell the scripts that 5×8 pixels cannot draw.
pub const MIN_HEIGHT_FOR_SCRIPTS: usize = 14;

/// A TrueType or OpenType font. It stays loaded until the program ends.
pub struct Typeface {
    pub face: Face<'static>,
    /// Its outlines trace the pixels of a font that is 16 high.
    pub is_pixelated: bool,
    /// None if it is built in.
    pub path: Option<PathBuf>,
}

impl Typeface {
    /// Of a collection, the first font. None if it is no font, or has no outlines.
    pub fn parse(file: &'static [u8], path: Option<&Path>) -> Option<Typeface> {
        let face = Face::parse(file, 0).ok().filter(has_outlines)?;
        let is_pixelated = face.names().into_iter().any(|name| {
            name.name_id == ttf_parser::name_id::FAMILY
                && name.name.iter().filter(|&&byte| byte != 0).take(7).eq(b"Unifont")
        });
        Some(Typeface { face, is_pixelated, path: path.map(Path::to_owned) })
    }

    pub fn is_font(file: &[u8]) -> bool {
        Face::parse(file, 0).is_ok_and(|face| has_outlines(&face))
    }

    pub fn glyph(&'static self, c: char) -> Option<Glyph> {
        let id = self.face.glyph_index(c).filter(|id| id.0 != 0)?;
        Some(Glyph { typeface: self, id })
    }

    /// Gives each character of a font's file, without keeping the file.
    pub fn list(file: &[u8], mut each: impl FnMut(u32)) {
        let cmap = Face::parse(file, 0).ok().filter(has_outlines).and_then(|f| f.tables().cmap);
        let tables = cmap.into_iter().flat_map(|cmap| cmap.subtables);
        tables.filter(|table| table.is_unicode()).for_each(|table| table.codepoints(&mut each));
    }
}

fn has_outlines(face: &Face) -> bool {
    face.tables().glyf.is_some() || face.tables().cff.is_some()
}

#[derive(Clone, Copy)]
pub struct Glyph {
    pub typeface: &'static Typeface,
    pub id: GlyphId,
}

/// The fonts that are installed.
pub trait SystemFonts: Sync {
    /// With `prefers_pixels`, a pixelated font comes first.
    fn find(&'static self, c: char, prefers_pixels: bool) -> Option<Glyph>;

    fn directories(&self) -> &[PathBuf];
}

/// The default has only the built-in font.
#[derive(Clone, Copy, Default)]
pub struct Fonts {
    pub own: Option<&'static Typeface>,
    pub system: Option<&'static dyn SystemFonts>,
}

impl fmt::Debug for Fonts {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("Fonts")
    }
}

impl PartialEq for Fonts {
    fn eq(&self, other: &Fonts) -> bool {
        self.own.map(std::ptr::from_ref) == other.own.map(std::ptr::from_ref)
            && self.system.is_some() == other.system.is_some()
    }
}

impl Eq for Fonts {}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Spacing {
    Fixed,
    Proportional,
}

static FIXED: LazyLock<Option<Typeface>> =
    LazyLock::new(|| Typeface::parse(dejavu::sans_mono::regular(), None));
static PROPORTIONAL: LazyLock<Option<Typeface>> =
    LazyLock::new(|| Typeface::parse(dejavu::sans::regular(), None));

/// Each font means something else by these, so only the user's own is asked.
const PRIVATE_USE: RangeInclusive<char> = '\u{e000}'..='\u{f8ff}';

impl Fonts {
    /// From the user's own font or the built-in one, which takes no search.
    pub fn at_hand(self, c: char, spacing: Spacing) -> Option<Glyph> {
        let order = match spacing {
            Spacing::Fixed => [&FIXED, &PROPORTIONAL],
            Spacing::Proportional => [&PROPORTIONAL, &FIXED],
        };
        let fonts = order.into_iter().filter(|_| !PRIVATE_USE.contains(&c));
        let built_in = || fonts.filter_map(|font| font.as_ref()).find_map(|font| font.glyph(c));
        self.own.and_then(|own| own.glyph(c)).or_else(built_in)
    }

    pub fn installed(self, c: char, prefers_pixels: bool) -> Option<Glyph> {
        self.system
            .filter(|_| !PRIVATE_USE.contains(&c) && c < '\u{e0000}')?
            .find(c, prefers_pixels)
    }

    /// Whether `c` belongs to a script that can be drawn right, and some font has it. A wide symbol
    /// always counts, since a picture can stand in its two cells.
    pub fn has_outline(self, c: char) -> bool {
        scripts::is_wide_symbol(c)
            || scripts::is_drawable(c)
                && (self.at_hand(c, Spacing::Fixed).is_some() || self.installed(c, false).is_some())
    }
}
