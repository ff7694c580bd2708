//! A serial port. `serialport` opens and configures it; the I/O is our own, since its reads and
//! writes unblock signals while they wait.

use std::io;
use std::os::fd::{AsRawFd, BorrowedFd};
use std::path::Path;

use nix::fcntl::{FcntlArg, OFlag, fcntl};
use nix::poll::{PollFd, PollFlags, PollTimeout, poll};
use rustix::termios::{InputModes, OptionalActions, tcgetattr, tcsetattr};
use serialport::{ClearBuffer, SerialPort, TTYPort};

use super::access;
use super::errors::LinkError;
use super::holders;
use super::interface::Link;
use crate::device::Pacing;

struct Serial(TTYPort);

pub fn open(path: &Path, baud: u32) -> Result<Box<dyn Link>, LinkError> {
    access::check_device(
        path,
        "check the cable, and find the port with `ls /dev/ttyUSB* /dev/ttyACM* /dev/ttyS*`",
    )?;
    let in_use = || {
        LinkError::new(format!(
            "another program holds the port; `sudo fuser -v {}` says which",
            path.display()
        ))
    };
    // A pseudo-terminal would stay exclusive after a crash, so it gets only the lock below.
    let builder = serialport::new(path.to_string_lossy(), baud).exclusive(!holders::is_pty(path));
    let port = builder.open_native().map_err(|error| match error.kind() {
        serialport::ErrorKind::NoDevice => in_use(),
        _ => {
            LinkError::new(format!("this does not work as a serial port ({error}); check the path"))
        }
    })?;
    // SAFETY: the descriptor is open, and `flock` touches no memory.
    if unsafe { libc::flock(port.as_raw_fd(), libc::LOCK_EX | libc::LOCK_NB) } != 0 {
        return Err(in_use());
    }
    let serial = Serial(port);
    serial.prepare().map_err(|error| {
        LinkError::new(format!("the port cannot be set up ({error}); check the cable"))
    })?;
    Ok(Box::new(serial))
}

impl Serial {
    fn fd(&self) -> BorrowedFd<'_> {
        // SAFETY: the port owns the descriptor, and outlives the borrow.
        unsafe { BorrowedFd::borrow_raw(self.0.as_raw_fd()) }
    }

    fn prepare(&self) -> io::Result<()> {
        fcntl(self.fd(), FcntlArg::F_SETFL(OFlag::O_NONBLOCK))?;
        let mut termios = tcgetattr(self.fd())?;
        // Breaks and bytes with framing errors are dropped, or they would become keys.
        termios.input_modes |= InputModes::INPCK | InputModes::IGNPAR | InputModes::IGNBRK;
        tcsetattr(self.fd(), OptionalActions::Now, &termios)?;
        Ok(self.0.clear(ClearBuffer::Input)?)
    }
}

impl Link for Serial {
    fn pacing(&self, baud: u32) -> Pacing {
        Pacing::Serial { baud }
    }

    fn descriptor(&self) -> Option<BorrowedFd<'_>> {
        Some(self.fd())
    }

    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        Ok(nix::unistd::read(self.fd(), buffer)?)
    }

    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        Ok(nix::unistd::write(self.fd(), bytes)?)
    }

    /// A port counts as writable only with fewer than 256 bytes left, and `cdc-acm` counts each
    /// unfinished transfer as more. A pty cannot tell, and is writable while it has room.
    fn drain(&mut self) -> io::Result<()> {
        let mut port = [PollFd::new(self.fd(), PollFlags::POLLOUT)];
        if poll(&mut port, PollTimeout::ZERO)? == 0 {
            return Err(io::ErrorKind::WouldBlock.into());
        }
        Ok(())
    }

    fn set_speed(&mut self, baud: u32) -> io::Result<()> {
        self.0.set_baud_rate(baud)?;
        Ok(self.0.clear(ClearBuffer::Input)?)
    }
}

impl Drop for Serial {
    fn drop(&mut self) {
        // Pacing keeps a working port's queue far shorter than this. One that has stopped draining
        // would hold up the close for 30 s.
        if self.0.bytes_to_write().is_ok_and(|waiting| waiting > 128) {
            _ = self.0.clear(ClearBuffer::Output);
        }
    }
}
