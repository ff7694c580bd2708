//! The config file: options for all displays, and a section for each that needs its own.
//!
//! It is a stored format. What `tests/mount/config.toml` holds must keep its meaning for ever.

pub mod check;
mod contents;
mod parse;

use std::fs::{self, File};
use std::io::{ErrorKind, Read};
use std::path::Path;

pub use contents::{Config, Section};
pub use parse::parse;

use crate::cli::error::{UsageError, refuse};
use crate::link::describe;

const SYSTEM_FILE: &str = "/etc/lcdfs.toml";
/// It has room for the most that a mount's `config.toml` can give.
const MAX_SIZE: u64 = 1024 * 1024;

impl Config {
    pub fn of_system() -> Result<Config, UsageError> {
        match fs::metadata(SYSTEM_FILE) {
            Err(error) if error.kind() == ErrorKind::NotFound => Ok(Config::default()),
            _ => Config::load(Path::new(SYSTEM_FILE)),
        }
    }

    pub fn load(path: &Path) -> Result<Config, UsageError> {
        let (name, mut bytes) = (path.display().to_string(), Vec::new());
        let read =
            File::open(path).and_then(|file| file.take(MAX_SIZE + 1).read_to_end(&mut bytes));
        match read {
            Ok(size) if size as u64 <= MAX_SIZE => parse::parse(&name, &bytes),
            Ok(_) => {
                refuse(format!("{name}: this is over {} KiB; check the path", MAX_SIZE / 1024))
            }
            Err(error) if error.kind() == ErrorKind::PermissionDenied => {
                refuse(format!("{name}: permission denied; run `sudo chmod a+r {name}`"))
            }
            Err(error) => refuse(format!("{name}: {}; check the path", describe(&error))),
        }
    }
}
