//! Where a display is.

use std::fmt;
use std::ops::RangeInclusive;
use std::path::{Path, PathBuf};
use std::str::FromStr;

use super::errors::LinkError;
use super::framebuffer::FramebufferName;
use super::gpio::ChipName;
use super::interface::SimulatedLink;
use crate::device::Transport;

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Address {
    Serial(PathBuf),
    I2c {
        bus: PathBuf,
        /// None where the user has named only the bus.
        address: Option<u8>,
    },
    Framebuffer(FramebufferName),
    /// None where the user has left the bus to the board.
    Spi(Option<PathBuf>),
    /// Bare lines of a chip, which `--wiring` names.
    Gpio(ChipName),
    Simulated(SimulatedLink),
    /// `HOST:PORT`.
    Tcp(String),
}

impl Address {
    pub fn transport(&self) -> Transport {
        match self {
            Address::Serial(_) => Transport::Serial,
            Address::Framebuffer(_) => Transport::Framebuffer,
            Address::I2c { .. } => Transport::I2c,
            Address::Spi(_) => Transport::Spi,
            Address::Simulated(link) => link.transport,
            Address::Gpio(_) => Transport::Gpio,
            Address::Tcp(_) => Transport::Tcp,
        }
    }

    /// The path of a serial port, which may be on USB.
    pub fn port(&self) -> Option<&Path> {
        if let Address::Serial(path) = self { Some(path) } else { None }
    }

    /// Its device node.
    pub fn path(&self) -> Option<&Path> {
        match self {
            Address::Serial(path)
            | Address::I2c { bus: path, .. }
            | Address::Gpio(ChipName::Path(path))
            | Address::Spi(Some(path))
            | Address::Framebuffer(FramebufferName::Path(path)) => Some(path),
            _ => None,
        }
    }

    pub fn path_mut(&mut self) -> Option<&mut PathBuf> {
        match self {
            Address::Serial(path)
            | Address::I2c { bus: path, .. }
            | Address::Gpio(ChipName::Path(path))
            | Address::Spi(Some(path))
            | Address::Framebuffer(FramebufferName::Path(path)) => Some(path),
            _ => None,
        }
    }

    pub fn i2c_address(&self) -> Option<u8> {
        match self {
            Address::I2c { address, .. } => *address,
            Address::Simulated(link) => link.address,
            _ => None,
        }
    }

    /// Gives a bus this address, unless it has one.
    pub fn or_at(mut self, default: Option<u8>) -> Address {
        if let Address::I2c { address: address @ None, .. } = &mut self {
            *address = default;
        }
        self
    }

    /// Whether both lead to the same display, through whatever links.
    pub fn is(&self, other: &Address) -> bool {
        let resolved = |address: &Address| {
            let mut address = address.clone();
            if let Address::Framebuffer(name) = &mut address
                && let Ok(path) = name.node()
            {
                *name = FramebufferName::Path(path);
            }
            if let Address::Gpio(chip) = &mut address
                && let Ok(path) = chip.node()
            {
                *chip = ChipName::Path(path);
            }
            if let Some(path) = address.path_mut() {
                *path = path.canonicalize().unwrap_or(path.clone());
            }
            address
        };
        resolved(self) == resolved(other)
    }
}

/// An address as the user has written it.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Location {
    Exact(Address),
    /// An I²C address in bare digits, with both its readings. The hexadecimal one may be too high.
    Digits {
        bus: PathBuf,
        hex: u8,
        decimal: u8,
    },
}

impl Location {
    /// Its device node.
    pub fn path(&self) -> Option<&Path> {
        match self {
            Location::Exact(address) => address.path(),
            Location::Digits { bus, .. } => Some(bus),
        }
    }
}

impl fmt::Display for Location {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Location::Exact(address) => address.fmt(f),
            Location::Digits { bus, decimal, .. } => write!(f, "i2c:{}:{decimal}", bus.display()),
        }
    }
}

/// What follows `scheme:`, whatever its case.
fn after<'a>(scheme: &str, text: &'a str) -> Option<&'a str> {
    text.split_once(':')
        .filter(|(start, _)| start.eq_ignore_ascii_case(scheme))
        .map(|(_, rest)| rest)
}

/// Those that are not reserved.
pub const I2C_ADDRESSES: RangeInclusive<u8> = 0x08..=0x77;

/// The cure for an address with its read bit, as data sheets and silk screens give it.
pub fn in_eight_bits(address: u8) -> String {
    format!("0x{address:02x} is an address in its 8-bit form; write 0x{:02x}", address / 2)
}

fn on_bus(bus: PathBuf, text: &str) -> Result<Location, LinkError> {
    let text = text.trim().to_ascii_lowercase();
    let hex = u8::from_str_radix(text.strip_prefix("0x").unwrap_or(&text), 16).ok();
    let decimal = text.parse().ok().filter(|decimal| I2C_ADDRESSES.contains(decimal));
    match (hex, decimal) {
        (Some(hex), Some(decimal)) if hex != decimal => Ok(Location::Digits { bus, hex, decimal }),
        _ => match hex.or(text.parse().ok()) {
            Some(address) if I2C_ADDRESSES.contains(&address) => {
                Ok(Location::Exact(Address::I2c { bus, address: Some(address) }))
            }
            Some(address @ 0x78..0xf0) => Err(LinkError::new(in_eight_bits(address))),
            _ => Err(LinkError::new(I2C_FORM)),
        },
    }
}

const I2C_FORM: &str =
    "write i2c:BUS[:ADDRESS], with a 7-bit address from 0x08 to 0x77, as in i2c:/dev/i2c-1:0x27";

/// Takes a path, `spidev0.0` or `0.0`.
fn spi_bus(text: &str) -> Result<Option<PathBuf>, LinkError> {
    let is_number = |text: &str| text.parse::<u16>().is_ok();
    match text.strip_prefix("spidev").unwrap_or(text).split_once('.') {
        Some((bus, select)) if is_number(bus) && is_number(select) => {
            Ok(Some(format!("/dev/spidev{bus}.{select}").into()))
        }
        _ if text.is_empty() => Ok(None),
        _ if text.contains('/') => Ok(Some(text.into())),
        _ => Err(LinkError::new("write spi:PATH, as in spi:/dev/spidev0.0")),
    }
}

impl FromStr for Location {
    type Err = LinkError;

    fn from_str(text: &str) -> Result<Location, LinkError> {
        let text = text.trim();
        if let Some(peer) = after("tcp", text).map(|peer| peer.trim_start_matches("//")) {
            let is_whole = peer
                .rsplit_once(':')
                .is_some_and(|(host, port)| !host.is_empty() && port.parse::<u16>().is_ok());
            return is_whole
                .then(|| Location::Exact(Address::Tcp(peer.to_owned())))
                .ok_or(LinkError::new("write tcp:HOST:PORT, as in tcp:panel.lan:2000"));
        }
        if let Some(rest) = after("i2c", text) {
            let (bus, address) =
                rest.split_once(':').map_or((rest, None), |(bus, address)| (bus, Some(address)));
            let bus =
                if bus.parse::<u32>().is_ok() { format!("/dev/i2c-{bus}") } else { bus.to_owned() };
            if bus.is_empty() {
                return Err(LinkError::new(I2C_FORM));
            }
            return match address {
                Some(address) => on_bus(bus.into(), address),
                None => Ok(Location::Exact(Address::I2c { bus: bus.into(), address: None })),
            };
        }
        if let Some(bus) = after("spi", text).or(text.eq_ignore_ascii_case("spi").then_some("")) {
            return spi_bus(bus.trim()).map(Address::Spi).map(Location::Exact);
        }
        if text.starts_with("/dev/spidev") {
            return Err(LinkError::new(format!("this is an SPI device; write spi:{text}")));
        }
        if let Some(name) = after("fb", text).or(text.eq_ignore_ascii_case("fb").then_some("")) {
            return name.parse().map(Address::Framebuffer).map(Location::Exact);
        }
        if text.strip_prefix("/dev/fb").is_some_and(|number| number.parse::<u8>().is_ok()) {
            return Err(LinkError::new(format!("this is a framebuffer; write fb:{text}")));
        }
        if let Some(chip) = after("gpio", text).or(text.eq_ignore_ascii_case("gpio").then_some(""))
        {
            return Ok(Location::Exact(Address::Gpio(ChipName::new(chip))));
        }
        if text.starts_with("/dev/gpiochip") {
            return Err(LinkError::new(format!("this is a GPIO chip; write gpio:{text}")));
        }
        if text.starts_with("/dev/i2c") {
            return Err(LinkError::new(format!("this is an I2C bus; write i2c:{text}")));
        }
        Ok(Location::Exact(Address::Serial(text.into())))
    }
}

impl fmt::Display for Address {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Address::Serial(path) => write!(f, "{}", path.display()),
            Address::I2c { bus, address } => {
                write!(f, "i2c:{}", bus.display())?;
                address.map_or(Ok(()), |address| write!(f, ":0x{address:02x}"))
            }
            Address::Framebuffer(name) => write!(f, "fb:{name}"),
            Address::Spi(Some(bus)) => write!(f, "spi:{}", bus.display()),
            Address::Spi(None) => f.write_str("spi"),
            Address::Gpio(chip) => chip.fmt(f),
            Address::Simulated(link) => f.write_str(&link.name),
            Address::Tcp(peer) => write!(f, "tcp:{peer}"),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn addresses_take_their_usual_spellings() {
        for (text, meant) in [
            ("i2c:/dev/i2c-1", "i2c:/dev/i2c-1"),
            ("i2c:1: 3C", "i2c:/dev/i2c-1:0x3c"),
            ("i2c:1:40", "i2c:/dev/i2c-1:40"),
            ("i2c:1:09", "i2c:/dev/i2c-1:0x09"),
            ("i2c:1:100", "i2c:/dev/i2c-1:0x64"),
            ("I2C:1:0X2A", "i2c:/dev/i2c-1:0x2a"),
            ("FB: fb1", "fb:/dev/fb1"),
            (" SPI ", "spi"),
            ("spi: 0.1", "spi:/dev/spidev0.1"),
            ("spi:spidev1.0", "spi:/dev/spidev1.0"),
            ("fb:1", "fb:/dev/fb1"),
            ("fb:Virtual FB", "fb:Virtual FB"),
            (" GPIO", "gpio"),
            ("gpio:4", "gpio:/dev/gpiochip4"),
            ("gpio:gpiochip1", "gpio:/dev/gpiochip1"),
            ("gpio:pinctrl-rp1", "gpio:pinctrl-rp1"),
            ("tcp://[::1]:2000", "tcp:[::1]:2000"),
            (
                "/dev/serial/by-path/pci-0000:00:14.0-usb-0:2:1.0",
                "/dev/serial/by-path/pci-0000:00:14.0-usb-0:2:1.0",
            ),
        ] {
            assert_eq!(text.parse::<Location>().unwrap().to_string(), meant);
        }
        for text in [
            "tcp:host",
            "tcp::80",
            "i2c:",
            "i2c:/dev/i2c-1:0x80",
            "/dev/i2c-1",
            "fb:",
            "fb",
            "/dev/fb1",
        ] {
            assert!(text.parse::<Location>().is_err(), "{text}");
        }
        assert!("i2c:1:0x78".parse::<Location>().unwrap_err().to_string().ends_with("write 0x3c"));
    }
}
