//! Which card is the machine's uplink, and which address others reach it by.

use std::net::IpAddr;

use super::netlink::{self, Address, Card, DefaultRoute, Watch};

/// How the names start that Docker, libvirt and their like give to the networks of their guests.
const GUEST_NETWORKS: &[&str] = &[
    "cali", "cilium", "cni", "docker", "flannel", "incusbr", "kube-", "lxc", "lxd", "podman",
    "tunl", "vb-", "vboxnet", "ve-", "virbr", "vmnet", "vnet", "vz-", "weave",
];
/// How the names start that a `veth` has where it is a container's own card.
const CARD_NAMES: &[&str] = &["en", "eth", "host", "lan", "usb", "wan", "wl"];

pub struct Network {
    watch: Option<Watch>,
    cards: Vec<Card>,
    addresses: Vec<Address>,
    routes: Vec<DefaultRoute>,
}

/// Orders the addresses of all cards, the best first. Each field outweighs all that follow it.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
struct Rank {
    lacks_carrier: bool,
    /// 169.254 is what a machine takes when nobody gives it an address.
    is_link_local: bool,
    /// It is on its way out, or not yet in use.
    is_passing: bool,
    lacks_default_route: bool,
    is_idle_tunnel: bool,
    is_ipv6: bool,
    route: Option<(bool, u32)>,
    scope: u8,
    is_not_the_routes_source: bool,
    is_unique_local: bool,
    /// For IPv6, the same flag marks an address that is replaced daily, for privacy.
    is_secondary: bool,
}

impl Card {
    fn has(&self, flag: i32) -> bool {
        self.flags & flag as u32 != 0
    }

    /// `IFF_RUNNING` would not do, since it follows the carrier up to a second late.
    fn has_carrier(&self) -> bool {
        self.has(libc::IFF_LOWER_UP) && !self.has(libc::IFF_DORMANT)
    }

    fn is_named(&self, starts: &[&str]) -> bool {
        starts.iter().any(|start| self.name.starts_with(start))
    }

    /// Whether, as a bridge's port, it leads out of the machine.
    fn leads_out(&self) -> bool {
        match self.kind.as_str() {
            "dummy" | "tun" | "vxlan" => false,
            "veth" => self.is_named(CARD_NAMES),
            _ => true,
        }
    }
}

impl Address {
    fn is_usable(&self) -> bool {
        let needs_zone = matches!(self.ip, IpAddr::V6(ip) if ip.is_unicast_link_local());
        !needs_zone && self.flags & libc::IFA_F_DADFAILED == 0
    }
}

impl Network {
    pub fn read() -> Network {
        Network {
            // It comes first, so that no change is missed.
            watch: Watch::new(),
            cards: netlink::cards(),
            addresses: netlink::addresses(),
            routes: netlink::default_routes(),
        }
    }

    /// Whether nothing has changed since it was read.
    pub fn is_current(&self) -> bool {
        self.watch.as_ref().is_some_and(Watch::is_quiet)
    }

    /// The best address of a card or a label, or else of the machine.
    pub fn address(&self, name: Option<&str>) -> Option<IpAddr> {
        let best = self.best(|card, address| match name {
            Some(name) => card.name == name || address.label == name,
            None => self.may_be_uplink(card),
        });
        best.map(|(_, address)| address.ip)
    }

    /// The card of the machine's address, or one that has a default route without any.
    pub fn uplink(&self) -> Option<&str> {
        let addressed = self.best(|card, _| self.may_be_uplink(card)).map(|(card, _)| card);
        let routed = self.cards.iter().filter(|card| self.route(card).is_some());
        let cards = addressed.into_iter().chain(routed.filter(|card| self.may_be_uplink(card)));
        cards.min_by_key(|card| !card.has_carrier()).map(|card| card.name.as_str())
    }

    /// The names of those that have an address, without the loopback and the guests' networks.
    pub fn cards_in_use(&self) -> impl Iterator<Item = &str> {
        let is_in_use =
            |card: &&Card| self.may_be_uplink(card) && self.address(Some(&card.name)).is_some();
        self.cards.iter().filter(is_in_use).map(|card| card.name.as_str())
    }

    fn best(&self, counts: impl Fn(&Card, &Address) -> bool) -> Option<(&Card, &Address)> {
        let usable = self.addresses.iter().filter(|address| address.is_usable());
        let pairs = usable.filter_map(|address| {
            Some((self.cards.iter().find(|card| card.index == address.card)?, address))
        });
        let pairs = pairs.filter(|(card, address)| counts(card, address));
        pairs.min_by_key(|(card, address)| self.rank(card, address))
    }

    fn route(&self, card: &Card) -> Option<&DefaultRoute> {
        let routes = self.routes.iter().filter(|route| route.card == card.index);
        routes.min_by_key(|route| (route.is_ipv6, route.metric))
    }

    fn may_be_uplink(&self, card: &Card) -> bool {
        let is_in_use = || card.has_carrier() && !self.is_for_guests(card);
        !card.has(libc::IFF_LOOPBACK) && (self.route(card).is_some() || is_in_use())
    }

    fn is_for_guests(&self, card: &Card) -> bool {
        let mut ports = self.cards.iter().filter(|port| port.master == Some(card.index));
        card.is_named(GUEST_NETWORKS) || card.kind == "bridge" && !ports.any(Card::leads_out)
    }

    fn rank(&self, card: &Card, address: &Address) -> Rank {
        let route = self.route(card);
        let is_tunnel = card.has(libc::IFF_POINTOPOINT | libc::IFF_NOARP) || card.kind == "tun";
        Rank {
            lacks_carrier: !card.has_carrier(),
            is_link_local: matches!(address.ip, IpAddr::V4(ip) if ip.is_link_local()),
            is_passing: address.flags & (libc::IFA_F_DEPRECATED | libc::IFA_F_TENTATIVE) != 0,
            lacks_default_route: route.is_none(),
            is_idle_tunnel: is_tunnel && route.is_none(),
            is_ipv6: address.ip.is_ipv6(),
            route: route.map(|route| (route.is_ipv6, route.metric)),
            scope: address.scope,
            is_not_the_routes_source: route.and_then(|route| route.source) != Some(address.ip),
            is_unique_local: matches!(address.ip, IpAddr::V6(ip) if ip.is_unique_local()),
            is_secondary: address.flags & libc::IFA_F_SECONDARY != 0,
        }
    }
}
