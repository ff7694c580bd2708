//! What follows `fb:`.

use std::path::PathBuf;
use std::str::FromStr;
use std::{fmt, fs};

use crate::link::errors::LinkError;

/// The kernel cuts a longer name off.
const LONGEST_NAME: usize = 15;

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum FramebufferName {
    Path(PathBuf),
    /// As in `/sys/class/graphics/fbN/name`.
    Driver(String),
}

/// Each framebuffer's device node and name.
fn all() -> Vec<(PathBuf, String)> {
    let entries = fs::read_dir("/sys/class/graphics").into_iter().flatten().flatten();
    let named = entries.filter_map(|entry| {
        let name = fs::read_to_string(entry.path().join("name")).ok()?;
        Some((PathBuf::from("/dev").join(entry.file_name()), name.trim().to_owned()))
    });
    let mut all: Vec<_> = named.collect();
    all.sort();
    all
}

/// The cure for a name that leads to no framebuffer.
pub fn choices() -> String {
    let line = |(path, name): &(PathBuf, String)| format!("fb:{} ({name})", path.display());
    match &all()[..] {
        [] => "this machine has no framebuffer, so load the panel's driver or overlay".to_owned(),
        all => format!("this machine has {}", Vec::from_iter(all.iter().map(line)).join(", ")),
    }
}

impl FramebufferName {
    /// Where it is now.
    pub fn node(&self) -> Result<PathBuf, LinkError> {
        let wanted = match self {
            FramebufferName::Path(path) => return Ok(path.clone()),
            FramebufferName::Driver(name) => name.get(..LONGEST_NAME).unwrap_or(name).trim_end(),
        };
        let mut found = all();
        found.retain(|(_, name)| name.eq_ignore_ascii_case(wanted));
        let why = match &found[..] {
            [(path, _)] => return Ok(path.clone()),
            [] => "no framebuffer has this name",
            _ => "several framebuffers have this name, so give a path",
        };
        Err(LinkError::new(format!("{why}; {}", choices())))
    }
}

impl FromStr for FramebufferName {
    type Err = LinkError;

    fn from_str(text: &str) -> Result<FramebufferName, LinkError> {
        let text = text.trim();
        if text.is_empty() {
            return Err(LinkError::new(format!(
                "write fb:PATH or fb:NAME, as in fb:/dev/fb1; {}",
                choices()
            )));
        }
        if let Ok(number) = text.to_ascii_lowercase().trim_start_matches("fb").parse::<u8>() {
            return Ok(FramebufferName::Path(format!("/dev/fb{number}").into()));
        }
        if text.contains('/') {
            return Ok(FramebufferName::Path(text.into()));
        }
        Ok(FramebufferName::Driver(text.to_owned()))
    }
}

impl fmt::Display for FramebufferName {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            FramebufferName::Path(path) => path.display().fmt(f),
            FramebufferName::Driver(name) => f.write_str(name),
        }
    }
}
