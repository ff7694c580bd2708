//! `lcdfs service`: the steps that the udev rule and `lcdfs@.service` run.
//!
//! A service is named after its display: by its section in the config file, else by `UsbPort::name`.

use std::io;
use std::os::unix::net::UnixDatagram;
use std::path::{Path, PathBuf};
use std::time::Duration;

use nix::sched::{CloneFlags, setns};
use nix::sys::stat::{Mode, umask};
use nix::unistd::Uid;

use crate::cli::config::{Config, Section};
use crate::cli::error::UsageError;
use crate::cli::options::table::MountOptions;
use crate::cli::options::values::{self, Linger, is_plain_name};
use crate::cli::output::print;
use crate::daemon::{self, Ending, Error, Handover, Signals, claims};
use crate::device::GivenIn;
use crate::files::escaped;
use crate::kernel::{self, Chardev, DirectoryLock, Mount, Owner};
use crate::link::gpio::ChipName;
use crate::link::{Address, Location, check_unused, framebuffer, usb};
use crate::makers;

const DEFAULT_GROUP: &str = "dialout";
const LIGHT_GROUP: &str = "video";
const USB_LINGER: Duration = Duration::from_secs(60);

#[derive(clap::Subcommand)]
pub enum Duty {
    /// For udev: print the name and units of the displays on a port, or fail if there are none
    Identify {
        /// The port has a display's USB id, so the config file need not name it
        #[arg(long)]
        display: bool,
        /// The device node. Its links are taken from $DEVLINKS
        port: PathBuf,
    },
    /// For udev: let the group video set a light, if the config file names it
    Light {
        /// As in /sys/class/backlight
        name: String,
    },
    /// For udev: fail unless the config file names lines of this GPIO chip
    Chip {
        /// The device node
        chip: PathBuf,
    },
    /// As root: fail if another program has the display's port open, and take the console off its framebuffer
    Vacant(Name),
    /// Without privileges: find the display, wait for its mount, and serve it
    Run(Name),
    /// As root: make the directory, mount it, and hand the mount over
    Attach(Name),
    /// As root: unmount, remove the directory, and give the console back
    Detach(Name),
}

#[derive(clap::Args)]
pub struct Name {
    /// A section of the config file, or a USB serial number
    #[arg(value_parser = name)]
    name: String,
}

fn name(text: &str) -> Result<String, UsageError> {
    is_plain_name(text)
        .then(|| text.to_owned())
        .ok_or(UsageError::new("use letters, digits, - and _"))
}

pub fn run(duty: Duty) -> Result<(), Error> {
    match duty {
        Duty::Identify { display, port } => identify(&port, display),
        Duty::Light { name } => share_light(&name),
        Duty::Chip { chip } => check_chip_is_named(&chip),
        Duty::Vacant(Name { name }) => check_vacant(&name),
        Duty::Run(Name { name }) => serve(&name),
        Duty::Attach(Name { name }) => attach(&name),
        Duty::Detach(Name { name }) => {
            if claims::forget_console(&name) {
                framebuffer::give_console_back();
            }
            enter_main_namespace()?;
            let has_failed = std::env::var("SERVICE_RESULT").is_ok_and(|it| it != "success");
            Ok(claims::release(&name, has_failed)?)
        }
    }
}

fn identify(port: &Path, is_display: bool) -> Result<(), Error> {
    // A mistake in the config file goes to syslog. udev drops what we print, and no service starts
    // that could report it.
    let tell = |why: &UsageError| {
        let why = escaped(&why.to_string());
        let line = format!("<{}>lcdfs: {why}", libc::LOG_DAEMON | libc::LOG_ERR);
        _ = UnixDatagram::unbound().and_then(|log| log.send_to(line.as_bytes(), "/dev/log"));
    };
    let config = Config::of_system().inspect_err(tell).unwrap_or_default();
    // The port's links come from the environment, since udev has not made them yet.
    let links = std::env::var("DEVLINKS").unwrap_or_default();
    let is_here = |path: &Path| {
        links.split(' ').any(|link| Path::new(link) == path)
            || path == port
            || path.canonicalize().is_ok_and(|path| path == port)
    };
    let node = |device: &Location| match device {
        Location::Exact(Address::Framebuffer(name)) => name.node().ok(),
        Location::Exact(Address::Gpio(chip)) => chip.node().ok(),
        _ => device.path().map(Path::to_owned),
    };
    let board_bus = |display: &Section| {
        let board = makers::board_of(config.options_for(Some(display)).model()?)?;
        (display.device == Some(Location::Exact(Address::Spi(None)))).then(|| board.bus.into())
    };
    let is_named = |display: &&Section| {
        let path = display.device.as_ref().and_then(node).or_else(|| board_bus(display));
        path.is_some_and(|path| is_here(&path))
    };
    let mut names: Vec<String> =
        config.displays.iter().filter(is_named).map(|display| display.name.clone()).collect();
    if names.is_empty() {
        let usb = usb::port_at(port).filter(|usb| is_display || config.display_of(usb).is_some());
        names.extend(usb.map(|usb| usb.name()));
    }
    let first = names.first().ok_or(format!("no display is known on {}", port.display()))?;
    let units: Vec<String> = names.iter().map(|name| format!("lcdfs@{name}.service")).collect();
    print(&format!("LCDFS_NAME={first}\nLCDFS_UNITS={}\n", units.join(" ")))
}

fn share_light(name: &str) -> Result<(), Error> {
    let config = Config::of_system()?;
    let names_it = |display: &Section| {
        let wiring = config.options_for(Some(display)).hints().words.take::<String>("wiring");
        wiring.ok().flatten().is_some_and(|wiring| makers::light_in(&wiring) == Some(name))
    };
    if config.displays.iter().any(names_it) {
        let group = values::group(LIGHT_GROUP)?;
        framebuffer::share_backlight(name, group).map_err(|error| format!("{name}: {error}"))?;
    }
    Ok(())
}

/// The GPIO chips whose lines a display uses, or without a section, any display.
fn chips_of(config: &Config, display: Option<&Section>) -> Vec<ChipName> {
    let options = config.options_for(display);
    let own = match display.and_then(|display| display.device.as_ref()) {
        Some(Location::Exact(address)) => daemon::gpio_chip(address, &options.hints()),
        _ => None,
    };
    let of_keys = options.key_lines().map(|keys| keys.chip.clone().or(own.clone()));
    of_keys.map(Option::unwrap_or_default).chain(own.clone()).collect()
}

fn check_chip_is_named(path: &Path) -> Result<(), Error> {
    let config = Config::of_system()?;
    let displays = config.displays.iter().map(Some).chain([None]);
    let chips = displays.flat_map(|display| chips_of(&config, display));
    let mut nodes = chips.filter_map(|chip| chip.node().ok()?.canonicalize().ok());
    if nodes.any(|node| node == path) {
        return Ok(());
    }
    Err(Error::Failed(format!("no display uses {}", path.display())))
}

/// Where the display of that name is now.
fn locate<'a>(config: &'a Config, name: &str) -> Result<(Location, Option<&'a Section>), Error> {
    let display = config.display_named(name);
    let location = display.and_then(|display| display.device.clone()).or_else(|| {
        let named = usb::ports().into_iter().filter(|port| port.name().eq_ignore_ascii_case(name));
        let port = named.min_by_key(|port| !daemon::is_display(port))?;
        Some(Location::Exact(Address::Serial(port.path)))
    });
    match location {
        Some(Location::Exact(Address::Tcp(_))) => Err(Error::WrongCall(format!(
            "the service has no network; mount {name} from /etc/fstab, with the option _netdev"
        ))),
        Some(location) => Ok((location, display)),
        None => Err(Error::WrongCall(format!("{name} is not plugged in; that starts its service"))),
    }
}

/// The files are root's, since the service's own user exists only while it runs.
fn owner(options: &MountOptions) -> Result<Owner, Error> {
    let default = || values::group(DEFAULT_GROUP);
    let group = options.group.map_or_else(default, Ok);
    let group = group.map_err(|why| Error::WrongCall(format!("{DEFAULT_GROUP}: {why}")))?;
    Ok(Owner { uid: Uid::from_raw(0), group: Some(group) })
}

/// Fails if another program has the port. Root checks it, since the service sees no other user's
/// process. Only root can take the console off a framebuffer, too.
fn check_vacant(name: &str) -> Result<(), Error> {
    // Any other failure is left to `run`, whose status tells systemd whether to try again.
    let config = Config::of_system().ok();
    match config.and_then(|config| Some(locate(&config, name).ok()?.0)) {
        Some(Location::Exact(Address::Serial(path))) => {
            Ok(check_unused(&path).map_err(|why| format!("{}: {why}", path.display()))?)
        }
        Some(Location::Exact(Address::Framebuffer(device))) => {
            if let Ok(Some(console)) = framebuffer::take_console_off(&device) {
                claims::note_console(name)?;
                console.keep_off();
            }
            Ok(())
        }
        _ => Ok(()),
    }
}

fn serve(name: &str) -> Result<(), Error> {
    let signals = Signals::block_all()?;
    let config = Config::of_system()?;
    let (location, display) = locate(&config, name)?;
    let mut options = config.options_for(display);
    let address = options.locate(&location, &GivenIn::Stored(name.to_owned()))?;
    // By default the service ends when a USB display stays away, since plugging it in starts the
    // service again. On any other port it waits for ever.
    let usb = address.path().and_then(usb::port_at);
    options.linger.get_or_insert(Linger(usb.as_ref().map(|_| USB_LINGER)));
    let owner = owner(&options)?;
    let serving = options.for_serving(address);
    drop(config);
    let socket = UnixDatagram::bind(claims::socket(name)).map_err(|error| {
        format!(
            "{}: {error}; run `sudo systemctl start lcdfs@{name}`",
            claims::socket(name).display()
        )
    })?;

    let ending = daemon::serve(&serving, &signals, |shared, found, baud| {
        // systemd now runs `attach`, and counts the unit as started once that has seen the files work.
        daemon::tell_systemd("READY=1");
        let Handover { dir, fuse, chardev } = Handover::receive(&socket, &signals)?;
        chardev.map(|chardev| chardev.serve(shared, false)).transpose()?;
        let mount = Mount::adopt(fuse, owner, shared)?;
        let line = super::mount::announcement(found, baud, &serving.address, &dir);
        daemon::tell_systemd(&format!("STATUS={line}"));
        log::info!("{line}");
        Ok(mount)
    })?;
    match ending {
        // Failing makes systemd restart the service. The port is still there, so udev will not.
        Ending::Away if usb.is_some_and(|usb| usb.find_again().is_some()) => {
            Err(Error::Failed("the port is there, but the display does not answer".to_owned()))
        }
        _ => Ok(()),
    }
}

fn attach(name: &str) -> Result<(), Error> {
    enter_main_namespace()?;
    let config = Config::of_system().map_err(|why| Error::Failed(why.to_string()))?;
    let (location, display) = locate(&config, name)?;
    let options = config.options_for(display);
    let owner = owner(&options)?;

    let first = Path::new(claims::FIRST_DIR);
    let is_reserved = config.displays.iter().any(|other| other.dir.as_deref() == Some(first));
    let further = PathBuf::from(format!("{}-{name}", claims::FIRST_DIR));
    let candidates = match display.and_then(|display| display.dir.clone()) {
        Some(dir) => vec![dir],
        None if is_reserved => vec![further],
        None => vec![first.to_owned(), further],
    };
    // The unit's own mask would close the directory, and any parent made for it, to all but root.
    umask(Mode::S_IWGRP | Mode::S_IWOTH);
    // One lock covers all the candidates, since they have the same parent.
    let lock = candidates.first().map(|dir| DirectoryLock::to_mount(dir));
    let dir = claims::claim(name, candidates)?;
    let fuse = kernel::mount_for_another(&dir, &location.to_string())?;
    drop(lock);

    // A `chardev` that is set for all displays gets the same suffix as the display's directory.
    let is_suffixed = options.chardev == config.for_all.chardev && dir != first;
    let chardev = options.chardev.map(|chardev| {
        let chardev = if is_suffixed { format!("{chardev}-{name}") } else { chardev };
        Chardev::create(Chardev::prepare(&chardev)?, &chardev, owner)
    });
    let handover = Handover { dir: dir.clone(), fuse, chardev: chardev.transpose()? };
    handover.send(&claims::socket(name))?;
    let works = dir.join("text").metadata();
    Ok(works.map(drop).map_err(|error| format!("{}: {error}", dir.display()))?)
}

/// Joins the mount namespace of process 1. systemd may give even a privileged step one of its
/// own, whose mounts nobody else would see.
fn enter_main_namespace() -> Result<(), Error> {
    let enter = || -> io::Result<()> {
        Ok(setns(std::fs::File::open("/proc/1/ns/mnt")?, CloneFlags::CLONE_NEWNS)?)
    };
    enter().map_err(|error| Error::Failed(format!("/proc/1/ns/mnt: {error}; this step needs root")))
}
