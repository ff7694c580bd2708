//! Finding a GPIO chip, and requesting its lines. Each error names the cause and the cure.

use std::io;
use std::path::{Path, PathBuf};

use gpiocdev::request::{Config, Request};

use super::name::ChipName;
use crate::link::access;
use crate::link::errors::{LinkError, describe};

/// Of a Pi 1 to 3 and a Zero, a Pi 4, and a Pi 5.
const HEADER_LABELS: [&str; 3] = ["pinctrl-bcm2835", "pinctrl-bcm2711", "pinctrl-rp1"];
/// The name under which others see our lines.
const CONSUMER: &str = "lcdfs";
/// The most edges that the kernel queues for a request.
const LONGEST_QUEUE: u32 = 1024;

/// The system's error, where there is one behind it.
pub fn io_error(error: gpiocdev::Error) -> io::Error {
    match error {
        gpiocdev::Error::Os(errno) | gpiocdev::Error::Uapi(_, gpiocdev_uapi::Error::Os(errno)) => {
            io::Error::from_raw_os_error(errno.0)
        }
        other => io::Error::other(other),
    }
}

fn label_of(path: &Path) -> io::Result<String> {
    Ok(gpiocdev::Chip::from_path(path).and_then(|chip| chip.info()).map_err(io_error)?.label)
}

fn forbidden(path: &Path) -> LinkError {
    LinkError::new(format!("{}: {}", path.display(), access::forbidden(path, "gpio")))
}

/// The first chip with one of these labels. `absence` says that there is none.
fn find_by_label(labels: &[&str], absence: &str) -> Result<PathBuf, LinkError> {
    let mut others = Vec::new();
    let mut closed = None;
    for path in gpiocdev::chip::chips().map_err(io_error)? {
        match label_of(&path) {
            Ok(label) if labels.iter().any(|it| it.eq_ignore_ascii_case(&label)) => {
                return Ok(path);
            }
            Ok(label) => others.push(format!("{} ({})", path.display(), label.escape_debug())),
            Err(error) if error.kind() == io::ErrorKind::PermissionDenied => {
                closed.get_or_insert(path);
            }
            Err(_) => {}
        }
    }
    Err(match closed {
        Some(path) => forbidden(&path),
        None if others.is_empty() => LinkError::new(format!(
            "{absence}, nor any other GPIO chip; load the driver of the board's pins, and name the \
             chip that `gpiodetect` then lists"
        )),
        None => {
            LinkError::new(format!("{absence}; name one of these chips: {}", others.join(", ")))
        }
    })
}

impl ChipName {
    /// Its device node. Looking for a label asks each chip for its own, and touches no line.
    pub fn node(&self) -> Result<PathBuf, LinkError> {
        match self {
            ChipName::Path(path) => Ok(path.clone()),
            ChipName::Header => find_by_label(&HEADER_LABELS, "there is no Raspberry Pi header"),
            ChipName::Label(label) => {
                find_by_label(&[label], &format!("there is no GPIO chip labelled {label}"))
            }
        }
    }
}

fn unopened(path: &Path, error: gpiocdev::Error) -> LinkError {
    let is_other_file = matches!(error, gpiocdev::Error::GpioChip(..));
    let error = io_error(error);
    let cause = match error.kind() {
        io::ErrorKind::PermissionDenied => return forbidden(path),
        io::ErrorKind::NotFound => "there is no such GPIO chip".to_owned(),
        _ if is_other_file => "this is not a GPIO chip".to_owned(),
        _ => describe(&error),
    };
    LinkError::new(format!("{}: {cause}; `gpiodetect` lists the chips", path.display()))
}

/// Names the first of the lines that somebody holds, and its holder.
fn busy(chip: &gpiocdev::Chip, lines: &[u32]) -> Option<LinkError> {
    let line = lines.iter().filter_map(|&line| chip.line_info(line).ok()).find(|line| line.used)?;
    let (holder, cure) = match line.consumer.as_str() {
        "" => ("the kernel", "turn off the overlay or the bus that has it"),
        CONSUMER => (CONSUMER, "name it only once, or end the mount that has it"),
        holder => (holder, "stop that program or turn off that overlay"),
    };
    Some(LinkError::new(format!(
        "line {} of {} is in use by {}; {cure}, or wire another line",
        line.offset,
        chip.path().display(),
        holder.escape_debug()
    )))
}

/// Requests all the lines of `config`, or none.
pub fn request(name: &ChipName, mut config: Config) -> Result<Request, LinkError> {
    let path = name.node()?;
    let chip = gpiocdev::Chip::from_path(&path).map_err(|error| unopened(&path, error))?;
    let count = chip.info().map_err(|error| unopened(&path, error))?.num_lines;
    let lines = config.lines().to_vec();
    if let Some(line) = lines.iter().find(|&&line| line >= count) {
        return Err(LinkError::new(format!(
            "{} has no line {line}, only 0 to {}; give the numbers that `gpioinfo` shows",
            path.display(),
            count.saturating_sub(1)
        )));
    }
    // The kernel would drive the lines before a busy one, and only then refuse.
    if let Some(error) = busy(&chip, &lines) {
        return Err(error);
    }
    config.on_chip(&path);
    let mut builder = Request::from_config(config);
    builder.with_consumer(CONSUMER).with_kernel_event_buffer_size(LONGEST_QUEUE);
    builder.request().map_err(io_error).map_err(|error| {
        let cure = match error.raw_os_error() {
            Some(libc::ENXIO) => "a key needs a line with an interrupt, so wire another",
            Some(libc::EINVAL | libc::ENOTTY) => "GPIO needs Linux 5.10 or later",
            _ => "`gpioinfo` shows what the lines are used for",
        };
        let path = path.display();
        let other = || format!("{path} refuses the lines ({}); {cure}", describe(&error));
        busy(&chip, &lines).unwrap_or_else(|| LinkError::new(other()))
    })
}
