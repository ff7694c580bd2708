//! A display behind ser2net or a serial device server, in raw mode.

use std::io::{self, Read, Write};
use std::net::TcpStream;
use std::os::fd::{AsFd, BorrowedFd};
use std::time::Duration;

use nix::sys::socket::{setsockopt, sockopt};

use super::errors::{LinkError, describe};
use super::interface::Link;
use crate::device::Pacing;
use crate::system::addresses_of;

const CONNECT_TIME: Duration = Duration::from_secs(4);

pub fn open(peer: &str) -> Result<Box<dyn Link>, LinkError> {
    let addresses = addresses_of(peer)
        .map_err(|error| LinkError::new(format!("{error}; check the host's name")))?;
    let mut result = Err(io::ErrorKind::AddrNotAvailable.into());
    for address in addresses {
        result = result.or_else(|_| connect(&address));
    }
    match result {
        Ok(stream) => Ok(Box::new(Tcp { stream, telnet: TelnetWatch::default() })),
        Err(error) => Err(LinkError::new(format!(
            "{}; check that the serial server runs and listens on that port",
            describe(&error)
        ))),
    }
}

fn connect(address: &std::net::SocketAddr) -> io::Result<TcpStream> {
    let stream = TcpStream::connect_timeout(address, CONNECT_TIME)?;
    stream.set_nodelay(true)?;
    stream.set_nonblocking(true)?;
    // These options notice a dead server within half a minute, idle or not. One that has lost
    // power does not close the connection.
    setsockopt(&stream, sockopt::KeepAlive, &true)?;
    setsockopt(&stream, sockopt::TcpKeepIdle, &15)?;
    setsockopt(&stream, sockopt::TcpKeepInterval, &5)?;
    setsockopt(&stream, sockopt::TcpUserTimeout, &10_000)?;
    Ok(stream)
}

/// Looks for a telnet negotiation in what a server sends.
#[derive(Default)]
pub struct TelnetWatch {
    last: [u8; 3],
    has_seen_one: bool,
}

impl TelnetWatch {
    pub fn hear(&mut self, bytes: &[u8]) {
        for &byte in bytes {
            self.last = [self.last[1], self.last[2], byte];
            // IAC; WILL, WONT, DO or DONT; and one of the options that serial servers offer.
            self.has_seen_one |= matches!(self.last, [0xff, 0xfb..=0xfe, 0..=0x2c]);
        }
    }

    pub fn unfitness(&self) -> Option<&'static str> {
        let why = "the server speaks telnet, which garbles commands; set its port to raw mode";
        self.has_seen_one.then_some(why)
    }
}

struct Tcp {
    stream: TcpStream,
    telnet: TelnetWatch,
}

impl Link for Tcp {
    fn pacing(&self, baud: u32) -> Pacing {
        Pacing::Relayed { baud }
    }

    fn descriptor(&self) -> Option<BorrowedFd<'_>> {
        Some(self.stream.as_fd())
    }

    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let count = self.stream.read(buffer)?;
        self.telnet.hear(&buffer[..count]);
        Ok(count)
    }

    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.stream.write(bytes)
    }

    fn unfitness(&self) -> Option<&'static str> {
        self.telnet.unfitness()
    }
}
