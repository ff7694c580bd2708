//! One font's file.

use std::collections::btree_map::{BTreeMap, Entry};
use std::fs::File;
use std::io::{self, Read};
use std::os::unix::fs::OpenOptionsExt;
use std::path::{Path, PathBuf};
use std::sync::{Mutex, PoisonError};
use std::time::SystemTime;

use memmap2::Mmap;

use crate::text::Typeface;

/// A font of the user's own is read whole up to this size, so that writing over its file does no
/// harm. A larger one is mapped, which takes no private memory.
const MAX_COPIED: u64 = 1 << 20;

#[derive(Debug, thiserror::Error)]
pub enum FontError {
    #[error("cannot read the font {}: {source}; give the path of a .ttf or .otf file", path.display())]
    Unreadable { path: PathBuf, source: io::Error },
    #[error("{} is not a TrueType or OpenType font with outlines; give a .ttf, .otf or .ttc file", .0.display())]
    NoFont(PathBuf),
}

fn open_regular(path: &Path) -> io::Result<File> {
    // Opening a pipe would wait for its writer.
    let file = File::options().read(true).custom_flags(libc::O_NONBLOCK).open(path)?;
    if file.metadata()?.is_file() { Ok(file) } else { Err(io::Error::other("it is not a file")) }
}

pub(super) fn map(path: &Path) -> io::Result<Mmap> {
    let file = open_regular(path)?;
    // SAFETY: the mapping is only read, and package managers replace a file rather than change it.
    unsafe { Mmap::map(&file) }
}

/// Keeps a file's content for as long as the program runs, if it is a font.
pub(super) fn keep(content: impl AsRef<[u8]> + 'static, path: &Path) -> Option<&'static Typeface> {
    Typeface::is_font(content.as_ref()).then_some(())?;
    let content: &'static _ = Box::leak(Box::new(content));
    Some(Box::leak(Box::new(Typeface::parse(content.as_ref(), Some(path))?)))
}

/// Gives the absolute path of a font that `open` would take, and keeps nothing of it.
pub fn check(path: &Path) -> Result<PathBuf, FontError> {
    let unreadable = |source| FontError::Unreadable { path: path.to_owned(), source };
    if !Typeface::is_font(&map(path).map_err(unreadable)?) {
        return Err(FontError::NoFont(path.to_owned()));
    }
    std::path::absolute(path).map_err(unreadable)
}

/// Opens a font that the user has named. A client asks at each new mount, and gets the same one
/// unless the file has changed.
pub fn open(path: &Path) -> Result<&'static Typeface, FontError> {
    static OPEN: Mutex<BTreeMap<(PathBuf, u64, SystemTime), &Typeface>> =
        Mutex::new(BTreeMap::new());
    let unreadable = |source| FontError::Unreadable { path: path.to_owned(), source };
    let metadata = path.metadata().map_err(unreadable)?;
    let version = (path.to_owned(), metadata.len(), metadata.modified().map_err(unreadable)?);
    match OPEN.lock().unwrap_or_else(PoisonError::into_inner).entry(version) {
        Entry::Occupied(known) => Ok(known.get()),
        Entry::Vacant(new) => {
            let font = load(path).map_err(unreadable)?;
            Ok(new.insert(font.ok_or_else(|| FontError::NoFont(path.to_owned()))?))
        }
    }
}

fn load(path: &Path) -> io::Result<Option<&'static Typeface>> {
    let mut file = open_regular(path)?;
    if file.metadata()?.len() > MAX_COPIED {
        return map(path).map(|content| keep(content, path));
    }
    let mut content = Vec::new();
    file.read_to_end(&mut content)?;
    Ok(keep(content, path))
}

#[test]
fn a_font_is_loaded_again_only_when_its_file_changes() {
    let file = tempfile::NamedTempFile::new().unwrap();
    std::fs::write(&file, dejavu::sans::regular()).unwrap();
    let first = open(file.path()).unwrap();
    assert!(std::ptr::eq(first, open(file.path()).unwrap()));
    std::fs::write(&file, dejavu::sans_mono::regular()).unwrap();
    assert!(open(file.path()).unwrap().face.is_monospaced());
}
