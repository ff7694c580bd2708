//! Tells when a file has been saved, whichever way that is done.

use std::ffi::{OsStr, OsString};
use std::mem::MaybeUninit;
use std::os::fd::{AsFd, BorrowedFd, OwnedFd};
use std::os::unix::ffi::OsStrExt;
use std::path::{Component, Path, PathBuf};
use std::time::{Duration, Instant};

use rustix::fs::inotify::{self, CreateFlags, ReadFlags, WatchFlags};
use rustix::io::Errno;

/// From the end of a save to the reading. An editor may have a step to go.
const AFTER_SAVE: Duration = Duration::from_millis(50);
/// The same for a save that may still be going on.
const AFTER_CHANGE: Duration = Duration::from_millis(400);
/// How often the file is read where the kernel cannot watch it.
const BLIND: Duration = Duration::from_secs(2);
/// As many symbolic links as the kernel follows.
const MOST_LINKS: usize = 40;

pub struct FileWatch {
    path: PathBuf,
    inotify: Option<OwnedFd>,
    /// The file and each directory on the way to it, some with a name that may come or change there.
    watched: Vec<(i32, Option<OsString>)>,
    is_blind: bool,
    due: Option<Instant>,
}

impl FileWatch {
    /// `path` is a full one. The first reading is due at once, since a save may have been missed.
    pub fn new(path: &Path) -> FileWatch {
        let mut watch = FileWatch {
            path: path.to_owned(),
            inotify: inotify::init(CreateFlags::CLOEXEC | CreateFlags::NONBLOCK).ok(),
            watched: Vec::new(),
            is_blind: true,
            due: Some(Instant::now()),
        };
        watch.arm();
        watch
    }

    pub fn descriptor(&self) -> Option<BorrowedFd<'_>> {
        self.inotify.as_ref().map(OwnedFd::as_fd)
    }

    /// When the file should next be read.
    pub fn due(&self) -> Option<Instant> {
        self.due
    }

    /// Whether the file should be read now.
    pub fn take_due(&mut self) -> bool {
        let is_due = self.due.is_some_and(|due| due <= Instant::now());
        if is_due {
            self.arm();
            self.due = self.is_blind.then(|| Instant::now() + BLIND);
        }
        is_due
    }

    /// Takes the news of its descriptor.
    pub fn listen(&mut self) {
        let Some(inotify) = &self.inotify else { return };
        let mut buffer = [MaybeUninit::uninit(); 4096];
        let mut events = inotify::Reader::new(inotify, &mut buffer);
        let mut pause = None;
        while let Ok(event) = events.next() {
            let name = event.file_name().map(|name| OsStr::from_bytes(name.to_bytes()));
            let is_it = |(id, wanted): &(i32, Option<OsString>)| {
                *id == event.wd() && (name.is_none() || wanted.as_deref() == name)
            };
            if self.watched.iter().any(is_it) || event.events().contains(ReadFlags::QUEUE_OVERFLOW)
            {
                let is_end =
                    event.events().intersects(ReadFlags::CLOSE_WRITE | ReadFlags::MOVED_TO);
                pause = Some(if is_end { AFTER_SAVE } else { AFTER_CHANGE });
            }
        }
        // A later change never puts the reading off, so a writer that does not rest is followed too.
        if let Some(due) = pause.map(|pause| Instant::now() + pause) {
            self.due = Some(self.due.map_or(due, |sooner| sooner.min(due)));
            self.arm();
        }
    }

    /// Watches each step of the path as it leads now, as far as it does.
    fn arm(&mut self) {
        let Some(inotify) = &self.inotify else { return };
        let (mut watched, mut is_blind) = (Vec::new(), false);
        let mut watch = |path: &Path, name: Option<&OsStr>, flags: WatchFlags| {
            match inotify::add_watch(inotify, path, flags | WatchFlags::MASK_ADD) {
                Ok(id) => watched.push((id, name.map(OsStr::to_owned))),
                Err(error) => is_blind |= !matches!(error, Errno::NOENT | Errno::NOTDIR),
            };
        };
        let names =
            WatchFlags::CREATE | WatchFlags::DELETE | WatchFlags::MOVE | WatchFlags::ONLYDIR;
        let (mut reached, mut rest, mut links) = (PathBuf::new(), self.path.clone(), 0);
        while let Some(step) = rest.clone().components().next() {
            rest = rest.components().skip(1).collect();
            match step {
                Component::Normal(name) => {
                    let next = reached.join(name);
                    // A busy directory such as /tmp would wake this process for each of its files.
                    if !rest.as_os_str().is_empty()
                        && next.symlink_metadata().is_ok_and(|it| it.is_dir())
                    {
                        watch(&next, None, WatchFlags::MOVE_SELF | WatchFlags::DELETE_SELF);
                    } else {
                        watch(&reached, Some(name), names);
                    }
                    match next.read_link() {
                        Ok(target) if links < MOST_LINKS => {
                            links += 1;
                            rest = target.join(rest).components().collect();
                        }
                        _ => reached = next,
                    }
                }
                Component::ParentDir => _ = reached.pop(),
                Component::RootDir => reached = PathBuf::from("/"),
                Component::CurDir | Component::Prefix(_) => {}
            }
        }
        if !reached.is_dir() {
            watch(
                &reached,
                None,
                WatchFlags::MODIFY | WatchFlags::CLOSE_WRITE | WatchFlags::ATTRIB,
            );
        }
        for (id, _) in self.watched.iter().filter(|old| watched.iter().all(|new| new.0 != old.0)) {
            _ = inotify::remove_watch(inotify, *id);
        }
        self.watched = watched;
        self.is_blind = is_blind;
    }
}
