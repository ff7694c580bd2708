//! The character device, through CUSE. Like FUSE's, its thread never waits for the display.

use std::collections::HashMap;
use std::fs::{self, File, OpenOptions, Permissions};
use std::io::{self, ErrorKind, Read, Write};
use std::os::fd::OwnedFd;
use std::os::unix::fs::{PermissionsExt, chown};
use std::path::Path;
use std::sync::Arc;

use super::cuse_wire::{self as wire, Call, Request};
use super::mount::{MountError, Owner};
use super::reply::{CallId, Reply};
use super::shared::{Notify, Shared, State};
use crate::files::{DeviceFile, Outcome, Refusal, User};

const WRITABLE: i16 = libc::POLLOUT | libc::POLLWRNORM;

/// A device that exists for as long as this descriptor is open. Callers wait until it is served.
pub struct Chardev(pub OwnedFd);

impl Chardev {
    /// Checks what can be checked before a display is there, and gives the channel for `create`.
    pub fn prepare(name: &str) -> Result<File, MountError> {
        let channel = OpenOptions::new().read(true).write(true).open("/dev/cuse");
        let channel = channel.map_err(|error| MountError(match error.kind() {
            ErrorKind::PermissionDenied => {
                "/dev/cuse: only root can make a character device; use sudo, with --group to share it".to_owned()
            }
            _ => format!("/dev/cuse: {error}; run `sudo modprobe cuse`"),
        }))?;
        match Path::new("/dev").join(name).symlink_metadata() {
            Ok(_) => {
                Err(MountError(format!("/dev/{name} exists already; give chardev another name")))
            }
            Err(_) => Ok(channel),
        }
    }

    pub fn create(mut channel: File, name: &str, owner: Owner) -> Result<Chardev, MountError> {
        let path = Path::new("/dev").join(name);
        let mut make = || {
            let mut buffer = vec![0; wire::BUFFER_SIZE];
            let length = channel.read(&mut buffer)?;
            let Some(Request { id, call: Call::Init, .. }) = wire::parse(&buffer[..length]) else {
                return Err(io::Error::other("the kernel did not start with CUSE_INIT"));
            };
            // The kernel makes the node before this write returns.
            channel.write_all(&wire::reply(id, Ok(wire::initialised(name))))?;
            chown(&path, Some(owner.uid.as_raw()), Some(owner.gid().as_raw()))?;
            let mode = if owner.group.is_some() { 0o660 } else { 0o600 };
            fs::set_permissions(&path, Permissions::from_mode(mode))
        };
        make().map_err(|error| {
            MountError(format!("{} cannot be made: {error}; `dmesg` may say why", path.display()))
        })?;
        Ok(Chardev(channel.into()))
    }

    pub fn serve(self, shared: &Arc<Shared>, is_read_only: bool) -> io::Result<()> {
        let mut server =
            Server { channel: Arc::new(self.0.into()), files: HashMap::new(), is_read_only };
        let shared = shared.clone();
        let serve = move || {
            let mut buffer = vec![0; wire::BUFFER_SIZE];
            loop {
                match (&*server.channel).read(&mut buffer) {
                    Ok(length) => {
                        if let Some(request) = wire::parse(&buffer[..length]) {
                            server.take(&shared, request);
                        }
                    }
                    // The second is a request that was withdrawn while it was being read.
                    Err(error)
                        if matches!(error.kind(), ErrorKind::Interrupted | ErrorKind::NotFound) => {
                    }
                    Err(error) => return log::error!("CUSE: {error}"),
                }
            }
        };
        std::thread::Builder::new().name("cuse".to_owned()).spawn(serve).map(drop)
    }
}

struct Server {
    channel: Arc<File>,
    files: HashMap<u64, DeviceFile>,
    is_read_only: bool,
}

impl Server {
    fn take(&mut self, shared: &Shared, Request { id, uid, call }: Request) {
        if let Call::Interrupt { request } = call {
            return shared.call(|state| state.interrupt(CallId::Cuse(request)));
        }
        let mut locked = shared.lock();
        locked.state.core.set_caller(User::new(uid, nix::unistd::geteuid().as_raw()));
        let outcome = self.call(&mut locked.state, call);
        locked.answer(CallId::Cuse(id), outcome, Reply::Cuse(self.channel.clone(), id));
    }

    fn file(&mut self, handle: u64) -> Result<&mut DeviceFile, Refusal> {
        self.files.get_mut(&handle).ok_or(Refusal::quiet(libc::EBADF))
    }

    fn call(&mut self, state: &mut State, call: Call) -> Result<Outcome, Refusal> {
        let body = match call {
            Call::Open { flags }
                if self.is_read_only && flags & libc::O_ACCMODE != libc::O_RDONLY =>
            {
                return Err(Refusal::quiet(libc::EROFS));
            }
            Call::Open { flags } => {
                let file = state.core.open_device(flags)?;
                let handle = file.id().0;
                self.files.insert(handle, file);
                wire::opened(handle)
            }
            Call::Read { handle, size, flags } => {
                let nonblocking = flags & libc::O_NONBLOCK != 0;
                return state.core.read_device(self.file(handle)?, size as usize, nonblocking);
            }
            Call::Write { handle, bytes } => {
                state.core.write_device(self.file(handle)?, bytes)?;
                wire::written(bytes.len())
            }
            Call::Poll { handle, waiter, events } => {
                let channel = self.channel.clone();
                let notify = waiter.map(|waiter| -> Notify {
                    Arc::new(move || _ = (&*channel).write(&wire::wake_up(waiter)))
                });
                let wanted = events as i16 & !libc::POLLPRI;
                let events = state.poll(self.file(handle)?.id(), wanted, notify)?;
                wire::polled((events | WRITABLE) as u32)
            }
            Call::Release { handle } => {
                let file = self.files.remove(&handle).ok_or(Refusal::quiet(libc::EBADF))?;
                let id = state.core.finish_device(file);
                state.close(id);
                Vec::new()
            }
            Call::Ioctl => return Err(Refusal::quiet(libc::ENOTTY)),
            Call::Malformed => return Err(Refusal::quiet(libc::EIO)),
            Call::Init | Call::Interrupt { .. } | Call::Unknown => {
                return Err(Refusal::quiet(libc::ENOSYS));
            }
        };
        Ok(Outcome::Done(body))
    }
}
