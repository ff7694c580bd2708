//! `lcdfs run`.

use std::ffi::OsString;
use std::process::ExitCode;
use std::time::Duration;

use super::shared::{DirArg, interval};
use crate::cli::error::{UsageError, refuse};
use crate::clients::run::{self, Job};
use crate::daemon::{Error, Signals};
use crate::files::values;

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
    /// Run it again and again, and show each run's output when it is complete, a page at a time
    #[arg(long, value_name = "TIME", value_parser = interval)]
    every: Option<Duration>,
    /// Keep the last output this long after the program has ended
    #[arg(long, value_name = "TIME", conflicts_with = "every", value_parser = stay)]
    stay: Option<Duration>,
    /// Take the output as lines of the file `draw`, such as: meter 1 2 16 1 42%
    #[arg(long)]
    draw: bool,
    /// The screen's name. If that is taken, it gets a number
    #[arg(long, value_name = "NAME", value_parser = screen_name, default_value = "run")]
    screen: String,
    /// The screen's priority
    #[arg(long, value_name = "P", ignore_case = true, default_value = "normal")]
    #[arg(value_parser = ["hidden", "background", "normal", "foreground", "input"])]
    priority: String,
    #[command(flatten)]
    mount: DirArg,
}

fn stay(text: &str) -> Result<Duration, UsageError> {
    Ok(values::duration(text)?)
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
    let Args { command, every, stay, draw: draws, screen, priority, mount: DirArg { dir } } = args;
    Signals::block()?;
    let stay = stay.unwrap_or_default();
    Ok(run::run(&Job { command, every, stay, draws, screen, priority, dir })?.into())
}
