//! The arguments that several clients take.

use std::path::PathBuf;
use std::time::Duration;

use crate::cli::error::{UsageError, refuse};
use crate::files::values;

const SHORTEST_INTERVAL: Duration = Duration::from_millis(10);

#[derive(clap::Args)]
pub struct DirArg {
    /// Where the display is mounted
    #[arg(long, env = "LCDFS_DIR", default_value = "/mnt/lcd")]
    pub dir: PathBuf,
}

#[derive(clap::Args)]
pub struct Dialog {
    /// Cancel after this long without a key, as in 30s. Waiting for its turn counts [default: never]
    #[arg(short, long, value_parser = |text: &str| values::duration(text).map_err(UsageError::from))]
    timeout: Option<Duration>,
    #[command(flatten)]
    pub mount: DirArg,
}

impl Dialog {
    pub fn timeout(&self) -> Option<Duration> {
        self.timeout.filter(|time| !time.is_zero())
    }
}

/// The argument of `--every`.
pub fn interval(text: &str) -> Result<Duration, UsageError> {
    let time = values::duration(text)?;
    if time < SHORTEST_INTERVAL {
        let shortest = values::show_duration(SHORTEST_INTERVAL);
        return refuse(format!("that is too often; give {shortest} or more"));
    }
    Ok(time)
}
