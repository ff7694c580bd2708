//! `lcdfs lcdproc`.

use std::io::ErrorKind;
use std::net::{Ipv4Addr, SocketAddr, TcpListener};

use super::shared::DirArg;
use crate::cli::error::{UsageError, refuse};
use crate::clients::{Mount, lcdproc};
use crate::daemon::{Error, Signals};

#[derive(clap::Args)]
#[command(
    after_help = "The protocol has no passwords: whoever can reach the port can write on the \
    display and read its keys."
)]
pub struct Args {
    /// Where to wait for clients. With 0.0.0.0:13666, other machines can connect
    #[arg(long, value_name = "ADDRESS:PORT", value_parser = address, default_value = "127.0.0.1:13666")]
    listen: SocketAddr,
    #[command(flatten)]
    mount: DirArg,
    /// What clients send: an encoding such as cp1251, or rom for the HD44780's own codes
    /// [default: UTF-8, else Latin-1]
    #[arg(long, value_name = "NAME")]
    charset: Option<lcdproc::Charset>,
    /// Let clients switch the outputs, and so any relays on them, or the LEDs of a display without outputs
    #[arg(long)]
    allow_outputs: bool,
}

/// A port alone, or with `localhost`, is on 127.0.0.1.
fn address(text: &str) -> Result<SocketAddr, UsageError> {
    let text = text.trim().to_ascii_lowercase();
    let port = text.trim_start_matches("localhost").trim_start_matches(':').parse::<u16>();
    let address = port.map(|port| (Ipv4Addr::LOCALHOST, port).into()).or_else(|_| text.parse());
    address
        .or(refuse("give an address in numbers and a port, as in 127.0.0.1:13666 or [::1]:13666"))
}

pub fn run(args: Args) -> Result<(), Error> {
    let mount = Mount::at(&args.mount.dir)?;
    let signals = Signals::block()?;
    let listener = TcpListener::bind(args.listen).map_err(|error| {
        let cure = match error.kind() {
            ErrorKind::AddrInUse => {
                "stop LCDd or whatever has it, or choose another port with --listen"
            }
            _ => "give --listen an address of this machine, and a port above 1023",
        };
        format!("cannot listen on {}: {error}; {cure}", args.listen)
    })?;
    let charset = args.charset.unwrap_or_default();
    Ok(lcdproc::serve(&mount, &listener, charset, args.allow_outputs, signals.descriptor())?)
}

#[test]
fn an_address_that_is_left_out_is_the_loopback() {
    for text in ["13666", ":13666", "LocalHost:13666", " 127.0.0.1:13666"] {
        assert_eq!(address(text), Ok(SocketAddr::from(([127, 0, 0, 1], 13666))));
    }
    assert!(address("[::1]:13666").is_ok_and(|address| address.is_ipv6()));
    assert!(address("127.0.0.1").is_err());
}
