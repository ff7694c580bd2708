//! The kernel's lists of network cards, addresses and routes, as rtnetlink(7) gives them.

use std::net::IpAddr;
use std::os::fd::{AsRawFd, OwnedFd};

use nix::errno::Errno;
use nix::sys::socket::{
    AddressFamily, MsgFlags, NetlinkAddr, SockFlag, SockProtocol, SockType, bind, recv, send,
    socket,
};

/// The size of `nlmsghdr`.
const HEADER: usize = 16;
/// The most that the kernel sends at once.
const DATAGRAM: usize = 32 << 10;
/// The attribute of an address that has all of its flags.
const IFA_FLAGS: u16 = 8;

pub struct Card {
    pub index: u32,
    pub name: String,
    /// `IFF_UP` and its like.
    pub flags: u32,
    /// `bridge`, `veth` and so on. It is empty for hardware.
    pub kind: String,
    /// The bridge or bond that it is a port of.
    pub master: Option<u32>,
}

pub struct Address {
    pub card: u32,
    pub ip: IpAddr,
    /// Such as `eth0:1`.
    pub label: String,
    /// `IFA_F_DEPRECATED` and its like.
    pub flags: u32,
    /// It is 0 for the whole world, and grows as the address's reach shrinks.
    pub scope: u8,
}

pub struct DefaultRoute {
    pub card: u32,
    pub is_ipv6: bool,
    pub metric: u32,
    /// The address that the machine sends from, if the route names one.
    pub source: Option<IpAddr>,
}

fn half(bytes: &[u8], at: usize) -> Option<u16> {
    Some(u16::from_ne_bytes(*bytes.get(at..)?.first_chunk()?))
}

fn word(bytes: &[u8], at: usize) -> Option<u32> {
    Some(u32::from_ne_bytes(*bytes.get(at..)?.first_chunk()?))
}

fn string(bytes: Option<&[u8]>) -> String {
    String::from_utf8_lossy(bytes.unwrap_or_default()).trim_end_matches('\0').to_owned()
}

fn ip(bytes: &[u8]) -> Option<IpAddr> {
    let v4 = <[u8; 4]>::try_from(bytes).map(IpAddr::from);
    v4.or_else(|_| <[u8; 16]>::try_from(bytes).map(IpAddr::from)).ok()
}

/// Parts a row of records, each of which starts with its length and is padded to 4 bytes.
fn records(mut bytes: &[u8], length: fn(&[u8]) -> Option<usize>) -> impl Iterator<Item = &[u8]> {
    std::iter::from_fn(move || {
        let record = bytes.get(..length(bytes).filter(|&length| length >= 4)?)?;
        bytes = bytes.get(record.len().next_multiple_of(4)..).unwrap_or_default();
        Some(record)
    })
}

fn short_length(record: &[u8]) -> Option<usize> {
    half(record, 0).map(usize::from)
}

fn attribute(attributes: &[u8], kind: u16) -> Option<&[u8]> {
    let kind_of = |record: &[u8]| Some(half(record, 2)? & libc::NLA_TYPE_MASK as u16);
    records(attributes, short_length).find(|record| kind_of(record) == Some(kind))?.get(4..)
}

fn open() -> Option<OwnedFd> {
    let (kind, protocol) = (SockType::Raw, SockProtocol::NetlinkRoute);
    socket(AddressFamily::Netlink, kind, SockFlag::SOCK_CLOEXEC, protocol).ok()
}

/// Hears of each change to the lists, from when it is made.
pub struct Watch(OwnedFd);

impl Watch {
    pub fn new() -> Option<Watch> {
        let addresses = libc::RTMGRP_IPV4_IFADDR | libc::RTMGRP_IPV6_IFADDR;
        let routes = libc::RTMGRP_IPV4_ROUTE | libc::RTMGRP_IPV6_ROUTE;
        let groups = (libc::RTMGRP_LINK | addresses | routes) as u32;
        let kernel = open()?;
        bind(kernel.as_raw_fd(), &NetlinkAddr::new(0, groups)).ok()?;
        Some(Watch(kernel))
    }

    pub fn is_quiet(&self) -> bool {
        let flags = MsgFlags::MSG_DONTWAIT | MsgFlags::MSG_PEEK;
        recv(self.0.as_raw_fd(), &mut [0], flags) == Err(Errno::EAGAIN)
    }
}

/// Asks for one list. `take` gets each entry's fixed part, of `fixed` bytes, and its attributes.
fn list(
    request: u16,
    family: i32,
    fixed: usize,
    mut take: impl FnMut(&[u8], &[u8]) -> Option<()>,
) -> Option<()> {
    let kernel = open()?;
    let mut question = vec![0; HEADER + fixed];
    let flags = (libc::NLM_F_REQUEST | libc::NLM_F_DUMP) as u16;
    question[..4].copy_from_slice(&((HEADER + fixed) as u32).to_ne_bytes());
    question[4..6].copy_from_slice(&request.to_ne_bytes());
    question[6..8].copy_from_slice(&flags.to_ne_bytes());
    question[HEADER] = family as u8;
    send(kernel.as_raw_fd(), &question, MsgFlags::empty()).ok()?;
    let mut answer = vec![0; DATAGRAM];
    loop {
        // The kernel has each part ready as soon as the last is read.
        let length = recv(kernel.as_raw_fd(), &mut answer, MsgFlags::MSG_DONTWAIT).ok()?;
        for message in records(&answer[..length], |message| Some(word(message, 0)? as usize)) {
            if matches!(i32::from(half(message, 4)?), libc::NLMSG_DONE | libc::NLMSG_ERROR) {
                return Some(());
            }
            let (fixed, attributes) = message.get(HEADER..)?.split_at_checked(fixed)?;
            take(fixed, attributes);
        }
    }
}

pub fn cards() -> Vec<Card> {
    let mut cards = Vec::new();
    // The fixed part is `ifinfomsg`.
    list(libc::RTM_GETLINK, libc::AF_UNSPEC, 16, |fixed, attributes| {
        let info = attribute(attributes, libc::IFLA_LINKINFO).unwrap_or_default();
        cards.push(Card {
            index: word(fixed, 4)?,
            name: string(attribute(attributes, libc::IFLA_IFNAME)),
            flags: word(fixed, 8)?,
            kind: string(attribute(info, libc::IFLA_INFO_KIND)),
            master: attribute(attributes, libc::IFLA_MASTER).and_then(|index| word(index, 0)),
        });
        Some(())
    });
    cards
}

pub fn addresses() -> Vec<Address> {
    let mut addresses = Vec::new();
    // The fixed part is `ifaddrmsg`.
    list(libc::RTM_GETADDR, libc::AF_UNSPEC, 8, |fixed, attributes| {
        let get = |kind| attribute(attributes, kind);
        addresses.push(Address {
            card: word(fixed, 4)?,
            // Where there are both, the second is the far end's.
            ip: ip(get(libc::IFA_LOCAL).or_else(|| get(libc::IFA_ADDRESS))?)?,
            label: string(get(libc::IFA_LABEL)),
            flags: get(IFA_FLAGS).and_then(|flags| word(flags, 0)).unwrap_or(fixed[2].into()),
            scope: fixed[3],
        });
        Some(())
    });
    addresses
}

/// Those of the main table. A route with several next hops is listed for each.
pub fn default_routes() -> Vec<DefaultRoute> {
    let mut routes = Vec::new();
    for family in [libc::AF_INET, libc::AF_INET6] {
        // The fixed part is `rtmsg`: the prefix's length is at 1, the table at 4, the type at 7.
        list(libc::RTM_GETROUTE, family, 12, |fixed, attributes| {
            let is_default = i32::from(fixed[0]) == family && fixed[1] == 0;
            if !is_default || fixed[4] != libc::RT_TABLE_MAIN || fixed[7] != libc::RTN_UNICAST {
                return None;
            }
            let get = |kind| attribute(attributes, kind);
            let hops = records(get(libc::RTA_MULTIPATH).unwrap_or_default(), short_length);
            let only = get(libc::RTA_OIF).and_then(|index| word(index, 0));
            for card in hops.filter_map(|hop| word(hop, 4)).chain(only) {
                routes.push(DefaultRoute {
                    card,
                    is_ipv6: family == libc::AF_INET6,
                    metric: get(libc::RTA_PRIORITY).and_then(|it| word(it, 0)).unwrap_or(0),
                    source: get(libc::RTA_PREFSRC).and_then(ip),
                });
            }
            Some(())
        });
    }
    routes
}
