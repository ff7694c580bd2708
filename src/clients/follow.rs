//! Waiting for a mount that is not there yet, and for its return.

use std::env;
use std::fs::{self, File};
use std::io::ErrorKind;
use std::os::unix::fs::{FileExt, MetadataExt};
use std::path::{Path, PathBuf};
use std::time::{Duration, Instant};

use super::error::{Error, Result};
use super::mount::Mount;
use super::polling::sleep;

/// The time between two looks for the mount.
const LOOK: Duration = Duration::from_millis(250);
/// A mount that is ending fails its callers first, for a little over 3 s at most. It has gone after
/// this long, even on a busy machine.
const ENDING: Duration = Duration::from_secs(5);
/// A refusal counts once it has lasted this long. The bare directory, just before and after a
/// mount, may be closed to a user whom the mount lets in.
const BARE: Duration = Duration::from_secs(2);
/// A file that every mount has.
const LANDMARK: &str = "info/columns";

/// Where a mount is looked for.
///
/// A working directory within a mount dies with it, so both are kept as full paths.
pub(super) struct Place {
    dir: PathBuf,
    working_dir: Option<PathBuf>,
}

impl Place {
    pub fn new(dir: &Path) -> Place {
        // In a mount that has gone already, only the shell still knows the path.
        let working_dir = env::current_dir().ok().or_else(|| Some(env::var_os("PWD")?.into()));
        let mut start = working_dir.clone().unwrap_or_default();
        // The directories that `..` leads out of may be missing from the next mount.
        let mut rest = dir.strip_prefix(".").unwrap_or(dir);
        while let Ok(after) = rest.strip_prefix("..")
            && start.pop()
        {
            rest = after;
        }
        Place { dir: start.join(rest).components().collect(), working_dir }
    }

    pub fn dir(&self) -> &Path {
        &self.dir
    }

    /// Has relative paths, and programs that start from now on, find the present mount.
    fn enter(&self) {
        if let Some(dir) = &self.working_dir {
            _ = env::set_current_dir(dir);
        }
    }
}

/// A client that outlives its mount.
pub(super) trait Follower {
    type End;

    /// Uses one mount until the work is done, or something fails. Each may be another display.
    fn serve(&mut self, mount: &Mount) -> Result<Self::End>;

    /// Passes the time without a mount. It returns early only if the work is done.
    fn wait(&mut self, until: Instant) -> Result<Option<Self::End>> {
        sleep(&mut [], Some(until)).map(|()| None)
    }
}

/// Serves each mount that appears at `place`. A failure counts only if the mount outlasts it.
pub(super) fn follow<F: Follower>(place: &Place, client: &mut F) -> Result<F::End> {
    let dir = place.dir();
    let (path, mut has_told) = (dir.join(LANDMARK), false);
    let mut refused_since = None;
    loop {
        let opened = File::open(&path);
        let is_refused = opened.as_ref().is_err_and(|it| it.kind() == ErrorKind::PermissionDenied);
        refused_since = is_refused.then(|| refused_since.unwrap_or_else(Instant::now));
        match opened {
            Ok(landmark) => {
                place.enter();
                let failure = match Mount::at(dir).and_then(|mount| client.serve(&mount)) {
                    Ok(end) => return Ok(end),
                    Err(failure) => failure,
                };
                let end = Instant::now() + ENDING;
                while is_mounted(&landmark, &path) {
                    if Instant::now() >= end {
                        return Err(failure);
                    }
                    if let Some(end) = client.wait(Instant::now() + LOOK / 10)? {
                        return Ok(end);
                    }
                }
                has_told = false;
                continue;
            }
            Err(_) if refused_since.is_some_and(|start| start.elapsed() >= BARE) => {
                return Err(Error::Forbidden(dir.to_owned()));
            }
            Err(_) if has_told => {}
            Err(_) => {
                log::info!("waiting for a display to be mounted at {}", dir.display());
                has_told = true;
            }
        }
        if let Some(end) = client.wait(Instant::now() + LOOK)? {
            return Ok(end);
        }
    }
}

/// Whether the mount that `landmark` was opened in still answers, and is still at its place.
fn is_mounted(landmark: &File, path: &Path) -> bool {
    let device = |metadata: fs::Metadata| metadata.dev();
    landmark.read_at(&mut [0; 8], 0).is_ok()
        && landmark.metadata().map(device).ok() == fs::metadata(path).map(device).ok()
}
