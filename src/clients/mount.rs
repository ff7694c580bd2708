//! The mounted files, as a client uses them.

use std::fs::{self, File, OpenOptions};
use std::hash::{BuildHasher, RandomState};
use std::io::{self, ErrorKind, Read, Write};
use std::ops::{Range, RangeInclusive};
use std::os::fd::AsFd;
use std::os::unix::fs::{FileExt, MetadataExt, OpenOptionsExt};
use std::path::{Path, PathBuf};

use nix::poll::{PollFd, PollFlags};

use super::cells::DisplayFont;
use super::error::{Error, Result};
use super::polling::is_temporary;

/// The numbers that a screen's name gets in turn while it is taken.
const NEXT_NUMBERS: RangeInclusive<u64> = 2..=64;
/// Those that it gets by chance after that. There can never be screens for most of them, and
/// nobody can tell which will be tried, so no user can take all the names that another needs.
const CHANCE_NUMBERS: Range<u64> = 1000..10_000;

#[derive(Clone)]
pub struct Mount {
    dir: PathBuf,
    pub(super) columns: usize,
    pub(super) rows: usize,
    pub(super) font: DisplayFont,
    pub(super) maker: String,
    pub(super) model: String,
    /// The keys for up, down, left, right, enter and escape. It is empty if `status` names none.
    pub(super) navigation: String,
}

/// The value of a line of `status`. It is empty if there is no such line.
fn value_in(status: &str, name: &str) -> String {
    let value = status.lines().find_map(|line| line.strip_prefix(name)?.strip_prefix(':'));
    value.unwrap_or_default().trim().to_owned()
}

impl Mount {
    pub fn at(dir: &Path) -> Result<Mount> {
        let not_mounted = || Error::NotMounted(dir.to_owned());
        let read = |file: &str| match fs::read_to_string(dir.join(file)) {
            Ok(value) => Ok(value.trim().to_owned()),
            Err(error) if error.kind() == ErrorKind::PermissionDenied => {
                Err(Error::Forbidden(dir.to_owned()))
            }
            Err(error) => Err(too_many_files(dir, &error).unwrap_or_else(not_mounted)),
        };
        let size = |name| {
            let size = read(name)?.parse::<u8>().ok().filter(|&size| size > 0);
            size.map(usize::from).ok_or_else(not_mounted)
        };
        let (columns, rows) = (size("info/columns")?, size("info/rows")?);
        let status = read("status")?;
        let (maker, navigation) = (value_in(&status, "maker"), value_in(&status, "navigation"));
        Ok(Mount {
            dir: dir.to_owned(),
            columns,
            rows,
            font: DisplayFont::of_status(|name| value_in(&status, name)),
            maker,
            model: read("info/model")?,
            navigation,
        })
    }

    /// `navigation` as it is now. It changes with the key map, and when an input device comes.
    pub(super) fn read_navigation(&self) -> Result<String> {
        self.read_status("navigation")
    }

    /// A line of `status` as it is now.
    pub(super) fn read_status(&self, name: &str) -> Result<String> {
        let status = fs::read_to_string(self.dir.join("status"));
        status.map(|status| value_in(&status, name)).map_err(|error| self.explain("status", error))
    }

    pub(super) fn dir(&self) -> &Path {
        &self.dir
    }

    pub(super) fn has(&self, file: &str) -> bool {
        self.dir.join(file).exists()
    }

    /// Gives the mount's own sentence for a refusal, if it has one.
    fn explain(&self, file: &str, error: io::Error) -> Error {
        let is_refusal = |errno| {
            [libc::EINVAL, libc::EBUSY, libc::ENOSPC, libc::ENODEV, libc::EAGAIN].contains(&errno)
        };
        if let Some(error) = too_many_files(&self.dir, &error) {
            return error;
        }
        let errors = match fs::read_to_string(self.dir.join("errors")) {
            Ok(errors) => errors,
            // The mount is there, but its sentence is out of reach.
            Err(error) if too_many_files(&self.dir, &error).is_some() => String::new(),
            Err(_) => return self.gone(),
        };
        match errors.lines().last().and_then(|line| line.split_once(' ')) {
            Some((_time, sentence)) if error.raw_os_error().is_some_and(is_refusal) => {
                Error::Refused(sentence.to_owned())
            }
            _ => Error::Io(self.dir.join(file).display().to_string(), error),
        }
    }

    fn gone(&self) -> Error {
        Error::Unmounted(self.dir.clone())
    }

    pub(super) fn open(&self, file: &str, options: &OpenOptions) -> Result<File> {
        options.open(self.dir.join(file)).map_err(|error| self.explain(file, error))
    }

    pub(super) fn read(&self, file: &str) -> Result<String> {
        self.watch(file).map(|watch| watch.value().to_owned())
    }

    pub(super) fn watch(&self, file: &str) -> Result<Watch<'_>> {
        let file = self.open(file, File::options().read(true))?;
        let mut watch = Watch { mount: self, file, value: String::new() };
        watch.refresh()?;
        Ok(watch)
    }

    pub(super) fn write(&self, file: &str, value: &str) -> Result<()> {
        let open = self.open(file, File::options().write(true))?;
        open.write_all_at(value.as_bytes(), 0).map_err(|error| self.explain(file, error))
    }

    pub(super) fn keys(&self, file: &str) -> Result<KeyFile<'_>> {
        let file = self.open(file, File::options().read(true).custom_flags(libc::O_NONBLOCK))?;
        Ok(KeyFile { mount: self, file })
    }

    /// Makes a screen that goes away with this process. If `name` is taken, it gets a number.
    pub(super) fn screen(&self, name: &str) -> Result<Screen<'_>> {
        let mut path = format!("screens/{name}");
        let chance = std::iter::repeat_with(|| RandomState::new().hash_one(()));
        let Range { start, end } = CHANCE_NUMBERS;
        for number in NEXT_NUMBERS.chain(chance.map(|any| start + any % (end - start))) {
            match fs::create_dir(self.dir.join(&path)) {
                Ok(()) => break,
                Err(error) if error.kind() == ErrorKind::AlreadyExists => {
                    path = format!("screens/{name}-{number}");
                }
                Err(error) => return Err(self.explain(&path, error)),
            }
        }
        let open = |file| self.open(&format!("{path}/{file}"), File::options().write(true));
        let hold = open("hold").inspect_err(|_| _ = fs::remove_dir(self.dir.join(&path)))?;
        let screen = Screen { mount: self, hold, text: open("text")?, path, frame: String::new() };
        screen.set("wrap", "off")?;
        screen.set("autoscroll", "off")?;
        Ok(screen)
    }
}

fn too_many_files(dir: &Path, error: &io::Error) -> Option<Error> {
    match error.raw_os_error()? {
        libc::ENFILE => Some(Error::MountOutOfFiles(dir.to_owned())),
        libc::EMFILE => Some(Error::OutOfFiles),
        _ => None,
    }
}

pub(super) struct Screen<'a> {
    mount: &'a Mount,
    path: String,
    hold: File,
    text: File,
    /// The last one written.
    frame: String,
}

impl<'a> Screen<'a> {
    pub fn set(&self, file: &str, value: &str) -> Result<()> {
        self.mount.write(&format!("{}/{file}", self.path), value)
    }

    /// Has a knob's steps come as turns, if the mount can have a knob.
    pub fn tell_turns(&self) -> Result<()> {
        if self.mount.has(&format!("{}/knob", self.path)) {
            self.set("knob", "turns")?;
        }
        Ok(())
    }

    pub fn keys(&self) -> Result<KeyFile<'a>> {
        self.mount.keys(&format!("{}/keys", self.path))
    }

    pub fn watch(&self, file: &str) -> Result<Watch<'a>> {
        self.mount.watch(&format!("{}/{file}", self.path))
    }

    pub fn watch_removal(&self) -> Result<RemovalWatch<'a>> {
        Ok(RemovalWatch { hold: self.watch("hold")?, path: self.path.clone() })
    }

    /// Opens one of its files for write after write.
    pub fn output(&self, file: &str) -> Result<Output<'a>> {
        let path = format!("{}/{file}", self.path);
        let file = self.mount.open(&path, File::options().write(true))?;
        Ok(Output { mount: self.mount, path, file })
    }

    pub fn show(&mut self, frame: String) -> Result<()> {
        if frame != self.frame {
            let written = self.text.write_all_at(frame.as_bytes(), 0);
            written.map_err(|error| self.mount.explain(&self.path, error))?;
            self.frame = frame;
        }
        Ok(())
    }
}

impl Drop for Screen<'_> {
    /// The kernel reports a close in its own time, but the caller's next command must find the
    /// display free. The name is still ours only if `hold` is still there.
    fn drop(&mut self) {
        let dir = self.mount.dir.join(&self.path);
        if let (Ok(held), Ok(named)) = (self.hold.metadata(), dir.join("hold").metadata())
            && held.ino() == named.ino()
        {
            _ = fs::remove_dir(dir);
        }
    }
}

/// Tells when a screen or its mount has gone, even if nothing is written to it.
pub(super) struct RemovalWatch<'a> {
    hold: Watch<'a>,
    path: String,
}

impl RemovalWatch<'_> {
    pub fn poll_fd(&self) -> PollFd<'_> {
        self.hold.poll_fd()
    }

    /// Fails once the screen has gone. Its `hold` then reads as blank.
    pub fn check(&mut self) -> Result<()> {
        self.hold.refresh()?;
        match self.hold.value() {
            "" => Err(Error::ScreenRemoved(self.hold.mount.dir.join(&self.path))),
            _ => Ok(()),
        }
    }
}

pub(super) struct Output<'a> {
    mount: &'a Mount,
    path: String,
    file: File,
}

impl Output<'_> {
    pub fn write(&mut self, bytes: &[u8]) -> Result<()> {
        self.file.write_all(bytes).map_err(|error| self.mount.explain(&self.path, error))
    }
}

/// A file that is kept open, to learn when its value changes.
pub(super) struct Watch<'a> {
    mount: &'a Mount,
    file: File,
    value: String,
}

impl Watch<'_> {
    pub fn poll_fd(&self) -> PollFd<'_> {
        PollFd::new(self.file.as_fd(), PollFlags::POLLPRI)
    }

    pub fn value(&self) -> &str {
        self.value.trim()
    }

    /// With their blanks.
    pub fn lines(&self) -> std::str::Lines<'_> {
        self.value.lines()
    }

    pub fn refresh(&mut self) -> Result<()> {
        let (mut bytes, mut piece) = (Vec::new(), [0; 4096]);
        loop {
            let read = self.file.read_at(&mut piece, bytes.len() as u64);
            let length = read.map_err(|_| self.mount.gone())?;
            bytes.extend(&piece[..length]);
            if length < piece.len() {
                break;
            }
        }
        self.value = String::from_utf8_lossy(&bytes).into_owned();
        Ok(())
    }
}

pub(super) struct KeyFile<'a> {
    mount: &'a Mount,
    file: File,
}

impl KeyFile<'_> {
    pub fn poll_fd(&self) -> PollFd<'_> {
        PollFd::new(self.file.as_fd(), PollFlags::POLLIN)
    }

    /// The next key's name, if one has been pressed.
    pub fn take(&self) -> Result<Option<String>> {
        let mut line = [0; 256];
        match (&self.file).read(&mut line) {
            Ok(length @ 1..) => {
                Ok(Some(String::from_utf8_lossy(&line[..length]).trim().to_owned()))
            }
            Err(error) if is_temporary(&error) => Ok(None),
            _ => Err(Error::KeysEnded(self.mount.dir.clone())),
        }
    }
}
