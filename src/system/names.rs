//! Groups and hosts. A static binary cannot load the modules of /etc/nsswitch.conf, which know LDAP's
//! and systemd's groups and the hosts under `.local`. So it asks `getent`, which can.

use std::io;
use std::net::{SocketAddr, ToSocketAddrs};
use std::process::{Command, Stdio};

use nix::unistd::{Gid, Group};

/// Empty if there is no such entry or no `getent`, or if this build has no need of it.
fn getent(database: &str, key: &str) -> String {
    // It would take a leading dash for an option.
    if !cfg!(target_feature = "crt-static") || key.starts_with('-') {
        return String::new();
    }
    let mut command = Command::new("getent");
    // udev and `mount` give their helpers no search path, or a short one.
    let path = std::env::var("PATH").ok().filter(|path| !path.is_empty());
    command
        .env("PATH", format!("/usr/bin:/bin{}", path.map_or(String::new(), |it| format!(":{it}"))));
    let output = command.args([database, key]).stdin(Stdio::null()).stderr(Stdio::null()).output();
    output.map_or(String::new(), |output| String::from_utf8_lossy(&output.stdout).into_owned())
}

/// The name and the number in a line such as `dialout:x:20:pi`.
fn parse_group(line: &str) -> Option<(String, Gid)> {
    let mut fields = line.split(':');
    Some((fields.next()?.to_owned(), Gid::from_raw(fields.nth(1)?.trim().parse().ok()?)))
}

pub fn group_id(name: &str) -> Option<Gid> {
    let known = Group::from_name(name).ok().flatten().map(|group| group.gid);
    known.or_else(|| Some(parse_group(&getent("group", name))?.1))
}

pub fn group_name(gid: u32) -> Option<String> {
    let known = Group::from_gid(Gid::from_raw(gid)).ok().flatten().map(|group| group.name);
    known.or_else(|| Some(parse_group(&getent("group", &gid.to_string()))?.0))
}

/// The addresses in lines such as `::1 STREAM localhost`.
fn parse_hosts(lines: &str, port: &str) -> Vec<SocketAddr> {
    let parse = |line: &str| {
        let mut words = line.split_whitespace();
        let host = words.next()?;
        // Only this form takes the zone of a link-local address.
        let text =
            if host.contains(':') { format!("[{host}]:{port}") } else { format!("{host}:{port}") };
        text.parse().ok().filter(|_| words.next() == Some("STREAM"))
    };
    lines.lines().filter_map(parse).collect()
}

/// `peer` is `HOST:PORT`. `getent` comes first, since DNS may be slow or wrong about a local name.
pub fn addresses_of(peer: &str) -> io::Result<Vec<SocketAddr>> {
    if let (Err(_), Some((host, port))) = (peer.parse::<SocketAddr>(), peer.rsplit_once(':')) {
        let addresses = parse_hosts(&getent("ahosts", host), port);
        if !addresses.is_empty() {
            return Ok(addresses);
        }
    }
    Ok(peer.to_socket_addrs()?.collect())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_group_is_read_from_its_line() {
        let group = Some(("domain users".to_owned(), Gid::from_raw(3_000_000_513)));
        assert_eq!(parse_group("domain users:*:3000000513:ann,bob\n"), group);
        assert_eq!(parse_group(""), None);
    }

    #[test]
    fn each_address_of_a_host_is_taken_once_and_in_order() {
        let lines = "fe80::1%2       STREAM panel.local\nfe80::1%2       DGRAM  \n\
                     192.0.2.7       STREAM \n192.0.2.7       DGRAM  \n192.0.2.7       RAW    \n";
        let found: Vec<String> =
            parse_hosts(lines, "2000").iter().map(|it| it.to_string()).collect();
        assert_eq!(found, ["[fe80::1%2]:2000", "192.0.2.7:2000"]);
    }
}
