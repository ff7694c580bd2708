//! The system's fonts. Nothing is read until a character needs one.

use std::collections::HashMap;
use std::path::{Path, PathBuf};
use std::sync::{Condvar, LazyLock, Mutex, MutexGuard, OnceLock, PoisonError};
use std::time::{Duration, Instant};
use std::{env, fs, thread};

use super::{file, names};
use crate::text::{Fonts, Glyph, SystemFonts, Typeface};

/// How long all lookups together wait for the survey. After that they take what it has so far.
const PATIENCE: Duration = Duration::from_millis(400);
const MAX_ENTRIES: usize = 8192;
const MAX_DEPTH: usize = 5;
const MAX_MAPPED: usize = 48;
/// The survey notes which blocks of this many characters a font has something in.
const BLOCK: u32 = 128;

/// The built-in font, and those that are installed.
pub fn of_system() -> Fonts {
    static USUAL: LazyLock<&Library> = LazyLock::new(|| Library::of(usual_directories()));
    Fonts { own: None, system: Some(*USUAL) }
}

/// Where fonts are installed, by the XDG base directories.
fn usual_directories() -> Vec<PathBuf> {
    let variable = |name| env::var_os(name).filter(|value| !value.is_empty());
    let home = variable("HOME").map(PathBuf::from);
    let own = variable("XDG_DATA_HOME").map(PathBuf::from);
    let own = own.or_else(|| Some(home.as_ref()?.join(".local/share")));
    let shared = variable("XDG_DATA_DIRS").unwrap_or_else(|| "/usr/local/share:/usr/share".into());
    let data = own.into_iter().chain(env::split_paths(&shared)).map(|data| data.join("fonts"));
    data.chain(home.map(|home| home.join(".fonts"))).filter(|path| path.is_absolute()).collect()
}

#[derive(PartialEq)]
struct Entry {
    name: String,
    path: PathBuf,
}

#[derive(Default)]
struct State {
    /// By the index of the entry. None is a file that is no font.
    mapped: HashMap<usize, Option<&'static Typeface>>,
    /// The blocks of each entry that the survey has reached.
    blocks: Vec<Box<[u16]>>,
    survey_started: Option<Instant>,
}

pub struct Library {
    directories: Vec<PathBuf>,
    entries: OnceLock<Vec<Entry>>,
    state: Mutex<State>,
    progress: Condvar,
}

impl Library {
    /// It stays until the program ends, with the fonts that it has mapped. A client asks at each new
    /// mount, and gets the same one unless fonts have come or gone.
    pub fn of(directories: Vec<PathBuf>) -> &'static Library {
        static ALL: Mutex<Vec<&Library>> = Mutex::new(Vec::new());
        let mut all = ALL.lock().unwrap_or_else(PoisonError::into_inner);
        let is_current =
            |known: &&Library| known.entries.get().is_none_or(|it| *it == entries_in(&directories));
        if let Some(known) =
            all.iter().copied().rfind(|it| it.directories == directories).filter(is_current)
        {
            return known;
        }
        let library = Box::leak(Box::new(Library {
            directories,
            entries: OnceLock::new(),
            state: Mutex::default(),
            progress: Condvar::new(),
        }));
        all.push(library);
        library
    }

    fn state(&self) -> MutexGuard<'_, State> {
        self.state.lock().unwrap_or_else(PoisonError::into_inner)
    }

    fn entries(&self) -> &[Entry] {
        self.entries.get_or_init(|| entries_in(&self.directories))
    }

    fn glyph(&self, state: &mut State, index: usize, c: char) -> Option<Glyph> {
        if state.mapped.len() >= MAX_MAPPED && !state.mapped.contains_key(&index) {
            return None;
        }
        let path = &self.entries()[index].path;
        let load = || file::keep(file::map(path).ok()?, path);
        (*state.mapped.entry(index).or_insert_with(load))?.glyph(c)
    }

    /// Opens every font in turn. That can take seconds on a memory card, so it has its own thread.
    fn survey(&self) {
        for entry in self.entries() {
            let mut blocks: Vec<u16> = Vec::new();
            if let Ok(content) = file::map(&entry.path) {
                Typeface::list(&content, |code| {
                    let block = (code / BLOCK) as u16;
                    if blocks.last() != Some(&block) && !blocks.contains(&block) {
                        blocks.push(block);
                    }
                });
            }
            self.state().blocks.push(blocks.into());
            self.progress.notify_all();
        }
    }

    fn find_by_survey(&'static self, c: char) -> Option<Glyph> {
        let mut state = self.state();
        let started = *state.survey_started.get_or_insert_with(|| {
            _ = thread::Builder::new().name("fonts".into()).spawn(|| self.survey());
            Instant::now()
        });
        let block = (u32::from(c) / BLOCK) as u16;
        for index in 0..self.entries().len() {
            while state.blocks.len() <= index {
                let left = PATIENCE.checked_sub(started.elapsed())?;
                state = self.progress.wait_timeout(state, left).ok()?.0;
            }
            // The other weights of a font have the same characters.
            let is_repeat = || state.blocks[..index].contains(&state.blocks[index]);
            if state.blocks[index].contains(&block)
                && !(names::oddness(&self.entries()[index].name) > 0 && is_repeat())
                && let Some(glyph) = self.glyph(&mut state, index, c)
            {
                return Some(glyph);
            }
        }
        None
    }
}

impl SystemFonts for Library {
    fn find(&'static self, c: char, prefers_pixels: bool) -> Option<Glyph> {
        let entries = self.entries();
        let by_name = |start| {
            let index = entries.iter().position(|entry| entry.name.starts_with(start))?;
            self.glyph(&mut self.state(), index, c)
        };
        names::likely(c, prefers_pixels).find_map(by_name).or_else(|| self.find_by_survey(c))
    }

    fn directories(&self) -> &[PathBuf] {
        &self.directories
    }
}

fn entries_in(directories: &[PathBuf]) -> Vec<Entry> {
    let mut entries = Vec::new();
    let mut allowance = MAX_ENTRIES;
    for directory in directories {
        list(directory, MAX_DEPTH, &mut allowance, &mut entries);
    }
    entries.sort_by_cached_key(|entry| (names::oddness(&entry.name), entry.name.clone()));
    entries
}

fn list(directory: &Path, depth: usize, allowance: &mut usize, entries: &mut Vec<Entry>) {
    for item in fs::read_dir(directory).into_iter().flatten().flatten() {
        let Some(left) = allowance.checked_sub(1) else { return };
        *allowance = left;
        let path = item.path();
        if let Some(name) = names::of(&path) {
            entries.push(Entry { name, path });
        } else if depth > 0 && item.file_type().is_ok_and(|kind| !kind.is_file()) {
            list(&path, depth - 1, allowance, entries);
        }
    }
}

#[test]
fn a_library_is_made_again_only_when_its_fonts_change() {
    let dir = tempfile::tempdir().unwrap();
    let library = || Library::of(vec![dir.path().to_owned()]);
    let first = library();
    assert!(first.find('A', false).is_none());
    assert!(std::ptr::eq(first, library()));
    fs::write(dir.path().join("notosans-regular.ttf"), dejavu::sans::regular()).unwrap();
    assert!(library().find('A', false).is_some());
    assert!(std::ptr::eq(library(), library()));
}
