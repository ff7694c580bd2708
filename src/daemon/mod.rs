//! The loop that joins the link, the core and the kernel.

mod channel;
mod contact;
mod reopen;
mod serve;
mod signals;

use std::path::PathBuf;
use std::sync::Arc;
use std::time::{Duration, Instant, SystemTime};

use nix::unistd::Gid;

pub use contact::{Contact, contact};
pub use signals::Signals;

use crate::driver::{Found, Hints};
use crate::files::{Core, Setup};
use crate::kernel::{Chardev, Mount, MountPoint, Owner, Shared};
use crate::link::{Address, usb};
use reopen::Reopener;
use serve::Daemon;

#[derive(Clone, Debug)]
pub struct Options {
    pub address: Address,
    pub dir: PathBuf,
    pub hints: Hints,
    pub group: Option<Gid>,
    /// Zero is never.
    pub refresh: Duration,
    /// Unmount once the display has been away this long.
    pub linger: Option<Duration>,
    pub goodbye: Option<String>,
    /// Files and their values, written before the first paint.
    pub presets: Vec<(String, String)>,
    /// The name of a character device to make in `/dev`.
    pub chardev: Option<String>,
}

impl Options {
    pub const DEFAULT_REFRESH: Duration = Duration::from_secs(60);

    pub fn new(address: Address, dir: PathBuf) -> Options {
        let (hints, refresh) = (Hints::default(), Options::DEFAULT_REFRESH);
        Options {
            address,
            dir,
            hints,
            group: None,
            refresh,
            linger: None,
            goodbye: None,
            presets: Vec::new(),
            chardev: None,
        }
    }
}

/// Each sentence names its cause and its cure.
#[derive(Debug)]
pub enum Error {
    Failed(String),
    /// The user asked for something that cannot be right.
    WrongCall(String),
    /// A signal came before the mount was there.
    Stopped,
}

impl From<String> for Error {
    fn from(sentence: String) -> Error {
        Error::Failed(sentence)
    }
}

impl From<std::io::Error> for Error {
    fn from(error: std::io::Error) -> Error {
        Error::Failed(error.to_string())
    }
}

/// Serves a display until a signal or `umount` ends it. `mounted` is called once the files work.
pub fn mount(
    options: &Options,
    signals: &Signals,
    mounted: impl FnOnce(&Found, u32),
) -> Result<(), Error> {
    let point = MountPoint::prepare(&options.dir, options.group)?;
    let cuse = options.chardev.as_deref().map(Chardev::prepare).transpose()?;
    let Contact { found, line, channel } = contact(&options.address, &options.hints, signals)?;
    let usb = if let Address::Serial(path) = &options.address { usb::port_at(path) } else { None };
    let setup = Setup {
        device: options.address.to_string(),
        usb_serial: usb.as_ref().and_then(|usb| usb.serial.clone()),
        refresh: options.refresh,
        wall_clock: SystemTime::now,
    };
    let baud = line.baud();
    let mut core = Core::new(found.clone(), line, setup, Instant::now());
    for (file, value) in &options.presets {
        core.preset(file, value)
            .map_err(|refusal| Error::WrongCall(format!("--set {file}: {}", refusal.sentence)))?;
    }

    let shared = Shared::new(core)?;
    if let Some((channel, name)) = cuse.zip(options.chardev.as_deref()) {
        let owner = Owner { uid: nix::unistd::geteuid(), group: options.group };
        Chardev::create(channel, name, owner)?.serve(&shared)?;
    }
    let mount = Arc::new(Mount::new(&point, &options.address.to_string(), &shared)?);
    unmount_on_panic(mount.clone());
    mounted(&found, baud);
    let reopener = Reopener::new(options.address.clone(), usb, shared.clone());
    Daemon::new(shared, channel, reopener).serve(&mount, signals, options);
    Ok(())
}

/// A panic in any thread ends the process, so that no caller is left waiting for a reply.
fn unmount_on_panic(mount: Arc<Mount>) {
    let report = std::panic::take_hook();
    std::panic::set_hook(Box::new(move |panic| {
        report(panic);
        mount.detach();
        std::process::exit(1);
    }));
}
