//! `lcdfs run`.

use std::ffi::OsString;
use std::process::ExitCode;
use std::time::Duration;

use super::shared::{MountPoint, interval};
use crate::cli::error::{UsageError, refuse};
use crate::clients::run::{self, Job};
use crate::daemon::{Error, Signals};

/// It leaves room for the number that a name gets if it is taken.
const LONGEST_NAME: usize = 250;

#[derive(clap::Args)]
#[command(after_help = "The screen is the program's terminal, and its input is the keys that \
    are pressed while the screen shows, a line each. No shell is involved. Without --every, lcdfs \
    exits with the program's status.\n\n\
    Example: lcdfs run --every 1m -- df -h --output=target,pcent /srv")]
pub struct Args {
    /// The program and its arguments
    #[arg(required = true, trailing_var_arg = true)]
    command: Vec<OsString>,
    /// Run it again and again, and show each run's output when it is complete
    #[arg(long, value_name = "TIME", value_parser = interval)]
    every: Option<Duration>,
    /// The screen's name. If that is taken, it gets a number
    #[arg(long, value_name = "NAME", value_parser = screen_name, default_value = "run")]
    screen: String,
    /// The screen's priority
    #[arg(long, value_name = "P", ignore_case = true, default_value = "normal")]
    #[arg(value_parser = ["hidden", "background", "normal", "foreground", "input"])]
    priority: String,
    #[command(flatten)]
    mount: MountPoint,
}

fn screen_name(name: &str) -> Result<String, UsageError> {
    let is_wrong = ["", ".", ".."].contains(&name)
        || name.len() > LONGEST_NAME
        || name.contains(|c: char| c == '/' || c.is_control());
    if is_wrong {
        return refuse(format!(
            "that cannot name a directory; give up to {LONGEST_NAME} bytes without a slash, as in music"
        ));
    }
    Ok(name.to_owned())
}

pub fn run(args: Args) -> Result<ExitCode, Error> {
    let Args { command, every, screen, priority, mount: MountPoint { dir } } = args;
    Signals::block()?;
    Ok(run::run(&Job { command, every, screen, priority, dir })?.into())
}
