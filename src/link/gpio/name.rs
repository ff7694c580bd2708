//! How a user names a GPIO chip.

use std::fmt;
use std::path::PathBuf;

#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub enum ChipName {
    /// The chip of a Raspberry Pi's header, whose number differs between boards and kernels.
    #[default]
    Header,
    Path(PathBuf),
    /// As `gpiodetect` shows it in brackets.
    Label(String),
}

impl ChipName {
    /// Takes a path, `gpiochip0`, a bare number or a label. Without any it is the header.
    pub fn new(text: &str) -> ChipName {
        let text = text.trim();
        let lower = text.to_ascii_lowercase();
        match lower.strip_prefix("gpiochip").unwrap_or(&lower).parse::<u32>() {
            Ok(number) => ChipName::Path(format!("/dev/gpiochip{number}").into()),
            _ if text.is_empty() => ChipName::Header,
            _ if text.starts_with(['/', '.']) => ChipName::Path(text.into()),
            _ => ChipName::Label(text.to_owned()),
        }
    }
}

/// As in a device's name: `gpio`, or `gpio:CHIP`.
impl fmt::Display for ChipName {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            ChipName::Header => f.write_str("gpio"),
            ChipName::Path(path) => write!(f, "gpio:{}", path.display()),
            ChipName::Label(label) => write!(f, "gpio:{label}"),
        }
    }
}
