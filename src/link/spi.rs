//! A display on an SPI bus, through `spidev`, and the GPIO lines that go with it. Nothing is read.

use std::fs::{self, File};
use std::io::{self, ErrorKind, Write};
use std::os::fd::AsRawFd;
use std::path::Path;

use nix::fcntl::Flock;

use super::access;
use super::errors::{LinkError, describe};
use super::gpio::{ChipName, OutputLines};
use super::interface::Link;
use crate::device::{Pacing, SpiCall};

/// The most that spidev takes in one write, unless its module is told otherwise.
const USUAL_BUFFER: usize = 4096;
const BUFFER_PARAMETER: &str = "/sys/module/spidev/parameters/bufsiz";
/// The bit of the mode for a chip select that is active high. It is the board's to set.
const SELECT_HIGH: u8 = 0x04;

nix::ioctl_read!(get_mode, b'k', 1, u8);
nix::ioctl_write_ptr!(set_mode, b'k', 1, u8);
nix::ioctl_write_ptr!(set_word_length, b'k', 3, u8);
nix::ioctl_write_ptr!(set_hertz, b'k', 4, u32);

struct Spi {
    file: Flock<File>,
    found_mode: u8,
    longest_write: usize,
    lines: Option<OutputLines>,
}

/// The cure for a path that leads to no bus.
fn choices() -> String {
    let entries = fs::read_dir("/dev").into_iter().flatten().flatten();
    let names = entries.map(|entry| format!("spi:{}", entry.path().display()));
    let mut buses: Vec<String> = names.filter(|name| name.contains("/spidev")).collect();
    buses.sort();
    let turn_on = "turn SPI on: on a Raspberry Pi, put dtparam=spi=on into \
                   /boot/firmware/config.txt, take out any overlay for the panel, and reboot";
    if buses.is_empty() {
        return turn_on.to_owned();
    }
    format!("name {}, or {turn_on}", buses.join(" or "))
}

/// Changes nothing.
pub fn open(path: &Path) -> Result<Box<dyn Link>, LinkError> {
    let file = access::open(path, choices)?;
    let mut found_mode = 0;
    // SAFETY: the descriptor is open, and the kernel writes one byte.
    unsafe { get_mode(file.as_raw_fd(), &mut found_mode) }.map_err(|errno| {
        LinkError::new(format!("this is no SPI device ({}); {}", errno.desc(), choices()))
    })?;
    let file = access::lock(file, "this SPI device")?;
    let buffer = fs::read_to_string(BUFFER_PARAMETER).ok().and_then(|it| it.trim().parse().ok());
    let longest_write = buffer.unwrap_or(USUAL_BUFFER);
    Ok(Box::new(Spi { file, found_mode, longest_write, lines: None }))
}

/// Writes in pieces of `longest` bytes. It shrinks if the kernel refuses them: a controller may
/// take less than spidev does.
fn write_in_pieces(bus: &mut impl Write, mut bytes: &[u8], longest: &mut usize) -> io::Result<()> {
    while !bytes.is_empty() {
        // No pixel is cut in two.
        let length = bytes.len().min((*longest & !1).max(2));
        match bus.write(&bytes[..length]) {
            Ok(0) => return Err(ErrorKind::WriteZero.into()),
            Ok(count) => bytes = &bytes[count..],
            Err(error) if error.raw_os_error() == Some(libc::EMSGSIZE) && length > 2 => {
                *longest = length / 2;
            }
            // If the call were tried again, its first pieces would be sent twice.
            Err(error) if error.kind() == ErrorKind::Interrupted => {}
            Err(error) => return Err(io::Error::other(describe(&error))),
        }
    }
    Ok(())
}

impl Spi {
    fn configure(&self, mode: u8, hertz: u32) -> io::Result<()> {
        let descriptor = self.file.as_raw_fd();
        // SAFETY: the descriptor is open, and each argument has the size that the kernel reads.
        let result = unsafe {
            set_mode(descriptor, &(self.found_mode & SELECT_HIGH | mode))
                .and_then(|_| set_word_length(descriptor, &8))
                .and_then(|_| set_hertz(descriptor, &hertz))
        };
        result.map(drop).map_err(|errno| {
            io::Error::other(format!(
                "the bus refuses mode {mode} at {hertz} Hz ({}); give --wiring another mode= or \
                 speed=, or use another bus",
                errno.desc()
            ))
        })
    }
}

impl Link for Spi {
    fn pacing(&self, _: u32) -> Pacing {
        Pacing::Blocking
    }

    fn call_spi(&mut self, call: &SpiCall) -> io::Result<()> {
        match *call {
            SpiCall::TakeLines { ref chip, ref levels } => {
                self.lines = None;
                let chip = ChipName::new(chip);
                chip.node().map_err(|error| {
                    io::Error::other(format!("{error}. On SPI, --wiring chip=CHIP names the chip"))
                })?;
                let lines = OutputLines::request(&chip, levels.iter().copied());
                self.lines = Some(lines.map_err(io::Error::other)?);
                Ok(())
            }
            SpiCall::Configure { mode, hertz } => self.configure(mode, hertz),
            SpiCall::SetLine { line, is_high } => {
                self.lines.as_ref().ok_or(ErrorKind::NotConnected)?.set([(line, is_high)])
            }
            SpiCall::Write(ref bytes) => {
                write_in_pieces(&mut *self.file, bytes, &mut self.longest_write)
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// Takes writes of up to 100 bytes.
    struct SmallBuffer(Vec<Vec<u8>>);

    impl Write for SmallBuffer {
        fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
            if bytes.len() > 100 {
                return Err(io::Error::from_raw_os_error(libc::EMSGSIZE));
            }
            self.0.push(bytes.to_vec());
            Ok(bytes.len())
        }

        fn flush(&mut self) -> io::Result<()> {
            Ok(())
        }
    }

    #[test]
    fn a_long_write_is_cut_between_pixels_to_what_the_bus_takes() {
        let bytes: Vec<u8> = (0..5000).map(|n| (n % 251) as u8).collect();
        for (mut longest, piece) in [(4096, 64), (99, 98), (0, 2)] {
            let mut bus = SmallBuffer(Vec::new());
            write_in_pieces(&mut bus, &bytes, &mut longest).unwrap();
            assert_eq!((bus.0[0].len(), bus.0.concat()), (piece, bytes.clone()));
        }
    }
}
