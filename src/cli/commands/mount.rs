//! `lcdfs mount`.

use std::path::{Path, PathBuf};

use crate::cli::config::Config;
use crate::cli::error::UsageError;
use crate::cli::options::device::{self, DEVICE_HELP, DeviceArg};
use crate::cli::options::flags::MountFlags;
use crate::cli::options::fstab::List;
use crate::cli::options::table::MountOptions;
use crate::daemon::{self, Background, Error, Place, Signals};
use crate::device::{Capabilities, GivenIn};
use crate::files::escaped;
use crate::link::{Address, Location};

#[derive(clap::Args)]
#[command(
    override_usage = "lcdfs mount [OPTIONS] [DEVICE] DIR",
    after_help = "It stays in the foreground until Ctrl-C, SIGTERM or umount. `cat DIR/help` lists the files."
)]
pub struct Args {
    // Alone, this is the directory. clap's own way to say so allows no option between the two.
    #[arg(help = DEVICE_HELP)]
    device: Option<PathBuf>,
    /// Where the files appear. It is made if need be, and then removed at exit
    dir: Option<PathBuf>,
    /// Return once the mount works, and go on in the background until umount
    #[arg(long)]
    background: bool,
    /// The call comes from mount(8), with the device and the options of a line in fstab
    #[arg(long, hide = true)]
    fstab: bool,
    /// The file with options under the same names. Flags win [default: /etc/lcdfs.toml]
    #[arg(long, value_name = "FILE")]
    config: Option<PathBuf>,
    /// Options as in fstab: group=dialout,set=contrast=140
    #[arg(short = 'o', value_name = "OPTIONS")]
    lists: Vec<String>,
    #[command(flatten)]
    flags: MountFlags,
}

pub fn announcement(display: &Capabilities, baud: u32, address: &Address, dir: &Path) -> String {
    let summary = super::probe::summary(display, baud);
    escaped(&format!("{summary} on {address} is mounted at {}", dir.display()))
}

fn device_and_dir(
    first: Option<PathBuf>,
    second: Option<PathBuf>,
) -> Result<(Option<DeviceArg>, PathBuf), UsageError> {
    let no_dir = |device: &str| {
        UsageError::new(format!("the directory is missing, as in `lcdfs mount {device} /mnt/lcd`"))
    };
    let first = first.ok_or_else(|| no_dir("/dev/ttyUSB0"))?;
    let text = first.to_string_lossy();
    let device = text.parse::<DeviceArg>().map_err(|why| UsageError::new(format!("{text}: {why}")));
    match (second, device) {
        (Some(dir), device) => Ok((Some(device?), dir)),
        (None, Ok(DeviceArg::Real(Location::Exact(Address::Serial(_)))))
            if !first.starts_with("/dev") =>
        {
            Ok((None, first))
        }
        (None, _) if first.is_dir() => Ok((None, first)),
        (None, _) => Err(no_dir(&text)),
    }
}

pub fn run(args: Args) -> Result<(), Error> {
    let Args { device, dir, background, fstab, config, lists, flags } = args;
    let (device, dir) = device_and_dir(device, dir)?;
    let source = if fstab { GivenIn::Stored("fstab:".to_owned()) } else { GivenIn::CommandLine };
    let list = List::parse(&lists, &source)?;
    let config = match config.or(list.config) {
        Some(path) => Config::load(&path)?,
        // A simulator ignores the system's file, which is meant for real displays.
        None if matches!(device, Some(DeviceArg::Simulated(_))) => Config::default(),
        None => Config::of_system()?,
    };

    let background = (background || fstab || list.background).then(Background::fork).transpose()?;
    let signals = Signals::block_all()?;
    let (location, simulator) = device::locate(device)?;
    let simulated = MountOptions::of_simulator(simulator.as_ref())?;
    let given = simulated.then(list.options).then(flags.options()?);
    let options_at = |location: &Location| {
        let section = config.display_at(location, &source, given.model());
        config.options_for(section).then(given.clone())
    };
    let mut address = options_at(&location).locate(&location, &source)?;
    let options = options_at(&Location::Exact(address.clone()));
    drop(config);
    if let Some(simulator) = &simulator {
        simulator.fit(&options.hints());
    }
    if let Some(path) = address.path_mut().filter(|_| background.is_some()) {
        *path = std::path::absolute(&path)?;
    }
    let (group, chardev) = (options.group, options.chardev.clone());
    let place = Place { dir, group, chardev, is_read_only: list.is_read_only };
    let serving = options.for_serving(address);
    daemon::mount(&serving, &place, &signals, |display, baud| {
        let line = announcement(display, baud, &serving.address, &place.dir);
        daemon::tell_systemd(&format!("READY=1\nSTATUS={line}"));
        match background {
            Some(background) => background.detach(),
            None => log::info!("{line}"),
        }
    })
}
