//! Mounting and unmounting, and saying why it cannot be done.

use std::fs::{self, File, OpenOptions};
use std::io::ErrorKind;
use std::os::fd::{AsRawFd, OwnedFd};
use std::os::unix::fs::MetadataExt;
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, Mutex, PoisonError};

use fuser::{Config, MountOption, Session, SessionACL, SessionUnmounter};
use nix::errno::Errno;
use nix::mount::{MntFlags, MsFlags, umount2};
use nix::sys::statfs::{FUSE_SUPER_MAGIC, statfs};
use nix::unistd::{AccessFlags, Gid, Uid, access, getegid, geteuid};

use super::directory::{DirectoryLock, Identity, MadeDirectory};
use super::fuse::{Attributes, Fuse};
use super::shared::Shared;

const SUBTYPE: &str = "lcdfs";

/// Why the files or the character device cannot be made, and the cure.
#[derive(Debug)]
pub struct MountError(pub String);

/// Whose the files are, and which group may use them too.
#[derive(Clone, Copy)]
pub struct Owner {
    pub uid: Uid,
    pub group: Option<Gid>,
}

impl Owner {
    pub fn gid(self) -> Gid {
        self.group.unwrap_or_else(getegid)
    }
}

/// A directory that could be mounted on when it was checked.
pub struct MountPoint {
    path: PathBuf,
    group: Option<Gid>,
    is_read_only: bool,
}

impl MountPoint {
    /// Checks all that can be checked before a display is there. Errors name their cure.
    pub fn prepare(
        path: &Path,
        group: Option<Gid>,
        is_read_only: bool,
    ) -> Result<MountPoint, MountError> {
        check_fuse(group.is_some())?;
        // The parent is made first, since the lock is on it. A failure is reported further on.
        _ = path.parent().map(fs::create_dir_all);
        let _lock = DirectoryLock::to_mount(path);
        let (path, _made) = MountPoint::make(path)?;
        Ok(MountPoint { path, group, is_read_only })
    }

    /// Makes the directory if need be, and gives its real path if it is free. It needs the `DirectoryLock`.
    fn make(path: &Path) -> Result<(PathBuf, Option<MadeDirectory>), MountError> {
        let failure = |why: String| MountError(format!("{}: {why}", path.display()));
        detach_stale(path);
        let take_over = format!(
            "choose a directory of your own, or run `sudo install -d -o $USER {}`",
            path.display()
        );
        let was_made = !path.exists();
        fs::create_dir_all(path).map_err(|error| {
            failure(match error.kind() {
                ErrorKind::PermissionDenied => {
                    format!("you may not make this directory; {take_over}")
                }
                ErrorKind::AlreadyExists if path.exists() => {
                    "this is a file; name a directory".to_owned()
                }
                _ => format!("this directory cannot be made ({error}); choose another"),
            })
        })?;
        let real = fs::canonicalize(path).unwrap_or(path.to_owned());
        let made = was_made.then(|| MadeDirectory::at(&real));
        if statfs(path).is_ok_and(|fs| fs.filesystem_type() == FUSE_SUPER_MAGIC)
            && path.join("info/model").exists()
        {
            return Err(failure(
                "a display is mounted here already; stop its lcdfs, or choose another directory"
                    .to_owned(),
            ));
        }
        access(path, AccessFlags::W_OK)
            .map_err(|_| failure(format!("you may not mount on this directory; {take_over}")))?;
        Ok((real, made))
    }
}

fn others_may_be_allowed() -> bool {
    let config = fs::read_to_string("/etc/fuse.conf").unwrap_or_default();
    geteuid().is_root() || config.lines().any(|line| line.trim() == "user_allow_other")
}

fn open_fuse() -> Result<File, MountError> {
    OpenOptions::new().read(true).write(true).open("/dev/fuse").map_err(|error| MountError(match error.kind() {
        ErrorKind::PermissionDenied => {
            "/dev/fuse: permission denied; install the fuse3 package, and run `sudo chmod 666 /dev/fuse`".to_owned()
        }
        _ => format!(
            "/dev/fuse: {error}; run `sudo apt install fuse3 && sudo modprobe fuse`, or give a container `--device /dev/fuse`"
        ),
    }))
}

fn check_fuse(is_shared: bool) -> Result<(), MountError> {
    open_fuse()?;
    if is_shared && !others_may_be_allowed() {
        return Err(MountError("FUSE must allow --group first; run `echo user_allow_other | sudo tee -a /etc/fuse.conf`".to_owned()));
    }
    Ok(())
}

/// Clears what a killed lcdfs has left.
pub fn detach_stale(path: &Path) {
    // Unlike `stat`, this is never answered from the kernel's cache.
    let is_stale = matches!(statfs(path), Err(Errno::ENOTCONN | Errno::ECONNABORTED));
    if is_stale && umount2(path, MntFlags::MNT_DETACH).is_err() {
        let fusermount = |name: &str| {
            Command::new(name).args(["-u", "-z", "--"]).arg(path).stderr(Stdio::null()).status()
        };
        _ = fusermount("fusermount3").or_else(|_| fusermount("fusermount"));
    }
}

pub fn is_mount_point(dir: &Path) -> bool {
    let device = |path: &Path| path.metadata().map(|metadata| metadata.dev());
    match device(dir) {
        Ok(own) => device(&dir.join("..")).ok() != Some(own),
        // Even root is refused by a user's own FUSE mount.
        Err(error) => error.kind() == ErrorKind::PermissionDenied,
    }
}

/// Mounts as root, for a process without privileges to `adopt`. Until then, callers wait.
pub fn mount_for_another(dir: &Path, source: &str) -> Result<OwnedFd, MountError> {
    let fuse = open_fuse()?;
    let options = format!(
        "fd={},rootmode=40000,user_id=0,group_id=0,allow_other,default_permissions",
        fuse.as_raw_fd()
    );
    let flags = MsFlags::MS_NOSUID | MsFlags::MS_NODEV | MsFlags::MS_NOEXEC;
    nix::mount::mount(Some(source), dir, Some(&*format!("fuse.{SUBTYPE}")), flags, Some(&*options))
        .map_err(|errno| {
            MountError(format!("{}: cannot mount: {}", dir.display(), errno.desc()))
        })?;
    Ok(fuse.into())
}

fn filesystem(owner: Owner, shared: &Arc<Shared>) -> Fuse {
    let attributes = Attributes {
        uid: owner.uid.as_raw(),
        gid: owner.gid().as_raw(),
        is_shared: owner.group.is_some(),
        started: crate::system::now(),
    };
    Fuse { shared: shared.clone(), attributes }
}

/// What this process has put at a path, and so may take away.
struct Placed {
    path: PathBuf,
    root: Option<Identity>,
    unmounter: SessionUnmounter,
    _made: Option<MadeDirectory>,
}

/// A mounted tree, served by a thread of its own.
pub struct Mount {
    placed: Mutex<Option<Placed>>,
    has_ended: Arc<AtomicBool>,
}

impl Mount {
    pub fn new(
        point: &MountPoint,
        source: &str,
        shared: &Arc<Shared>,
    ) -> Result<Mount, MountError> {
        let mut config = Config::default();
        config.mount_options = vec![
            MountOption::FSName(source.to_owned()),
            // fuser gives its own `Subtype` only to fusermount, and root mounts without that.
            MountOption::CUSTOM(format!("subtype={SUBTYPE}")),
            MountOption::NoExec,
            if point.is_read_only { MountOption::RO } else { MountOption::RW },
        ];
        // The kernel then lets in root, the group, and nobody else.
        if point.group.is_some() || (!geteuid().is_root() && others_may_be_allowed()) {
            config.acl = SessionACL::All;
            config.mount_options.push(MountOption::DefaultPermissions);
        }
        let fuse = filesystem(Owner { uid: geteuid(), group: point.group }, shared);
        // Another lcdfs may have come while the display was being found.
        let _lock = DirectoryLock::to_mount(&point.path);
        let (path, _made) = MountPoint::make(&point.path)?;
        let mut session = Session::new(fuse, &path, &config).map_err(|error| {
            MountError(match error.kind() {
                ErrorKind::NotFound => {
                    "fusermount3 is missing; run `sudo apt install fuse3`".to_owned()
                }
                _ => {
                    format!("{}: cannot mount: {}", point.path.display(), error.to_string().trim())
                }
            })
        })?;
        let (root, unmounter) = (Identity::of(&path), session.unmount_callable());
        Mount::serve(session, Some(Placed { path, root, unmounter, _made }), shared)
    }

    /// Serves what `mount_for_another` has mounted. Whoever did that also unmounts it.
    pub fn adopt(fuse: OwnedFd, owner: Owner, shared: &Arc<Shared>) -> Result<Mount, MountError> {
        let filesystem = filesystem(owner, shared);
        let session = Session::from_fd(filesystem, fuse, SessionACL::All, Config::default());
        Mount::serve(session.map_err(|error| MountError(format!("FUSE: {error}")))?, None, shared)
    }

    fn serve(
        session: Session<Fuse>,
        placed: Option<Placed>,
        shared: &Arc<Shared>,
    ) -> Result<Mount, MountError> {
        let mount = Mount { placed: Mutex::new(placed), has_ended: Arc::default() };
        let (shared, has_ended) = (shared.clone(), mount.has_ended.clone());
        let serve = move || {
            if let Err(error) = session.run() {
                log::error!("FUSE: {error}");
            }
            has_ended.store(true, Ordering::Release);
            shared.ring();
        };
        std::thread::Builder::new()
            .name("fuse".to_owned())
            .spawn(serve)
            .map_err(|error| MountError(error.to_string()))?;
        Ok(mount)
    }

    /// It was unmounted, and its last file has been closed.
    pub fn has_ended(&self) -> bool {
        self.has_ended.load(Ordering::Acquire)
    }

    /// Takes the tree out of the directory at once, and removes that if it was made for it. Open
    /// files go on working.
    pub fn detach(&self) {
        let placed = self.placed.lock().unwrap_or_else(PoisonError::into_inner).take();
        let Some(mut placed) = placed else { return };
        let _lock = DirectoryLock::to_unmount(&placed.path);
        // Unmounting goes by path, and after `umount -l` that may lead to another's mount.
        if Identity::of(&placed.path) == placed.root
            && let Err(error) = placed.unmounter.unmount()
        {
            log::warn!("cannot unmount: {error}");
        }
        // The directory is removed while the lock is still held.
        drop(placed);
    }
}
