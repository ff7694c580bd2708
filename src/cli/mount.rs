//! `lcdfs mount`.

use std::path::PathBuf;
use std::time::Duration;

use nix::unistd::{Gid, Group};

use super::device::{self, DEVICE_HELP, Device, HintArgs, argument};
use crate::daemon::{self, Error, Options, Signals};
use crate::files::values;

#[derive(clap::Args)]
#[command(
    allow_missing_positional = true,
    after_help = "It stays in the foreground until Ctrl-C, SIGTERM or umount. `cat DIR/help` lists the files."
)]
pub struct Args {
    #[arg(help = DEVICE_HELP)]
    device: Option<Device>,
    /// Where the files appear. It is made if need be, and then removed at exit
    dir: PathBuf,
    /// Let this group use everything but saved/, raw and writing baud
    #[arg(long, value_name = "NAME", value_parser = group)]
    group: Option<Gid>,
    /// Send everything again this often, to heal noise and power cuts. 0 is never [default: 60s]
    #[arg(long, value_name = "TIME", value_parser = refresh)]
    refresh: Option<Duration>,
    /// Unmount once the display has been away this long [default: never]
    #[arg(long, value_name = "TIME", value_parser = |text: &str| argument(values::duration(text)))]
    linger: Option<Duration>,
    /// Show this at exit [default: leave the glass as it is]
    #[arg(long, value_name = "TEXT")]
    goodbye: Option<String>,
    /// Write a file before the first paint, as in --set contrast=140. May be repeated
    #[arg(long = "set", value_name = "FILE=VALUE", value_parser = preset)]
    presets: Vec<(String, String)>,
    /// Also make /dev/NAME, which takes the escapes of the kernel's charlcd. Needs root
    #[arg(long, value_name = "NAME")]
    chardev: Option<String>,
    #[command(flatten)]
    hints: HintArgs,
}

fn group(name: &str) -> Result<Gid, String> {
    let named = Group::from_name(name.trim()).ok().flatten().map(|group| group.gid);
    named
        .or(name.parse().ok().map(Gid::from_raw))
        .ok_or("there is no such group; `getent group` lists them".to_owned())
}

fn refresh(text: &str) -> Result<Duration, String> {
    let time = argument(values::duration(text))?;
    let is_sensible = time.is_zero() || time >= Duration::from_millis(100);
    is_sensible
        .then_some(time)
        .ok_or("that would leave the wire no time; give 100ms or more, or 0".to_owned())
}

fn preset(text: &str) -> Result<(String, String), String> {
    let (file, value) = text.split_once('=').ok_or("write FILE=VALUE, as in contrast=140")?;
    Ok((file.trim().to_owned(), value.to_owned()))
}

pub fn run(args: Args) -> Result<(), Error> {
    let Args { device, dir, group, refresh, linger, goodbye, presets, chardev, hints } = args;
    if device.is_none() && dir.starts_with("/dev") && !dir.is_dir() {
        return Err(Error::WrongCall(format!(
            "the directory is missing, as in `lcdfs mount {} /mnt/lcd`",
            dir.display()
        )));
    }
    let hints = hints.hints()?;
    let signals = Signals::block()?;
    let (address, _simulator) = device::locate(device)?;
    let refresh = refresh.unwrap_or(Options::DEFAULT_REFRESH);
    let options =
        Options { address, dir, hints, group, refresh, linger, goodbye, presets, chardev };
    daemon::mount(&options, &signals, |found, baud| {
        log::info!(
            "{} on {} is mounted at {}",
            super::probe::summary(found, baud),
            options.address,
            options.dir.display()
        );
    })
}
